//! Numbers as people type and read them.

use std::fmt;

use crate::text::quoted;

/// What is wrong with a value, and how to mend it.
pub(crate) type Fault = (String, String);

/// Displays a number to at most 12 digits, with an exponent only where that is easier to read.
pub(crate) struct Short(pub(crate) f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded: f64 = format!("{:.11e}", self.0).parse().unwrap_or(self.0);
        if rounded == 0.0 || (1e-3..1e9).contains(&rounded.abs()) {
            write!(f, "{rounded}")
        } else {
            write!(f, "{rounded:e}")
        }
    }
}

/// Splits text such as `5 ft/day` into its number and whatever follows.
pub(crate) fn split_number(text: &str) -> Result<(f64, String), Fault> {
    if let Some(fault) = separator_fault(text).or_else(|| not_finite_fault(text)) {
        return Err(fault);
    }
    // Word processors turn a hyphen into a minus sign or a dash.
    let plain = text.trim().replace(['\u{2212}', '\u{2013}'], "-");
    let is_numeric = |letter: char| letter.is_ascii_digit() || "+-.eE".contains(letter);
    let end = plain
        .find(|letter| !is_numeric(letter))
        .unwrap_or(plain.len());
    let (number, unit) = (&plain[..end], plain[end..].trim_start());
    match number.parse() {
        Ok(number) if !unit.starts_with(['x', '×', '*', '^']) => Ok((number, unit.to_owned())),
        _ => Err((
            format!("{} is not a number", quoted(text)),
            "write it like 2.5 or 1e-5, in quotes if a unit follows".into(),
        )),
    }
}

/// Names a decimal comma or thousands separator in the text of one number.
pub(crate) fn separator_fault(text: &str) -> Option<Fault> {
    let letters: Vec<char> = text.trim().chars().take(100).collect();
    let digits_after = |at: usize| {
        letters[at + 1..]
            .iter()
            .take_while(|c| c.is_ascii_digit())
            .count()
    };
    let follows_digit = |at: usize| at > 0 && letters[at - 1].is_ascii_digit();
    let is_separator = |at: usize| match letters[at] {
        ',' => digits_after(at) > 0 && (at == 0 || follows_digit(at)),
        '.' => letters[at + 1..].get(3) == Some(&'.') && digits_after(at) == 3,
        mark if mark.is_whitespace() || "'’_".contains(mark) => {
            follows_digit(at) && digits_after(at) == 3
        }
        _ => false,
    };
    let at = (0..letters.len()).find(|&at| is_separator(at))?;
    let what = match (letters[at], digits_after(at)) {
        (',', 3) => "a decimal comma or a thousands separator",
        (',', _) => "a decimal comma",
        _ => "a thousands separator",
    };
    Some((
        format!("{} has {what}", quoted(text.trim())),
        "write numbers with a decimal point and no separators, like 1234.5".into(),
    ))
}

/// Names NaN and infinity, as programs and spreadsheets print them.
pub(crate) fn not_finite_fault(text: &str) -> Option<Fault> {
    let word = text.trim().trim_start_matches(['+', '-']).to_lowercase();
    let what = match word.as_str() {
        "nan" => "NaN (not a number)",
        "inf" | "infinity" | "∞" => "Infinity",
        _ => return None,
    };
    Some((
        format!("{what} is not a usable value"),
        "give a finite number".into(),
    ))
}

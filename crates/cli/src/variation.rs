//! The values that `--set` and `--vary` give to paths.

use std::str::FromStr;

pub(crate) const MOST_RUNS: usize = 1_000_000;

/// Paths, and rows of values that they take together. An empty value leaves the model's own.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Variation {
    pub(crate) paths: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl FromStr for Variation {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (path, values) = split_setting(text)?;
        let values = if values.contains(':') && !values.contains(['{', '"']) {
            range(&values)?
        } else {
            list(&values)
        };
        if values.iter().any(String::is_empty) {
            return Err("a value is missing: write PATH=A,B,C or PATH=FROM:TO:COUNT".into());
        }
        Ok(Self {
            paths: vec![path],
            rows: values.into_iter().map(|value| vec![value]).collect(),
        })
    }
}

fn range(text: &str) -> Result<Vec<String>, String> {
    let number = |text: &str| {
        text.trim()
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite())
    };
    let parts = match text.split(':').collect::<Vec<_>>()[..] {
        [from, to, count] => number(from)
            .zip(number(to))
            .zip(count.trim().parse::<usize>().ok()),
        _ => None,
    };
    let ((from, to), count) = parts
        .filter(|(_, count)| (1..=MOST_RUNS).contains(count))
        .ok_or(
            "write a range as FROM:TO:COUNT, with two numbers and a count from 1 to a million",
        )?;
    // Rounding to twelve digits of the range turns 0.30000000000000004 into 0.3.
    let decimals = (12.0 - from.abs().max(to.abs()).max(1e-100).log10()).max(0.0) as usize;
    let value = |step: usize| from + (to - from) * step as f64 / (count - 1).max(1) as f64;
    Ok((0..count)
        .map(|step| {
            (number(&format!("{:.decimals$}", value(step))).unwrap_or(from) + 0.0).to_string()
        })
        .collect())
}

/// Splits at the commas that are outside brackets and quotes.
fn list(text: &str) -> Vec<String> {
    let (mut depth, mut is_quoted) = (0, false);
    let parts = text.split(|letter| {
        match letter {
            '"' => is_quoted = !is_quoted,
            '[' | '{' if !is_quoted => depth += 1,
            ']' | '}' if !is_quoted => depth -= 1,
            _ => {}
        }
        letter == ',' && depth == 0 && !is_quoted
    });
    parts.map(|value| value.trim().into()).collect()
}

pub(crate) fn split_setting(text: &str) -> Result<(String, String), String> {
    let (path, value) = text
        .split_once('=')
        .ok_or("write it as PATH=VALUE, such as mesh.size=0.5")?;
    Ok((path.trim().into(), value.into()))
}

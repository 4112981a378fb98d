//! Numbers as spreadsheets save them.

/// The digits and marks that a cell starts with.
pub(super) fn leading_number(cell: &str) -> &str {
    cell.split(|letter: char| !letter.is_ascii_digit() && !"+-.,".contains(letter))
        .next()
        .unwrap_or_default()
}

/// A cell with its decimal comma made a point, unless that comma could group thousands.
pub(super) fn value(cell: &str, separator: u8, has_decimal_commas: bool) -> Result<String, String> {
    let cell = cell.replace('\u{2212}', "-");
    let number = leading_number(&cell);
    let may_group = |mark: char| {
        let parts = number
            .trim_start_matches(['+', '-'])
            .split_once(mark)
            .filter(|_| !cell[number.len()..].starts_with(['e', 'E']));
        parts.is_some_and(|(before, after)| {
            (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3
        })
    };
    let is_unclear = number.matches(['.', ',']).count() > 1
        || (separator != b';' && may_group(','))
        || (has_decimal_commas && may_group('.'));
    if is_unclear {
        Err(format!("`{cell}` can be read as more than one number"))
    } else {
        Ok(number.replace(',', ".") + &cell[number.len()..])
    }
}

/// Whether a cell is a number and no more. Word processors turn its minus into a dash.
pub(super) fn is_bare_number(cell: &str) -> bool {
    let plain = cell
        .replace(['\u{2212}', '\u{2013}'], "-")
        .replace(',', ".");
    plain.parse().is_ok_and(f64::is_finite)
}

/// Whether a cell is a number, with or without a unit, or a list of numbers. `1/m` is a unit.
pub(super) fn is_numeric(cell: &str) -> bool {
    let cell = cell.trim_start_matches(['[', '(', '"', ' ', '\u{2212}', '\u{2013}']);
    let number = leading_number(cell);
    number.contains(|letter: char| letter.is_ascii_digit())
        && !cell[number.len()..].trim_start().starts_with('/')
}

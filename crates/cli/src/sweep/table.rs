//! The table of runs, as spreadsheets save it.

use std::path::Path;

use super::runs::Variation;
use crate::terminal::Failure;

pub(super) fn read(path: &Path) -> Result<Variation, Failure> {
    let bytes = std::fs::read(path).map_err(|cause| Failure::reading(path, cause))?;
    let text = phreatic_model::decode(&bytes).map_err(|cause| {
        Failure::new(
            format!("{}: {cause}", path.display()),
            "save it as CSV in UTF-8",
        )
    })?;
    parse(&text).map_err(|(line, message, mend)| {
        Failure::new(format!("{}:{line}: {message}", path.display()), mend)
    })
}

/// The line, what is wrong, and the mend.
type Fault = (u64, String, &'static str);

/// Empties the `#` lines above the paths. Further down, a `#` starts a spreadsheet's error, such as `#N/A`, and its run must not vanish.
fn without_leading_comments(text: &str) -> String {
    let is_above_paths =
        |line: &&str| line.starts_with('#') || !line.contains(char::is_alphanumeric);
    let above = text.lines().take_while(is_above_paths).count();
    let rest = text.split_inclusive('\n').skip(above);
    std::iter::repeat_n("\n", above).chain(rest).collect()
}

fn parse(text: &str) -> Result<Variation, Fault> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let text = without_leading_comments(&text);
    let first = text
        .lines()
        .find(|line| line.contains(char::is_alphanumeric))
        .unwrap_or_default();
    // With one column there is no separator, and any comma is a decimal one.
    let separator = [b';', b'\t', b',']
        .into_iter()
        .find(|&separator| first.contains(char::from(separator)))
        .unwrap_or(0x1f);
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let mut records = Vec::new();
    for record in reader.into_records() {
        let record = record.map_err(|cause| {
            (
                cause.position().map_or(1, csv::Position::line),
                cause.to_string(),
                "save it again as CSV",
            )
        })?;
        if record.iter().any(|cell| !cell.is_empty()) && !record[0].starts_with("sep=") {
            records.push((record.position().map_or(1, csv::Position::line), record));
        }
    }
    let Some(((_, header), rows)) = records.split_first().filter(|(_, rows)| !rows.is_empty())
    else {
        return Err((
            1,
            "the table has no runs".into(),
            "put the paths in the first row, and a run in each row under it",
        ));
    };
    let columns: Vec<usize> = (0..header.len())
        .filter(|&column| !header[column].is_empty() && !header[column].eq_ignore_ascii_case("run"))
        .collect();
    let has_decimal_commas = separator == b';'
        && rows
            .iter()
            .flat_map(|(_, row)| row)
            .any(|cell| leading_number(cell).contains(','));
    let values = |(line, row): &(u64, csv::StringRecord)| {
        if let Some(stray) = (0..row.len())
            .find(|&column| !row[column].is_empty() && header.get(column).is_none_or(str::is_empty))
        {
            return Err((
                *line,
                format!("`{}` has no path over it", &row[stray]),
                "add the column's path to the first row, or write decimals with a point",
            ));
        }
        columns
            .iter()
            .map(|&column| {
                value(
                    row.get(column).unwrap_or_default(),
                    separator,
                    has_decimal_commas,
                )
                .map_err(|message| {
                    (
                        *line,
                        message,
                        "write it with no thousands separator, and one kind of decimal mark",
                    )
                })
            })
            .collect()
    };
    Ok(Variation {
        paths: columns
            .iter()
            .map(|&column| header[column].into())
            .collect(),
        rows: rows.iter().map(values).collect::<Result<_, _>>()?,
    })
}

/// The digits and marks that a cell starts with.
fn leading_number(cell: &str) -> &str {
    cell.split(|letter: char| !letter.is_ascii_digit() && !"+-.,".contains(letter))
        .next()
        .unwrap_or_default()
}

/// A cell with its decimal comma made a point, unless that comma could group thousands.
fn value(cell: &str, separator: u8, has_decimal_commas: bool) -> Result<String, String> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spreadsheet_forms_give_the_plain_table() {
        let plain = parse("a.b,c\n-2.5,1e-5\n3,\"[1,2]\"\n");
        assert_eq!(
            plain.clone().map(|table| table.rows.concat().join(" ")),
            Ok("-2.5 1e-5 3 [1,2]".into())
        );
        for form in [
            "sep=;\r\na.b;c;\r\n;;\r\n-2,5;1e-5;\r\n\r\n3;[1,2];\r\n",
            "run\ta.b\tc\r1\t\u{2212}2,5\t1e-5\r2\t3\t[1,2]",
        ] {
            assert_eq!(parse(form), plain);
        }
        assert_eq!(
            parse("a\n2,5\n").map(|table| table.rows),
            Ok(vec![vec!["2.5".into()]])
        );
    }

    #[test]
    fn unclear_numbers_name_their_line() {
        for (form, line) in [
            ("a,b\n1,2\n\"1,234\",5\n", 3),
            ("a;b\n1.234;2,5\n", 2),
            ("a,b\n1,5,2\n", 2),
            ("a;b\n1.234,5;1\n", 2),
        ] {
            assert_eq!(parse(form).map_err(|fault| fault.0), Err(line), "{form}");
        }
    }
}

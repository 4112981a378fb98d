//! Fortran's fixed-column input: numbers may touch, and a blank field is zero.

use crate::error::{Error, Result, quote};
use crate::text::{self, Line};

/// The lines of a file, read from top to bottom.
pub(super) struct Deck<'a> {
    lines: Box<dyn Iterator<Item = Line<'a>> + 'a>,
    line: usize,
}

impl<'a> Deck<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            lines: Box::new(text::lines(text)),
            line: 1,
        }
    }

    /// Takes the first line.
    pub(super) fn title(&mut self) -> &'a str {
        self.lines.next().map_or("", |line| line.text.trim())
    }

    /// The line last read.
    pub(super) fn line(&self) -> usize {
        self.line
    }

    pub(super) fn read<T>(
        &mut self,
        wanted: &str,
        read: impl FnOnce(&mut Card) -> Result<T>,
    ) -> Result<T> {
        let line = self
            .lines
            .next()
            .ok_or_else(|| Error::cut_short(wanted).at_line(self.line))?;
        self.line = line.number;
        read(&mut Card { line, column: 0 }).map_err(|error| error.at_line(line.number))
    }

    pub(super) fn first_unread_line(&mut self) -> Option<usize> {
        Some(
            self.lines
                .find(|line| line.text.contains(char::is_alphanumeric))?
                .number,
        )
    }
}

/// A line, read from left to right.
pub(super) struct Card<'a> {
    line: Line<'a>,
    column: usize,
}

impl<'a> Card<'a> {
    pub(super) fn line(&self) -> usize {
        self.line.number
    }

    /// The next field, trimmed.
    pub(super) fn text(&mut self, width: usize) -> Result<&'a str> {
        let (text, start) = (self.line.text, self.column);
        self.column += width;
        if !self.line.terminated && text.len() < self.column {
            return Err(Error::unterminated());
        }
        match text.get(start.min(text.len())..self.column.min(text.len())) {
            Some(field) if field.is_ascii() && !field.contains('\t') => Ok(field.trim()),
            _ => Err(Error::new(
                "this line has a tab or a special character, so its columns are unclear",
                "line the fields up with plain spaces",
            )),
        }
    }

    /// An `i` field that cannot be negative.
    pub(super) fn count(&mut self, width: usize, wanted: &str) -> Result<usize> {
        self.number(width, wanted, |field| field.parse().ok())
    }

    /// An `i` field.
    pub(super) fn integer(&mut self, width: usize, wanted: &str) -> Result<i64> {
        self.number(width, wanted, |field| field.parse().ok())
    }

    /// An `f` field with no implied decimals.
    pub(super) fn real(&mut self, width: usize, wanted: &str) -> Result<f64> {
        self.number(width, wanted, |field| {
            text::parse_finite(&with_exponent_letter(field), wanted).ok()
        })
    }

    fn number<T: Default>(
        &mut self,
        width: usize,
        wanted: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T> {
        let field = self.text(width)?;
        if field.is_empty() {
            return Ok(T::default());
        }
        parse(field).ok_or_else(|| {
            let (first, last) = (self.column - width + 1, self.column);
            let mend = if field.contains(',') {
                "write a decimal point, not a decimal comma, and no commas between fields"
            } else {
                "SEEP2D reads fixed columns: keep each number within its own"
            };
            let found = quote(field);
            Error::new(
                format!("expected {wanted} in columns {first} to {last}, found {found}"),
                mend,
            )
        })
    }
}

/// Fortran also writes 1.5e-3 as 1.5D-3 and as 1.5-3.
fn with_exponent_letter(field: &str) -> String {
    let mut number = field.to_ascii_lowercase().replace('d', "e");
    if !number.contains('e')
        && let Some(sign @ 1..) = number.rfind(['+', '-'])
    {
        number.insert(sign, 'e');
    }
    number
}

//! Tables for spreadsheets.

use std::io::{self, Write};

/// One value of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// Written with the fewest digits that read back exactly; left empty if not finite.
    Number(f64),
    /// Text. It gets a leading `'` if a spreadsheet would take it for a formula.
    Text(&'a str),
    /// No value.
    Empty,
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<Option<f64>> for Cell<'_> {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Empty, Self::Number)
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

/// Writes a CSV table row by row, through its own buffer.
///
/// ```
/// use phreatic_report::{Cell, Table};
/// let mut table = Table::new(Vec::new(), ["name", "y"])?;
/// table.row([Cell::Text("=toe"), Cell::Number(-1.5)])?;
/// assert_eq!(table.finish()?, b"name,y\n'=toe,-1.5\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Table<W: Write> {
    writer: csv::Writer<W>,
    field: String,
}

impl<W: Write> Table<W> {
    /// Starts a table with its header.
    pub fn new(out: W, header: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<Self> {
        let mut table = Self {
            writer: csv::WriterBuilder::new()
                .buffer_capacity(1 << 16)
                .from_writer(out),
            field: String::new(),
        };
        let header: Vec<_> = header.into_iter().collect();
        table.row(header.iter().map(AsRef::as_ref))?;
        Ok(table)
    }

    /// Adds a row, which must be as long as the header.
    pub fn row<'a>(
        &mut self,
        cells: impl IntoIterator<Item = impl Into<Cell<'a>>>,
    ) -> io::Result<()> {
        for cell in cells {
            self.field.clear();
            spell(cell.into(), &mut self.field);
            self.writer.write_field(&self.field).map_err(keep_kind)?;
        }
        self.writer.write_record(None::<&[u8]>).map_err(keep_kind)
    }

    /// Passes on the rows so far.
    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }

    /// Flushes the table and gives back its destination.
    pub fn finish(self) -> io::Result<W> {
        self.writer.into_inner().map_err(|error| error.into_error())
    }
}

fn spell(cell: Cell, field: &mut String) {
    match cell {
        Cell::Number(0.0) => field.push('0'),
        Cell::Number(number) if number.is_finite() => {
            field.push_str(
                ryu::Buffer::new()
                    .format_finite(number)
                    .trim_end_matches(".0"),
            );
        }
        Cell::Text(text) if looks_like_formula(text) => field.extend(["'", text]),
        Cell::Text(text) => field.push_str(text),
        Cell::Number(_) | Cell::Empty => {}
    }
}

/// Some spreadsheets trim spaces before they look for a formula.
fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// The csv crate's own conversion hides the kind, and callers must recognise a closed pipe.
fn keep_kind(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::new(io::ErrorKind::InvalidInput, error),
    }
}

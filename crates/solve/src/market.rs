//! The treated system in Matrix Market format.

use std::io::{self, BufWriter, Write};

use crate::Enforced;

impl Enforced {
    /// Writes the lower triangle of the treated matrix, without its zeros, as a symmetric Matrix
    /// Market file.
    pub fn write_matrix(&self, out: impl Write) -> io::Result<()> {
        let (csr, size) = (self.csr(), self.len());
        let entries = || {
            (0..size).flat_map(move |row| {
                csr.row(row)
                    .filter(move |&(column, value)| column <= row && value != 0.0)
                    .map(move |(column, value)| (row + 1, column + 1, value))
            })
        };
        let mut out = BufWriter::new(out);
        writeln!(out, "%%MatrixMarket matrix coordinate real symmetric")?;
        writeln!(out, "{size} {size} {}", entries().count())?;
        for (row, column, value) in entries() {
            writeln!(out, "{row} {column} {value:e}")?;
        }
        out.flush()
    }

    /// Writes the treated right-hand side as a Matrix Market array.
    pub fn write_rhs(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "%%MatrixMarket matrix array real general")?;
        writeln!(out, "{} 1", self.len())?;
        for value in self.rhs() {
            writeln!(out, "{value:e}")?;
        }
        out.flush()
    }
}

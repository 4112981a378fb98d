//! The treated system in Matrix Market format.

use std::io::{self, BufWriter, Write};

use nalgebra_sparse::CsrMatrix;

use crate::Enforced;

impl Enforced {
    /// Writes the lower triangle of the treated matrix, without its zeros, as a symmetric Matrix
    /// Market file.
    pub fn write_matrix(&self, out: impl Write) -> io::Result<()> {
        let (size, lower) = (self.len(), self.lower_triangle()?);
        let mut out = BufWriter::new(out);
        writeln!(out, "%%MatrixMarket matrix coordinate real symmetric")?;
        writeln!(out, "{size} {size} {}", lower.nnz())?;
        for (row, column, value) in lower.triplet_iter() {
            writeln!(out, "{} {} {value:e}", row + 1, column + 1)?;
        }
        out.flush()
    }

    fn lower_triangle(&self) -> io::Result<CsrMatrix<f64>> {
        let widen = |indices: &[u32]| indices.iter().map(|&index| index as usize).collect();
        let whole = CsrMatrix::try_from_csr_data(
            self.len(),
            self.len(),
            widen(self.matrix.indptr().raw_storage()),
            widen(self.matrix.indices()),
            self.matrix.data().to_vec(),
        )
        .map_err(|fault| io::Error::other(fault.to_string()))?;
        Ok(whole.filter(|row, column, &value| column <= row && value != 0.0))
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

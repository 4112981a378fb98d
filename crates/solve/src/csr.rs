//! Row-wise access to the caller's matrix.

use std::ops::Range;

/// A square matrix in compressed rows, with sorted columns, a stored diagonal and a symmetric
/// pattern.
pub type Matrix = sprs::CsMatI<f64, u32>;

/// The arrays of a [`Matrix`], for loops that cannot afford a view of each row.
#[derive(Clone, Copy)]
pub(crate) struct Csr<'a> {
    starts: &'a [u32],
    columns: &'a [u32],
    pub(crate) values: &'a [f64],
}

impl<'a> Csr<'a> {
    pub(crate) fn new(matrix: &'a Matrix) -> Self {
        Self {
            starts: matrix.indptr().into_raw_storage(),
            columns: matrix.indices(),
            values: matrix.data(),
        }
    }

    pub(crate) fn len(self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn span(self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    #[inline]
    pub(crate) fn columns(self, row: usize) -> &'a [u32] {
        &self.columns[self.span(row)]
    }

    #[inline]
    pub(crate) fn row(self, row: usize) -> impl Iterator<Item = (usize, f64)> + 'a {
        let values = &self.values[self.span(row)];
        self.columns(row)
            .iter()
            .zip(values)
            .map(|(&column, &value)| (column as usize, value))
    }

    /// Where an entry lies among the values.
    #[inline]
    pub(crate) fn find(self, row: usize, column: usize) -> Option<usize> {
        let offset = self
            .columns(row)
            .iter()
            .position(|&c| c as usize == column)?;
        Some(self.starts[row] as usize + offset)
    }

    /// Σ a_ij (x_j − x_i), which is exactly zero for a constant.
    #[inline]
    pub(crate) fn differences(self, row: usize, x: &[f64]) -> f64 {
        let own = x[row];
        self.row(row)
            .map(|(column, value)| value * (x[column] - own))
            .sum()
    }
}

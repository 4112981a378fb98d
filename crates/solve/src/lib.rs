//! Sparse linear solvers for Phreatic. Depend on the `phreatic` crate, not on this one.
//!
//! [`System`] solves symmetric positive definite equations by conjugate gradients with algebraic
//! multigrid. [`Dissection`] factors unsymmetric matrices whose pattern is symmetric.
//! Both give the same bits on any number of threads.

mod answer;
mod cg;
mod direct;
mod error;
mod iterate;
mod market;
mod multigrid;
mod options;
mod pieces;
mod system;
mod vector;

pub use direct::{Dissection, Lu};
pub use error::Error;
pub use iterate::Solved;
pub use options::Options;
pub use system::{Enforced, System};

/// A square matrix in compressed rows, with sorted columns, a stored diagonal and a symmetric
/// pattern.
pub type Matrix = sprs::CsMatI<f64, u32>;

/// The arrays of a [`Matrix`], for loops that cannot afford a view of each row.
#[derive(Clone, Copy)]
struct Csr<'a> {
    starts: &'a [u32],
    columns: &'a [u32],
    values: &'a [f64],
}

impl<'a> Csr<'a> {
    fn new(matrix: &'a Matrix) -> Self {
        Self {
            starts: matrix.indptr().into_raw_storage(),
            columns: matrix.indices(),
            values: matrix.data(),
        }
    }

    fn len(self) -> usize {
        self.starts.len() - 1
    }

    fn span(self, row: usize) -> std::ops::Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    fn columns(self, row: usize) -> &'a [u32] {
        &self.columns[self.span(row)]
    }

    fn row(self, row: usize) -> impl Iterator<Item = (usize, f64)> + 'a {
        let values = &self.values[self.span(row)];
        self.columns(row)
            .iter()
            .zip(values)
            .map(|(&column, &value)| (column as usize, value))
    }

    /// Where an entry lies among the values.
    fn find(self, row: usize, column: usize) -> Option<usize> {
        let offset = self
            .columns(row)
            .iter()
            .position(|&c| c as usize == column)?;
        Some(self.starts[row] as usize + offset)
    }

    /// Σ a_ij (x_j − x_i), which is exactly zero for a constant.
    #[inline]
    fn differences(self, row: usize, x: &[f64]) -> f64 {
        let own = x[row];
        self.row(row)
            .map(|(column, value)| value * (x[column] - own))
            .sum()
    }
}

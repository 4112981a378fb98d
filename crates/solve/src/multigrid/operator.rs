//! The matrix of one level.

use super::rows::{Entry, Rows};
use crate::vector::tabulate;
use crate::{Dissection, Enforced, Error, Lu, Matrix};

/// A symmetric matrix, as rounded off-diagonals and exact row sums.
///
/// The diagonal follows from these, so rounding never ties a floating island to the ground.
pub(super) struct Operator {
    pub(super) couplings: Rows,
    pub(super) row_sums: Vec<f64>,
}

impl Operator {
    /// The system's matrix, scaled into the range of single precision.
    pub(super) fn finest(system: &Enforced) -> Self {
        let csr = system.csr();
        let is_free = |&row: &usize| !system.is_known[row];
        let typical = (0..csr.len())
            .find(is_free)
            .and_then(|row| csr.find(row, row));
        let scale = typical.map_or(1.0, |entry| csr.values[entry].recip());
        let couplings = Rows::build(csr.len(), |row, entries| {
            let couplings = csr
                .row(row)
                .filter(|&(column, value)| column != row && value != 0.0);
            entries.extend(couplings.map(|(column, value)| Entry::new(column, scale * value)));
        });
        Self {
            couplings,
            row_sums: tabulate(csr.len(), |row| scale * system.row_sums[row]),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.row_sums.len()
    }

    pub(super) fn diagonal(&self, row: usize) -> f64 {
        self.row_sums[row]
            - self
                .couplings
                .row(row)
                .iter()
                .map(|entry| entry.get().1)
                .sum::<f64>()
    }

    pub(super) fn factor(&self) -> Result<Lu, Error> {
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for row in 0..self.len() {
            let first = entries.len();
            entries.extend(self.couplings.row(row).iter().map(Entry::get));
            entries.push((row, self.diagonal(row)));
            entries[first..].sort_unstable_by_key(|&(column, _)| column);
            starts.push(entries.len() as u32);
        }
        let (columns, values) = entries
            .iter()
            .map(|&(column, value)| (column as u32, value))
            .unzip();
        let matrix = Matrix::new((self.len(), self.len()), starts, columns, values);
        Dissection::new(&matrix, &[]).factor_with_sums(matrix.data(), &self.row_sums)
    }
}

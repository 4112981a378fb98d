//! The direct solver of the coarsest level.

use nalgebra_sparse::factorization::CscCholesky;
use nalgebra_sparse::na::DVector;
use nalgebra_sparse::{CooMatrix, CsrMatrix};

use super::operator::Operator;
use super::rows::Entry;
use crate::cg::Preconditioner;
use crate::vector::Shared;
use crate::{Dissection, Lu, Matrix};

/// A level this small is solved directly.
pub(super) const MOST_ROWS: usize = 200;
/// How closely a Cholesky factor must give back a constant of 1. This is the reduction that the
/// iteration asks for, so its rounding costs no further step.
const CONSTANT_KEPT: f64 = 1e-10;
/// Beyond this ratio of diagonal entries it seldom does, and trying would only cost time.
const MOST_CONTRAST: f64 = 1e4;

pub(super) enum Coarsest {
    Cholesky(Box<CscCholesky<f64>>),
    /// For a large level where coarsening stalled, since the Cholesky factor is not ordered to stay
    /// sparse, and for high contrasts, where its pivots cancel.
    Lu(Lu),
}

impl Coarsest {
    pub(super) fn factor(operator: &Operator) -> Option<Self> {
        let (matrix, row_sums) = (matrix_of(operator), &operator.row_sums);
        let is_promising = operator.len() <= MOST_ROWS && contrast(operator) <= MOST_CONTRAST;
        match is_promising.then(|| cholesky(&matrix, row_sums)).flatten() {
            Some(factor) => Some(Self::Cholesky(Box::new(factor))),
            None => lu(matrix, row_sums).map(Self::Lu),
        }
    }
}

/// The largest diagonal entry over the least. Known rows stand alone, and do not count.
fn contrast(operator: &Operator) -> f64 {
    let coupled = (0..operator.len()).filter(|&row| !operator.couplings.row(row).is_empty());
    let diagonal = coupled.map(|row| operator.diagonal[row]);
    diagonal.clone().fold(0.0, f64::max) / diagonal.fold(f64::INFINITY, f64::min)
}

fn matrix_of(operator: &Operator) -> CsrMatrix<f64> {
    let mut entries = CooMatrix::new(operator.len(), operator.len());
    for (row, &diagonal) in operator.diagonal.iter().enumerate() {
        entries.push(row, row, diagonal);
        for (column, value) in operator.couplings.row(row).iter().map(Entry::get) {
            entries.push(row, column, value);
        }
    }
    CsrMatrix::from(&entries)
}

/// The row sums are the load of a constant. A factor that does not give that constant back has
/// tied a pervious island to the ground by rounding, and would hide the error in its level.
fn cholesky(matrix: &CsrMatrix<f64>, row_sums: &[f64]) -> Option<CscCholesky<f64>> {
    // An entry that rounds to zero on one side alone would break the factor's pattern.
    if *matrix.pattern() != matrix.pattern().transpose() {
        return None;
    }
    let factor = CscCholesky::factor(&matrix.clone().transpose_as_csc()).ok()?;
    let keeps_constants = solve(&factor, row_sums)
        .iter()
        .all(|value| (value - 1.0).abs() <= CONSTANT_KEPT);
    keeps_constants.then_some(factor)
}

fn solve(factor: &CscCholesky<f64>, b: &[f64]) -> DVector<f64> {
    let mut x = DVector::from_column_slice(b);
    factor.solve_mut(&mut x);
    x
}

fn lu(matrix: CsrMatrix<f64>, row_sums: &[f64]) -> Option<Lu> {
    let shape = (matrix.nrows(), matrix.ncols());
    let (starts, columns, values) = matrix.disassemble();
    let narrow = |indices: Vec<usize>| indices.into_iter().map(|index| index as u32).collect();
    let matrix = Matrix::new(shape, narrow(starts), narrow(columns), values);
    Dissection::new(&matrix, &[])
        .factor_with_sums(matrix.data(), row_sums)
        .ok()
}

impl Preconditioner for Coarsest {
    fn apply(&self, residual: &[f64], result: &[Shared]) {
        match self {
            Self::Cholesky(factor) => {
                (result.iter().zip(&solve(factor, residual))).for_each(|(result, &x)| result.set(x))
            }
            Self::Lu(lu) => lu.apply(residual, result),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Nodes in a row with links of 1, of which the first is tied to the ground by `tie`.
    fn chain(nodes: usize, tie: f64) -> Operator {
        let mut row_sums = vec![0.0; nodes];
        row_sums[0] = tie;
        Operator::new(row_sums, |row, entries| {
            let beside = [row.wrapping_sub(1), row + 1];
            let inside = beside.into_iter().filter(|&column| column < nodes);
            entries.extend(inside.map(|column| Entry::new(column, -1.0)));
        })
    }

    #[test]
    fn a_unit_flow_along_a_chain_loses_the_sum_of_its_resistances() {
        for (nodes, tie, is_cholesky) in [
            (50, 0.5, true),
            (50, 1e-12, false),
            (50, 1e-20, false),
            (MOST_ROWS + 1, 0.5, false),
        ] {
            let coarsest = Coarsest::factor(&chain(nodes, tie)).unwrap();
            assert_eq!(matches!(coarsest, Coarsest::Cholesky(_)), is_cholesky);
            let (mut load, heads) = (vec![0.0; nodes], Shared::zeros(nodes));
            load[nodes - 1] = 1.0;
            coarsest.apply(&load, &heads);
            for (node, head) in heads.iter().enumerate() {
                let exact = tie.recip() + node as f64;
                assert!((head.get() / exact - 1.0).abs() < 1e-12, "{tie} {node}");
            }
        }
    }
}

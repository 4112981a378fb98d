//! The next level's matrix, Pᵀ A P.

use super::accumulator::Accumulator;
use super::operator::Operator;
use super::rows::{Entry, Rows};
use crate::vector::tabulate;

/// Computes one triangle and mirrors it, since rounding must not spoil the symmetry.
pub(super) fn coarse_operator(fine: &Operator, weights: &Rows, restriction: &Rows) -> Operator {
    let count = restriction.len();
    let diagonal = tabulate(fine.len(), |row| fine.diagonal(row));
    let workspace = || (Accumulator::new(fine.len()), Accumulator::new(count));
    let lower = Rows::build_with(count, workspace, |(half, whole), row, entries| {
        for (node, weight) in restriction.row(row).iter().map(Entry::get) {
            half.add([(node, weight * diagonal[node])]);
            half.add(scaled(fine.couplings.row(node), weight));
        }
        half.drain(|node, value| whole.add(scaled(weights.row(node), value)));
        whole.drain(|column, value| {
            if column < row && value != 0.0 {
                entries.push(Entry::new(column, value));
            }
        });
    });
    let upper = lower.transposed(count);
    let couplings = Rows::build(count, |row, entries| {
        entries.extend_from_slice(lower.row(row));
        entries.extend_from_slice(upper.row(row));
    });
    Operator {
        couplings,
        row_sums: coarse_row_sums(fine, weights, restriction),
    }
}

#[inline]
fn scaled(row: &[Entry], factor: f64) -> impl Iterator<Item = (usize, f64)> {
    row.iter()
        .map(Entry::get)
        .map(move |(column, value)| (column, factor * value))
}

/// Pᵀ A P 1 in difference form, which is exactly zero away from the ground.
fn coarse_row_sums(fine: &Operator, weights: &Rows, restriction: &Rows) -> Vec<f64> {
    let ones = tabulate(fine.len(), |row| {
        weights.row(row).iter().map(|w| w.value).sum::<f32>()
    });
    let product = tabulate(fine.len(), |row| {
        let couplings = fine.couplings.row(row).iter().map(Entry::get);
        let differences =
            couplings.map(|(column, value)| value * f64::from(ones[column] - ones[row]));
        fine.row_sums[row] * f64::from(ones[row]) + differences.sum::<f64>()
    });
    tabulate(restriction.len(), |row| {
        restriction
            .row(row)
            .iter()
            .map(Entry::get)
            .map(|(node, weight)| weight * product[node])
            .sum()
    })
}

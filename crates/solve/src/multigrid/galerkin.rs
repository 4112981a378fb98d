//! The next level's matrix, Pᵀ A P.

use super::accumulator::Accumulator;
use super::interpolation::{Interpolation, Weights, sum};
use super::operator::Operator;
use super::rows::{Entry, Rows};
use crate::vector::tabulate;

/// Computes one triangle and mirrors it, since rounding must not spoil the symmetry.
pub(super) fn coarse_operator(fine: &Operator, interpolation: &Interpolation) -> Operator {
    let (weights, count) = (&interpolation.weights[..], interpolation.coarse_count);
    let row_sums = coarse_row_sums(fine, weights, count);
    let lower = lower_triangle(fine, weights, count);
    let upper = Rows::transpose(count, count, |row| lower.row(row));
    Operator::new(row_sums, |row, entries| {
        entries.extend_from_slice(lower.row(row));
        entries.extend_from_slice(upper.row(row));
    })
}

/// Each row of Pᵀ A is used at once, so that product is never stored.
fn lower_triangle(fine: &Operator, weights: &[Weights], count: usize) -> Rows {
    let restriction = Rows::transpose(fine.len(), count, |row| &weights[row]);
    let workspace = || (Accumulator::new(fine.len()), Accumulator::new(count));
    Rows::build_with(count, workspace, |(half, whole), row, entries| {
        for (node, weight) in restriction.row(row).iter().map(Entry::get) {
            half.add([(node, weight * fine.diagonal[node])]);
            half.add(scaled(fine.couplings.row(node), weight));
        }
        half.drain(|node, value| whole.add(scaled(&weights[node], value)));
        let mut kept = entries.len();
        entries.resize(kept + whole.len(), Entry::default());
        whole.drain(|column, value| {
            entries[kept] = Entry::new(column, value);
            kept += usize::from((column < row) & (entries[kept].value != 0.0));
        });
        entries.truncate(kept);
    })
}

#[inline]
fn scaled(row: &[Entry], factor: f64) -> impl Iterator<Item = (usize, f64)> {
    row.iter()
        .map(Entry::get)
        .map(move |(column, value)| (column, factor * value))
}

/// Pᵀ A P 1 in difference form, which is exactly zero away from the ground.
fn coarse_row_sums(fine: &Operator, weights: &[Weights], count: usize) -> Vec<f64> {
    let ones = tabulate(fine.len(), |row| sum(&weights[row]));
    let product = tabulate(fine.len(), |row| {
        let couplings = fine.couplings.row(row).iter().map(Entry::get);
        let differences = couplings.map(|(column, value)| value * (ones[column] - ones[row]));
        fine.row_sums[row] * ones[row] + differences.sum::<f64>()
    });
    let mut row_sums = vec![0.0; count];
    for (weights, &product) in weights
        .iter()
        .zip(&product)
        .filter(|(_, product)| **product != 0.0)
    {
        scaled(weights, product).for_each(|(column, share)| row_sums[column] += share);
    }
    row_sums
}

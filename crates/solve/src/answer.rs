//! An answer in two parts, and its true residual in the original equations.

use rayon::prelude::*;

use crate::Enforced;
use crate::vector::BLOCK;

/// The unknowns as `values + corrections`. Corrections are empty until they are needed.
pub(crate) struct Answer {
    pub(crate) values: Vec<f64>,
    pub(crate) corrections: Vec<f64>,
}

impl Answer {
    pub(crate) fn new(values: Vec<f64>) -> Self {
        Self {
            values,
            corrections: Vec::new(),
        }
    }

    /// From now on, keeps what rounding takes from the values.
    pub(crate) fn extend_precision(&mut self) {
        self.corrections.resize(self.values.len(), 0.0);
    }

    /// Adds `change` and zeroes it.
    pub(crate) fn absorb(&mut self, change: &mut [f64]) {
        let pairs = self.values.par_iter_mut().zip(change).with_min_len(BLOCK);
        if self.corrections.is_empty() {
            pairs.for_each(|(value, change)| *value += std::mem::take(change));
        } else {
            pairs
                .zip(&mut self.corrections)
                .for_each(|((value, change), correction)| {
                    let (sum, lost) = two_sum(*value, std::mem::take(change));
                    (*value, *correction) = two_sum(sum, lost + *correction);
                });
        }
    }

    /// The largest value less the smallest.
    pub(crate) fn spread(&self) -> f64 {
        let widen = |(low, high): (f64, f64), &value: &f64| (low.min(value), high.max(value));
        let (low, high) = self
            .values
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        high - low
    }

    /// Fills `residual`, with zeros at the known nodes, and returns the throughflow.
    pub(crate) fn residual(&self, system: &Enforced, residual: &mut [f64]) -> f64 {
        let csr = system.csr();
        let Self {
            values,
            corrections,
        } = self;
        let correction = |row: usize| corrections.get(row).copied().unwrap_or(0.0);
        residual
            .par_iter_mut()
            .enumerate()
            .with_min_len(BLOCK)
            .for_each(|(row, residual)| {
                *residual = -csr.differences(row, values);
                if !corrections.is_empty() {
                    *residual -= csr.differences(row, corrections);
                }
            });
        for cut in &system.cuts {
            let rise = values[cut.column] - values[cut.row];
            residual[cut.row] -=
                cut.value * (rise + (correction(cut.column) - correction(cut.row)));
        }
        let mut exchanged = 0.0;
        for own in &system.sources {
            // The fused product keeps a small net inflow beside a large leakage term.
            let inflow =
                own.row_sum.mul_add(-values[own.row], own.load) - own.row_sum * correction(own.row);
            residual[own.row] += inflow;
            exchanged += inflow.abs();
        }
        for &(row, _) in &system.known {
            exchanged += std::mem::take(&mut residual[row as usize]).abs();
        }
        exchanged / 2.0
    }
}

/// The rounded sum and exactly what the rounding lost (Knuth).
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

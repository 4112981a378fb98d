//! Gauss-Seidel sweeps, threaded over blocks of rows that do not touch each other.

use rayon::prelude::*;

use super::operator::Operator;
use super::rows::{Entry, Rows};
use crate::vector::{BLOCK, Shared, tabulate};

pub(super) struct Relaxation {
    couplings: Rows,
    inverses: Vec<f64>,
    /// The blocks of each colour.
    colours: Vec<Vec<usize>>,
}

pub(super) fn dot(row: &[Entry], x: &[Shared]) -> f64 {
    row.iter()
        .map(Entry::get)
        .map(|(column, value)| value * x[column].get())
        .sum()
}

impl Relaxation {
    pub(super) fn new(operator: Operator) -> Self {
        let inverses = tabulate(operator.len(), |row| operator.diagonal(row).recip());
        let mut colours: Vec<Vec<usize>> = Vec::new();
        for (block, touched) in operator
            .couplings
            .touched_blocks(operator.len())
            .iter()
            .enumerate()
        {
            let is_apart = |other: &usize| touched.binary_search(other).is_err();
            match colours
                .iter_mut()
                .find(|blocks| blocks.iter().all(is_apart))
            {
                Some(blocks) => blocks.push(block),
                None => colours.push(vec![block]),
            }
        }
        Self {
            couplings: operator.couplings,
            inverses,
            colours,
        }
    }

    fn rows(&self, block: usize) -> std::ops::Range<usize> {
        block * BLOCK..self.inverses.len().min((block + 1) * BLOCK)
    }

    fn relax(&self, row: usize, b: &[f64], x: &[Shared]) {
        x[row].set((b[row] - dot(self.couplings.row(row), x)) * self.inverses[row]);
    }

    /// Sweeps forward from zero, and leaves the residual.
    pub(super) fn forward(&self, b: &[f64], x: &[Shared], residual: &[Shared]) {
        x.par_iter().with_min_len(BLOCK).for_each(|x| x.set(0.0));
        for blocks in &self.colours {
            blocks
                .par_iter()
                .for_each(|&block| self.rows(block).for_each(|row| self.relax(row, b, x)));
        }
        residual
            .par_iter()
            .enumerate()
            .with_min_len(BLOCK)
            .for_each(|(row, residual)| {
                residual.set(
                    b[row] - dot(self.couplings.row(row), x) - x[row].get() / self.inverses[row],
                );
            });
    }

    pub(super) fn backward(&self, b: &[f64], x: &[Shared]) {
        for blocks in self.colours.iter().rev() {
            blocks
                .par_iter()
                .for_each(|&block| self.rows(block).rev().for_each(|row| self.relax(row, b, x)));
        }
    }
}

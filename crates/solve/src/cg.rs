//! Preconditioned conjugate gradients, one step at a time.

use rayon::prelude::*;

use crate::Enforced;
use crate::vector::{BLOCK, Shared, ordered_sum};

/// An approximate inverse, symmetric and positive definite. Its scale does not matter.
pub(crate) trait Preconditioner {
    fn apply(&self, residual: &[f64], result: &[Shared]);
}

/// The measures of a residual r.
#[derive(Clone, Copy, Default)]
pub(crate) struct Norms {
    /// Σ (r / diagonal)², which weighs all rows alike whatever their coefficients.
    scaled_squares: f64,
    /// Σ r.
    pub(crate) net: f64,
    /// Σ |r|.
    pub(crate) gross: f64,
}

impl Norms {
    pub(crate) fn of(residual: &[f64], scales: &[f64]) -> Self {
        let blocks = residual.par_chunks(BLOCK).zip(scales.par_chunks(BLOCK));
        ordered_sum(blocks.map(|(residual, scales)| Self::of_block(residual, scales)))
    }

    fn of_block(residual: &[f64], scales: &[f64]) -> Self {
        (residual.iter().zip(scales))
            .map(|(&r, scale)| Self {
                scaled_squares: (r * scale).powi(2),
                net: r,
                gross: r.abs(),
            })
            .sum()
    }

    pub(crate) fn scaled(&self) -> f64 {
        self.scaled_squares.sqrt()
    }
}

impl std::iter::Sum for Norms {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |a, b| Self {
            scaled_squares: a.scaled_squares + b.scaled_squares,
            net: a.net + b.net,
            gross: a.gross + b.gross,
        })
    }
}

/// What one step achieved.
pub(crate) struct Step {
    pub(crate) norms: Norms,
    /// The largest change of any value.
    pub(crate) size: f64,
}

/// The state of an iteration on A × change = residual.
pub(crate) struct ConjugateGradients<'a> {
    system: &'a Enforced,
    scales: &'a [f64],
    pub(crate) change: Vec<f64>,
    pub(crate) residual: Vec<f64>,
    /// Free for other use between steps.
    pub(crate) product: Vec<f64>,
    preconditioned: Vec<Shared>,
    direction: Vec<f64>,
    /// The last step's residual times its preconditioned residual.
    energy: f64,
}

impl<'a> ConjugateGradients<'a> {
    pub(crate) fn new(system: &'a Enforced, scales: &'a [f64]) -> Self {
        let zeros = || vec![0.0; system.len()];
        Self {
            system,
            scales,
            change: zeros(),
            residual: zeros(),
            product: zeros(),
            preconditioned: Shared::zeros(system.len()),
            direction: zeros(),
            energy: f64::INFINITY,
        }
    }

    /// Forgets the earlier directions, as a replaced residual requires.
    pub(crate) fn restart(&mut self) {
        self.energy = f64::INFINITY;
    }

    /// Takes one step, or none if the matrix or the preconditioner proves not to be positive.
    pub(crate) fn step(&mut self, preconditioner: &dyn Preconditioner) -> Option<Step> {
        preconditioner.apply(&self.residual, &self.preconditioned);
        let energy = self.residual_energy();
        if !(energy > 0.0 && energy.is_finite()) {
            return None;
        }
        let longest = self.turn(energy / self.energy);
        self.energy = energy;
        let length = energy / self.multiply();
        (length > 0.0 && length.is_finite()).then(|| Step {
            norms: self.advance(length),
            size: length * longest,
        })
    }

    fn residual_energy(&self) -> f64 {
        let blocks = self
            .residual
            .par_chunks(BLOCK)
            .zip(self.preconditioned.par_chunks(BLOCK));
        ordered_sum(blocks.map(|(r, z)| r.iter().zip(z).map(|(r, z)| r * z.get()).sum::<f64>()))
    }

    /// Makes the next direction, and returns its largest entry.
    fn turn(&mut self, kept: f64) -> f64 {
        (self
            .direction
            .par_chunks_mut(BLOCK)
            .zip(self.preconditioned.par_chunks(BLOCK)))
        .map(|(direction, preconditioned)| {
            let mut longest = 0.0;
            for (p, z) in direction.iter_mut().zip(preconditioned) {
                *p = z.get() + kept * *p;
                longest = if p.abs() > longest { p.abs() } else { longest };
            }
            longest
        })
        .reduce(|| 0.0, f64::max)
    }

    /// Multiplies the direction by the matrix, and returns its energy.
    fn multiply(&mut self) -> f64 {
        let (csr, row_sums, direction) =
            (self.system.csr(), &self.system.row_sums, &self.direction);
        ordered_sum(
            self.product
                .par_chunks_mut(BLOCK)
                .enumerate()
                .map(|(block, product)| {
                    let mut energy = 0.0;
                    for (row, product) in (block * BLOCK..).zip(product) {
                        *product = row_sums[row] * direction[row] + csr.differences(row, direction);
                        energy += *product * direction[row];
                    }
                    energy
                }),
        )
    }

    fn advance(&mut self, length: f64) -> Norms {
        let blocks = self
            .change
            .par_chunks_mut(BLOCK)
            .zip(self.residual.par_chunks_mut(BLOCK));
        ordered_sum(blocks.enumerate().map(|(block, (change, residual))| {
            let first = block * BLOCK;
            for (change, p) in change.iter_mut().zip(&self.direction[first..]) {
                *change += length * p;
            }
            for (residual, q) in residual.iter_mut().zip(&self.product[first..]) {
                *residual -= length * q;
            }
            Norms::of_block(residual, &self.scales[first..])
        }))
    }
}

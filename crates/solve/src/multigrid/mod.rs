//! Classical algebraic multigrid: the hierarchy and its cycle.

mod accumulator;
mod coarsening;
mod galerkin;
mod interpolation;
mod operator;
mod relaxation;
mod rows;

use rayon::prelude::*;

use crate::cg::Preconditioner;
use crate::vector::{BLOCK, Shared, tabulate};
use crate::{Enforced, Error, Lu};
use coarsening::Splitting;
use interpolation::Interpolation;
use operator::Operator;
use relaxation::{Relaxation, dot};
use rows::Rows;

/// A level this small is solved directly.
const COARSEST: usize = 400;
/// Coarsening that keeps more than this share of a level has stalled.
const STALLED: f64 = 0.9;

struct Level {
    relaxation: Relaxation,
    weights: Rows,
    restriction: Rows,
    residual: Vec<Shared>,
    coarse_solution: Vec<Shared>,
}

pub(crate) struct Multigrid {
    levels: Vec<Level>,
    coarsest: Lu,
}

impl Multigrid {
    pub(crate) fn new(system: &Enforced, edge_ends: &[[u32; 2]]) -> Result<Self, Error> {
        let mut operator = Operator::finest(system);
        let mut levels = Vec::new();
        while operator.len() > COARSEST {
            let Interpolation {
                weights,
                coarse_count,
            } = if levels.is_empty() && !edge_ends.is_empty() {
                Interpolation::from_corners(&operator, edge_ends)
            } else {
                Interpolation::extended(&operator, &Splitting::new(&operator))
            };
            if coarse_count as f64 > STALLED * operator.len() as f64 {
                break;
            }
            let restriction = weights.transposed(coarse_count);
            let coarse = galerkin::coarse_operator(&operator, &weights, &restriction);
            levels.push(Level {
                residual: Shared::zeros(operator.len()),
                relaxation: Relaxation::new(std::mem::replace(&mut operator, coarse)),
                weights,
                restriction,
                coarse_solution: Shared::zeros(coarse_count),
            });
        }
        Ok(Self {
            levels,
            coarsest: operator.factor()?,
        })
    }

    fn cycle(&self, depth: usize, b: &[f64], x: &[Shared]) {
        let Some(level) = self.levels.get(depth) else {
            return self.coarsest.apply(b, x);
        };
        level.relaxation.forward(b, x, &level.residual);
        let coarse_b = tabulate(level.restriction.len(), |row| {
            dot(level.restriction.row(row), &level.residual)
        });
        self.cycle(depth + 1, &coarse_b, &level.coarse_solution);
        x.par_iter()
            .enumerate()
            .with_min_len(BLOCK)
            .for_each(|(row, x)| {
                x.set(x.get() + dot(level.weights.row(row), &level.coarse_solution));
            });
        level.relaxation.backward(b, x);
    }
}

impl Preconditioner for Multigrid {
    fn apply(&self, residual: &[f64], result: &[Shared]) {
        self.cycle(0, residual, result);
    }
}

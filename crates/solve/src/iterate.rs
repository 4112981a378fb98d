//! When to stop, when to refine, and when to give up on multigrid.

use crate::answer::Answer;
use crate::cg::{ConjugateGradients, Norms, Preconditioner};
use crate::multigrid::Multigrid;
use crate::pieces::Pieces;
use crate::{Dissection, Enforced, Error, Options};

/// The scaled residual's limit, as a share of that of the best constant.
const REDUCTION: f64 = 1e-10;
/// The limit of |Σ r|, as a share of the throughflow.
const IMBALANCE: f64 = 1e-9;
/// The last step's limit, as a share of the spread of the values. The level of a pervious island
/// hardly shows in the scaled residual, but it does here.
const SETTLED: f64 = 1e-8;
/// Rounding has parted the updated residual from the true one by the time it has fallen this far.
const EXHAUSTED: f64 = 1e-15;
/// The iterations that a preconditioner gets. By then a direct solve would have been faster.
const PATIENCE: usize = 80;
/// It gets only a quarter of them, unless they bring the scaled residual down this far.
const PROMISING: f64 = 1e-3;
/// Beyond this many unknowns a direct solve may not fit in memory, so multigrid gets longer.
const HUGE: usize = 3_000_000;

/// The solution of a symmetric system, which is `values + corrections`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solved {
    /// The solution, rounded.
    pub values: Vec<f64>,
    /// What the rounding lost, or empty if the values alone meet the tolerances.
    /// Take differences of the two parts separately.
    pub corrections: Vec<f64>,
    /// The steps of conjugate gradients.
    pub iterations: usize,
    /// The sum of the residuals' sizes over the free rows.
    pub leak: f64,
}

impl Enforced {
    /// Solves by conjugate gradients with algebraic multigrid, or with a direct solver if that
    /// stalls.
    ///
    /// The true residual r of the result, divided by the diagonal, is 1e-10 of that of the best
    /// constant. Also |Σ r| ≤ 1e-9 q and Σ |r| ≤ [`leak`](Options::leak) × q, where the
    /// throughflow q is half the sum of the sizes of all reactions and net loads.
    pub fn solve(&self, options: &Options) -> Result<Solved, Error> {
        options.check(self.len())?;
        let scales = self.scales()?;
        let pieces = Pieces::new(self)?;
        let is_still = pieces.are_still();
        // Built first, so that the vectors can reuse the memory of its set-up.
        let multigrid = if is_still {
            None
        } else {
            Multigrid::new(self, options.edge_ends)
        };
        let mut run = Run::new(self, &scales, pieces, options);
        let patience = if self.len() > HUGE {
            5 * PATIENCE
        } else {
            PATIENCE
        };
        if is_still || multigrid.is_some_and(|multigrid| run.converge(&multigrid, patience)) {
            return Ok(run.finish());
        }
        let dissection = Dissection::new(&self.matrix, &options.all_points(self.len()));
        let lu = dissection.factor_with_sums(self.matrix.data(), &self.row_sums)?;
        run.measure();
        if run.converge(&lu, PATIENCE) {
            return Ok(run.finish());
        }
        Err(Error::Stalled {
            iterations: run.iterations,
        })
    }
}

/// One solve in progress.
struct Run<'a> {
    system: &'a Enforced,
    scales: &'a [f64],
    cg: ConjugateGradients<'a>,
    answer: Answer,
    iterations: usize,
    /// The scaled residual of the best constant.
    reference: f64,
    leak_share: f64,
    /// These describe the answer when it was last measured.
    norms: Norms,
    throughflow: f64,
}

impl<'a> Run<'a> {
    fn new(system: &'a Enforced, scales: &'a [f64], pieces: Pieces, options: &Options) -> Self {
        let mut run = Self {
            system,
            scales,
            cg: ConjugateGradients::new(system, scales),
            answer: Answer::new(pieces.start(system, &[])),
            iterations: 0,
            reference: 0.0,
            leak_share: options.leak,
            norms: Norms::default(),
            throughflow: 0.0,
        };
        run.measure();
        run.reference = run.norms.scaled();
        if !options.guess.is_empty() {
            run.answer = Answer::new(pieces.start(system, options.guess));
            run.measure();
        }
        run
    }

    /// Brings the answer up to date, and leaves its true residual in the spare vector.
    fn measure(&mut self) {
        self.answer.absorb(&mut self.cg.change);
        self.throughflow = self.answer.residual(self.system, &mut self.cg.product);
        self.norms = Norms::of(&self.cg.product, self.scales);
    }

    /// Goes on from the residual that was just measured.
    fn restart(&mut self) {
        std::mem::swap(&mut self.cg.residual, &mut self.cg.product);
        self.cg.restart();
    }

    fn accepts(&self, norms: Norms) -> bool {
        norms.scaled() <= REDUCTION * self.reference
            && norms.net.abs() <= IMBALANCE * self.throughflow
            && norms.gross <= self.leak_share * self.throughflow
    }

    /// The scale against which a step counts as small, even if all the values round alike.
    fn spread(&self) -> f64 {
        self.answer
            .spread()
            .max(self.reference / self.system.len() as f64)
    }

    /// Iterates from an answer that was just measured, and tells whether it is good now.
    fn converge(&mut self, preconditioner: &dyn Preconditioner, patience: usize) -> bool {
        self.restart();
        let mut floor = EXHAUSTED * self.norms.gross;
        let mut spread = self.spread();
        let promising = PROMISING * self.norms.scaled().max(self.reference);
        for count in 0..patience {
            let Some(step) = self.cg.step(preconditioner) else {
                // There is also no step to take when nothing is left.
                self.measure();
                return self.norms.gross == 0.0;
            };
            self.iterations += 1;
            if count == patience / 4 && step.norms.scaled() > promising {
                return false;
            }
            spread = spread.max(step.size);
            let looks_done = step.size <= SETTLED * spread && self.accepts(step.norms);
            let is_exhausted = step.norms.gross <= floor;
            if !looks_done && !is_exhausted {
                continue;
            }
            self.measure();
            spread = self.spread();
            if step.size <= SETTLED * spread && self.accepts(self.norms) {
                return true;
            }
            // Unless rounding is what holds the answer back, the directions are still good.
            let has_drifted = self.norms.gross > 2.0 * step.norms.gross
                || self.accepts(step.norms) && !self.accepts(self.norms);
            if is_exhausted || has_drifted {
                self.answer.extend_precision();
                self.restart();
                floor = EXHAUSTED * self.norms.gross;
            }
        }
        false
    }

    /// Drops the corrections if the values are good enough alone.
    fn finish(mut self) -> Solved {
        let mut leak = self.norms.gross;
        let mut corrections = std::mem::take(&mut self.answer.corrections);
        if !corrections.is_empty() {
            self.measure();
            if self.accepts(self.norms) {
                (corrections, leak) = (Vec::new(), self.norms.gross);
            }
        }
        Solved {
            values: self.answer.values,
            corrections,
            iterations: self.iterations,
            leak,
        }
    }
}

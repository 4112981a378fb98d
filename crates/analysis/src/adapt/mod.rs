//! Refining the mesh until the discharge is accurate and every requested value has settled.
//!
//! The gap between the two flux fields says where to refine, and when the discharge is good enough.
//! Then the whole mesh is halved, and whatever still moves sends refinement to where it is read.

mod gap;
mod settling;
mod sizes;

use std::ops::ControlFlow::{self, Break, Continue};

use phreatic_mesh::{Mesh, Point};
use phreatic_report::{Round, significant};

use gap::Gap;
use settling::Settling;
use sizes::Sizes;

use crate::Field;
use crate::results::{Flows, measure};
use crate::solve::Solver;
use crate::{Clock, Error, Run, Stage};
use phreatic_site::{MOST_NODES, Problem};

const DEFAULT_MOST_NODES: usize = 1_000_000;
/// A run that starts from another has elements this many times as large, since that one's were halved.
const INHERITED_SIZE: f64 = 2.5;
const MOST_ROUNDS: usize = 60;
/// A finer mesh often settles where a coarse one could not, so this many may fail.
const MOST_FAILURES: usize = 2;

/// Solves a problem to its accuracy, from its first mesh and any earlier solution of a like problem.
pub fn analyse(
    problem: Problem,
    mut mesh: Mesh,
    earlier: Option<&Field>,
    clock: &Clock,
) -> Result<Run, Error> {
    let solver = &Solver::new(problem, clock);
    let problem = &*solver.problem;
    if let Some(earlier) = earlier.filter(|_| problem.is_adaptive()) {
        let size_at = |[a, b, c]: [Point; 3], _| {
            INHERITED_SIZE
                * earlier
                    .mesh()
                    .size(earlier.locate_from(problem, (a + b + c) / 3.0).0)
        };
        clock.time(Stage::Mesh, 0, || {
            mesh.refine(
                &problem.metrics,
                &size_at,
                problem.room_for_nodes().min(earlier.mesh().points().len()),
            )
        });
    }
    let field = solver.solve(mesh, earlier)?;
    let mut run = if problem.is_adaptive() {
        Adapter {
            solver,
            rounds: Vec::new(),
            failures: 0,
            settling: Settling::new(),
        }
        .adapt(field)?
    } else {
        measured(solver, field)?
    };
    if !problem.pinches.is_empty() && run.field.is_confined() {
        let rough =
            Solver::new(problem.without_pinches(), clock).solve(run.field.mesh().clone(), None)?;
        run.results.summary.discharge_bounds = Flows::of(&rough).bounds;
    }
    Ok(run)
}

fn measured(solver: &Solver, field: Field) -> Result<Run, Error> {
    let results = solver
        .clock
        .time(Stage::Post, field.space.node_count(), || measure(&field))?;
    let rounds = vec![Round::new(
        field.space.node_count(),
        results.summary.discharge,
        None,
    )];
    Ok(Run {
        field,
        results,
        rounds,
        changes: Vec::new(),
    })
}

struct Adapter<'a> {
    solver: &'a Solver<'a>,
    rounds: Vec<Round>,
    failures: usize,
    settling: Settling,
}

/// The last run, or the next one with its gap.
type Next = Result<ControlFlow<Run, (Run, Gap)>, Error>;

impl Adapter<'_> {
    fn adapt(mut self, field: Field) -> Result<Run, Error> {
        let (mut run, mut gap) = self.assess(field)?;
        while self.rounds.len() < MOST_ROUNDS {
            match self.round(run, &gap)? {
                Continue(next) => (run, gap) = next,
                Break(last) => return Ok(last),
            }
        }
        Ok(self.fall_short(run, "refinement no longer helps"))
    }

    fn most_nodes(&self) -> usize {
        self.solver
            .problem
            .model
            .mesh
            .max_nodes
            .unwrap_or(DEFAULT_MOST_NODES)
            .min(MOST_NODES)
    }

    /// Measures a field, and estimates its error from its gap.
    fn assess(&mut self, field: Field) -> Result<(Run, Gap), Error> {
        let mut run = measured(self.solver, field)?;
        let gap = Gap::of(&run.field, &run.results.flows);
        run.results.summary.error_estimate = Some(gap.relative);
        self.failures += usize::from(run.field.effort.trouble.is_some());
        self.rounds.push(Round::new(
            run.field.space.node_count(),
            run.results.summary.discharge,
            Some(gap.relative),
        ));
        run.rounds.clone_from(&self.rounds);
        Ok((run, gap))
    }

    fn round(&mut self, run: Run, gap: &Gap) -> Next {
        let (problem, mesh) = (&*self.solver.problem, run.field.mesh());
        if run.field.effort.trouble.is_some() && self.failures > MOST_FAILURES {
            return Ok(Break(run));
        }
        if run.field.conditions.head_jump(problem, mesh).is_some() && self.rounds.len() > 4 {
            return Ok(Break(self.fall_short(run, "two different heads meet")));
        }
        if gap.relative > self.goal(&run, gap) {
            return self.refine(run, gap, None);
        }
        if run.results.watched.is_empty() {
            return Ok(Break(run));
        }
        if 2 * mesh.points().len() + mesh.triangle_count() > self.most_nodes() {
            return Ok(Break(self.fall_short(
                run,
                "`mesh.max_nodes` leaves no room to check the values on a finer mesh",
            )));
        }
        let halved = self
            .solver
            .clock
            .time(Stage::Mesh, run.field.space.node_count(), || mesh.halved());
        let (mut fine, fine_gap) = self.assess(self.solver.solve(halved, Some(&run.field))?)?;
        let reached = gap.relative / self.goal(&run, gap);
        if self
            .settling
            .compare(problem, &run, &mut fine, run.field.accuracy(), reached)
            && fine.field.effort.trouble.is_none()
        {
            Ok(Break(fine))
        } else if self.settling.is_hopeless() {
            Ok(Break(self.fall_short(fine, "refinement no longer helps")))
        } else if self.settling.is_stalled() || fine.field.effort.trouble.is_some() {
            // Refining where the error seems to be has not helped, so refine everywhere.
            Ok(Continue((fine, fine_gap)))
        } else {
            self.refine(run, gap, Some(fine))
        }
    }

    /// The gap that a mesh may have. If it is to be halved, the answer is the one on the halved mesh.
    fn goal(&self, run: &Run, gap: &Gap) -> f64 {
        let gain = if run.results.watched.is_empty() {
            1.0
        } else {
            gap.gain_by_halving(&run.field)
        };
        self.settling.strictness * run.field.accuracy() * gain
    }

    /// Solves on a better mesh. `fine` is the run on the halved mesh, if that has just fallen short.
    fn refine(&mut self, run: Run, gap: &Gap, fine: Option<Run>) -> Next {
        let problem = &*self.solver.problem;
        let (mesh, has_room) =
            self.solver
                .clock
                .time(Stage::Mesh, run.field.space.node_count(), || {
                    let mut sizes = Sizes::new(problem, &run.field);
                    if fine.is_some() {
                        sizes.settle(&self.settling.unsettled);
                    }
                    sizes.close_gap(gap, self.goal(&run, gap));
                    sizes.anticipate_gradients(&run.results, run.field.accuracy());
                    sizes.resolve_free_surface(&run.results, run.field.accuracy());
                    sizes.refined(self.most_nodes().saturating_sub(2))
                });
        let has_grown = mesh.points().len() > run.field.mesh().points().len();
        let field = match fine {
            _ if has_grown => self
                .solver
                .solve(mesh, Some(&fine.as_ref().unwrap_or(&run).field))?,
            Some(fine) if has_room => fine.field,
            _ => {
                let reason = if has_room {
                    "the elements cannot be made smaller"
                } else {
                    "`mesh.max_nodes` stopped the refinement"
                };
                return Ok(Break(self.fall_short(fine.unwrap_or(run), reason)));
            }
        };
        self.assess(field).map(Continue)
    }

    fn fall_short(&self, mut run: Run, reason: &str) -> Run {
        if run.field.effort.trouble.is_some() {
            return run;
        }
        let (accuracy, summary) = (
            significant(run.field.accuracy(), 2),
            &mut run.results.summary,
        );
        let (nodes, reached) = (
            summary.mesh.nodes,
            significant(summary.error_estimate.unwrap_or(1.0), 2),
        );
        let mut warning = format!(
            "The accuracy of {accuracy} was not reached: {reason}. With {nodes} nodes the discharge's relative error is about {reached}."
        );
        let moving: Vec<String> = self
            .settling
            .unsettled
            .iter()
            .take(5)
            .map(|(watched, _)| format!("`{}`", watched.path))
            .collect();
        if !moving.is_empty() {
            warning += &format!(" Still moving: {}.", moving.join(", "));
        }
        summary.converged = false;
        summary.warnings.insert(0, warning);
        run
    }
}

//! Refining the mesh until the discharge is accurate and every requested value has settled.
//!
//! The gap between the two flux fields says where to refine, and when the discharge is good enough.
//! Then the whole mesh is halved, and whatever still moves sends refinement to where it is read.

mod gap;
mod sizes;

use phreatic_mesh::Mesh;
use phreatic_report::{Round, significant};

use gap::Gap;
use sizes::Sizes;

use crate::flow::{Field, Regime, Solver};
use crate::results::{Flows, Results, Watched, measure};
use crate::{Error, Stage};

const DEFAULT_MOST_NODES: usize = 1_000_000;
const MOST_ROUNDS: usize = 60;

/// The last field of a run, its results, and the way there.
pub(crate) struct Run {
    pub(crate) field: Field,
    pub(crate) results: Results,
    pub(crate) rounds: Vec<Round>,
    /// How far each watched value moved when the mesh was last halved.
    pub(crate) changes: Vec<(String, f64)>,
}

/// A value that moved too far, and by what factor.
struct Unsettled {
    watched: Watched,
    excess: f64,
}

pub(crate) fn run(solver: &Solver, mesh: Mesh) -> Result<Run, Error> {
    let (problem, field) = (solver.problem, solver.solve(mesh, None)?);
    let mut adapter = Adapter {
        solver,
        rounds: Vec::new(),
        strictness: 1.0,
    };
    let mut run = if problem.is_adaptive() {
        adapter.adapt(field)?
    } else {
        let results = adapter.measure(&field)?;
        let rounds = vec![Round::new(
            field.space.node_count(),
            results.summary.discharge,
            None,
        )];
        Run {
            field,
            results,
            rounds,
            changes: Vec::new(),
        }
    };
    if !problem.pinches.is_empty() && matches!(run.field.regime, Regime::Confined) {
        let plain = problem.without_pinches();
        let rough = Solver {
            problem: &plain,
            ..*solver
        }
        .solve(run.field.mesh().clone(), None)?;
        run.results.summary.discharge_bounds = Flows::of(&plain, &rough).bounds;
    }
    Ok(run)
}

struct Adapter<'a> {
    solver: &'a Solver<'a>,
    rounds: Vec<Round>,
    /// The gap must be this share of the accuracy. It shrinks while values refuse to settle.
    strictness: f64,
}

impl Adapter<'_> {
    fn most_nodes(&self) -> usize {
        self.solver
            .problem
            .model
            .mesh
            .max_nodes
            .unwrap_or(DEFAULT_MOST_NODES)
            .min(crate::meshing::MOST_NODES)
    }

    fn measure(&self, field: &Field) -> Result<Results, Error> {
        self.solver
            .clock
            .time(Stage::Post, field.space.node_count(), || {
                measure(self.solver.problem, field)
            })
    }

    /// Measures a field, and estimates its error from its gap.
    fn assess(&mut self, field: Field) -> Result<(Run, Gap), Error> {
        let mut results = self.measure(&field)?;
        let gap = Gap::of(self.solver.problem, &field, &results.flows);
        results.summary.error_estimate = Some(gap.relative);
        self.rounds.push(Round::new(
            field.space.node_count(),
            results.summary.discharge,
            Some(gap.relative),
        ));
        if std::env::var("TRACE").is_ok() {
            eprintln!(
                "round: {} unknowns, {} its, Q {:.8e}, gap {:.2e}",
                field.space.node_count(),
                field.iterations,
                results.summary.discharge,
                gap.relative
            );
        }
        Ok((
            Run {
                field,
                results,
                rounds: self.rounds.clone(),
                changes: Vec::new(),
            },
            gap,
        ))
    }

    fn adapt(&mut self, field: Field) -> Result<Run, Error> {
        let problem = self.solver.problem;
        let (mut run, mut gap) = self.assess(field)?;
        let mut stalls = 0;
        let (mut worst_before, mut unsettled, mut troubles) = (f64::INFINITY, Vec::new(), 0);
        for _ in 0..MOST_ROUNDS {
            let accuracy = run.field.accuracy(problem);
            // A finer mesh often settles where a coarse one could not.
            troubles += usize::from(run.field.trouble.is_some());
            if run.field.trouble.is_some() && (troubles > 2 || !gap.relative.is_finite()) {
                return Ok(run);
            }
            if run.field.conditions.head_jump(run.field.mesh()).is_some() && self.rounds.len() > 5 {
                return Ok(self.fall_short(run, &[], "two different heads meet"));
            }
            let needs_halving = !run.results.watched.is_empty();
            // The answer that is given is the one on the halved mesh.
            let allowance = if needs_halving {
                gap.gain_by_halving(problem, &run.field)
            } else {
                1.0
            };
            let goal = self.strictness * accuracy * allowance;
            let mut sizes = Sizes::new(problem, &run.field);
            let mut checked = None;
            if gap.relative <= goal {
                if !needs_halving {
                    return Ok(run);
                }
                if 2 * run.field.mesh().points().len() + run.field.mesh().triangle_count()
                    > self.most_nodes()
                {
                    return Ok(self.fall_short(
                        run,
                        &unsettled,
                        "`mesh.max_nodes` leaves no room to check the values on a finer mesh",
                    ));
                }
                let fine;
                (fine, unsettled) = self.check(&run, accuracy)?;
                troubles += usize::from(fine.field.trouble.is_some());
                if if fine.field.trouble.is_some() {
                    troubles > 2
                } else {
                    unsettled.is_empty() && fine.results.summary.error_estimate <= Some(accuracy)
                } {
                    return Ok(fine);
                }
                let worst = unsettled
                    .iter()
                    .map(|value| value.excess)
                    .fold(1.0, f64::max);
                if worst > 0.6 * worst_before
                    || unsettled
                        .iter()
                        .all(|value| value.watched.anchors.is_empty())
                {
                    self.strictness =
                        gap.relative / goal * self.strictness / (1.5 * worst).min(4.0);
                }
                stalls = if worst > 0.6 * worst_before {
                    stalls + 1
                } else {
                    0
                };
                worst_before = worst;
                if stalls > 1 {
                    // Refining where the error seems to be has not helped, so refine everywhere.
                    (run, gap) = self.assess(fine.field)?;
                    (stalls, worst_before) = (1, 0.0);
                    continue;
                }
                let errors = gap::energy_errors(problem, &run.field);
                unsettled
                    .iter()
                    .for_each(|value| sizes.settle(&errors, &value.watched, value.excess));
                checked = Some(fine);
            }
            sizes.close_gap(&gap, self.strictness * accuracy * allowance);
            sizes.resolve_free_surface(&run.results, accuracy);
            let (mesh, has_room) =
                self.solver
                    .clock
                    .time(Stage::Mesh, run.field.space.node_count(), || {
                        sizes.refined(self.most_nodes().saturating_sub(2))
                    });
            if mesh.points().len() <= run.field.mesh().points().len() {
                let reason = if has_room {
                    "the elements cannot be made smaller"
                } else {
                    "`mesh.max_nodes` stopped the refinement"
                };
                return Ok(self.fall_short(checked.unwrap_or(run), &unsettled, reason));
            }
            let field = self
                .solver
                .solve(mesh, Some(&checked.as_ref().unwrap_or(&run).field))?;
            (run, gap) = self.assess(field)?;
        }
        Ok(self.fall_short(run, &unsettled, "refinement no longer helps"))
    }

    /// Solves on the halved mesh, and gives that run with the values that moved too far.
    fn check(&mut self, coarse: &Run, accuracy: f64) -> Result<(Run, Vec<Unsettled>), Error> {
        let mesh = self
            .solver
            .clock
            .time(Stage::Mesh, coarse.field.space.node_count(), || {
                coarse.field.mesh().halved()
            });
        let (mut fine, gap) = self.assess(self.solver.solve(mesh, Some(&coarse.field))?)?;
        let mut unsettled = Vec::new();
        for watched in &fine.results.watched {
            let Some(before) = coarse
                .results
                .watched
                .iter()
                .find(|before| before.path == watched.path)
            else {
                continue;
            };
            let change = watched.value.distance(before.value);
            fine.changes.push((watched.path.clone(), change));
            if std::env::var("TRACE").is_ok() {
                eprintln!(
                    "   {} {:.3}",
                    watched.path,
                    change / (accuracy * watched.scale)
                );
            }
            if change > accuracy * watched.scale {
                unsettled.push(Unsettled {
                    watched: watched.clone(),
                    excess: (change / (accuracy * watched.scale)).min(1e6),
                });
            }
        }
        let summary = &mut fine.results.summary;
        if summary.discharge_bounds.is_none() && summary.discharge > 0.0 {
            let change =
                (summary.discharge - coarse.results.summary.discharge).abs() / summary.discharge;
            summary.error_estimate = Some(gap.relative.max(change / fine.field.change_per_error()));
        }
        Ok((fine, unsettled))
    }

    fn fall_short(&self, mut run: Run, unsettled: &[Unsettled], reason: &str) -> Run {
        let (accuracy, summary) = (
            run.field.accuracy(self.solver.problem),
            &mut run.results.summary,
        );
        let reached = significant(summary.error_estimate.unwrap_or(1.0), 2);
        let mut warning = format!(
            "The accuracy of {} was not reached: {reason}. With {} nodes the discharge's relative error is about {reached}.",
            significant(accuracy, 2),
            summary.mesh.nodes
        );
        if !unsettled.is_empty() {
            let paths: Vec<String> = unsettled
                .iter()
                .take(5)
                .map(|value| format!("`{}`", value.watched.path))
                .collect();
            warning += &format!(" Still moving: {}.", paths.join(", "));
        }
        summary.converged = false;
        summary.warnings.insert(0, warning);
        run
    }
}

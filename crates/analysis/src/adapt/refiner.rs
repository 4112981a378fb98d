//! Whether to go on to another mesh, and what to aim at on it.

use phreatic_mesh::Mesh;
use phreatic_report::{Round, significant};

use super::assessment::Assessment;
use super::history::{History, Verdict};
use super::rows::{allow_for_spacing, along_water_table};
use super::sizes::Sizes;
use crate::clock::{Clock, Stage};
use crate::results::Goal;
use crate::run::Run;

const USUAL_MOST_NODES: usize = 1_000_000;
const MOST_ROUNDS: usize = 40;
/// A value cannot settle if this many meshes in a row stall, or twice as many while they have under this many nodes.
const MOST_STALLS: usize = 6;
const FEW_NODES: f64 = 20_000.0;
/// A finer mesh often settles where a coarse one could not, so this many may fail.
const MOST_FAILURES: usize = 2;
/// Where the exact flow is infinite, this many meshes show it growing.
const ROUNDS_AT_A_JUMP: usize = 5;
/// A mesh is made for errors of this share of what is allowed.
const MARGIN: f64 = 0.65;
/// For a value at a point, it is made for this many times less.
const POINT_BOLDNESS: f64 = 1.5;
/// One that only confirms an error is made for this share of it.
const CONFIRMING: f64 = 0.45;
/// One round lessens an error by at most this factor, with linear and with quadratic elements.
const MOST_GAIN: [f64; 2] = [5.0, 100.0];
/// Optional goals may add this share to the triangles of the rest, or this many, whichever is more.
const OPTIONAL_SHARE: f64 = 0.4;
const OPTIONAL_TRIANGLES: f64 = 1500.0;
/// A run stops early if, on a mesh of this share of the limit, it is clear that it would need this many times the limit.
const FORESIGHT: [f64; 2] = [0.05, 4.0];
/// Rows are tried once this many meshes have found the water table, if it would take this many nodes.
const ROUNDS_BEFORE_ROWS: usize = 3;
const NODES_FOR_ROWS: f64 = 40_000.0;
/// The most values that a warning names.
const MOST_NAMED: usize = 5;

#[derive(Default)]
pub(super) struct Refiner {
    history: History,
    rounds: Vec<Round>,
    failures: usize,
    /// The triangles that optional goals have added.
    optional_triangles: f64,
    /// Whether a mesh has been made for them alone.
    has_indulged: bool,
    /// Whether the meshes have rows along the water table.
    has_rows: bool,
}

impl Refiner {
    /// States the errors of a run's values. Gives the next mesh, unless they are small enough or cannot be made so.
    pub(super) fn next_mesh(&mut self, run: &mut Run, clock: &Clock) -> Option<Mesh> {
        let unknowns = run.field.space.node_count();
        if self.has_rows {
            for goal in &mut run.results.goals {
                allow_for_spacing(goal, run.field.accuracy());
            }
        }
        let assessment = clock.time(Stage::Post, unknowns, || {
            Assessment::of(run, &mut self.history)
        });
        self.rounds.push(Round::new(
            unknowns,
            run.summary().discharge,
            run.summary().error_estimate,
        ));
        run.rounds.clone_from(&self.rounds);
        self.failures += usize::from(run.field.effort.trouble.is_some());
        if let Some(mesh) = clock.time(Stage::Mesh, unknowns, || self.in_rows(run, &assessment)) {
            (self.history, self.has_rows) = (History::default(), true);
            return Some(mesh);
        }
        let outcome = match self.obstacle(run, &assessment) {
            Some(reason) => Err(reason),
            None => clock.time(Stage::Mesh, unknowns, || self.refined(run, &assessment)),
        };
        outcome.unwrap_or_else(|reason| {
            if !assessment.is_met() {
                fall_short(run, &assessment, reason);
            }
            None
        })
    }

    /// A new start, if a water table is about to take very many nodes.
    fn in_rows(&self, run: &Run, assessment: &Assessment) -> Option<Mesh> {
        let nodes = run.field.mesh().points().len() as f64;
        let (_, error, verdict) = assessment
            .unsettled(false)
            .find(|(goal, ..)| goal.name() == "discharge")?;
        let is_due = !self.has_rows
            && self.rounds.len() >= ROUNDS_BEFORE_ROWS
            && nodes * verdict.excess > NODES_FOR_ROWS;
        is_due
            .then(|| along_water_table(&run.field, error))?
            .filter(|mesh| mesh.points().len() < most_nodes(run))
    }

    /// Why no further mesh would help.
    fn obstacle(&self, run: &Run, assessment: &Assessment) -> Option<&'static str> {
        let (field, nodes) = (&run.field, run.field.mesh().points().len() as f64);
        let needed = nodes
            * assessment
                .worst_excess()
                .powf((field.space.order() as f64).recip());
        let limit = most_nodes(run) as f64;
        let most_stalls = if nodes < FEW_NODES {
            2 * MOST_STALLS
        } else {
            MOST_STALLS
        };
        if field.effort.trouble.is_some() && self.failures > MOST_FAILURES {
            Some("the flow does not converge")
        } else if self.rounds.len() >= MOST_ROUNDS
            || assessment
                .unsettled(false)
                .any(|(.., verdict)| verdict.stalls >= most_stalls)
        {
            Some("refinement no longer helps")
        } else if nodes > FORESIGHT[0] * limit
            && needed > FORESIGHT[1] * limit
            && field.problem.model.mesh.max_nodes.is_none()
        {
            Some("it would take far more nodes than `mesh.max_nodes` allows")
        } else {
            None
        }
    }

    fn refined(
        &mut self,
        run: &Run,
        assessment: &Assessment,
    ) -> Result<Option<Mesh>, &'static str> {
        let (field, mut sizes) = (&run.field, Sizes::new(&run.field));
        let jump = || field.conditions.head_jump(&field.problem, field.mesh());
        if self.rounds.len() >= ROUNDS_AT_A_JUMP && jump().is_some() {
            return Err("two different heads meet");
        }
        let most_gain = MOST_GAIN[field.space.order() - 1];
        let is_met = sizes.resolve_free_surface() & assessment.is_met();
        // The elements around one point are cheap, and a round more is not.
        let aim = |goal: &Goal, verdict: &Verdict| {
            let boldness = if goal.at.is_some() && !goal.is_optional {
                POINT_BOLDNESS
            } else {
                1.0
            };
            aim(
                boldness * verdict.excess,
                verdict.is_confirmed && !assessment.is_in_doubt,
                boldness * most_gain,
            )
        };
        if is_met {
            sizes = Sizes::new(field);
        } else {
            aim_of_gap(assessment, most_gain)
                .into_iter()
                .for_each(|aim| sizes.lessen_gap(&assessment.gap.0, aim));
            for (goal, indicator, verdict) in assessment
                .goals
                .iter()
                .filter(|(goal, ..)| !goal.is_optional)
            {
                // A value that moves for no reason that its indicator shows needs a better field.
                let is_blind = indicator.shares.is_empty() && goal.at.is_none();
                let indicator = if is_blind {
                    &assessment.gap.0
                } else {
                    indicator
                };
                aim(goal, verdict)
                    .into_iter()
                    .for_each(|aim| sizes.lessen(goal, indicator, aim));
            }
        }
        // One more mesh for the optional goals alone must not double the cost.
        let is_cheap = (field.space.node_count() as f64) < 2.0 * OPTIONAL_TRIANGLES;
        if is_met && (self.has_indulged || !is_cheap || assessment.unsettled(true).next().is_none())
        {
            return Ok(None);
        }
        self.has_indulged = is_met;
        let sizes = self.with_optional_goals(sizes, assessment, aim);
        let (allowed, fitting) = (most_nodes(run), field.problem.nodes_that_fit());
        let (mesh, has_room) = sizes.refined(allowed.min(fitting));
        match mesh.points().len() > field.mesh().points().len() {
            true => Ok(Some(mesh)),
            false if has_room => Err("the elements cannot be made smaller"),
            false if fitting < allowed => Err("a finer mesh would not fit in the free memory"),
            false => Err("`mesh.max_nodes` stopped the refinement"),
        }
    }

    /// Refines for the optional goals too, as far as their share of the triangles goes.
    fn with_optional_goals<'a>(
        &mut self,
        sizes: Sizes<'a>,
        assessment: &Assessment,
        aim: impl Fn(&Goal, &Verdict) -> Option<f64>,
    ) -> Sizes<'a> {
        if assessment.unsettled(true).next().is_none() {
            return sizes;
        }
        let required = sizes.count();
        let allowance = (OPTIONAL_SHARE * (required - self.optional_triangles))
            .max(OPTIONAL_TRIANGLES)
            - self.optional_triangles;
        for boldness in [1.0, 0.5, 0.2] {
            let mut finer = sizes.clone();
            for (goal, indicator, verdict) in assessment
                .unsettled(true)
                .filter(|(.., verdict)| verdict.stalls < MOST_STALLS)
            {
                aim(goal, verdict)
                    .into_iter()
                    .for_each(|aim| finer.lessen(goal, indicator, aim.powf(boldness)));
            }
            let added = finer.count() - required;
            if added <= allowance {
                self.optional_triangles += added;
                return finer;
            }
        }
        sizes
    }
}

/// The share of an error that the next mesh should leave, unless it may stay. A large gain is spread evenly over rounds.
fn aim(excess: f64, is_confirmed: bool, most_gain: f64) -> Option<f64> {
    let gain = (excess / MARGIN).min(f64::MAX);
    let aim = gain.powf(-(gain.ln() / most_gain.ln()).ceil().max(1.0).recip());
    match is_confirmed {
        true => (excess > MARGIN.sqrt()).then_some(aim),
        false => Some(aim.min(CONFIRMING)),
    }
}

fn aim_of_gap(assessment: &Assessment, most_gain: f64) -> Option<f64> {
    aim(assessment.gap.1, !assessment.is_in_doubt, most_gain)
}

fn most_nodes(run: &Run) -> usize {
    let problem = &run.field.problem;
    problem
        .model
        .mesh
        .max_nodes
        .map_or(USUAL_MOST_NODES, |_| problem.room_for_nodes())
}

fn fall_short(run: &mut Run, assessment: &Assessment, reason: &str) {
    if run.field.effort.trouble.is_some() {
        return;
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
    let moving: Vec<String> = assessment
        .unsettled(false)
        .take(MOST_NAMED)
        .map(|(goal, ..)| format!("`{}`", goal.name()))
        .collect();
    if !moving.is_empty() {
        warning += &format!(" Still moving: {}.", moving.join(", "));
    }
    summary.converged = false;
    summary.warnings.insert(0, warning);
}

//! Whether the requested values stay put when the mesh is halved.

use crate::Run;
use crate::results::Watched;
use phreatic_site::Problem;

/// At a stagnation point a travel time grows with every mesh, by over this many times what is allowed.
const DRIFT: f64 = 10.0;
/// It is taken as infinite once it has done so this often.
const MOST_DRIFTS: usize = 2;

pub(super) struct Settling {
    /// The values that last moved too far, each with the factor by which it did.
    pub(super) unsettled: Vec<(Watched, f64)>,
    /// The gap must be this share of what the accuracy allows. It shrinks while values refuse to settle.
    pub(super) strictness: f64,
    worst_excess: f64,
    /// The comparisons in a row that gained little.
    stalls: usize,
    /// A travel time's path, once for each comparison in which it moved far while its particle lingered.
    drifts: Vec<String>,
}

impl Settling {
    pub(super) fn new() -> Self {
        Self {
            unsettled: Vec::new(),
            strictness: 1.0,
            worst_excess: f64::INFINITY,
            stalls: 0,
            drifts: Vec::new(),
        }
    }

    /// Records in the finer run how far each value moved, and says whether it meets the accuracy.
    /// `reached` is the coarse gap as a share of its goal.
    pub(super) fn compare(
        &mut self,
        problem: &Problem,
        coarse: &Run,
        fine: &mut Run,
        accuracy: f64,
        reached: f64,
    ) -> bool {
        self.unsettled.clear();
        for watched in &fine.results.watched {
            let Some(before) = coarse
                .results
                .watched
                .iter()
                .find(|before| before.path == watched.path)
            else {
                continue;
            };
            let change = watched
                .value
                .distance(before.value)
                .max(watched.least_error);
            fine.changes.push((watched.path.clone(), change));
            if change > accuracy * watched.scale {
                self.unsettled.push((
                    watched.clone(),
                    (change / (accuracy * watched.scale)).min(1e6),
                ));
            }
        }
        // A particle that arrives on only one of the two meshes has not settled either.
        for (run, other) in [(coarse, &*fine), (&*fine, coarse)] {
            let is_alone = |watched: &&Watched| {
                watched.path.ends_with(".travel_time")
                    && other
                        .results
                        .watched
                        .iter()
                        .all(|other| other.path != watched.path)
            };
            self.unsettled.extend(
                run.results
                    .watched
                    .iter()
                    .filter(is_alone)
                    .map(|watched| (watched.clone(), 2.0)),
            );
        }
        self.strand_particles(problem, fine);
        let summary = &mut fine.results.summary;
        if summary.discharge_bounds.is_none() && summary.discharge > 0.0 {
            let change =
                (summary.discharge - coarse.results.summary.discharge).abs() / summary.discharge;
            summary.error_estimate = summary
                .error_estimate
                .map(|gap| gap.max(change / fine.field.change_per_error()));
        }
        let gap_excess = summary.error_estimate.unwrap_or(0.0) / accuracy;
        let worst = self
            .unsettled
            .iter()
            .map(|value| value.1)
            .fold(gap_excess, f64::max);
        self.stalls = if worst > 0.7 * self.worst_excess {
            self.stalls + 1
        } else {
            0
        };
        if self.stalls > 0
            || gap_excess > 1.0
            || self
                .unsettled
                .iter()
                .any(|(watched, _)| watched.anchors.is_empty())
        {
            self.strictness *= reached.max(0.01) / (1.3 * worst).clamp(1.0, 4.0);
        }
        self.worst_excess = worst;
        worst <= 1.0
    }

    fn strand_particles(&mut self, problem: &Problem, fine: &mut Run) {
        let drifting = self
            .unsettled
            .iter()
            .filter(|(watched, excess)| watched.lingering.is_some() && *excess > DRIFT);
        self.drifts
            .extend(drifting.map(|(watched, _)| watched.path.clone()));
        let is_stranded = |watched: &Watched| {
            self.drifts
                .iter()
                .filter(|&path| *path == watched.path)
                .count()
                >= MOST_DRIFTS
        };
        self.unsettled.retain(|(watched, _)| !is_stranded(watched));
        let stranded: Vec<_> = fine
            .results
            .watched
            .iter()
            .filter(|watched| is_stranded(watched))
            .filter_map(|watched| watched.lingering)
            .collect();
        stranded
            .into_iter()
            .for_each(|lingering| fine.results.strand(problem, lingering));
    }

    fn has_only_gradients(&self) -> bool {
        !self.unsettled.is_empty()
            && self
                .unsettled
                .iter()
                .all(|(watched, _)| watched.is_gradient)
    }

    /// Whether flows or heads have stopped gaining from refinement in chosen places.
    pub(super) fn is_stalled(&self) -> bool {
        self.stalls > 1 && !self.has_only_gradients()
    }

    /// A gradient that still moves after this much refinement at its own point has no finite value.
    pub(super) fn is_hopeless(&self) -> bool {
        self.stalls > 3 && self.has_only_gradients()
    }
}

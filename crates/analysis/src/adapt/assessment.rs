//! How one mesh's results stand against the accuracy.

use super::gap::Gap;
use super::history::{History, Verdict};
use super::indicators::{Indicator, indicators, is_weighed};
use crate::results::Goal;
use crate::run::Run;
use crate::solve::confined_adjoint;

/// Under a free surface the energy of the saturated flow may be off by this many times the accuracy.
const UNCONFINED_GAP: f64 = 10.0;

pub(super) struct Assessment {
    /// Each goal, with where its error comes from and how it stands.
    pub(super) goals: Vec<(Goal, Indicator, Verdict)>,
    /// The relative gap, and that over what is allowed.
    pub(super) gap: (Indicator, f64),
    /// Whether something else calls for one more mesh.
    pub(super) is_in_doubt: bool,
}

impl Assessment {
    /// Estimates the error of each value, and states it in the summary.
    pub(super) fn of(run: &mut Run, history: &mut History) -> Self {
        let (goals, kept) = (
            std::mem::take(&mut run.results.goals),
            run.field.effort.adjoint.take(),
        );
        let (field, results, accuracy) = (&run.field, &mut run.results, run.field.accuracy());
        let gap = Gap::of(field, &results.flows);
        let adjoint = kept.or_else(|| {
            (field.is_confined() && goals.iter().any(is_weighed))
                .then(|| confined_adjoint(field))?
        });
        let indicators = indicators(field, &gap, adjoint.as_ref(), &goals);
        let is_in_doubt = history.has_lost_particle(&goals) || field.effort.trouble.is_some();
        let judged = goals.into_iter().zip(indicators).map(|(goal, indicator)| {
            let verdict = history.judge(&goal, indicator.total, field.space.order(), accuracy);
            (goal, indicator, verdict)
        });
        let goals: Vec<_> = judged.collect();
        let errors = goals.iter().flat_map(|(goal, _, verdict)| {
            goal.numbers.iter().map(|number| {
                (
                    number.path.clone(),
                    (number.gain * verdict.error).min(f64::MAX),
                )
            })
        });
        results.summary.errors.extend(errors);

        let (gap, summary) = (Indicator::over_all(&gap.shares), &mut results.summary);
        let gap_excess = gap.total / accuracy / field.wetness().map_or(1.0, |_| UNCONFINED_GAP);
        let of_discharge = summary.errors.get("discharge").map_or(0.0, |&error| {
            if error > 0.0 {
                error / summary.discharge
            } else {
                0.0
            }
        });
        let estimate = field
            .wetness()
            .map_or(gap.total.max(of_discharge), |_| of_discharge);
        summary.error_estimate = Some(estimate);
        if summary.discharge_bounds.is_none() {
            summary
                .errors
                .insert("discharge".into(), estimate * summary.discharge);
        }
        Self {
            goals,
            gap: (gap, gap_excess),
            is_in_doubt,
        }
    }

    /// The goals that have not settled: those that must, or those that may be left.
    pub(super) fn unsettled(
        &self,
        is_optional: bool,
    ) -> impl Iterator<Item = &(Goal, Indicator, Verdict)> {
        self.goals.iter().filter(move |(goal, _, verdict)| {
            goal.is_optional == is_optional && !verdict.is_settled()
        })
    }

    pub(super) fn is_met(&self) -> bool {
        self.gap.1 <= 1.0 && !self.is_in_doubt && self.unsettled(false).next().is_none()
    }

    /// The largest error of what must settle, over what is allowed.
    pub(super) fn worst_excess(&self) -> f64 {
        self.unsettled(false)
            .map(|(.., verdict)| verdict.excess)
            .fold(self.gap.1, f64::max)
    }
}

//! From indicators to stated errors, by how each value has moved as its indicator fell.
//!
//! An indicator adds up sizes, where true errors partly cancel, so a set share of it is stated.
//! A value that has moved by more than that share would explain gets the larger share that it showed.

use std::collections::HashMap;

use crate::results::{Basis, Goal};

/// The share of an indicator that is stated, for linear and for quadratic elements.
const FLOW_SHARE: [f64; 2] = [0.85, 0.7];
const HEAD_SHARE: [f64; 2] = [0.5, 0.3];
const GRADIENT_SHARE: [f64; 2] = [0.4, 0.4];
const PATH_SHARE: [f64; 2] = [0.1, 0.3];
/// Two meshes show how a value converges once its indicator has fallen to this share.
const TELLING_FALL: f64 = 0.7;
/// Two meshes give the likeliest error, which is too small half the time, so this many times it is stated.
const SAFETY: f64 = 1.4;
/// The share that earlier meshes showed counts this much of the latest.
const MEMORY: f64 = 0.5;
/// An error under this share of what is allowed needs no second mesh to confirm it.
const SURELY_SETTLED: [f64; 2] = [0.01, 0.1];
/// No number is known to more than about this share of its scale, for the solvers' tolerances.
const ROUNDING: f64 = 1e-9;
/// No gradient is known to more than this share of what is allowed.
const FAINT: f64 = 1e-3;
/// A mesh stalls unless it lessens an error to this share.
const PROGRESS: f64 = 0.7;

/// Where a goal stands on one mesh.
pub(super) struct Verdict {
    /// The error of its basis.
    pub(super) error: f64,
    /// That, over what is allowed.
    pub(super) excess: f64,
    /// Whether an earlier mesh bears the error out.
    pub(super) is_confirmed: bool,
    /// How many meshes in a row have not lessened it.
    pub(super) stalls: usize,
}

impl Verdict {
    pub(super) fn is_settled(&self) -> bool {
        self.excess <= 1.0 && self.is_confirmed
    }
}

/// What is remembered of one goal.
struct Record {
    /// Its indicator and its numbers, on the last mesh that was telling.
    indicator: f64,
    values: HashMap<String, f64>,
    /// The error per unit of indicator that it has shown.
    shown: Option<f64>,
    least_excess: f64,
    stalls: usize,
}

#[derive(Default)]
pub(super) struct History {
    records: HashMap<String, Record>,
}

impl History {
    /// Whether a particle that arrived on the last mesh no longer does. It is then forgotten.
    pub(super) fn has_lost_particle(&mut self, goals: &[Goal]) -> bool {
        let (count, names) = (
            self.records.len(),
            goals
                .iter()
                .map(Goal::name)
                .collect::<std::collections::HashSet<_>>(),
        );
        self.records
            .retain(|name, _| !name.starts_with("particles.") || names.contains(name.as_str()));
        self.records.len() < count
    }

    /// Judges a goal whose elements' parts add up to `total`.
    pub(super) fn judge(
        &mut self,
        goal: &Goal,
        total: f64,
        order: usize,
        accuracy: f64,
    ) -> Verdict {
        let share = match goal.basis {
            Basis::Given | Basis::Node | Basis::Gap => 1.0,
            Basis::Inflow(_) | Basis::Crossing(_) => FLOW_SHARE[order - 1],
            Basis::Head(_) => HEAD_SHARE[order - 1],
            Basis::Gradient(_) => GRADIENT_SHARE[order - 1],
            Basis::Path(_) => PATH_SHARE[order - 1],
        };
        let (indicator, allowed) = (share * total + goal.local_error, accuracy * goal.scale());
        let values = || {
            goal.numbers
                .iter()
                .map(|number| (number.path.clone(), number.value))
                .collect()
        };
        let first = || Record {
            indicator,
            values: values(),
            shown: None,
            least_excess: f64::INFINITY,
            stalls: 0,
        };
        let has_record = self.records.contains_key(goal.name());
        let record = self.records.entry(goal.name().into()).or_insert_with(first);
        let changes = goal.numbers.iter().filter_map(|number| {
            Some((number.value - record.values.get(&number.path)?).abs() / number.gain)
        });
        let mut moved = changes
            .filter(|change| change.is_finite())
            .fold(0.0, f64::max);
        if matches!(goal.basis, Basis::Node) {
            // It is as good as its elements are small, unless it has jumped further than the last ones allowed.
            (moved, record.shown) = (
                (moved - record.indicator).max(0.0),
                record.shown.or(has_record.then_some(1.0)),
            );
            (record.indicator, record.values) = (indicator, values());
        } else if indicator < TELLING_FALL * record.indicator {
            let shown = SAFETY * std::mem::take(&mut moved) / (record.indicator - indicator);
            record.shown =
                Some(shown.max(MEMORY * record.shown.unwrap_or(0.0).min(1.0 / MEMORY / MEMORY)));
        }
        if moved == 0.0 || indicator > record.indicator {
            (record.indicator, record.values) = (indicator, values());
        }
        // Between two heads the gap bounds the error, and needs no confirming.
        let is_bounded = matches!(goal.basis, Basis::Gap);
        let error = if is_bounded {
            indicator
        } else {
            (indicator * record.shown.unwrap_or(0.0).max(1.0)).max(moved)
        };
        let excess = if error > 0.0 { error / allowed } else { 0.0 };
        if excess <= 1.0 || excess < PROGRESS * record.least_excess {
            (record.least_excess, record.stalls) =
                (if excess > 1.0 { excess } else { f64::INFINITY }, 0);
        } else {
            record.stalls += 1;
        }
        Verdict {
            error: if is_bounded {
                error
            } else {
                error.max(goal.least_error).max(rounding(goal, allowed))
            },
            excess,
            is_confirmed: is_bounded
                || record.shown.is_some()
                || excess < SURELY_SETTLED[order - 1],
            stalls: record.stalls,
        }
    }
}

/// What the solvers' tolerances leave. Where next to nothing flows, a gradient is all error.
fn rounding(goal: &Goal, allowed: f64) -> f64 {
    let size = goal
        .numbers
        .first()
        .map_or(0.0, |number| number.value.abs() / number.gain);
    match goal.basis {
        Basis::Gradient(_) => FAINT * allowed,
        _ => ROUNDING * goal.scale().min(size),
    }
}

//! Balancing nodes one at a time, from the highest head down.
//!
//! A node's outflow only grows as it gets wetter, so this always has an answer and always gains.
//! It mends the few nodes at which Newton's step swings between phases.

use crate::balance::Balance;
use crate::law::Law;
use crate::law::unconfined::Unconfined;
use crate::phase::Phase;

const MOST_TRIES: usize = 30;
/// A node is left once its residual has fallen to this share.
const ENOUGH: f64 = 1e-3;
/// Nodes more than this many of their lengths under the phreatic line stay saturated, and need no help.
const SHALLOW: f64 = 2.0;
/// The slope of a node whose outflow does not depend on its state.
const LEAST_SLOPE: f64 = 1e-200;

/// Balances each node that is near or above the phreatic line, and out by more than `slack`.
/// `stepped` gives a node's phase after a step.
pub(super) fn sweep(
    law: &Unconfined,
    phases: &mut [Phase],
    slack: f64,
    stepped: impl Fn(usize, Phase, f64) -> Phase,
) {
    let pressure = |node: usize| phases[node].pressure().0;
    let is_shallow = |&node: &usize| {
        law.graph.known(node).is_none() && pressure(node) < SHALLOW * law.nodes[node].length
    };
    let mut order: Vec<(f64, usize)> = (0..phases.len())
        .filter(is_shallow)
        .map(|node| (law.elevations[node] + pressure(node), node))
        .collect();
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    order
        .into_iter()
        .for_each(|(_, node)| settle(law, phases, node, slack, &stepped));
}

/// Newton's method on one node, kept between a phase that is too dry and one that is too wet.
fn settle(
    law: &Unconfined,
    phases: &mut [Phase],
    node: usize,
    slack: f64,
    stepped: &impl Fn(usize, Phase, f64) -> Phase,
) {
    let balance = |phases: &[Phase]| {
        let mut own_slope = 0.0;
        let hear = |other: usize, slope: f64| own_slope += if other == node { slope } else { 0.0 };
        let sum = Balance {
            graph: law.graph,
            law,
        }
        .at_node(node, phases, |_, link| law.flow(link, phases), hear);
        (sum.outflow, own_slope)
    };
    let ((mut outflow, mut slope), mut too_dry, mut too_wet) = (balance(phases), None, None);
    let (tolerance, mut best) = (
        slack.max(ENOUGH * outflow.abs()),
        (outflow.abs(), phases[node]),
    );
    for _ in 0..MOST_TRIES {
        if outflow.abs() <= tolerance {
            return;
        }
        let phase = phases[node];
        *if outflow > 0.0 {
            &mut too_wet
        } else {
            &mut too_dry
        } = Some(phase);
        let proposed = stepped(node, phase, -outflow / slope.max(LEAST_SLOPE));
        phases[node] = match too_dry.zip(too_wet) {
            Some((dry, wet)) if !(dry < proposed && proposed < wet) => {
                law.nodes[node].between(dry, wet)
            }
            _ => proposed,
        };
        if phases[node] == phase {
            break;
        }
        (outflow, slope) = balance(phases);
        if outflow.abs() < best.0 {
            best = (outflow.abs(), phases[node]);
        }
    }
    phases[node] = best.1;
}

//! Where an error would change the discharge (the adjoint solution).
//!
//! Much of a dam does not matter to it: water that has left the core gets out whatever happens.

use phreatic_solve::Lu;

use super::laws::link_flow;
use super::network::Section;
use super::phase::Phase;

/// For each node, by how much a unit of water put in there would lessen the inflow.
pub(super) fn influence(section: &Section, phases: &[Phase], factors: &Lu) -> Vec<f64> {
    let is_held = |node: usize| {
        section.nodes[node].given.is_some() || matches!(phases[node], Phase::Spilling(_))
    };
    let rim = || {
        section
            .wiring
            .links
            .iter()
            .filter(|link| link.nodes.iter().any(|&node| is_held(node as usize)))
    };
    let flow_of = |link: &phreatic_assembly::Link| {
        let ends = link.nodes.map(|node| node as usize);
        (
            ends,
            link_flow(
                section.problem.curve(link.zone as usize),
                ends.map(|node| phases[node]),
                section.fall(ends),
                link.conductance,
            ),
        )
    };
    let mut inflows = vec![0.0; phases.len()];
    for link in rim() {
        let ([a, b], flow) = flow_of(link);
        inflows[a] += link.conductance * flow.flow;
        inflows[b] -= link.conductance * flow.flow;
    }
    let is_inlet = |node: usize| is_held(node) && inflows[node] > 0.0;

    let mut influence: Vec<f64> = (0..phases.len())
        .map(|node| f64::from(is_inlet(node)))
        .collect();
    for link in rim() {
        let ([a, b], flow) = flow_of(link);
        // The Jacobian has no rows for given heads, so theirs go on the right-hand side.
        for (inlet, other, slope) in [(a, b, flow.slopes[1]), (b, a, -flow.slopes[0])] {
            if is_inlet(inlet) && section.nodes[inlet].given.is_some() {
                influence[other] -= link.conductance * slope;
            }
        }
    }
    factors.solve_transposed(&mut influence);
    (0..phases.len())
        .map(|node| {
            if is_held(node) || influence[node].is_nan() {
                f64::from(is_inlet(node))
            } else {
                influence[node].clamp(0.0, 1.0)
            }
        })
        .collect()
}

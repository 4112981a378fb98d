//! Balancing nodes one at a time, from the highest head down.
//!
//! A node's outflow only grows as it gets wetter, so this always has an answer and always gains.
//! It mends the few nodes at which Newton's step swings between phases.

use super::laws::link_flow;
use super::network::Section;
use super::phase::Phase;

const MOST_TRIES: usize = 30;

/// For each node, the links and ports that it is on.
pub(super) struct Incidence {
    links: Vec<Vec<u32>>,
    ports: Vec<Vec<u32>>,
}

impl Incidence {
    fn of(section: &Section) -> Self {
        let mut incidence = Self {
            links: vec![Vec::new(); section.nodes.len()],
            ports: vec![Vec::new(); section.nodes.len()],
        };
        for (index, link) in (0..).zip(&section.wiring.links) {
            link.nodes
                .iter()
                .for_each(|&node| incidence.links[node as usize].push(index));
        }
        (0..)
            .zip(&section.ports)
            .for_each(|(index, port)| incidence.ports[port.node].push(index));
        incidence
    }
}

impl Section<'_> {
    /// Balances each node that is near or above the phreatic line, and out by more than `slack`.
    pub(super) fn sweep(&self, phases: &mut [Phase], slack: f64) {
        let incidence = self.incidence.get_or_init(|| Incidence::of(self));
        let head = |node: usize| self.space.mesh().points()[node].y + phases[node].pressure().0;
        let is_shallow = |&node: &usize| {
            self.nodes[node].given.is_none()
                && phases[node].pressure().0 < 2.0 * self.nodes[node].length
        };
        let mut order: Vec<(f64, usize)> = (0..phases.len())
            .filter(is_shallow)
            .map(|node| (-head(node), node))
            .collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        order
            .into_iter()
            .for_each(|(_, node)| self.balance(incidence, phases, node, slack));
    }

    /// Newton's method on one node, kept between a phase that is too dry and one that is too wet.
    fn balance(&self, incidence: &Incidence, phases: &mut [Phase], index: usize, slack: f64) {
        let (node, mut too_dry, mut too_wet) = (&self.nodes[index], None, None);
        let (mut outflow, mut slope) = self.outflow(incidence, phases, index);
        let (tolerance, mut best) = (
            slack.max(1e-3 * outflow.abs()),
            (outflow.abs(), phases[index]),
        );
        for _ in 0..MOST_TRIES {
            if outflow.abs() <= tolerance {
                return;
            }
            let phase = phases[index];
            *if outflow > 0.0 {
                &mut too_wet
            } else {
                &mut too_dry
            } = Some(phase);
            let proposed = phase.advanced(
                node,
                self.ruling_curve(node, phase),
                -outflow / slope.max(1e-200),
            );
            phases[index] = match too_dry.zip(too_wet) {
                Some((dry, wet)) if !(dry < proposed && proposed < wet) => {
                    dry.halfway_to(wet, node)
                }
                _ => proposed,
            };
            if phases[index] == phase {
                break;
            }
            (outflow, slope) = self.outflow(incidence, phases, index);
            if outflow.abs() < best.0 {
                best = (outflow.abs(), phases[index]);
            }
        }
        phases[index] = best.1;
    }

    /// A node's net outflow, and its derivative by the node's own unknown.
    fn outflow(&self, incidence: &Incidence, phases: &[Phase], node: usize) -> (f64, f64) {
        let (mut outflow, mut slope) = if let Some(outflow) = phases[node].surplus() {
            (outflow, 1.0)
        } else {
            (0.0, 0.0)
        };
        for link in incidence.links[node]
            .iter()
            .map(|&link| &self.wiring.links[link as usize])
        {
            let ends = [node, (link.nodes[0] + link.nodes[1]) as usize - node];
            let flow = link_flow(
                self.problem.curve(link.zone as usize),
                ends.map(|end| phases[end]),
                self.fall(ends),
                link.conductance,
            );
            outflow += link.conductance * flow.flow;
            slope += link.conductance * flow.slopes[0];
        }
        for &port in &incidence.ports[node] {
            let (inflow, [by_own, _]) = self.inflow(&self.ports[port as usize], phases);
            (outflow, slope) = (outflow - inflow, slope - by_own);
        }
        (outflow, slope)
    }
}

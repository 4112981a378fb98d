//! Where an error would change the discharge: the adjoint solution.
//!
//! Much of a dam does not matter to it: water that has left the core gets out whatever happens.

use phreatic_solve::Lu;

use crate::balance::Balance;
use crate::law::Law;

impl<L: Law> Balance<'_, L> {
    /// For each node, by how much a unit of water put in there would lessen the inflow.
    /// `factors` are those of the Jacobian.
    pub fn influence(&self, states: &[L::State], factors: &Lu) -> Vec<f64> {
        let is_held =
            |node: usize| self.graph.known(node).is_some() || L::surplus(states[node]).is_some();
        let (mut influence, mut is_inlet) = (vec![0.0; states.len()], vec![false; states.len()]);
        for node in (0..states.len()).filter(|&node| is_held(node)) {
            let (mut slopes, flow) = (Vec::new(), |_, link: &_| self.law.flow(link, states));
            let lack = self
                .at_node(node, states, flow, |other, slope| {
                    slopes.push((other, slope))
                })
                .outflow;
            let fed: f64 = self
                .graph
                .ports_at(node)
                .map(|port| port.inflow(self.law, |node| states[node]).flow)
                .sum();
            is_inlet[node] = lack + fed - L::surplus(states[node]).unwrap_or(0.0) > 0.0;
            match self.graph.known(node) {
                // The Jacobian has no rows for known heads, so theirs go on the right-hand side.
                Some(_) if is_inlet[node] => slopes
                    .into_iter()
                    .for_each(|(other, slope)| influence[other] -= slope),
                _ => influence[node] += f64::from(is_inlet[node]),
            }
        }
        factors.solve_transposed(&mut influence);
        let bounded = |(node, value): (usize, f64)| {
            if is_held(node) || value.is_nan() {
                f64::from(is_inlet[node])
            } else {
                value.clamp(0.0, 1.0)
            }
        };
        influence.into_iter().enumerate().map(bounded).collect()
    }
}

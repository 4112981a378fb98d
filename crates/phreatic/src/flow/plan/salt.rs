//! Which nodes have salt water under them.

use super::network::{Map, State};

impl Map<'_> {
    /// The nodes with heads too low to keep the sea out, as far as they join up with the shore.
    pub(super) fn salt_wedge(&self, heads: &[f64]) -> Vec<bool> {
        let is_low = |node: usize| {
            self.meetings[node].iter().any(|met| {
                self.aquifer(met.zone, node, true)
                    .toe_head()
                    .is_some_and(|toe| heads[node] < toe)
            })
        };
        let (mut salty, mut frontier, pattern) = (
            vec![false; heads.len()],
            self.shore.clone(),
            &self.wiring.pattern,
        );
        while let Some(node) = frontier.pop() {
            if !salty[node] && is_low(node) {
                salty[node] = true;
                frontier.extend(
                    pattern.indices()[pattern.indptr().outer_inds_sz(node)]
                        .iter()
                        .map(|&next| next as usize),
                );
            }
        }
        salty
    }

    /// The state with these heads, after a step from one in which `was_salty` held.
    pub(super) fn with_salt(&self, mut heads: Vec<f64>, was_salty: &[bool]) -> State {
        let salty = self.salt_wedge(&heads);
        // A node that the salt reaches or leaves keeps its potential.
        for node in (0..heads.len())
            .filter(|&node| salty[node] != was_salty[node] && self.given[node].is_none())
        {
            let [before, after] = [was_salty[node], salty[node]]
                .map(|is_salty| self.aquifer(self.meetings[node][0].zone, node, is_salty));
            if let Some(toe) = before.toe_head().or(after.toe_head()) {
                heads[node] = after.head_after(toe, before.potential(toe, heads[node]));
            }
        }
        State { heads, salty }
    }
}

//! Wells and other outflows that ask for more water than reaches them.

use phreatic_mesh::Mesh;
use phreatic_model::Flow;

use super::aquifer_at;
use super::network::{Map, State};
use crate::problem::{Conditions, Owner, Problem, Rule};

impl Map<'_> {
    /// How far a node's head is under the base, where the fresh water can run out.
    fn deficit(&self, state: &State, node: usize) -> Option<f64> {
        let deficit = self.ruling_aquifer(state, node).0.base() - state.heads[node];
        (deficit > 1e-9 * self.usual_thickness
            && !state.salty[node]
            && self.problem.model.flow != Flow::Confined)
            .then_some(deficit)
    }

    /// The outlet of the pumped well whose head is furthest under the base.
    pub(super) fn driest_well(&self, conditions: &Conditions, state: &State) -> Option<usize> {
        let pumped = conditions
            .sides
            .iter()
            .filter(|condition| matches!(condition.rule, Rule::Pumping(rate) if rate > 0.0));
        let deficits = pumped.filter_map(|condition| {
            Some((
                condition.outlet,
                self.deficit(state, self.space.mesh().start(condition.side))?,
            ))
        });
        deficits
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(outlet, _)| outlet)
    }

    /// A dry node that a given outflow still draws on.
    pub(super) fn overdrawn_node(&self, state: &State) -> Option<usize> {
        let is_drawn_on = |node: usize| {
            self.given[node].is_none() && self.load[node] < 0.0 && self.row_sums[node] == 0.0
        };
        (0..self.load.len()).find(|&node| {
            is_drawn_on(node)
                && self
                    .deficit(state, node)
                    .is_some_and(|deficit| deficit > 1e-3 * self.usual_thickness)
        })
    }
}

impl Conditions {
    /// Gives a well the head of the aquifer's base in place of its rate.
    pub(super) fn hold_at_base(&mut self, problem: &Problem, mesh: &Mesh, outlet: usize) {
        let bases = self.of(Owner::Outlet(outlet)).iter().map(|&side| {
            aquifer_at(
                problem,
                mesh.zone(side.triangle()),
                mesh.ends(side)[0],
                1.0,
                false,
            )
            .base()
        });
        let base = bases.fold(f64::INFINITY, f64::min);
        self.sides
            .iter_mut()
            .filter(|condition| condition.outlet == outlet)
            .for_each(|condition| condition.rule = Rule::Head([base; 2]));
    }
}

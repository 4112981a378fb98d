//! The flow along a link of a map, and through a bed.
//!
//! A link carries the difference of potential between its ends' heads, in the aquifer as it is at
//! the link's middle.

use phreatic_assembly::LinkFlow;
use phreatic_mesh::Point;
use phreatic_model::Flow;

use super::aquifer_at;
use super::lines::Bed;
use super::network::{Map, State};
use crate::problem::Problem;

/// How far a zone's base falls from one point to another, given the first less the second.
pub(super) fn fall(problem: &Problem, zone: usize, between: Point) -> f64 {
    let base = problem
        .material(zone)
        .base
        .filter(|_| problem.model.flow != Flow::Confined);
    base.map_or(0.0, |base| Point::from(base.gradient).dot(between))
}

impl Map<'_> {
    #[inline]
    pub(super) fn link_flow(&self, state: &State, zone: usize, [a, b]: [usize; 2]) -> LinkFlow {
        let middle = self.positions[a].midpoint(self.positions[b]);
        let aquifer = aquifer_at(
            self.problem,
            zone,
            middle,
            self.usual_thickness,
            state.salty[a] || state.salty[b],
        );
        let (from, to) = (state.heads[a], state.heads[b]);
        let flow = LinkFlow::new(
            aquifer.potential(to, from),
            [aquifer.thickness(from), -aquifer.thickness(to)],
        );
        match fall(self.problem, zone, self.positions[a] - self.positions[b]) {
            0.0 => flow,
            fall @ 0.0.. => self.at_most_film(state, zone, [a, b], fall, flow),
            rise => self
                .at_most_film(state, zone, [b, a], -rise, flow.reversed())
                .reversed(),
        }
    }

    /// Water that is shallower than a link's fall runs down it no faster than the upper node's depth allows.
    fn at_most_film(
        &self,
        state: &State,
        zone: usize,
        [upper, lower]: [usize; 2],
        fall: f64,
        flow: LinkFlow,
    ) -> LinkFlow {
        let (aquifer, from, to) = (
            self.aquifer(zone, upper, false),
            state.heads[upper],
            state.heads[lower],
        );
        if from >= aquifer.top().min(aquifer.base() + fall) {
            return flow;
        }
        let sliding = LinkFlow::new(fall * (from - aquifer.base()), [fall, 0.0]);
        let pushed = LinkFlow::new(
            sliding.flow + aquifer.potential(to + fall, from),
            [
                fall + aquifer.thickness(from),
                -aquifer.thickness(to + fall),
            ],
        );
        let most = if from > to + fall { pushed } else { sliding };
        if most.flow < flow.flow { most } else { flow }
    }

    /// The inflow through a bed at one node, and its derivative.
    pub(super) fn through_bed(&self, state: &State, bed: &Bed) -> (f64, f64) {
        let aquifer = self.aquifer(
            self.space.mesh().zone(bed.side.triangle()),
            bed.node,
            state.salty[bed.node],
        );
        (
            bed.conductance * aquifer.potential(state.heads[bed.node], bed.head),
            -bed.conductance * aquifer.thickness(state.heads[bed.node]),
        )
    }
}

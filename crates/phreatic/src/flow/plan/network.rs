//! The balance of flows at each node of a map.
//!
//! Steps are taken in potential, so one level aquifer needs a single step.

use phreatic_assembly::{Aquifer, Equation, Space, assemble_exchange, links};
use phreatic_mesh::{Point, Side};
use phreatic_post::Crossings;
use rayon::prelude::*;

use super::aquifer_at;
use super::laws::fall;
use super::lines::{Bed, take_beds, wall_links, well_links};
use crate::flow::Field;
use crate::flow::field::crossings;
use crate::flow::newton::{Linearized, MOST_STEPS, Network, Wiring};
use crate::problem::{Conditions, Problem, Rule};

pub(super) struct Map<'a> {
    pub(super) problem: &'a Problem,
    pub(super) space: &'a Space,
    equation: Equation,
    pub(super) usual_thickness: f64,
    /// Its pattern's values are the terms that are linear in head.
    pub(super) wiring: Wiring,
    pub(super) row_sums: Vec<f64>,
    pub(super) load: Vec<f64>,
    pub(super) positions: Vec<Point>,
    pub(super) given: Vec<Option<f64>>,
    pub(super) shore: Vec<usize>,
    beds: Vec<Bed>,
    /// For each node, the zones that meet there.
    pub(super) meetings: Vec<Vec<Meeting>>,
}

/// A zone at a node, with the conductance of its links there.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    pub(super) zone: usize,
    conductance: f64,
    /// What would run off down its links for a unit of depth.
    drainage: f64,
}

#[derive(Clone)]
pub(super) struct State {
    pub(super) heads: Vec<f64>,
    pub(super) salty: Vec<bool>,
}

impl<'a> Map<'a> {
    pub(super) fn new(problem: &'a Problem, space: &'a Space, conditions: &Conditions) -> Self {
        let mut equation = conditions.equation(problem, space, 0.0);
        let (beds, mut links) = (
            take_beds(space, &mut equation),
            links(space, &problem.media),
        );
        let exchange = assemble_exchange(space, &equation);
        let positions: Vec<Point> = (0..space.node_count())
            .map(|node| space.position(node))
            .collect();
        let mut meetings: Vec<Vec<Meeting>> = vec![Vec::new(); positions.len()];
        for link in &links {
            let (zone, [a, b]) = (link.zone as usize, link.nodes.map(|node| node as usize));
            for (node, other) in [(a, b), (b, a)] {
                let drainage = link.conductance
                    * fall(problem, zone, positions[node] - positions[other]).max(0.0);
                match meetings[node].iter_mut().find(|met| met.zone == zone) {
                    None => meetings[node].push(Meeting {
                        zone,
                        conductance: link.conductance,
                        drainage,
                    }),
                    Some(met) => {
                        (met.conductance, met.drainage) =
                            (met.conductance + link.conductance, met.drainage + drainage)
                    }
                }
            }
        }
        links.extend(
            wall_links(problem, space, conditions)
                .map(|(.., link)| link)
                .chain(well_links(problem, space, conditions)),
        );
        let mut given = vec![None; positions.len()];
        let mut shore = Vec::new();
        for condition in conditions
            .sides
            .iter()
            .filter(|condition| condition.rule == Rule::Coast)
        {
            for node in space.side_nodes(condition.side) {
                let aquifer = aquifer_at(
                    problem,
                    space.mesh().zone(condition.side.triangle()),
                    positions[node],
                    1.0,
                    true,
                );
                given[node] = aquifer
                    .shore_head()
                    .or(problem.model.sea.map(|sea| sea.level));
                shore.push(node);
            }
        }
        conditions
            .given_heads(space)
            .into_iter()
            .for_each(|(node, head)| given[node] = Some(head));
        let wiring = Wiring::new(space, links, exchange.matrix);
        let mut map = Self {
            problem,
            space,
            equation,
            usual_thickness: 1.0,
            wiring,
            row_sums: exchange.row_sums,
            load: exchange.load,
            positions,
            given,
            shore,
            meetings,
            beds,
        };
        let highest = map.highest_head(conditions);
        let thickness = |node: usize| {
            map.meetings[node]
                .iter()
                .map(|met| map.aquifer(met.zone, node, false).thickness(highest))
                .fold(0.0, f64::max)
        };
        map.usual_thickness = (0..map.positions.len())
            .map(thickness)
            .fold(1e-4 * problem.extent().min(1e4), f64::max);
        map
    }

    fn highest_head(&self, conditions: &Conditions) -> f64 {
        let leakage = self
            .problem
            .model
            .materials
            .iter()
            .filter_map(|material| material.leakage)
            .map(|leakage| leakage.head);
        conditions
            .boundary_heads()
            .chain(leakage)
            .chain(self.given.iter().flatten().copied())
            .fold(f64::NEG_INFINITY, f64::max)
    }

    pub(super) fn aquifer(&self, zone: usize, node: usize, is_salty: bool) -> Aquifer {
        aquifer_at(
            self.problem,
            zone,
            self.positions[node],
            self.usual_thickness,
            is_salty,
        )
    }

    /// The aquifer that most of a node's outflow depends on, and that outflow's derivative.
    pub(super) fn ruling_aquifer(&self, state: &State, node: usize) -> (Aquifer, f64) {
        let sway = |meeting: &Meeting| {
            let aquifer = self
                .aquifer(meeting.zone, node, state.salty[node])
                .thickened((meeting.drainage / meeting.conductance).max(0.0));
            (
                aquifer,
                meeting.conductance * aquifer.thickness(state.heads[node]),
            )
        };
        self.meetings[node][1..].iter().map(sway).fold(
            sway(&self.meetings[node][0]),
            |best, other| {
                if other.1 > best.1 { other } else { best }
            },
        )
    }

    /// The heads of a coarser solution, or else water standing well above the base everywhere.
    pub(super) fn starting_state(&self, earlier: Option<&Field>) -> State {
        let start = |node: usize| {
            let carried = earlier.map(|field| {
                let (triangle, place) = field.locate(self.positions[node]);
                field.head(self.problem, triangle, place)
            });
            let flooded = || {
                self.meetings[node]
                    .iter()
                    .map(|met| self.aquifer(met.zone, node, false).base())
                    .fold(f64::NEG_INFINITY, f64::max)
                    + self.usual_thickness
            };
            self.given[node].or(carried).unwrap_or_else(flooded)
        };
        let heads: Vec<f64> = (0..self.positions.len())
            .into_par_iter()
            .map(start)
            .collect();
        State {
            salty: self.salt_wedge(&heads),
            heads,
        }
    }

    /// What crosses each side. A well's rim has one head, so its sides are free.
    pub(super) fn crossings(&self, conditions: &Conditions, state: &State) -> Crossings {
        let wells = conditions
            .sides
            .iter()
            .filter(|condition| matches!(condition.rule, Rule::Pumping(_)))
            .map(|condition| condition.side);
        let mut crossings = crossings(
            self.space,
            &self.equation.sides,
            conditions.fixed_sides().chain(wells),
            |node| [state.heads[node], 0.0],
        );
        let mut add = |side: Side, slot: usize, inflow: f64| {
            crossings.entry(side).or_insert([Some(0.0); 3])[slot] = Some(inflow)
        };
        self.beds
            .iter()
            .for_each(|bed| add(bed.side, bed.slot, self.through_bed(state, bed).0));
        for ([side, twin], slot, link) in wall_links(self.problem, self.space, conditions) {
            let flow = link.conductance
                * self
                    .link_flow(
                        state,
                        link.zone as usize,
                        link.nodes.map(|node| node as usize),
                    )
                    .flow;
            add(side, slot, -flow);
            add(twin, [1, 0, 2][slot], flow);
        }
        crossings
    }
}

impl Network for Map<'_> {
    type State = State;

    fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    fn linearize(&self, state: &State) -> Linearized {
        let (wiring, heads) = (&self.wiring, &state.heads);
        let mut sum = wiring.conduct(|link| {
            let ends = link.nodes.map(|node| node as usize);
            let flow = self.link_flow(state, link.zone as usize, ends);
            (
                flow,
                (flow.slopes[0] * heads[ends[0]]).abs() + (flow.slopes[1] * heads[ends[1]]).abs(),
            )
        });
        sum.jacobian
            .iter_mut()
            .zip(wiring.pattern.data())
            .for_each(|(entry, linear)| *entry += linear);
        for bed in &self.beds {
            let (inflow, slope) = self.through_bed(state, bed);
            sum.residual[bed.node] -= inflow;
            sum.jacobian[wiring.diagonal(bed.node)] -= slope;
            sum.exchanged += inflow.abs();
            sum.rounding += f64::EPSILON * (slope * bed.head).abs();
        }
        for (node, row) in wiring.pattern.outer_iterator().enumerate() {
            let outflow = self.row_sums[node] * heads[node] - self.load[node];
            sum.residual[node] += outflow
                + row
                    .iter()
                    .map(|(other, entry)| entry * (heads[other] - heads[node]))
                    .sum::<f64>();
            sum.exchanged += outflow.abs();
            sum.rounding += f64::EPSILON * self.load[node].abs();
            if self.given[node].is_some() {
                wiring.hold(&mut sum, node);
            }
        }
        sum
    }

    fn advance(&self, state: &State, step: &[f64]) -> State {
        let advanced = |node: usize| {
            let ((aquifer, _), head) = (self.ruling_aquifer(state, node), state.heads[node]);
            if self.given[node].is_some() {
                head
            } else {
                aquifer.head_after(head, aquifer.thickness(head) * step[node])
            }
        };
        let heads: Vec<f64> = (0..step.len())
            .into_par_iter()
            .with_min_len(1024)
            .map(advanced)
            .collect();
        self.with_salt(heads, &state.salty)
    }

    fn most_steps(&self) -> usize {
        // Linear elements take over where quadratic ones are slow to settle.
        if self.space.order() == 2 {
            30
        } else {
            MOST_STEPS
        }
    }

    fn inertia(&self, state: &State, node: usize) -> f64 {
        self.ruling_aquifer(state, node).1
    }

    fn agree(&self, before: &State, after: &State) -> bool {
        before.salty == after.salty
    }
}

#[test]
fn dupuits_law_has_its_jacobian() {
    let (problem, mesh) = crate::flow::newton::laid(serde_json::json!({
        "analysis": "plan", "sea": {"level": 0.5, "density_ratio": 1.3},
        "materials": {"sand": {"k": 1, "base": {"plane": {"at": [0, 0], "elevation": -1, "gradient": [0.4, 0]}}, "top": 3, "leakage": {"head": 1, "resistance": 5}}},
        "regions": [{"material": "sand", "polygon": [[0, 0], [8, 0], [8, 4], [0, 4]]}],
        "walls": {"wall": {"line": [[4, 4], [4, 1]], "thickness": 1, "k": 0.3}},
        "boundaries": {"shore": {"coast": true, "line": [[0, 0], [0, 4]]}, "river": {"head": 2.8, "resistance": 2, "line": [[8, 0], [8, 4]]}},
        "mesh": {"size": 1},
    }));
    let (conditions, space) = (Conditions::on(&problem, &mesh), Space::new(mesh, 2, None));
    let map = Map::new(&problem, &space, &conditions);
    let heads: Vec<f64> = (0..space.node_count())
        .map(|node| 2.1 + 1.5 * (1.7 * node as f64).sin())
        .collect();
    let salty = map.positions.iter().map(|point| point.x < -1.0).collect();
    crate::flow::newton::assert_jacobian(&map, &State { heads, salty }, |state, node, step| {
        let mut state = state.clone();
        state.heads[node] += step;
        map.given[node].is_none().then_some(state)
    });
}

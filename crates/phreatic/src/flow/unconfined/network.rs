//! The balance of flows at each node of a section.

use std::sync::OnceLock;

use phreatic_assembly::{Link, SoilCurve, Space, assemble_exchange, links};
use rayon::prelude::*;

use super::laws::link_flow;
use super::nodes::{Node, nodes};
use super::phase::Phase;
use super::ports::{Port, PortKind, ports};
use super::relax::Incidence;
use crate::flow::newton::{Linearized, MOST_STEPS, Network, Wiring};
use crate::flow::{Field, Regime};
use crate::problem::{Conditions, Problem};

pub(super) struct Section<'a> {
    pub(super) problem: &'a Problem,
    pub(super) space: &'a Space,
    pub(super) conditions: &'a Conditions,
    pub(super) nodes: Vec<Node>,
    pub(super) wiring: Wiring,
    pub(super) ports: Vec<Port>,
    /// Whether elements conduct with their mean kr, in place of the flows along edges.
    pub(super) is_averaged: bool,
    pub(super) incidence: OnceLock<Incidence>,
    /// The links with a negative conductance, as zone and nodes in rising order, sorted.
    negative: Vec<(usize, [usize; 2])>,
}

impl<'a> Section<'a> {
    pub(super) fn new(problem: &'a Problem, space: &'a Space, conditions: &'a Conditions) -> Self {
        let (links, ports) = (
            links(space, &problem.media),
            ports(problem, space, conditions),
        );
        let nodes = nodes(problem, space, conditions, &links, &ports);
        let key = |link: &Link| {
            (
                link.zone as usize,
                rising(link.nodes.map(|node| node as usize)),
            )
        };
        let mut negative: Vec<_> = links
            .iter()
            .filter(|link| link.conductance < 0.0)
            .map(key)
            .collect();
        negative.sort_unstable();
        let pattern = assemble_exchange(space, &conditions.equation(problem, space, 0.0)).matrix;
        Self {
            problem,
            space,
            conditions,
            nodes,
            wiring: Wiring::new(space, links, pattern),
            ports,
            negative,
            is_averaged: false,
            incidence: OnceLock::new(),
        }
    }

    /// The phases of a coarser solution, or else soil that is saturated all through.
    pub(super) fn starting_phases(&self, earlier: Option<&Field>) -> Vec<Phase> {
        let start = |(node, &point): (&Node, _)| match (
            node.given,
            earlier.map(|field| (field, &field.regime)),
        ) {
            (Some(pressure), _) if pressure < 0.0 => Phase::Suction(pressure),
            (Some(pressure), _) => Phase::Saturated(pressure),
            (None, Some((field, Regime::Unconfined(wetness)))) => {
                wetness.phase_at(field, node, point)
            }
            (None, _) => Phase::at(node, false, self.problem.bounds.max.y - point.y, 1.0),
        };
        self.flooded(
            self.nodes
                .par_iter()
                .zip(self.space.mesh().points())
                .map(start)
                .collect(),
        )
    }

    /// Saturates the draining nodes that have nowhere left to drain to. That changes no flow, but
    /// their wetness has no effect, and Newton's step would let them swallow any amount of water.
    fn flooded(&self, mut phases: Vec<Phase>) -> Vec<Phase> {
        let mut has_room = vec![false; phases.len()];
        for link in self.wiring.links.iter().filter(|link| {
            link.conductance > 0.0 && self.problem.curve(link.zone as usize).is_none()
        }) {
            let [a, b] = link.nodes.map(|node| node as usize);
            let (fall, [upper, lower]) = (
                self.fall([a, b]).abs(),
                if self.fall([a, b]) > 0.0 {
                    [a, b]
                } else {
                    [b, a]
                },
            );
            has_room[upper] |= fall > phases[lower].positive_pressure().0;
        }
        for port in self.ports.iter().filter(|port| {
            matches!(
                port.kind,
                PortKind::Drip(_)
                    | PortKind::Bed {
                        pressure: ..0.0,
                        ..
                    }
            )
        }) {
            has_room[port.node] = true;
        }
        for ((phase, node), has_room) in phases.iter_mut().zip(&self.nodes).zip(has_room) {
            if !has_room && matches!(phase, Phase::Draining(_)) {
                *phase = Phase::at(node, false, 0.0, 1.0);
            }
        }
        phases
    }

    /// The curve that most of a node's outflow depends on.
    pub(super) fn ruling_curve(&self, node: &Node, phase: Phase) -> Option<&SoilCurve> {
        let mut curves = node
            .curved
            .iter()
            .filter_map(|&(zone, conductance)| Some((self.problem.curve(zone)?, conductance)));
        if node.curved.len() < 2 {
            return curves.next().map(|(curve, _)| curve);
        }
        let sway = |&(curve, conductance): &(&SoilCurve, f64)| {
            let state = curve.at(phase.pressure().0);
            conductance * (state.kr + node.length * state.slope)
        };
        curves
            .max_by(|a, b| sway(a).total_cmp(&sway(b)))
            .map(|(curve, _)| curve)
    }

    pub(super) fn fall(&self, [a, b]: [usize; 2]) -> f64 {
        self.space.mesh().points()[a].y - self.space.mesh().points()[b].y
    }

    /// The flow per unit of conductance along an edge of a triangle.
    pub(super) fn edge_flow(&self, phases: &[Phase], triangle: usize, ends: [usize; 2]) -> f64 {
        if self.is_averaged {
            return self.mean_kr(phases, triangle).0 * self.head_drop(phases, ends);
        }
        let zone = self.space.mesh().zone(triangle);
        let sign = if self.negative.binary_search(&(zone, rising(ends))).is_ok() {
            -1.0
        } else {
            1.0
        };
        link_flow(
            self.problem.curve(zone),
            ends.map(|node| phases[node]),
            self.fall(ends),
            sign,
        )
        .flow
    }

    fn conduct_by_edges(&self, phases: &[Phase]) -> Linearized {
        self.wiring.conduct(|link| {
            let ends = link.nodes.map(|node| node as usize);
            let (states, fall) = (ends.map(|node| phases[node]), self.fall(ends));
            let size = states[0].positive_pressure().0 + states[1].positive_pressure().0;
            (
                link_flow(
                    self.problem.curve(link.zone as usize),
                    states,
                    fall,
                    link.conductance,
                ),
                size,
            )
        })
    }
}

fn rising([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

impl Network for Section<'_> {
    type State = Vec<Phase>;

    fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    fn linearize(&self, phases: &Vec<Phase>) -> Linearized {
        let wiring = &self.wiring;
        let mut sum = if self.is_averaged {
            self.conduct_by_elements(phases)
        } else {
            self.conduct_by_edges(phases)
        };
        for port in &self.ports {
            let (inflow, [by_own, by_other]) = self.inflow(port, phases);
            sum.residual[port.node] -= inflow;
            sum.jacobian[wiring.diagonal(port.node)] -= by_own;
            match port.kind {
                PortKind::Leak { other, .. } => {
                    sum.jacobian[wiring.slot(port.node, other)] -= by_other
                }
                _ => sum.exchanged += inflow.abs(),
            }
        }
        for (index, (node, phase)) in self.nodes.iter().zip(phases).enumerate() {
            if node.given.is_some() {
                wiring.hold(&mut sum, index);
            } else if let Some(outflow) = phase.surplus() {
                sum.residual[index] += outflow;
                sum.jacobian[wiring.diagonal(index)] += 1.0;
                sum.exchanged += outflow.abs();
            }
        }
        sum
    }

    fn advance(&self, phases: &Vec<Phase>, step: &[f64]) -> Vec<Phase> {
        // An element's mean kr is smooth in the pressures, so there steps are taken in pressure itself.
        let even = SoilCurve::through(&[[0.0, 1.0]]);
        let advanced = |((node, &phase), &step): ((&Node, &Phase), &f64)| {
            if node.given.is_some() || !step.is_finite() {
                phase
            } else {
                phase.advanced(
                    node,
                    if self.is_averaged {
                        Some(&even)
                    } else {
                        self.ruling_curve(node, phase)
                    },
                    step,
                )
            }
        };
        self.flooded(
            self.nodes
                .par_iter()
                .zip(phases)
                .zip(step)
                .with_min_len(1024)
                .map(advanced)
                .collect(),
        )
    }

    fn inertia(&self, phases: &Vec<Phase>, index: usize) -> f64 {
        let node = &self.nodes[index];
        match phases[index] {
            Phase::Spilling(_) | Phase::Starved(..) => 0.0,
            Phase::Saturated(_) => node.conductance,
            Phase::Draining(_) => node.conductance * node.length,
            Phase::Suction(pressure) => {
                let states = node.curved.iter().filter_map(|&(zone, conductance)| {
                    Some((self.problem.curve(zone)?.at(pressure), conductance))
                });
                states
                    .map(|(state, conductance)| {
                        conductance * (state.kr + node.length * state.slope)
                    })
                    .sum()
            }
        }
    }

    fn most_steps(&self) -> usize {
        if self.is_averaged { 100 } else { MOST_STEPS }
    }

    fn relax(&self, mut phases: Vec<Phase>, slack: f64) -> Vec<Phase> {
        if !self.is_averaged {
            self.sweep(&mut phases, slack);
        }
        self.flooded(phases)
    }

    fn agree(&self, before: &Vec<Phase>, after: &Vec<Phase>) -> bool {
        let tolerance = 1e-4 * self.problem.bounds.size().y;
        before.iter().zip(after).all(|(before, after)| {
            !matches!(after, Phase::Suction(_))
                || (before.pressure().0 - after.pressure().0).abs() < tolerance
        })
    }
}

#[test]
fn each_law_of_a_section_has_its_jacobian() {
    use serde_json::json;
    let curve = json!({"model": "table", "points": [[-3, 0.01], [-1, 0.3]]});
    for (is_sharp, is_averaged) in [(true, false), (false, false), (false, true)] {
        let mut model = json!({
            "materials": {"soil": {"k": [1, 0.2], "angle": 30}},
            "regions": [{"material": "soil", "polygon": [[0, 0], [8, 0], [7, 4], [0, 4]]}],
            "walls": {"wall": {"line": [[4, 4], [4, 1]], "thickness": 1, "k": 0.3}},
            "boundaries": {
                "bed": {"head": 3, "resistance": 2, "line": [[0, 0], [0, 4]]},
                "drain": {"seepage": true, "line": [[5, 0], [8, 0], [7, 4]]},
                "sky": {"rain": 0.1, "line": [[0, 4], [7, 4]]},
            },
            "mesh": {"size": 1},
        });
        if !is_sharp {
            model["materials"]["soil"]["unsaturated"] = curve.clone();
        }
        let (problem, mesh) = crate::flow::newton::laid(model);
        let (conditions, space) = (Conditions::on(&problem, &mesh), Space::new(mesh, 1, None));
        let section = Section {
            is_averaged,
            ..Section::new(&problem, &space, &conditions)
        };
        let phase = |node: usize| match (1.7 * node as f64).sin() {
            wet @ 0.0.. if section.nodes[node].seeps => Phase::Spilling(wet + 0.01),
            wet @ 0.0.. => Phase::Saturated(2.0 * wet + 0.01),
            dry if is_sharp => Phase::Draining(-dry),
            dry => Phase::Suction(4.0 * dry),
        };
        crate::flow::newton::assert_jacobian(
            &section,
            &(0..space.node_count()).map(phase).collect(),
            |phases, node, step| {
                let mut phases = phases.clone();
                let (Phase::Starved(unknown, _)
                | Phase::Suction(unknown)
                | Phase::Draining(unknown)
                | Phase::Saturated(unknown)
                | Phase::Spilling(unknown)) = &mut phases[node];
                *unknown += step;
                Some(phases)
            },
        );
    }
}

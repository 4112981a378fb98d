//! What enters a section at its nodes, by way of its sides.

use phreatic_assembly::{Space, side_shapes};
use phreatic_mesh::{Point, Side};
use phreatic_post::Crossings;

use super::network::Section;
use super::phase::Phase;
use crate::problem::{Condition, Conditions, Problem, Rule};

/// A term of one side at one of its ends.
#[derive(Debug, Clone, Copy)]
pub(super) struct Port {
    pub(super) side: Side,
    /// 0 at the side's start, 1 at its end.
    pub(super) end: usize,
    pub(super) node: usize,
    pub(super) kind: PortKind,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum PortKind {
    Inflow(f64),
    /// A sharp soil that faces down loses this much by gravity, times its wetness.
    Drip(f64),
    /// A bed, with the pressure head that the water beyond it would give here.
    Bed {
        conductance: f64,
        pressure: f64,
    },
    /// A leaky wall, with the node on its other face.
    Leak {
        conductance: f64,
        other: usize,
        is_sharp: bool,
    },
}

/// The integral along a side of a linear function times the shape function of one of its ends.
fn weigh(space: &Space, side: Side, end: usize, [start, stop]: [f64; 2]) -> f64 {
    let part = |(along, normal): (f64, Point)| {
        normal.length() * side_shapes(1, along)[end] * (start + (stop - start) * along)
    };
    space.side_rule(side).into_iter().map(part).sum()
}

pub(super) fn ports(problem: &Problem, space: &Space, conditions: &Conditions) -> Vec<Port> {
    let mesh = space.mesh();
    let is_sharp = |side: Side| problem.curve(mesh.zone(side.triangle())).is_none();
    let mut ports = Vec::new();
    for &Condition { side, rule, .. } in &conditions.sides {
        let [from, to] = mesh.ends(side);
        let outward = (from - to).perp().normalize();
        let dripping = -problem.media[mesh.zone(side.triangle())]
            .conductivity
            .y_axis
            .dot(outward);
        let is_submerged = conditions
            .sides_with(side)
            .any(|other| matches!(other.rule, Rule::Head(_)));
        for (end, node) in space.side_nodes(side).enumerate() {
            let weigh = |values| weigh(space, side, end, values);
            let kind = match rule {
                Rule::Flux(flux) => PortKind::Inflow(weigh(flux)),
                Rule::Rain(rain) if !is_submerged => {
                    PortKind::Inflow(weigh([rain * outward.y.max(0.0); 2]))
                }
                Rule::Seepage if is_sharp(side) && dripping > 0.0 => {
                    PortKind::Drip(weigh([dripping; 2]))
                }
                Rule::Bed { head, resistance } => PortKind::Bed {
                    conductance: weigh([resistance.recip(); 2]),
                    pressure: head[end] - problem.elevation(mesh.points()[node]),
                },
                _ => continue,
            };
            ports.push(Port {
                side,
                end,
                node,
                kind,
            });
        }
    }
    for &(side, conductance) in &conditions.leaks {
        let Some(twin) = mesh.twin(side) else {
            continue;
        };
        let (facing, is_sharp) = (
            [mesh.end(twin), mesh.start(twin)],
            is_sharp(side) || is_sharp(twin),
        );
        for (end, node) in space.side_nodes(side).enumerate() {
            let kind = PortKind::Leak {
                conductance: weigh(space, side, end, [conductance; 2]),
                other: facing[end],
                is_sharp,
            };
            ports.push(Port {
                side,
                end,
                node,
                kind,
            });
        }
    }
    ports
}

impl Section<'_> {
    /// A port's inflow, with its derivatives by its own node's unknown and by the other's.
    pub(super) fn inflow(&self, port: &Port, phases: &[Phase]) -> (f64, [f64; 2]) {
        let (phase, is_sharp) = (phases[port.node], self.nodes[port.node].curved.is_empty());
        let (wetness, wetness_slope) = phase.wetness();
        match port.kind {
            PortKind::Inflow(inflow) => (inflow, [0.0; 2]),
            PortKind::Drip(outflow) => (-outflow * wetness, [-outflow * wetness_slope, 0.0]),
            PortKind::Bed {
                conductance,
                pressure: beyond,
            } => {
                let (pressure, slope) = phase.pressure();
                // A sharp soil gives a low bed only the water that it has.
                let (pull, pull_slope) = if is_sharp && beyond < 0.0 {
                    (beyond * wetness, beyond * wetness_slope)
                } else {
                    (beyond, 0.0)
                };
                (
                    conductance * (pull - pressure),
                    [conductance * (pull_slope - slope), 0.0],
                )
            }
            PortKind::Leak {
                conductance,
                other,
                is_sharp,
            } => {
                let [own, beyond] = [phase, phases[other]].map(if is_sharp {
                    Phase::positive_pressure
                } else {
                    Phase::pressure
                });
                (
                    conductance * (beyond.0 - own.0),
                    [-conductance * own.1, conductance * beyond.1],
                )
            }
        }
    }

    /// What crosses each side. Where a node holds its head, the sides that let it do so are free.
    pub(super) fn crossings(&self, phases: &[Phase], is_still: bool) -> Crossings {
        let mut crossings = Crossings::new();
        for port in self.ports.iter().filter(|_| !is_still) {
            let inflows = crossings.entry(port.side).or_insert([Some(0.0); 3]);
            inflows[port.end] =
                inflows[port.end].map(|inflow| inflow + self.inflow(port, phases).0);
        }
        for condition in &self.conditions.sides {
            let inflows = crossings.entry(condition.side).or_insert([Some(0.0); 3]);
            let ends = [
                self.space.mesh().start(condition.side),
                self.space.mesh().end(condition.side),
            ];
            let spills =
                ends.map(|node| matches!(phases[node], Phase::Spilling(outflow) if outflow > 0.0));
            for end in 0..2 {
                let is_free = match condition.rule {
                    Rule::Head(_) => true,
                    Rule::Seepage => {
                        spills[end] || (spills[1 - end] && self.nodes[ends[end]].given.is_some())
                    }
                    Rule::Rain(_) => spills[end],
                    Rule::Flux(_) => {
                        matches!(phases[ends[end]], Phase::Starved(..0.0, _))
                            && self.space.mesh().neighbour(condition.side).is_none()
                    }
                    _ => false,
                };
                inflows[end] = inflows[end].filter(|_| !is_free);
            }
        }
        crossings
    }
}

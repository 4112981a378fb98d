//! What each node of a section is joined to. Terms on sides are lumped at their ends.

use phreatic_assembly::{Link, Space};
use phreatic_mesh::Side;

use crate::problem::{Conditions, Problem, Rule};

#[derive(Debug, Clone, Default)]
pub(super) struct Node {
    /// Its pressure head, if that is given.
    pub(super) given: Option<f64>,
    /// Whether water leaves as soon as the pressure would rise above zero.
    pub(super) seeps: bool,
    /// Whether gravity can draw water from it through a sharp soil.
    pub(super) drains: bool,
    /// The sum of its links' conductances.
    pub(super) conductance: f64,
    /// What gravity draws from it when wet, over that sum: a share of the element size.
    pub(super) length: f64,
    /// The zones with curves that meet here, each with its links' conductance.
    pub(super) curved: Vec<(usize, f64)>,
}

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

pub(super) fn ports(problem: &Problem, space: &Space, conditions: &Conditions) -> Vec<Port> {
    let mesh = space.mesh();
    let is_sharp = |side: Side| problem.curve(mesh.zone(side.triangle())).is_none();
    let mut ports = Vec::new();
    let mut add =
        |side: Side, kind: &dyn Fn(usize, usize, &dyn Fn([f64; 2]) -> f64) -> Option<PortKind>| {
            for (end, node) in space.side_nodes(side).enumerate() {
                // The integral of a linear function times this end's shape function.
                let weigh = |[start, stop]: [f64; 2]| -> f64 {
                    let share = |along: f64| if end == 0 { 1.0 - along } else { along };
                    space
                        .side_rule(side)
                        .iter()
                        .map(|&(along, normal)| {
                            normal.length() * share(along) * (start + (stop - start) * along)
                        })
                        .sum()
                };
                ports.extend(kind(end, node, &weigh).map(|kind| Port {
                    side,
                    end,
                    node,
                    kind,
                }));
            }
        };
    for condition in &conditions.sides {
        let (side, [from, to]) = (condition.side, mesh.ends(condition.side));
        let outward = (from - to).perp().normalize();
        let dripping = -problem.media[mesh.zone(side.triangle())]
            .conductivity
            .y_axis
            .dot(outward);
        let is_submerged = || {
            conditions
                .sides_with(side)
                .any(|other| matches!(other.rule, Rule::Head(_)))
        };
        add(side, &|end, node, weigh| match condition.rule {
            Rule::Flux(flux) => Some(PortKind::Inflow(weigh(flux))),
            Rule::Rain(rain) if !is_submerged() => {
                Some(PortKind::Inflow(weigh([rain * outward.y.max(0.0); 2])))
            }
            Rule::Seepage if is_sharp(side) && dripping > 0.0 => {
                Some(PortKind::Drip(weigh([dripping; 2])))
            }
            Rule::Bed { head, resistance } => Some(PortKind::Bed {
                conductance: weigh([resistance.recip(); 2]),
                pressure: head[end] - problem.elevation(mesh.points()[node]),
            }),
            _ => None,
        });
    }
    for &(side, conductance) in &conditions.leaks {
        let Some(twin) = mesh.twin(side) else {
            continue;
        };
        let (facing, is_sharp) = (
            [mesh.end(twin), mesh.start(twin)],
            is_sharp(side) || is_sharp(twin),
        );
        add(side, &|end, _, weigh| {
            Some(PortKind::Leak {
                conductance: weigh([conductance; 2]),
                other: facing[end],
                is_sharp,
            })
        });
    }
    ports
}

pub(super) fn nodes(
    problem: &Problem,
    space: &Space,
    conditions: &Conditions,
    links: &[Link],
    ports: &[Port],
) -> Vec<Node> {
    let points = space.mesh().points();
    let mut nodes = vec![Node::default(); points.len()];
    let (mut sharp_drainage, mut reach) = (vec![0.0; points.len()], vec![0.0; points.len()]);
    for link in links {
        let ([a, b], zone, conductance) = (
            link.nodes.map(|node| node as usize),
            link.zone as usize,
            link.conductance.max(0.0),
        );
        for (index, fall) in [
            (a, points[a].y - points[b].y),
            (b, points[b].y - points[a].y),
        ] {
            let node = &mut nodes[index];
            node.conductance += conductance;
            node.length += conductance * fall.max(0.0);
            reach[index] += conductance * fall.abs();
            match (
                problem.curve(zone),
                node.curved.iter_mut().find(|curved| curved.0 == zone),
            ) {
                (None, _) => sharp_drainage[index] += conductance * fall.max(0.0),
                (_, Some(curved)) => curved.1 += conductance,
                (_, None) => node.curved.push((zone, conductance)),
            }
        }
    }
    for port in ports {
        match port.kind {
            PortKind::Drip(outflow) => sharp_drainage[port.node] += outflow,
            PortKind::Bed {
                conductance,
                pressure,
            } if nodes[port.node].curved.is_empty() => {
                sharp_drainage[port.node] += conductance * (-pressure).max(0.0)
            }
            _ => {}
        }
    }
    for ((node, drainage), reach) in nodes.iter_mut().zip(sharp_drainage).zip(reach) {
        node.drains = drainage > 1e-11 * reach;
        node.length = (node.length.max(0.1 * reach) / node.conductance).max(f64::MIN_POSITIVE);
    }
    let faces = conditions
        .sides
        .iter()
        .filter(|condition| matches!(condition.rule, Rule::Seepage | Rule::Rain(_)));
    let lone = conditions
        .points
        .iter()
        .filter(|point| point.2 == Rule::Seepage)
        .map(|point| point.0);
    for index in faces
        .flat_map(|condition| space.side_nodes(condition.side))
        .chain(lone)
    {
        nodes[index].seeps = true;
    }
    for (index, head) in conditions.given_heads(space) {
        let pressure = head - problem.elevation(points[index]);
        // The node at a water line must be wet, whichever way its elevation was rounded.
        nodes[index].given = Some(
            if (-1e-12 * (head.abs() + problem.extent())..0.0).contains(&pressure) {
                0.0
            } else {
                pressure
            },
        );
        nodes[index].seeps = false;
    }
    nodes
}

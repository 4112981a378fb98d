//! What each node of a section is joined to.

use phreatic_assembly::{Link, Space};

use super::ports::{Port, PortKind};
use crate::problem::{Conditions, Problem, Rule};

/// The suction of oven-dry soil, in metres.
const MOST_SUCTION: f64 = 1e5;

#[derive(Debug, Clone, Default)]
pub(super) struct Node {
    /// Its pressure head, if that is given.
    pub(super) given: Option<f64>,
    /// Whether water leaves as soon as the pressure would rise above zero.
    pub(super) seeps: bool,
    /// The pressure head below which a given outflow is cut back, if it has one.
    pub(super) driest: Option<f32>,
    /// Whether gravity can draw water from it through a sharp soil.
    pub(super) drains: bool,
    /// The sum of its links' conductances.
    pub(super) conductance: f64,
    /// What gravity draws from it when wet, over that sum: a share of the element size.
    pub(super) length: f64,
    /// The zones with curves that meet here, each with its links' conductance.
    pub(super) curved: Vec<(usize, f64)>,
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
            PortKind::Inflow(..0.0) => {
                let suction = if nodes[port.node].curved.is_empty() {
                    0.0
                } else {
                    MOST_SUCTION / problem.model.units.metres()
                };
                nodes[port.node].driest = Some(-suction as f32);
            }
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

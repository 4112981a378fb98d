//! Where a solved section is wet, between its nodes too.

use phreatic_mesh::Point;
use rayon::prelude::*;

use super::network::Section;
use super::nodes::Node;
use super::phase::Phase;
use crate::flow::Field;
use crate::problem::{Condition, Rule};

/// Just over the water table, a sharp soil this wet is drawn as saturated.
const NEARLY_SATURATED: f64 = 0.9;
/// No flow net is drawn where a soil conducts less than this share.
const LEAST_FLOWING_KR: f64 = 0.02;

#[derive(Debug)]
pub(crate) struct Wetness {
    phases: Vec<Phase>,
    /// At each node, the pressure head, carried on below zero so that its zero is the phreatic line.
    pub(crate) depth: Vec<f64>,
    /// The same, but reaching into unsaturated soil for as long as that conducts.
    pub(crate) flowing: Vec<f64>,
    /// For each node, by how much a unit of water put in there would lessen the inflow.
    pub(crate) influence: Option<Vec<f64>>,
}

/// The pressure head at a vertex, carried on below zero into sharp soil that is not saturated.
fn depth_at(section: &Section, phases: &[Phase], vertex: usize, stream_edge: f64) -> f64 {
    let (mesh, pressure) = (section.space.mesh(), phases[vertex].pressure().0);
    let points = mesh.points();
    let neighbours = || {
        mesh.fan(vertex)
            .flat_map(|side| [mesh.end(side), mesh.start(side.previous())])
    };
    let size = neighbours()
        .map(|other| points[other].distance(points[vertex]))
        .fold(0.0, f64::max);
    let is_wet = |vertex: usize| match phases[vertex] {
        Phase::Saturated(pressure) => {
            pressure > 1e-9 * size || section.nodes[vertex].given.is_some()
        }
        Phase::Spilling(outflow) => outflow > 0.0,
        _ => false,
    };
    if is_wet(vertex) {
        return pressure.max(1e-9 * size);
    }
    if pressure < 0.0 {
        return pressure;
    }
    let at_rest = neighbours()
        .filter(|&other| is_wet(other))
        .map(|other| phases[other].pressure().0 + points[other].y - points[vertex].y);
    let under_table = at_rest.fold(-size, f64::max).min(-1e-9 * size);
    let Phase::Draining(wetness) = phases[vertex] else {
        return under_table;
    };
    let is_on_table = neighbours().any(|other| phases[other].pressure().0 > 0.1 * size);
    let edge = if is_on_table {
        NEARLY_SATURATED
    } else {
        stream_edge
    };
    under_table.max((wetness - edge) / edge * size)
}

/// The wetness at the edge of a falling stream, which the mesh smears: halfway from that of rain to 1.
fn stream_edge(section: &Section) -> f64 {
    let wetness = |condition: &Condition| {
        let Rule::Rain(rain) = condition.rule else {
            return 0.0;
        };
        rain / section.problem.media[section.space.mesh().zone(condition.side.triangle())]
            .conductivity
            .y_axis
            .y
    };
    section
        .conditions
        .sides
        .iter()
        .map(wetness)
        .filter(|&wetness| wetness < 1.0)
        .fold(0.0, f64::max)
        .midpoint(1.0)
}

impl Wetness {
    pub(super) fn new(section: &Section, phases: Vec<Phase>, influence: Option<Vec<f64>>) -> Self {
        let (problem, edge) = (section.problem, stream_edge(section));
        let depth: Vec<f64> = (0..phases.len())
            .into_par_iter()
            .map(|vertex| depth_at(section, &phases, vertex, edge))
            .collect();
        let fringes: Vec<Option<f64>> = (0..problem.zones.len())
            .map(|zone| {
                problem
                    .curve(zone)
                    .map(|curve| curve.suction_at(LEAST_FLOWING_KR))
            })
            .collect();
        let fringe = |node: &Node| {
            node.curved
                .iter()
                .filter_map(|&(zone, _)| fringes[zone])
                .fold(0.0, f64::max)
                .min(problem.extent())
        };
        Self {
            flowing: section
                .nodes
                .iter()
                .zip(&depth)
                .map(|(node, depth)| depth + fringe(node))
                .collect(),
            depth,
            phases,
            influence,
        }
    }

    /// Zero above the phreatic line of a sharp soil.
    pub(crate) fn pressure_head(&self, node: usize) -> f64 {
        Some(self.phases[node].pressure().0)
            .filter(|pressure| pressure.abs() > 1e-100)
            .unwrap_or(0.0)
    }

    /// Whether water leaves a node at atmospheric pressure.
    pub(crate) fn spills(&self, node: usize) -> bool {
        matches!(self.phases[node], Phase::Spilling(outflow) if outflow > 0.0)
    }

    /// The phase that a node of a finer mesh starts in.
    pub(super) fn phase_at(&self, field: &Field, node: &Node, point: Point) -> Phase {
        let (triangle, place) = field.locate(point);
        let value = |of: &dyn Fn(usize) -> f64| {
            field.interpolate(triangle, place.map(|share| share.max(0.0)), of)
        };
        let (depth, pressure) = (
            value(&|node| self.depth[node]),
            value(&|node| self.pressure_head(node)),
        );
        let wetness = value(&|node| {
            if let Phase::Draining(wetness) = self.phases[node] {
                wetness
            } else {
                f64::from(self.depth[node] > 0.0)
            }
        });
        let has_curve = !node.curved.is_empty() && pressure < 0.0;
        Phase::at(
            node,
            has_curve,
            if has_curve {
                pressure
            } else if pressure > 0.0 {
                depth.min(pressure)
            } else {
                -1.0
            },
            wetness.min(1.0),
        )
    }
}

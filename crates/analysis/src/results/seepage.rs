use phreatic_mesh::Point;

use super::goal::{Basis, Goal};
use super::reading::Reading;
use phreatic_site::{Owner, Rule};

/// The elevation of an exit point may be off by this share of what a head may.
const EXIT_STRICTNESS: f64 = 0.7;
/// The phreatic line meets the face at a tangent, so the node found may be this many sides from the true point.
const EXIT_SIDES: f64 = 2.0;
/// The errors of heads elsewhere move it too: by this share of what they may be, along a slope of at most this many to one.
const BY_HEADS: f64 = 0.4;
const FLATTEST: f64 = 20.0;

impl Reading<'_> {
    /// The highest point of a boundary where water leaves at atmospheric pressure.
    pub(super) fn exit_point(&mut self, outlet: usize) -> Option<[f64; 2]> {
        let (problem, field) = (self.problem, self.field);
        let wetness = field.wetness()?;
        let (mesh, conditions, flows) = (field.mesh(), &field.conditions, &self.results.flows);
        let faces = conditions.sides.iter().filter(|condition| {
            condition.outlet == outlet
                && matches!(condition.rule, Rule::Seepage | Rule::Rain(_))
                && problem.outlet_along(mesh, condition.side) == Some(outlet)
        });
        // Rain that runs off is no seepage, so the flow through the face must be outward.
        let leaving = faces.flat_map(|face| {
            field
                .space
                .side_nodes(face.side)
                .zip(field.flux().outflow_shares(face.side))
        });
        let seeping = leaving
            .filter(|&(vertex, outflow)| {
                (wetness.spills(vertex) || wetness.depth[vertex] > 0.0)
                    && outflow > 1e-9 * flows.discharge()
            })
            .map(|(vertex, _)| vertex);
        let lone = conditions
            .points
            .iter()
            .filter(|point| point.1 == outlet && wetness.spills(point.0))
            .map(|point| point.0);
        // With no face above it, water that leaves into a pool exits at the pool's level.
        let is_pool = problem.lines.iter().any(|line| {
            line.owner == Owner::Outlet(outlet) && matches!(line.rule, Some(Rule::WaterLevel(_)))
        });
        let pool = conditions.sides.iter().filter(|condition| {
            is_pool && condition.outlet == outlet && matches!(condition.rule, Rule::Head(_))
        });
        let under_water = pool
            .filter(|_| flows.net(outlet) < 0.0)
            .flat_map(|condition| field.space.side_nodes(condition.side));
        let vertices = seeping.chain(lone).chain(under_water);
        // On a level drain, the point furthest from where the flow is strongest.
        let outflow =
            |&side: &phreatic_mesh::Side| field.flux().outflow(side) / mesh.curve(side).chord();
        let strongest = conditions
            .of(Owner::Outlet(outlet))
            .iter()
            .max_by(|a, b| outflow(a).total_cmp(&outflow(b)))
            .map_or(Point::ZERO, |&side| mesh.midpoint(side));
        let rank = |&vertex: &usize| {
            mesh.points()[vertex].y + 1e-9 * mesh.points()[vertex].distance(strongest)
        };
        let vertex = vertices.max_by(|a, b| rank(a).total_cmp(&rank(b)))?;
        let (highest, name) = (mesh.points()[vertex], &problem.outlets[outlet].name);

        let beside = mesh
            .fan(vertex)
            .flat_map(|side| [side, side.previous()])
            .filter(|&side| mesh.neighbour(side).is_none());
        let spans = beside.map(|side| (mesh.ends(side)[1] - mesh.ends(side)[0]).abs());
        let ([x, y], span) = (problem.world(highest), spans.fold(Point::ZERO, Point::max));
        let slope = if span.y > 0.0 { span.x / span.y } else { 0.0 };
        let by_heads =
            BY_HEADS * field.accuracy() * self.head_scale() * Point::new(slope.min(FLATTEST), 1.0);
        // Along level ground the far end of the wet part may lie where next to nothing seeps, and never settle.
        for (axis, value, is_optional) in [(0, x, true), (1, y, false)] {
            let goal = Goal {
                local_error: EXIT_SIDES * span[axis],
                least_error: by_heads[axis],
                is_optional,
                ..Goal::new(Basis::Node, Some(highest))
            };
            let scale = if is_optional {
                self.head_scale()
            } else {
                EXIT_STRICTNESS * self.head_scale()
            };
            self.aim(goal.with(
                format!("boundaries.{name}.exit_point.{axis}"),
                value,
                1.0,
                scale,
            ));
        }
        Some([x, y])
    }
}

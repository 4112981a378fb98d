use phreatic_mesh::Point;

use super::reading::Reading;
use phreatic_site::{Owner, Rule};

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
        let points = seeping
            .chain(lone)
            .chain(under_water)
            .map(|vertex| mesh.points()[vertex]);
        // On a level drain, the point furthest from where the flow is strongest.
        let outflow =
            |&side: &phreatic_mesh::Side| field.flux().outflow(side) / mesh.curve(side).chord();
        let strongest = conditions
            .of(Owner::Outlet(outlet))
            .iter()
            .max_by(|a, b| outflow(a).total_cmp(&outflow(b)))
            .map_or(Point::ZERO, |&side| mesh.midpoint(side));
        let rank = |point: &Point| point.y + 1e-9 * point.distance(strongest);
        let highest = points.max_by(|a, b| rank(a).total_cmp(&rank(b)))?;
        self.watch(
            format!("boundaries.{}.exit_point.1", problem.outlets[outlet].name),
            highest.y,
            0.5 * self.head_scale(),
            vec![highest],
        );
        Some(problem.world(highest))
    }
}

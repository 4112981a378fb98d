use glam::DVec3;
use phreatic_mesh::{Curve, Locator, Mesh, Point, Side};

use crate::Flux;

impl Flux {
    /// The flow across a segment from left to right, or `None` if it touches no soil.
    pub fn across(&self, mesh: &Mesh, locator: &Locator, [from, to]: [Point; 2]) -> Option<f64> {
        let segment = Curve::straight(from, to);
        let on_line = 1e-13 * (from.length() + to.length());
        let height = |point: Point| {
            Some((to - from).normalize().perp_dot(point - from))
                .filter(|height| height.abs() > on_line)
                .unwrap_or(0.0)
        };
        let flow_in = |triangle: usize| {
            let corners = mesh.corners(triangle);
            let [entry, exit] = passage(mesh, triangle, corners.map(height))?;
            let fractions = DVec3::from(corners.map(|corner| segment.fraction(corner)));
            let (start, end) = (entry.dot(fractions), exit.dot(fractions));
            let clipped = |fraction: f64| {
                entry
                    .lerp(exit, (fraction.clamp(0.0, 1.0) - start) / (end - start))
                    .into()
            };
            (start < end && start < 1.0 && end > 0.0).then(|| {
                self.local(triangle)
                    .flow_between(clipped(start), clipped(end))
            })
        };
        locator
            .along(mesh, &segment, on_line)
            .into_iter()
            .filter_map(flow_in)
            .reduce(|sum, flow| sum + flow)
    }
}

/// Where a line enters and leaves a triangle, from its corners' heights to the left of it.
///
/// A line along an edge counts in the triangle on its left, or else in the only one there is.
fn passage(mesh: &Mesh, triangle: usize, heights: [f64; 3]) -> Option<[DVec3; 2]> {
    let (mut entry, mut exit) = (None, None);
    for side in Side::of(triangle) {
        let (start, end) = (side.corner(), side.next().corner());
        if heights[start] == 0.0
            && heights[end] == 0.0
            && heights[side.previous().corner()] < 0.0
            && mesh.twin(side).is_none()
        {
            return Some([DVec3::AXES[end], DVec3::AXES[start]]);
        }
        let crossing = || {
            Some(DVec3::AXES[start].lerp(
                DVec3::AXES[end],
                heights[start] / (heights[start] - heights[end]),
            ))
        };
        match (heights[start] > 0.0, heights[end] > 0.0) {
            (true, false) => entry = crossing(),
            (false, true) => exit = crossing(),
            _ => {}
        }
    }
    Some([entry?, exit?])
}

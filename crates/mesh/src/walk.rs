//! Walking from triangle to triangle.

use crate::{Mesh, Point, Side};

/// Where a walk toward a point ends.
pub(crate) enum Landing {
    Inside(usize),
    OnSide(Side),
    Blocked(Side),
}

impl Mesh {
    /// Walks in a straight line from the middle of a triangle to `target`, up to the first seam.
    pub(crate) fn walk(&self, mut triangle: usize, target: Point) -> Option<Landing> {
        let origin = self.centroid(triangle);
        let is_left = |point: Point| (target - origin).perp_dot(point - origin) > 0.0;
        for _ in 0..self.triangle_count() {
            let leaves = |&side: &Side| {
                let [from, to] = self.ends(side);
                !is_left(from) && is_left(to)
            };
            let Some(exit) = Side::of(triangle).into_iter().find(leaves) else {
                return (target == origin).then_some(Landing::Inside(triangle));
            };
            let height = |side: Side| {
                let [from, to] = self.ends(side);
                (to - from).perp_dot(target - from) / (2.0 * self.area(triangle))
            };
            if height(exit) >= -1e-9 {
                return Some(
                    match Side::of(triangle)
                        .into_iter()
                        .find(|&side| height(side) < 1e-9)
                    {
                        None => Landing::Inside(triangle),
                        Some(side) if self.is_seam(side) => Landing::Blocked(side),
                        Some(side) => Landing::OnSide(side),
                    },
                );
            }
            if self.is_seam(exit) {
                return Some(Landing::Blocked(exit));
            }
            triangle = self.twin(exit)?.triangle();
        }
        None
    }
}

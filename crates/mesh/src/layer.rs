//! Thin layers: soil between two seams that face each other closely.
//!
//! Flat triangles there are as accurate as well-shaped ones, if no angle is near 180°. With each
//! vertex of one face straight across from one of the other, they have right angles.

use crate::walk::Landing;
use crate::{Mesh, Metric, Point, Side};

/// The cosine of the widest angle between the faces of a layer, 26°.
const FACING_COSINE: f64 = 0.8988;
/// The cosine of the largest angle that a flat triangle may have, 120°.
const BLUNTEST_COSINE: f64 = -0.5;
/// A layer is thin for a triangle that is this many times as long as the layer is thick.
const LEAST_SLENDERNESS: f64 = 2.0;
/// A triangle this many times as long as it is high is too flat for multigrid on halved meshes.
const VERY_FLAT: f64 = 20.0;

impl Mesh {
    /// Whether a triangle is far longer than it is high, in the metric that it was refined in.
    pub(crate) fn is_very_flat(&self, triangle: usize) -> bool {
        self.metrics.get(self.zone(triangle)).is_some_and(|metric| {
            let length = metric.longest_side(self.corners(triangle));
            length * length > VERY_FLAT * 2.0 * self.area(triangle)
        })
    }

    /// Whether a triangle lies along a thin layer, and has no large angle.
    pub(crate) fn follows_layer(&self, metric: Metric, triangle: usize) -> bool {
        let mut edges = Side::of(triangle).map(|side| self.stretched(metric, side));
        edges.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        let [short, middle, long] = edges;
        if -short.dot(middle) < BLUNTEST_COSINE * short.length() * middle.length() {
            return false;
        }
        let (center, thickest) = (self.centroid(triangle), long.length() / LEAST_SLENDERNESS);
        let face_toward = |across: Point| match self.walk(triangle, center + metric.undo(across)) {
            Some(Landing::Blocked(face)) => Some(face),
            _ => None,
        };
        let distance = |face: Side| {
            let offset = metric.apply(center - self.ends(face)[0]);
            self.stretched(metric, face).normalize().perp_dot(offset)
        };
        let across = long.perp() / LEAST_SLENDERNESS;
        face_toward(across).is_some_and(|first| {
            face_toward(-across).is_some_and(|second| {
                self.face_each_other(metric, first, second)
                    && distance(first) + distance(second) <= thickest
            })
        })
    }

    /// If the corner that faces a seam is on the other face of a layer and lacks a vertex across
    /// from it, the fraction of the way along the seam where that belongs.
    pub(crate) fn missing_partner(&self, metric: Metric, side: Side) -> Option<f64> {
        let along = self.stretched(metric, side);
        let offset = metric.apply(self.apex(side) - self.ends(side)[0]);
        let [fraction, thickness] =
            [along.dot(offset), along.perp_dot(offset)].map(|part| part / along.length_squared());
        // An end that is nearer than the layer is thick will do, once the seam is short enough.
        let is_lacking = fraction.min(1.0 - fraction) > thickness;
        let is_across = |face: Side| self.face_each_other(metric, side, face);
        (is_lacking && self.seams_at_apex(side).any(is_across)).then_some(fraction)
    }

    fn stretched(&self, metric: Metric, side: Side) -> Point {
        let [from, to] = self.ends(side);
        metric.apply(to - from)
    }

    fn face_each_other(&self, metric: Metric, first: Side, second: Side) -> bool {
        let [u, v] = [first, second].map(|side| self.stretched(metric, side));
        -u.dot(v) > FACING_COSINE * u.length() * v.length()
    }

    /// The first seam each way round the corner that faces a side.
    fn seams_at_apex(&self, side: Side) -> impl Iterator<Item = Side> {
        let first_seam = |first: Side, turn: fn(Side) -> Side| {
            let onward = |&side: &Side| self.twin(side).map(turn).filter(|&next| next != first);
            std::iter::successors(Some(first), onward).find(|&side| self.is_seam(side))
        };
        first_seam(side.previous(), Side::next)
            .into_iter()
            .chain(first_seam(side.next(), Side::previous))
    }
}

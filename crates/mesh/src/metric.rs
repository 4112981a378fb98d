use glam::DMat2;

use crate::Point;

/// The stretch, keeping areas, under which a zone's triangles should look equilateral.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Metric {
    stretch: DMat2,
    pub(crate) is_untouched: bool,
}

impl Metric {
    /// No stretch.
    pub const ROUND: Self = Self {
        stretch: DMat2::IDENTITY,
        is_untouched: false,
    };
    /// Refinement leaves the zone's triangles and their edges as they are.
    pub const UNTOUCHED: Self = Self {
        is_untouched: true,
        ..Self::ROUND
    };

    /// The stretch that makes a symmetric positive definite tensor isotropic.
    pub fn rounding(tensor: DMat2) -> Self {
        let tensor = tensor / tensor.x_axis.x.max(tensor.y_axis.y);
        let inverse = (tensor / tensor.determinant().sqrt()).inverse();
        let trace = inverse.x_axis.x + inverse.y_axis.y;
        Self {
            stretch: (inverse + DMat2::IDENTITY) / (trace + 2.0).sqrt(),
            is_untouched: false,
        }
    }

    /// A vector as it looks after the stretch.
    #[inline]
    pub fn apply(&self, vector: Point) -> Point {
        self.stretch * vector
    }

    /// The vector that looks like this after the stretch.
    pub fn undo(&self, vector: Point) -> Point {
        self.stretch.inverse() * vector
    }

    /// The smallest angle of a triangle after the stretch, in degrees.
    pub fn least_angle(&self, [a, b, c]: [Point; 3]) -> f64 {
        self.least_sine_squared([a, b, c])
            .sqrt()
            .asin()
            .to_degrees()
    }

    #[inline]
    pub(crate) fn longest_side(&self, [a, b, c]: [Point; 3]) -> f64 {
        let [p, q, r] = [b - a, c - b, a - c].map(|side| self.apply(side).length_squared());
        p.max(q).max(r).sqrt()
    }

    pub(crate) fn least_sine_squared(&self, [a, b, c]: [Point; 3]) -> f64 {
        let [p, q, r] = [b - a, c - b, a - c].map(|side| self.apply(side).length_squared());
        (b - a).perp_dot(c - a).powi(2) / (p * q).max(q * r).max(r * p)
    }

    pub(crate) fn circumcenter(&self, [a, b, c]: [Point; 3]) -> Point {
        let (u, v) = (self.apply(b - a), self.apply(c - a));
        let offset =
            (u * v.length_squared() - v * u.length_squared()).perp() / (2.0 * u.perp_dot(v));
        a + self.undo(offset)
    }

    /// Whether `point` is strictly inside the circle that has the segment as its diameter.
    pub(crate) fn encroaches(&self, point: Point, [a, b]: [Point; 2]) -> bool {
        self.apply(a - point).dot(self.apply(b - point))
            < -1e-9 * self.apply(b - a).length_squared()
    }

    /// Whether `far`, on the right of the segment, is inside the circle through it and `near`.
    pub(crate) fn breaks_delaunay(&self, [a, b]: [Point; 2], near: Point, far: Point) -> bool {
        let angle_at = |apex: Point, from: Point, to: Point| {
            let (u, v) = (from - apex, to - apex);
            (self.apply(u).dot(self.apply(v)), u.perp_dot(v))
        };
        let (near_cos, near_sin) = angle_at(near, a, b);
        let (far_cos, far_sin) = angle_at(far, b, a);
        let (first, second) = (near_cos * far_sin, far_cos * near_sin);
        // The margin stops four points on one circle from flipping for ever.
        first + second < -1e-10 * (first.abs() + second.abs() + near_sin * far_sin)
    }
}

use crate::seam::Seam;
use crate::{Bounds, Curve, Metric, Point, Side};

/// A flat triangle's size, as a share of its length. No well-shaped triangle has less.
const SIZE_PER_LENGTH: f64 = 0.5;

/// Anticlockwise triangles in zones, with their neighbours and seams.
///
/// Triangles and vertices are numbered along a space-filling curve.
#[derive(Debug, Clone)]
pub struct Mesh {
    pub(crate) points: Vec<Point>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) zones: Vec<u32>,
    /// For each side, the one that runs the other way along its edge, across a slit too.
    pub(crate) twins: Vec<Side>,
    /// For each side, its position in `seam_kinds`.
    pub(crate) seams: Vec<u32>,
    pub(crate) seam_kinds: Vec<Seam>,
    /// For each vertex, the first side of its fan.
    pub(crate) fan_starts: Vec<Side>,
    /// For each zone, the metric that it was last refined in. Empty until then.
    pub(crate) metrics: Vec<Metric>,
    /// How many times it has been halved since anything else changed it.
    pub(crate) halvings: u8,
}

impl Mesh {
    /// The vertices' positions. A slit has a vertex on each face.
    #[inline]
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Each triangle's vertices.
    #[inline]
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// How many triangles there are.
    #[inline]
    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// The zone that a triangle lies in.
    #[inline]
    pub fn zone(&self, triangle: usize) -> usize {
        self.zones[triangle] as usize
    }

    /// The positions of a triangle's corners.
    #[inline]
    pub fn corners(&self, triangle: usize) -> [Point; 3] {
        let [a, b, c] = self.triangles[triangle];
        [
            self.points[a as usize],
            self.points[b as usize],
            self.points[c as usize],
        ]
    }

    /// The mean of a triangle's corners.
    #[inline]
    pub fn centroid(&self, triangle: usize) -> Point {
        let [a, b, c] = self.corners(triangle);
        a + ((b - a) + (c - a)) / 3.0
    }

    /// The area between a triangle's corners.
    #[inline]
    pub fn area(&self, triangle: usize) -> f64 {
        let [a, b, c] = self.corners(triangle);
        0.5 * (b - a).perp_dot(c - a)
    }

    /// The side of the equilateral triangle with the same area. For a flat triangle of a refined mesh
    /// it is half the length in its zone's metric, so that asking for half the size halves the length.
    pub fn size(&self, triangle: usize) -> f64 {
        let by_area = (self.area(triangle) * 4.0 / 3f64.sqrt()).sqrt();
        match self.metrics.get(self.zone(triangle)) {
            Some(metric) if !metric.is_untouched => {
                by_area.max(SIZE_PER_LENGTH * metric.longest_side(self.corners(triangle)))
            }
            _ => by_area,
        }
    }

    /// The rectangle that holds the vertices.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }

    /// All sides of all triangles.
    pub fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        (0..self.twins.len() as u32).map(Side)
    }

    /// The vertex that a side starts at.
    #[inline]
    pub fn start(&self, side: Side) -> usize {
        self.triangles.as_flattened()[side.index()] as usize
    }

    /// The vertex that a side ends at.
    #[inline]
    pub fn end(&self, side: Side) -> usize {
        self.start(side.next())
    }

    /// Where a side starts and ends.
    #[inline]
    pub fn ends(&self, side: Side) -> [Point; 2] {
        [self.points[self.start(side)], self.points[self.end(side)]]
    }

    /// The corner that faces a side.
    #[inline]
    pub fn apex(&self, side: Side) -> Point {
        self.points[self.start(side.previous())]
    }

    /// The side that runs the other way along the same edge, even across a slit.
    #[inline]
    pub fn twin(&self, side: Side) -> Option<Side> {
        self.twins[side.index()].some()
    }

    #[inline]
    pub(crate) fn seam(&self, side: Side) -> Option<&Seam> {
        self.seam_kinds.get(self.seams[side.index()] as usize)
    }

    /// The side as a segment or arc.
    pub fn curve(&self, side: Side) -> Curve {
        let [from, to] = self.ends(side);
        Curve {
            from,
            to,
            arc: self.seam(side).and_then(|seam| seam.arc),
        }
    }

    /// The twin, unless a slit parts the two.
    #[inline]
    pub fn neighbour(&self, side: Side) -> Option<Side> {
        self.twin(side)
            .filter(|_| !self.seam(side).is_some_and(|seam| seam.slit))
    }

    /// The sides that start at a vertex, anticlockwise, from the outline or slit if it is on one.
    #[inline]
    pub fn fan(&self, vertex: usize) -> impl Iterator<Item = Side> {
        self.fan_from(self.fan_starts[vertex])
    }

    #[inline]
    pub(crate) fn fan_from(&self, first: Side) -> impl Iterator<Item = Side> {
        std::iter::successors(Some(first), move |side| {
            self.neighbour(side.previous())
                .filter(|&next| next != first)
        })
    }

    /// Whether the side stands for its edge, so that each edge, or face of a slit, counts once.
    #[inline]
    pub fn owns_edge(&self, side: Side) -> bool {
        self.neighbour(side).is_none_or(|twin| side < twin)
    }

    /// How far an arc bows into or out of its triangle, as a share of the triangle.
    pub(crate) fn bow(&self, side: Side) -> f64 {
        let curve = self.curve(side);
        let shift = curve.at(0.5) - curve.from.lerp(curve.to, 0.5);
        let shares = Side::of(side.triangle()).map(|side| {
            let [from, to] = self.ends(side);
            (to - from).perp_dot(shift).abs()
        });
        shares.into_iter().fold(0.0, f64::max) / (2.0 * self.area(side.triangle()))
    }

    /// The middle of a side: on its arc, unless that would fold one of its triangles.
    #[inline]
    pub fn midpoint(&self, side: Side) -> Point {
        let [from, to] = self.ends(side);
        match self.seam(side).and_then(|seam| seam.arc) {
            Some(circle)
                if self.bow(side) < 0.2
                    && self.twin(side).is_none_or(|twin| self.bow(twin) < 0.2) =>
            {
                circle.project(from.midpoint(to))
            }
            _ => from.midpoint(to),
        }
    }
}

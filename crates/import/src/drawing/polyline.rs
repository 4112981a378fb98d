//! A chain of segments and arcs.

use std::f64::consts::TAU;

use super::segment::{Point, Segment, bearing, distance};

/// One degree of arc strays from its chord by 2e-5 of the diameter.
pub(crate) const ARC_STEP: f64 = TAU / 360.0;
const FINEST_ARC_STEP: f64 = ARC_STEP / 16.0;

/// A chain of straight segments and circular arcs. A circle is two half arcs.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Polyline {
    /// A closed polyline does not repeat its first vertex.
    pub vertices: Vec<[f64; 2]>,
    /// One for each segment: the tangent of a quarter of the angle that it turns through. Positive
    /// is anticlockwise, 0 straight, and 1 a half circle.
    pub bulges: Vec<f64>,
    /// Whether a last segment leads back to the first vertex.
    pub closed: bool,
}

impl Polyline {
    pub(crate) fn straight(vertices: Vec<Point>, closed: bool) -> Self {
        let bulges = vec![0.0; vertices.len().saturating_sub(usize::from(!closed))];
        Self {
            vertices,
            bulges,
            closed,
        }
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = Segment> {
        let ends = self.vertices.iter().cycle().skip(1);
        let parts = self.vertices.iter().zip(ends).zip(&self.bulges);
        parts.map(|((&start, &end), &bulge)| Segment { start, end, bulge })
    }

    pub(crate) fn has_arcs(&self) -> bool {
        self.bulges.iter().any(|&bulge| bulge != 0.0)
    }

    /// How far it reaches from its first vertex.
    pub(crate) fn size(&self) -> f64 {
        let reach = |&vertex: &Point| distance(self.vertices[0], vertex);
        self.vertices.iter().map(reach).fold(0.0, f64::max)
    }

    /// The length of its chords.
    pub(super) fn length(&self) -> f64 {
        self.segments().map(Segment::chord).sum()
    }

    /// The area that it encloses, if it is closed and does not cross itself.
    pub fn area(&self) -> f64 {
        let share = |segment: Segment| segment.area_from(self.vertices[0]);
        self.segments().map(share).sum::<f64>().abs()
    }

    /// The same open path from its other end.
    pub(crate) fn reverse(&mut self) {
        self.vertices.reverse();
        self.bulges.reverse();
        self.bulges
            .iter_mut()
            .for_each(|bulge| *bulge = 0.0 - *bulge);
    }

    /// With chords in place of arcs: a degree long, or shorter to stay within `stray`.
    ///
    /// They end at round bearings, so two paths along one circle get the same vertices.
    #[must_use]
    pub fn flattened(&self, stray: f64) -> Self {
        let mut vertices = Vec::new();
        for segment in self.segments() {
            vertices.push(segment.start);
            vertices.extend(stops_along(segment, stray).map(|share| segment.at(share)));
        }
        vertices.extend(self.vertices.last().filter(|_| !self.closed));
        Self::straight(vertices, self.closed)
    }
}

fn stops_along(arc: Segment, stray: f64) -> impl Iterator<Item = f64> {
    /// A stop that is closer to an end than this share of a step would make a needless short chord.
    const CLEARANCE: f64 = 0.01;
    let stops = arc.circle().map(|(centre, radius)| {
        let mut step = ARC_STEP;
        while radius * step * step / 8.0 > stray && step > FINEST_ARC_STEP {
            step /= 2.0;
        }
        let start = bearing(centre, arc.start) * arc.bulge.signum() / step;
        let steps = arc.sweep().abs() / step;
        let (first, last) = (
            (start + CLEARANCE).ceil(),
            (start + steps - CLEARANCE).floor(),
        );
        (first as i64..=last as i64).map(move |stop| (stop as f64 - start) / steps)
    });
    stops.into_iter().flatten()
}

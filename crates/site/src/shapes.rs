//! Places as segments and arcs.

use phreatic_import::Polyline;
use phreatic_mesh::{Bounds, Circle, Curve, Point};
use phreatic_model::{Model, Place};

use crate::{Owner, Problem, lines, unknown_variant};

const ARCS_PER_CIRCLE: usize = 32;
/// The widest gap that is ever closed, in metres: less than the thinnest membrane.
const HAIRLINE: f64 = 0.0009;
/// How far, in metres, a line that is typed to the centimetre may miss what it follows.
pub(crate) const TYPING_ERROR: f64 = 0.01;

/// The curves of all of a model's places.
#[derive(Default)]
pub(crate) struct Geometry {
    /// The rings of each region, and then of each hole.
    pub(crate) areas: Vec<Vec<Curve>>,
    /// In the order of [`lines::places`].
    pub(crate) lines: Vec<(Owner, Vec<Curve>)>,
}

impl Geometry {
    /// Of a model that has no drawing.
    pub(crate) fn typed(model: &Model) -> Self {
        let lines = lines::places(model).into_iter();
        Self {
            areas: model.areas().map(|(_, place)| curves_of(place)).collect(),
            lines: lines
                .map(|(owner, place)| (owner, curves_of(&place)))
                .collect(),
        }
    }

    pub(crate) fn boundaries(&self) -> impl Iterator<Item = &Curve> {
        let outlets = self
            .lines
            .iter()
            .filter(|(owner, _)| matches!(owner, Owner::Outlet(_)));
        outlets.flat_map(|(_, curves)| curves)
    }
}

/// The curves of a place that is spelt out in the model. One in a file has none.
pub(crate) fn curves_of(place: &Place) -> Vec<Curve> {
    let join = |from: &[f64; 2], to: &[f64; 2]| Curve::straight((*from).into(), (*to).into());
    match place {
        Place::Polygon(ring) => ring
            .iter()
            .zip(ring.iter().cycle().skip(1))
            .map(|(from, to)| join(from, to))
            .collect(),
        Place::Line(line) => line
            .windows(2)
            .map(|pair| join(&pair[0], &pair[1]))
            .collect(),
        Place::Circle { center, radius } => {
            Circle::new((*center).into(), *radius).arcs(ARCS_PER_CIRCLE)
        }
        Place::Group(_) | Place::Inside(_) => Vec::new(),
        other => unknown_variant(other),
    }
}

/// Whether a polygon or circle holds a point.
pub(crate) fn holds(place: &Place, point: Point) -> bool {
    match place {
        Place::Circle { center, radius } => point.distance((*center).into()) < *radius,
        Place::Polygon(ring) => {
            let corners = ring.iter().copied().map(Point::from);
            goes_round(corners.clone().zip(corners.cycle().skip(1)), point)
        }
        _ => false,
    }
}

/// Whether the chords of closed rings go round a point an odd number of times.
pub(crate) fn surround(rings: &[Curve], point: Point) -> bool {
    goes_round(rings.iter().map(|curve| (curve.from, curve.to)), point)
}

fn goes_round(edges: impl Iterator<Item = (Point, Point)>, point: Point) -> bool {
    let passes_right = |&(from, to): &(Point, Point)| {
        (from.y > point.y) != (to.y > point.y)
            && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y)
    };
    edges.filter(passes_right).count() % 2 == 1
}

pub(crate) fn bounds_of(rings: &[Curve]) -> Bounds {
    Bounds::of(rings.iter().map(|curve| curve.from))
}

/// The widest gap that is closed in soil that is `extent` long, both in the same unit.
pub fn widest_gap(metres_per_unit: f64, extent: f64) -> f64 {
    (HAIRLINE / metres_per_unit).min(5e-5 * extent)
}

impl Problem {
    /// Sets the bounds, and from them the distance at which things snap together.
    pub(crate) fn set_scale(&mut self, bounds: Bounds, thinnest: f64) {
        self.bounds = bounds;
        self.snap = widest_gap(self.model.units.metres(), self.extent()).min(0.05 * thinnest);
    }

    /// How far a curve may be from the outline or the edges that it is meant to follow.
    pub(crate) fn reach(&self, curve: &Curve) -> f64 {
        (TYPING_ERROR / self.model.units.metres())
            .min(2e-3 * curve.chord())
            .max(self.snap)
    }
}

/// A drawing's path, with its x and y multiplied by those of `scale`, which are equal if it has arcs.
pub fn curves_along(path: &Polyline, scale: Point) -> Vec<Curve> {
    let vertex = |index: usize| Point::from(path.vertices[index % path.vertices.len()]) * scale;
    path.bulges
        .iter()
        .enumerate()
        .flat_map(|(index, &bulge)| Curve::bulging(vertex(index), vertex(index + 1), bulge))
        .collect()
}

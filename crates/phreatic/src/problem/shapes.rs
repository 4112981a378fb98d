//! Places as segments and arcs.

use phreatic_import::{Drawing, Layer, Polyline};
use phreatic_mesh::{Bounds, Circle, Curve, Point};
use phreatic_model::{Group, Place, pick_name};

use super::{Problem, unknown_variant};
use crate::Error;
use crate::error::OrBadInput;

const ARCS_PER_CIRCLE: usize = 32;
/// The widest gap that is ever closed, in metres: less than the thinnest membrane.
const HAIRLINE: f64 = 0.0009;
/// How far, in metres, a line that is typed to the centimetre may miss what it follows.
const TYPING_ERROR: f64 = 0.01;

/// The curves of a place that is spelt out in the model. A group has none.
pub(super) fn curves_of(place: &Place) -> Vec<Curve> {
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
        Place::Group(_) => Vec::new(),
        other => unknown_variant(other),
    }
}

/// Whether a polygon or circle holds a point.
pub(super) fn holds(place: &Place, point: Point) -> bool {
    match place {
        Place::Circle { center, radius } => point.distance((*center).into()) < *radius,
        Place::Polygon(ring) => {
            let passes_right = |(from, to): &(&[f64; 2], &[f64; 2])| {
                let (from, to) = (Point::from(**from), Point::from(**to));
                (from.y > point.y) != (to.y > point.y)
                    && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y)
            };
            ring.iter()
                .zip(ring.iter().cycle().skip(1))
                .filter(passes_right)
                .count()
                % 2
                == 1
        }
        _ => false,
    }
}

impl Problem {
    /// Sets the bounds, and from them the distance at which things snap together.
    pub(super) fn set_scale(&mut self, bounds: Bounds, thinnest: f64) {
        self.bounds = bounds;
        self.snap = (HAIRLINE / self.model.units.metres())
            .min(5e-5 * self.extent())
            .min(0.05 * thinnest);
    }

    /// How far a curve may be from the outline or the edges that it is meant to follow.
    pub(super) fn reach(&self, curve: &Curve) -> f64 {
        (TYPING_ERROR / self.model.units.metres())
            .min(2e-3 * curve.chord())
            .max(self.snap)
    }

    /// The curves of a place, or of the drawing's layer that it names: as rings if `is_area`.
    pub(super) fn drawn_curves(
        &self,
        item: &str,
        place: &Place,
        drawing: Option<&Drawing>,
        is_area: bool,
    ) -> Result<Vec<Curve>, Error> {
        let (Place::Group(group), Some(drawing)) = (place, drawing) else {
            return Ok(curves_of(place));
        };
        let layer = self.layer(item, group, drawing)?;
        let paths = if is_area {
            layer.areas().or_bad_input()?
        } else {
            layer.paths.clone()
        };
        let scale = drawing
            .metres_per_unit
            .map_or(1.0, |metres| metres / self.model.units.metres());
        Ok(paths
            .iter()
            .flat_map(|path| curves_along(path, scale))
            .collect())
    }

    fn layer<'a>(
        &self,
        item: &str,
        group: &Group,
        drawing: &'a Drawing,
    ) -> Result<&'a Layer, Error> {
        match pick_name(
            &group.to_string(),
            drawing.layers.iter().map(|layer| &layer.name),
        ) {
            Ok(index) => Ok(&drawing.layers[index]),
            Err(miss) => Err(self.error(
                &format!("{item}.group"),
                format!("the drawing has no layer `{group}` with lines on it"),
                miss.mend(),
            )),
        }
    }
}

/// A drawing's path, with its lengths multiplied by `scale`.
pub(crate) fn curves_along(path: &Polyline, scale: f64) -> Vec<Curve> {
    let vertex = |index: usize| Point::from(path.vertices[index % path.vertices.len()]) * scale;
    path.bulges
        .iter()
        .enumerate()
        .flat_map(|(index, &bulge)| Curve::bulging(vertex(index), vertex(index + 1), bulge))
        .collect()
}

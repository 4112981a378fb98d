//! Lines and arcs from a CAD drawing, layer by layer.

mod areas;
mod chain;
mod network;
mod segment;
mod snap;

use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, quote};
pub(crate) use segment::{Point, Segment, distance};

/// The geometry of a drawing's model space, in the drawing's own unit.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// The drawing's unit, if it states one.
    pub metres_per_unit: Option<f64>,
    /// The layers that hold geometry, in order of first use.
    pub layers: Vec<Layer>,
    /// What was left out or approximated.
    pub warnings: Vec<String>,
}

/// What is drawn on one layer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The layer's name.
    pub name: String,
    /// Closed polylines and circles as drawn, then lines, arcs and open polylines chained end to
    /// end. A chain runs the way its first part was drawn, and stops where three or more ends meet.
    pub paths: Vec<Polyline>,
    file: Arc<Path>,
}

impl Layer {
    /// Chains the paths. Also gives how many were dropped as copies of others.
    pub(crate) fn new(name: String, paths: Vec<Polyline>, file: Arc<Path>) -> (Self, usize) {
        let (paths, copies) = chain::chain(paths);
        (Self { name, paths, file }, copies)
    }

    /// Closed loops that bound the layer's area under the even-odd rule: a point is inside if an
    /// odd number of them surround it. They may run either way round.
    ///
    /// Closed paths come as drawn. Lines that meet in junctions or cross give the outline of all
    /// that they enclose, so a line across an area divides nothing.
    ///
    /// # Errors
    ///
    /// If a line ends in a gap or bounds nothing. The error gives the place.
    pub fn areas(&self) -> Result<Vec<Polyline>, Error> {
        areas::areas(&self.paths).map_err(|error| {
            let message = format!("layer {}: {}", quote(&self.name), error.message());
            Error::new(message, error.mend()).in_file(&self.file)
        })
    }
}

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
}

//! Lines, arcs and fills from a CAD drawing, layer by layer.

mod areas;
mod cells;
mod chain;
mod clip;
mod faces;
mod index;
mod loose;
mod marks;
mod nesting;
mod network;
mod polyline;
mod segment;
mod snap;

use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, Result, quote};
pub use areas::{Area, Nest};
pub use cells::{Cell, Cells, LooseEnd, Neighbour};
use index::Budget;
pub(crate) use marks::{Clipped, Fill, Marks};
pub(crate) use polyline::ARC_STEP;
pub use polyline::Polyline;
pub(crate) use segment::{Point, distance};

/// The geometry of a drawing's model space, in the drawing's own unit.
///
/// In a section that is drawn in the x-z plane, z takes the place of y.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// The drawing's unit, if it states one.
    pub metres_per_unit: Option<f64>,
    /// What is wrong with the unit that it states, if that cannot be used.
    pub unit_fault: Option<String>,
    /// The selected layers that hold geometry, in order of first use.
    pub layers: Vec<Layer>,
    /// The layers that were not read.
    pub other_layers: Vec<String>,
    /// What was left out of the selected layers, or approximated.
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
    /// A layer that has only hatches has their loops.
    pub paths: Vec<Polyline>,
    marks: Marks,
    file: Arc<Path>,
}

impl Layer {
    pub(crate) fn new(name: String, marks: Marks, file: Arc<Path>) -> Result<Self> {
        let mut layer = Self {
            name,
            paths: Vec::new(),
            marks,
            file,
        };
        let budget = &mut Budget::default();
        layer.paths =
            clip::visible_lines(&layer.marks, budget).map_err(|error| layer.blame(&error))?;
        if layer.paths.is_empty() {
            layer.paths = chain::chain(layer.edges(0.0, budget)?);
        }
        Ok(layer)
    }

    /// What the layer covers, with gaps up to `gap` closed.
    ///
    /// Shapes that overlap or are repeated unite, and an outline well within another shape is a
    /// hole. Lines that meet in junctions or cross give the outline of all that they enclose, so a
    /// line across an area divides nothing.
    ///
    /// # Errors
    ///
    /// If a line ends in a gap or bounds nothing. The error gives the place.
    pub fn area(&self, gap: f64) -> Result<Area> {
        let budget = &mut Budget::default();
        clip::unclipped(&self.marks, gap, budget)
            .and_then(|marks| areas::area(&marks, gap, budget))
            .map_err(|error| self.blame(&error))
    }

    /// Its lines, and the edges of its fills and of what clips leave of its areas.
    fn edges(&self, gap: f64, budget: &mut Budget) -> Result<Vec<Polyline>> {
        let marks =
            clip::unclipped(&self.marks, gap, budget).map_err(|error| self.blame(&error))?;
        let loops = marks.fills.into_iter().flat_map(|fill| fill.loops);
        Ok(self.paths.iter().cloned().chain(loops).collect())
    }

    /// The cells between the lines of some layers, with gaps up to `gap` closed. A long line that
    /// falls short of another by up to `reach` is drawn on to it.
    ///
    /// # Errors
    ///
    /// If the lines are too many or too tangled.
    pub fn cells(layers: &[&Self], gap: f64, reach: f64) -> Result<Cells> {
        let (mut paths, budget) = (Vec::new(), &mut Budget::default());
        for layer in layers {
            paths.extend(layer.edges(gap, budget)?);
        }
        Cells::new(&paths, gap, reach, budget).map_err(|error| {
            layers
                .iter()
                .fold(error, |error, layer| error.in_file(&layer.file))
        })
    }

    fn blame(&self, error: &Error) -> Error {
        let message = format!("layer {}: {}", quote(&self.name), error.message());
        Error::new(message, error.mend()).in_file(&self.file)
    }
}

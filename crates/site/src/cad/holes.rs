//! Warnings about shapes on a layer that became holes, or that did not.

use phreatic_import::{Area, Nest, Polyline};
use phreatic_mesh::{Bounds, Curve};

use super::sheet::Sheet;
use crate::Problem;
use crate::shapes::{Geometry, bounds_of, surround};

/// A culvert or a tunnel takes less than this share of the outline around it.
const LARGE_HOLE: f64 = 0.4;
/// An area fills a hole if their bounds differ by less than this share.
const SAME_BOUNDS: f64 = 0.05;

/// An area of the model that comes from a layer.
pub(super) struct LayerArea<'a> {
    /// Among the model's areas.
    pub(super) position: usize,
    pub(super) name: &'a str,
    pub(super) area: Area,
}

pub(super) fn doubts(
    problem: &Problem,
    sheet: &Sheet,
    layers: &[LayerArea],
    geometry: &Geometry,
) -> Vec<String> {
    let survey = Survey { sheet, geometry };
    let mut warnings = Vec::new();
    for layer in layers {
        let is_soil = layer.position < problem.model.regions.len();
        let mut nests = layer.area.nests.iter().filter(|_| is_soil);
        let nest = nests.find_map(|nest| survey.nest(layer, nest));
        warnings.extend(nest.or_else(|| survey.covered(layer)));
    }
    warnings
}

struct Survey<'a> {
    sheet: &'a Sheet,
    geometry: &'a Geometry,
}

impl Survey<'_> {
    fn span(&self, shape: &Polyline) -> String {
        let bounds = self.bounds(shape);
        let [from, to] =
            [bounds.min, bounds.max].map(|corner| self.sheet.place(self.sheet.as_drawn(corner)));
        format!("from {from} to {to}")
    }

    fn curves(&self, shape: &Polyline) -> Vec<Curve> {
        self.sheet.curves(std::slice::from_ref(shape))
    }

    fn bounds(&self, shape: &Polyline) -> Bounds {
        bounds_of(&self.curves(shape))
    }

    fn has_boundary(&self, shape: &Polyline) -> bool {
        let (edges, reach) = (self.curves(shape), self.sheet.reach());
        self.geometry.boundaries().any(|curve| {
            edges
                .iter()
                .any(|edge| edge.distance(curve.at(0.5)) <= reach)
        })
    }

    fn nest(&self, layer: &LayerArea, nest: &Nest) -> Option<String> {
        let outer = self.bounds(&nest.outer);
        let mut boundaries = self.geometry.boundaries().peekable();
        // Water enters soil at its outline, whereas a sheet's border stands clear of everything.
        let is_frame = boundaries.peek().is_some()
            && boundaries.all(|curve| outer.meets(Bounds::of([curve.at(0.5)])))
            && !self.has_boundary(&nest.outer);
        let (name, [outer, inner]) = (
            layer.name,
            [&nest.outer, &nest.inner].map(|shape| self.span(shape)),
        );
        let mend = "If the outer one is a frame or the sheet's border, move it to another layer.";
        match nest.is_hole {
            true if is_frame || self.is_odd_hole(layer, nest) => Some(format!(
                "On the layer `{name}`, the shape {inner} became a hole, since it lies within the shape {outer}. Only what is between them is that soil. {mend} If the hole is meant, put it on its own layer and list that in `holes`."
            )),
            false if is_frame => Some(format!(
                "On the layer `{name}`, all of the shape {outer} is soil, and not just the hatch {inner}. {mend}"
            )),
            _ => None,
        }
    }

    /// Whether a hole that nothing uses is large, or is a window onto an earlier soil.
    fn is_odd_hole(&self, layer: &LayerArea, nest: &Nest) -> bool {
        let (areas, hole) = (&self.geometry.areas, self.bounds(&nest.inner));
        let fills_it = |area: &Vec<Curve>| {
            let (bounds, slack) = (bounds_of(area), SAME_BOUNDS * hole.size().max_element());
            bounds
                .min
                .distance(hole.min)
                .max(bounds.max.distance(hole.max))
                <= slack
        };
        let mut others = areas[..layer.position]
            .iter()
            .chain(&areas[layer.position + 1..]);
        let is_window = areas[..layer.position]
            .iter()
            .any(|area| surround(area, hole.center()));
        (is_window || nest.inner.area() > LARGE_HOLE * nest.outer.area())
            && !self.has_boundary(&nest.inner)
            && !others.any(fills_it)
    }

    fn covered(&self, layer: &LayerArea) -> Option<String> {
        let smallest = layer
            .area
            .covered
            .iter()
            .min_by(|a, b| a.area().total_cmp(&b.area()))?;
        Some(format!(
            "On the layer `{}`, the shape {} is covered by others there, and adds nothing. If it is meant as a hole or a notch, put it on its own layer and list that in `holes`.",
            layer.name,
            self.span(smallest)
        ))
    }
}

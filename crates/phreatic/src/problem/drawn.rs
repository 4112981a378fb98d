//! The coarsest mesh of a model that is drawn, in its own file or in CAD.

use phreatic_import::Drawing;
use phreatic_mesh::{Bounds, Circle, Curve, Mesh, Point, Sketch};
use phreatic_model::Place;

use super::{Owner, Problem, lines};
use crate::Error;
use crate::error::OrBadInput;

/// Quadratic elements follow a circle to five digits with this few.
const ARCS_PER_WELL: usize = 12;

impl Problem {
    pub(super) fn draw(&mut self) -> Result<Mesh, Error> {
        let drawing = self
            .model
            .drawing
            .as_deref()
            .map(phreatic_import::read_drawing)
            .transpose()
            .or_bad_input()?;
        self.warnings
            .extend(drawing.iter().flat_map(|drawing| drawing.warnings.clone()));
        let mut sketch = Sketch::default();
        self.paint_areas(&mut sketch, drawing.as_ref())?;
        let mut may_stray = Vec::new();
        for (owner, place) in lines::places(&self.model) {
            let curves = self.drawn_curves(&self.item(owner), &place, drawing.as_ref(), false)?;
            // A pile may stand above the ground, and a model of half a tunnel uses half its circle.
            if matches!(owner, Owner::Wall(_))
                || matches!(place, Place::Circle { .. } | Place::Polygon(_))
            {
                may_stray.push(owner);
            }
            for (segment, curve) in curves.into_iter().enumerate() {
                let label = self.add_line(owner, segment, curve);
                match owner {
                    Owner::Wall(_) => sketch.line(curve, label),
                    _ => sketch.trace(curve, label, self.reach(&curve)),
                }
            }
        }
        self.triangulate(sketch, &may_stray)
    }

    fn paint_areas(&mut self, sketch: &mut Sketch, drawing: Option<&Drawing>) -> Result<(), Error> {
        let regions = self
            .model
            .regions
            .iter()
            .enumerate()
            .map(|(index, region)| {
                (
                    format!("regions.{index}"),
                    &region.place,
                    Some(self.zone_of_region(index)),
                )
            });
        let holes = self
            .model
            .holes
            .iter()
            .enumerate()
            .map(|(index, hole)| (format!("holes.{index}"), hole, None));
        let (mut corners, mut thinnest) = (
            Vec::new(),
            self.model
                .wells
                .iter()
                .map(|well| well.radius)
                .fold(f64::INFINITY, f64::min),
        );
        for (item, place, zone) in regions.chain(holes) {
            let curves = self.drawn_curves(&item, place, drawing, true)?;
            corners.extend(
                curves
                    .iter()
                    .filter(|_| zone.is_some())
                    .map(|curve| curve.from),
            );
            thinnest = thinnest.min(thickness(&curves));
            sketch.paint(curves, zone);
        }
        self.set_scale(Bounds::of(corners), thinnest);
        Ok(())
    }

    /// Cuts out the wells, and triangulates. Lines must lie in the soil unless their owners may stray.
    pub(super) fn triangulate(
        &mut self,
        mut sketch: Sketch,
        may_stray: &[Owner],
    ) -> Result<Mesh, Error> {
        for outlet in 0..self.outlets.len() {
            let Some(well) = self.outlets[outlet]
                .well
                .map(|well| &self.model.wells[well])
            else {
                continue;
            };
            let arcs = Circle::new(well.at.into(), well.radius).arcs(ARCS_PER_WELL);
            sketch.paint(arcs.clone(), None);
            arcs.into_iter()
                .for_each(|arc| sketch.line(arc, self.add_line(Owner::Outlet(outlet), 0, arc)));
        }
        let (mesh, outside) = sketch
            .triangulate(self.snap)
            .map_err(|error| self.meshing_error(error))?;
        let strays = outside
            .into_iter()
            .map(|(label, point)| (self.lines[label as usize].owner, point));
        match strays.into_iter().find(|&(owner, point)| {
            !may_stray.contains(&owner) && !self.is_in_other_well(owner, point)
        }) {
            Some((owner, point)) => Err(self.stray_error(owner, point)),
            None => Ok(mesh),
        }
    }

    /// A line may pass over a well, which is no part of the soil.
    fn is_in_other_well(&self, owner: Owner, point: Point) -> bool {
        let is_well = matches!(owner, Owner::Outlet(outlet) if self.outlets[outlet].well.is_some());
        !is_well
            && self
                .model
                .wells
                .iter()
                .any(|well| point.distance(well.at.into()) < well.radius)
    }

    pub(super) fn stray_error(&self, owner: Owner, point: Point) -> Error {
        let (item, place) = (self.item(owner), self.place(point));
        if item.starts_with("wells") {
            self.error(
                &item,
                format!("the well is outside the aquifer, or in another well, at {place}"),
                "move it so that its whole circle lies in a region",
            )
        } else {
            self.error(
                &item,
                format!("the line is off the outline, outside the soil, at {place}"),
                "give it the same coordinates as the edge of the region that it follows",
            )
        }
    }

    pub(super) fn meshing_error(&self, error: phreatic_mesh::Error) -> Error {
        match error {
            phreatic_mesh::Error::Tangle(point) => self.error(
                "regions",
                format!("{error} near {}", self.place(point)),
                "make the lines there meet in one point, or move them apart",
            ),
            phreatic_mesh::Error::Overlap(point) => self.error(
                "mesh.file",
                format!("{error} at {}", self.place(point)),
                "mesh each area once",
            ),
            _ => self.error(
                "holes",
                "no soil is left",
                "draw regions that the holes do not cover",
            ),
        }
    }
}

/// About the width of a long thin area.
fn thickness(rings: &[Curve]) -> f64 {
    let Some(first) = rings.first() else {
        return f64::INFINITY;
    };
    let area: f64 = rings
        .iter()
        .map(|curve| (curve.from - first.from).perp_dot(curve.to - first.from))
        .sum();
    let width = area.abs() / rings.iter().map(Curve::chord).sum::<f64>();
    // Rings that run opposite ways can cancel.
    if width > 1e-9 * first.chord() {
        width
    } else {
        f64::INFINITY
    }
}

//! One entity as it shows in the plane of the section.

use glam::{DAffine3, DVec3};

use super::entities::{self, Drawn};
use super::records::Record;
use super::spline;
use super::transform::{Plane, lifted};
use crate::drawing::{Fill, Marks, Polyline};
use crate::error::{Error, Result};
use crate::limits;

const FLATTENED: &str = "read as short straight segments";
const FITTED: &str = "read as short straight segments along a cubic through its fit points; \
                      CAD programs differ a little between those points";
const BRIDGED: &str = "with a gap in its boundary, closed by a straight line";
const LEFT_OUT: &str = "left out; redraw as polylines any that bound the model";
const FROM_ABOVE: &str = "not level in z, and read as seen from above";
const FROM_THE_FRONT: &str = "not in the x-z plane of the section, and read as seen from the front";

/// Points whose dropped coordinate differs by more than this do not lie in the plane.
const UNEVEN: f64 = 1e-6;

#[derive(Default)]
pub(super) struct Figure {
    pub(super) marks: Marks,
    pub(super) vertex_count: u64,
    /// The sides of the box around it in the world.
    pub(super) size: DVec3,
    /// How it was changed in the reading.
    pub(super) fates: Vec<&'static str>,
    /// Why it cannot be shown in this plane.
    pub(super) tilt: Option<Error>,
}

impl Figure {
    pub(super) fn of(entity: &Record, to_world: DAffine3, plane: Plane) -> Result<Self> {
        let mut figure = Self::default();
        match entities::draw(entity)? {
            Drawn::Flat(path, axes) => {
                let path = figure.place(path, to_world * axes, plane, entity)?;
                figure.marks.paths.push(path);
            }
            Drawn::Filled(hatch, axes) => {
                figure.fates.extend(hatch.is_bridged.then_some(BRIDGED));
                figure.fates.extend(hatch.is_flattened.then_some(FLATTENED));
                let place = |path| figure.place(path, to_world * axes, plane, entity);
                let loops = hatch.loops.into_iter().map(place).collect::<Result<_>>()?;
                figure.marks.fills.push(Fill {
                    loops,
                    levels: hatch.levels,
                    is_remnant: false,
                });
            }
            Drawn::Points(points) => figure.project(&points, to_world, plane, entity)?,
            Drawn::Unsupported => figure.fates.push(LEFT_OUT),
        }
        figure.fates.dedup();
        Ok(figure)
    }

    fn place(
        &mut self,
        mut path: Polyline,
        to_world: DAffine3,
        plane: Plane,
        entity: &Record,
    ) -> Result<Polyline> {
        let middles = path.segments().map(|segment| segment.at(0.5));
        let points = path.vertices.iter().copied().chain(middles);
        self.measure(points.map(|point| to_world.transform_point3(lifted(point))));
        if let Err(error) = plane.check_holds(&path, to_world, entity.kind) {
            self.tilt = Some(error);
        } else if path.has_arcs() && plane.distorts(to_world) {
            const MOST_CHORDS_OF_AN_ARC: u64 = 360;
            let arcs = path
                .bulges
                .iter()
                .map(|bulge| bulge.abs().min(1.0))
                .sum::<f64>();
            limits::DRAWING_VERTICES
                .check(self.vertex_count + arcs as u64 * MOST_CHORDS_OF_AN_ARC)?;
            path = path.flattened(f64::INFINITY);
            self.fates.push(FLATTENED);
        }
        self.checked(plane.place(path, to_world))
    }

    fn project(
        &mut self,
        points: &[DVec3],
        to_world: DAffine3,
        plane: Plane,
        entity: &Record,
    ) -> Result<()> {
        let points = points.iter().map(|&point| to_world.transform_point3(point));
        self.measure(points.clone());
        match entity.kind {
            "SPLINE" if spline::is_fitted(entity) => self.fates.push(FITTED),
            "SPLINE" | "ELLIPSE" => self.fates.push(FLATTENED),
            _ => {}
        }
        if plane.depth(self.size) > UNEVEN {
            self.fates.push(if plane == Plane::Xy {
                FROM_ABOVE
            } else {
                FROM_THE_FRONT
            });
        }
        let path = self.checked(Polyline::straight(
            points.map(|point| plane.project(point)).collect(),
            false,
        ))?;
        self.marks.paths.push(path);
        Ok(())
    }

    fn measure(&mut self, points: impl Iterator<Item = DVec3>) {
        let grow = |(low, high): (DVec3, DVec3), point| (low.min(point), high.max(point));
        let (low, high) = points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), grow);
        self.size = self.size.max(high - low);
    }

    fn checked(&mut self, path: Polyline) -> Result<Polyline> {
        limits::check_coordinates(path.vertices.as_flattened())?;
        self.vertex_count += path.vertices.len() as u64;
        Ok(path)
    }
}

//! From an entity's own axes to the world's, and from there to the plane of the section.

use glam::{DAffine3, DVec3};

use super::records::Record;
use crate::drawing::{Point, Polyline};
use crate::error::{Error, Result};

/// An axis that leaves a plane by less than this slope lies in it.
const LEVEL: f64 = 1e-6;

/// The axes of an entity that has an extrusion direction, by DXF's arbitrary axis rule.
pub(super) fn own_axes(record: &Record) -> Result<DAffine3> {
    const NEAR_POLE: f64 = 1.0 / 64.0;
    let z = record.vector(210, DVec3::Z)?.normalize_or(DVec3::Z);
    let across = if z.truncate().abs().max_element() < NEAR_POLE {
        DVec3::Y
    } else {
        DVec3::Z
    };
    let x = across.cross(z).normalize();
    Ok(DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO))
}

/// A turn about z.
pub(super) fn turn(degrees: f64) -> DAffine3 {
    let [cos, sin] = direction(degrees);
    DAffine3::from_cols(
        DVec3::new(cos, sin, 0.0),
        DVec3::new(-sin, cos, 0.0),
        DVec3::Z,
        DVec3::ZERO,
    )
}

/// The unit vector at an angle, exact along the axes.
pub(super) fn direction(degrees: f64) -> Point {
    let (sin, cos) = degrees.to_radians().sin_cos();
    if degrees % 90.0 == 0.0 {
        [cos.round() + 0.0, sin.round() + 0.0]
    } else {
        [cos, sin]
    }
}

pub(super) fn lifted([x, y]: Point) -> DVec3 {
    DVec3::new(x, y, 0.0)
}

/// The plane of the world in which the model is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Plane {
    Xy,
    Xz,
}

impl Plane {
    pub(super) fn project(self, point: DVec3) -> Point {
        match self {
            Self::Xy => [point.x, point.y],
            Self::Xz => [point.x, point.z],
        }
    }

    /// The coordinate that is dropped.
    pub(super) fn depth(self, point: DVec3) -> f64 {
        match self {
            Self::Xy => point.z,
            Self::Xz => point.y,
        }
    }

    /// Refuses a path in its own axes that is tilted out of this plane.
    pub(super) fn check_holds(self, path: &Polyline, to_world: DAffine3, kind: &str) -> Result<()> {
        let is_level = |vector: DVec3| {
            let vector = to_world.transform_vector3(vector);
            self.depth(vector).abs() <= LEVEL * vector.length()
        };
        let runs_level = || {
            path.segments()
                .all(|it| is_level(lifted(it.end) - lifted(it.start)))
        };
        if (is_level(DVec3::X) && is_level(DVec3::Y)) || (!path.has_arcs() && runs_level()) {
            return Ok(());
        }
        let name = if self == Self::Xy { "x-y" } else { "x-z" };
        Err(Error::new(
            format!("this {kind} does not lie in the {name} plane"),
            "draw the whole section in the world's x-y plane or in its x-z plane, or flatten it there",
        ))
    }

    /// Whether a transform makes ellipses of arcs.
    pub(super) fn distorts(self, to_world: DAffine3) -> bool {
        let [x, y] = [to_world.x_axis, to_world.y_axis].map(|axis| lifted(self.project(axis)));
        (x.length_squared() - y.length_squared()).abs() + x.dot(y).abs() > 1e-9 * x.length_squared()
    }

    /// A path in its own axes, as it shows in this plane. Its arcs must not be distorted.
    pub(super) fn place(self, mut path: Polyline, to_world: DAffine3) -> Polyline {
        for vertex in &mut path.vertices {
            *vertex = self.project(to_world.transform_point3(lifted(*vertex)));
        }
        let [x, y] = [to_world.x_axis, to_world.y_axis].map(|axis| self.project(axis));
        if x[0] * y[1] < x[1] * y[0] {
            path.bulges
                .iter_mut()
                .for_each(|bulge| *bulge = 0.0 - *bulge);
        }
        path
    }
}

/// How far entities reach in y, and how far those that stand upright reach in z.
#[derive(Clone, Copy, Default)]
pub(super) struct Spread {
    y: f64,
    z: f64,
}

impl Spread {
    pub(super) fn add(&mut self, size: DVec3) {
        const UPRIGHT: f64 = 0.01;
        let rounding = LEVEL * size.x;
        if size.z > rounding && size.y < UPRIGHT * size.z {
            self.z += size.z;
        } else if size.y > rounding {
            self.y += size.y;
        }
    }

    /// The plane that most of them lie in. Lines along x lie in both.
    pub(super) fn plane(self) -> Option<Plane> {
        (self.y + self.z > 0.0).then_some(if self.z > self.y {
            Plane::Xz
        } else {
            Plane::Xy
        })
    }
}

//! Plane transforms: of a block that is inserted, and of an entity seen from behind.

use super::records::Record;
use crate::drawing::{Point, Polyline};
use crate::error::{Error, Result};

/// Where the x and y axes and the origin go.
#[derive(Clone, Copy)]
pub(super) struct Transform {
    x: Point,
    y: Point,
    origin: Point,
}

impl Transform {
    pub(super) const IDENTITY: Self = Self::scale(1.0, 1.0);

    pub(super) const fn scale(x: f64, y: f64) -> Self {
        Self {
            x: [x, 0.0],
            y: [0.0, y],
            origin: [0.0; 2],
        }
    }

    pub(super) fn shift(origin: Point) -> Self {
        Self {
            origin,
            ..Self::IDENTITY
        }
    }

    pub(super) fn turn(degrees: f64) -> Self {
        let [cos, sin] = direction(degrees);
        Self {
            x: [cos, sin],
            y: [-sin, cos],
            origin: [0.0; 2],
        }
    }

    /// From an entity's own coordinates to the world's. With the extrusion along -z, DXF's
    /// arbitrary axis rule makes the entity's x the world's -x.
    pub(super) fn of_extrusion(record: &Record) -> Result<Self> {
        let [x, y, z] = [
            record.real(210, 0.0)?,
            record.real(220, 0.0)?,
            record.real(230, 1.0)?,
        ];
        if x.hypot(y) > 1e-6 * z.abs() {
            return Err(Error::new(
                format!("this {} does not lie in the x-y plane", record.kind),
                "draw the section in the world's x-y plane, or flatten it there",
            ));
        }
        Ok(Self::scale(if z < 0.0 { -1.0 } else { 1.0 }, 1.0))
    }

    fn vector(self, [x, y]: Point) -> Point {
        [0, 1].map(|i| x * self.x[i] + y * self.y[i])
    }

    fn point(self, point: Point) -> Point {
        let moved = self.vector(point);
        [0, 1].map(|i| self.origin[i] + moved[i])
    }

    /// `inner` first, and then this.
    pub(super) fn after(self, inner: Self) -> Self {
        Self {
            x: self.vector(inner.x),
            y: self.vector(inner.y),
            origin: self.point(inner.origin),
        }
    }

    /// Whether it makes an ellipse of an arc of this path.
    pub(super) fn distorts(self, path: &Polyline) -> bool {
        let dot = |a: Point, b: Point| a[0] * b[0] + a[1] * b[1];
        let (xx, yy, xy) = (
            dot(self.x, self.x),
            dot(self.y, self.y),
            dot(self.x, self.y),
        );
        (xx - yy).abs() + xy.abs() > 1e-9 * xx && path.bulges.iter().any(|&bulge| bulge != 0.0)
    }

    pub(super) fn apply(self, mut path: Polyline) -> Polyline {
        path.vertices
            .iter_mut()
            .for_each(|vertex| *vertex = self.point(*vertex));
        if self.x[0] * self.y[1] < self.x[1] * self.y[0] {
            path.bulges
                .iter_mut()
                .for_each(|bulge| *bulge = 0.0 - *bulge);
        }
        path
    }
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

//! The local changes that refinement is made of. They leave the fans' starts out of date.

use crate::seam::NO_SEAM;
use crate::{Mesh, Point, Side};

/// What lies beyond a side, remembered while its triangle is rebuilt.
#[derive(Clone, Copy)]
struct Beyond {
    twin: Side,
    seam: u32,
}

impl Mesh {
    pub(crate) fn add_point(&mut self, point: Point) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    fn add_triangle(&mut self, like: usize) -> usize {
        self.triangles.push(self.triangles[like]);
        self.zones.push(self.zones[like]);
        self.twins.extend([Side::NONE; 3]);
        self.seams.extend([NO_SEAM; 3]);
        self.triangles.len() - 1
    }

    fn beyond(&self, side: Side) -> Beyond {
        Beyond {
            twin: self.twins[side.index()],
            seam: self.seams[side.index()],
        }
    }

    pub(crate) fn join(&mut self, side: Side, twin: Side, seam: u32) {
        self.twins[side.index()] = twin;
        if let Some(twin) = twin.some() {
            self.twins[twin.index()] = side;
        }
        self.set_seam(side, seam);
    }

    fn set_start(&mut self, side: Side, vertex: u32) {
        self.triangles.as_flattened_mut()[side.index()] = vertex;
    }

    /// Cuts the triangle of `side` in two at a vertex on that side, which becomes the first half.
    /// Gives the second half. Neither half has its twin yet.
    fn split_face(&mut self, side: Side, vertex: u32) -> Side {
        let added = Side::new(self.add_triangle(side.triangle()), side.corner());
        let moved = self.beyond(side.next());
        self.set_start(side.next(), vertex);
        self.set_start(added, vertex);
        self.join(added.next(), moved.twin, moved.seam);
        self.join(side.next(), added.previous(), NO_SEAM);
        added
    }

    /// Adds a vertex on the edge of a side. Gives the sides that face it.
    pub(crate) fn split_side(&mut self, side: Side, point: Point) -> Vec<Side> {
        let Beyond { twin, seam } = self.beyond(side);
        let shared = self.neighbour(side).is_some();
        let vertex = self.add_point(point);
        let second = self.split_face(side, vertex);
        let mut facing = vec![side.previous(), second.next()];
        if twin == Side::NONE {
            self.join(second, twin, seam);
        } else {
            let vertex = if shared {
                vertex
            } else {
                self.add_point(point)
            };
            let twin_second = self.split_face(twin, vertex);
            self.join(side, twin_second, seam);
            self.join(second, twin, seam);
            facing.extend([twin.previous(), twin_second.next()]);
        }
        facing
    }

    /// Adds a vertex inside a triangle. Gives the sides that face it.
    pub(crate) fn split_triangle(&mut self, triangle: usize, point: Point) -> Vec<Side> {
        let vertex = self.add_point(point);
        let old = self.triangles[triangle];
        let outer = Side::of(triangle).map(|side| self.beyond(side));
        let parts = [
            triangle,
            self.add_triangle(triangle),
            self.add_triangle(triangle),
        ];
        for corner in 0..3 {
            let next = (corner + 1) % 3;
            self.triangles[parts[corner]] = [old[corner], old[next], vertex];
            self.join(
                Side::new(parts[corner], 0),
                outer[corner].twin,
                outer[corner].seam,
            );
            self.join(
                Side::new(parts[corner], 1),
                Side::new(parts[next], 2),
                NO_SEAM,
            );
        }
        parts.map(|part| Side::new(part, 0)).to_vec()
    }

    /// Swaps the diagonal between two triangles. Gives the four sides around them, first the two that were beyond `side`.
    pub(crate) fn flip(&mut self, side: Side, twin: Side) -> [Side; 4] {
        let (near, far) = (
            self.start(side.previous()) as u32,
            self.start(twin.previous()) as u32,
        );
        let (side_next, twin_next) = (self.beyond(side.next()), self.beyond(twin.next()));
        self.set_start(side.next(), far);
        self.set_start(twin.next(), near);
        self.join(side, twin_next.twin, twin_next.seam);
        self.join(twin, side_next.twin, side_next.seam);
        self.join(side.next(), twin.next(), NO_SEAM);
        [side, twin.previous(), twin, side.previous()]
    }

    /// Puts vertices at those of the points that lie within a seam. Call [`Mesh::slit`] afterwards.
    pub fn split_at(&mut self, points: &[Point], tolerance: f64) {
        let mut seams: Vec<Side> = self.seam_sides().collect();
        for &point in points {
            let within = |&side: &Side| {
                let curve = self.curve(side);
                let clearance = point.distance(curve.from).min(point.distance(curve.to));
                clearance > tolerance && curve.distance(point) <= tolerance.min(0.1 * clearance)
            };
            if let Some(side) = seams.iter().copied().find(within) {
                self.split_side(side, self.curve(side).nearest(point));
                seams = self.seam_sides().collect();
            }
        }
    }
}

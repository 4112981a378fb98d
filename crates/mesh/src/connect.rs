//! Building a mesh from bare triangles.

use rayon::prelude::*;

use crate::seam::{NO_SEAM, Seam};
use crate::{Error, Mesh, Point, Side};

impl Mesh {
    /// Connects anticlockwise triangles, all in zone 0.
    ///
    /// They keep their numbers, so that they can be given zones and labels, until [`Mesh::renumber`].
    pub fn from_triangles(points: Vec<Point>, triangles: Vec<[u32; 3]>) -> Result<Self, Error> {
        let count = triangles.len();
        if count == 0 {
            return Err(Error::Empty);
        }
        let mut mesh = Self {
            points,
            triangles,
            zones: Vec::new(),
            twins: Vec::new(),
            seams: vec![NO_SEAM; 3 * count],
            seam_kinds: vec![Seam::default()],
            fan_starts: Vec::new(),
            metrics: Vec::new(),
            halvings: 0,
        };
        mesh.twins = mesh.find_twins()?;
        mesh.set_zones(vec![0; count]);
        Ok(mesh)
    }

    fn find_twins(&self) -> Result<Vec<Side>, Error> {
        let mut edges: Vec<(u64, Side)> = (0..self.seams.len() as u32)
            .into_par_iter()
            .map(Side)
            .map(|side| {
                let (start, end) = (self.start(side) as u64, self.end(side) as u64);
                (start.min(end) << 32 | start.max(end), side)
            })
            .collect();
        edges.par_sort_unstable();
        let mut twins = vec![Side::NONE; edges.len()];
        for edge in edges.chunk_by(|a, b| a.0 == b.0) {
            match *edge {
                [_] => {}
                [(_, first), (_, second)] if self.start(first) == self.end(second) => {
                    twins[first.index()] = second;
                    twins[second.index()] = first;
                }
                _ => return Err(Error::Overlap(self.covered_twice(edge))),
            }
        }
        Ok(twins)
    }

    /// A point inside two triangles that lie on the same side of one edge.
    fn covered_twice(&self, edge: &[(u64, Side)]) -> Point {
        let sides: Vec<Side> = edge.iter().map(|&(_, side)| side).collect();
        let (along, against): (Vec<Side>, Vec<Side>) = sides
            .iter()
            .partition(|&&side| self.start(side) == self.start(sides[0]));
        let same_way = if along.len() > 1 { along } else { against };
        self.common_point([same_way[0].triangle(), same_way[1].triangle()])
    }

    /// The same mesh without some triangles. Their edges become outline.
    pub fn without(mut self, remove: impl Fn(&Self, usize) -> bool) -> Result<Self, Error> {
        let kept: Vec<u32> = (0..self.triangle_count())
            .filter(|&triangle| !remove(&self, triangle))
            .map(|t| t as u32)
            .collect();
        if kept.is_empty() {
            return Err(Error::Empty);
        }
        self.keep_triangles(&kept);
        let zones = std::mem::take(&mut self.zones);
        self.set_zones(zones);
        self.part_fans();
        self.renumber();
        Ok(self)
    }

    /// Makes `origin` the origin of coordinates.
    pub fn shift_origin(&mut self, origin: Point) {
        self.points.iter_mut().for_each(|point| *point -= origin);
        for arc in self
            .seam_kinds
            .iter_mut()
            .filter_map(|seam| seam.arc.as_mut())
        {
            arc.center -= origin;
        }
    }
}

//! Slits: lines with no width and separate vertices on each face.

use std::collections::HashMap;

use crate::trace::key;
use crate::{Mesh, Side};

impl Mesh {
    /// Cuts the mesh open along the lines whose labels are chosen, and renumbers its vertices.
    ///
    /// Parts that touch in a single point come apart too. Where the chosen lines are open
    /// already, their two faces become twins.
    pub fn slit(&mut self, chosen: impl Fn(u32) -> bool) {
        for seam in &mut self.seam_kinds {
            seam.slit = seam.labels.iter().any(|&label| chosen(label));
        }
        self.pair_open_faces();
        self.part_fans();
        self.open_short_slits();
        self.number_vertices();
    }

    fn pair_open_faces(&mut self) {
        let outline: Vec<Side> = self
            .seam_sides()
            .filter(|&side| self.twin(side).is_none())
            .collect();
        let by_ends: HashMap<_, Side> = outline
            .iter()
            .map(|&side| (self.ends(side).map(key), side))
            .collect();
        for side in outline {
            let [from, to] = self.ends(side).map(key);
            if self.seam(side).is_some_and(|seam| seam.slit)
                && self.twin(side).is_none()
                && let Some(&twin) = by_ends.get(&[to, from])
                && self.twin(twin).is_none()
            {
                self.join(side, twin, self.seams[side.index()]);
            }
        }
    }

    /// Gives each fan of triangles around a point its own vertex.
    pub(crate) fn part_fans(&mut self) {
        let mut taken = vec![false; self.points.len()];
        let starts: Vec<Side> = self
            .seam_sides()
            .filter(|&side| self.neighbour(side).is_none())
            .collect();
        for first in starts {
            let vertex = self.start(first);
            if std::mem::replace(&mut taken[vertex], true) {
                let copy = self.add_point(self.points[vertex]);
                for side in self.fan_from(first).collect::<Vec<_>>() {
                    self.triangles.as_flattened_mut()[side.index()] = copy;
                }
            }
        }
    }

    /// A buried slit of one edge has two tips and no vertex of its own, so nothing would part there.
    fn open_short_slits(&mut self) {
        let is_shut = |mesh: &Self, side| {
            mesh.neighbour(side).is_none()
                && mesh.twin(side).is_some_and(|twin| {
                    mesh.start(twin) == mesh.end(side) && mesh.end(twin) == mesh.start(side)
                })
        };
        // A split moves only a side of its own triangles, to a new triangle at the end.
        let mut side = Side(0);
        while side.index() < self.twins.len() {
            if is_shut(self, side) {
                self.split_side(side, self.midpoint(side));
            }
            side.0 += 1;
        }
    }

    /// For each triangle, the number of the piece that it is in. `joins` says which slits hold together.
    pub fn pieces(&self, joins: impl Fn(Side) -> bool) -> Vec<u32> {
        let mut pieces = vec![u32::MAX; self.triangle_count()];
        let mut count = 0;
        let mut stack = Vec::new();
        for seed in 0..pieces.len() {
            if pieces[seed] != u32::MAX {
                continue;
            }
            pieces[seed] = count;
            stack.push(seed);
            while let Some(triangle) = stack.pop() {
                for side in Side::of(triangle) {
                    let across = self
                        .neighbour(side)
                        .or_else(|| self.twin(side).filter(|_| joins(side)));
                    if let Some(next) = across
                        .map(Side::triangle)
                        .filter(|&next| pieces[next] == u32::MAX)
                    {
                        pieces[next] = count;
                        stack.push(next);
                    }
                }
            }
            count += 1;
        }
        pieces
    }
}

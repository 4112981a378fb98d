//! Numbering along a Hilbert curve, so that neighbours lie close in memory.

use rayon::prelude::*;

use crate::{Mesh, Side};

impl Mesh {
    /// Numbers triangles and vertices along the curve.
    pub fn renumber(&mut self) {
        let bounds = self.bounds();
        let scale = f64::from(u32::MAX) / bounds.size().max_element();
        let mut keyed: Vec<(u64, u32)> = (0..self.triangle_count())
            .into_par_iter()
            .map(|triangle| {
                let cell = (self.centroid(triangle) - bounds.min) * scale;
                (
                    fast_hilbert::xy2h(cell.x as u32, cell.y as u32, 32),
                    triangle as u32,
                )
            })
            .collect();
        keyed.par_sort_unstable();
        let order: Vec<u32> = keyed.into_iter().map(|(_, triangle)| triangle).collect();
        self.keep_triangles(&order);
        self.number_vertices();
    }

    /// Keeps the listed triangles, in that order.
    pub(crate) fn keep_triangles(&mut self, order: &[u32]) {
        let mut position = vec![u32::MAX; self.triangle_count()];
        for (new, &old) in order.iter().enumerate() {
            position[old as usize] = new as u32;
        }
        let moved = |side: Side| match side.some().map(|side| position[side.triangle()]) {
            None | Some(u32::MAX) => Side::NONE,
            Some(triangle) => Side::new(triangle as usize, side.corner()),
        };
        let twins: Vec<[Side; 3]> = order
            .par_iter()
            .map(|&old| Side::of(old as usize).map(|side| moved(self.twins[side.index()])))
            .collect();
        let seams: Vec<[u32; 3]> = order
            .par_iter()
            .map(|&old| Side::of(old as usize).map(|side| self.seams[side.index()]))
            .collect();
        self.twins = twins.into_flattened();
        self.seams = seams.into_flattened();
        self.triangles = order
            .par_iter()
            .map(|&old| self.triangles[old as usize])
            .collect();
        self.zones = order
            .par_iter()
            .map(|&old| self.zones[old as usize])
            .collect();
    }

    /// Numbers the vertices as the triangles first meet them, and finds where their fans start.
    pub(crate) fn number_vertices(&mut self) {
        let mut numbers = vec![u32::MAX; self.points.len()];
        let mut points = Vec::with_capacity(self.points.len());
        let mut fan_starts = Vec::with_capacity(self.points.len());
        for (index, vertex) in self.triangles.as_flattened_mut().iter_mut().enumerate() {
            let number = &mut numbers[*vertex as usize];
            if *number == u32::MAX {
                *number = points.len() as u32;
                points.push(self.points[*vertex as usize]);
                fan_starts.push(Side(index as u32));
            }
            *vertex = *number;
        }
        for side in self
            .seam_sides()
            .filter(|&side| self.neighbour(side).is_none())
        {
            fan_starts[self.start(side)] = side;
        }
        self.points = points;
        self.fan_starts = fan_starts;
        self.halvings = 0;
    }

    /// Numbers the edges from the count of vertices on. Gives each side's number, and each edge's own side.
    pub fn number_edges(&self) -> (Vec<u32>, Vec<Side>) {
        let mut numbers = Vec::with_capacity(self.twins.len());
        let mut owners = Vec::with_capacity(self.points.len() + self.triangle_count());
        for side in self.sides() {
            match self.neighbour(side) {
                Some(twin) if twin < side => numbers.push(numbers[twin.index()]),
                _ => {
                    numbers.push((self.points.len() + owners.len()) as u32);
                    owners.push(side);
                }
            }
        }
        (numbers, owners)
    }
}

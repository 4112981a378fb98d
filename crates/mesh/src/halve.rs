use rayon::prelude::*;

use crate::seam::NO_SEAM;
use crate::{Mesh, Side};

impl Mesh {
    /// The mesh with every edge halved. Triangle `t` becomes triangles `4t` to `4t + 3`.
    pub fn halved(&self) -> Self {
        let (middles, owners) = self.number_edges();
        let mut points = self.points.clone();
        points.par_extend(owners.par_iter().map(|&side| self.midpoint(side)));
        let parents = || (0..self.triangle_count()).into_par_iter();

        // Child k keeps corner k, and child 3 is the one in the middle.
        let triangles: Vec<[[u32; 3]; 4]> = parents()
            .map(|parent| {
                let [a, b, c] = self.triangles[parent];
                let [ab, bc, ca] = Side::of(parent).map(|side| middles[side.index()]);
                [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
            })
            .collect();
        let twins: Vec<[[Side; 3]; 4]> = parents()
            .map(|parent| self.twins_of_children(parent))
            .collect();
        let seams: Vec<[[u32; 3]; 4]> = parents()
            .map(|parent| {
                let [ab, bc, ca] = Side::of(parent).map(|side| self.seams[side.index()]);
                [
                    [ab, NO_SEAM, ca],
                    [bc, NO_SEAM, ab],
                    [ca, NO_SEAM, bc],
                    [NO_SEAM; 3],
                ]
            })
            .collect();
        let zones: Vec<[u32; 4]> = self.zones.par_iter().map(|&zone| [zone; 4]).collect();

        let mut mesh = Self {
            points,
            triangles: triangles.into_flattened(),
            zones: zones.into_flattened(),
            twins: twins.into_flattened().into_flattened(),
            seams: seams.into_flattened().into_flattened(),
            seam_kinds: self.seam_kinds.clone(),
            fan_starts: Vec::new(),
            metrics: self.metrics.clone(),
            halvings: 0,
        };
        mesh.number_vertices();
        mesh.halvings = self.halvings + 1;
        mesh
    }

    /// For each vertex, the halving that added it (0 for none) and the ends of the edge that it halved.
    /// It is empty unless the last thing done to the mesh was halving. It is also empty if there are
    /// very flat triangles: multigrid must coarsen those across only, and undoing a halving does not.
    pub fn lineage(&self) -> Vec<(u8, [u32; 2])> {
        // The descendants of one triangle all have its shape.
        let mut shapes = (0..self.triangle_count()).step_by(1 << (2 * self.halvings));
        if self.halvings == 0 || shapes.any(|triangle| self.is_very_flat(triangle)) {
            return Vec::new();
        }
        let mut lineage = vec![(0, [0; 2]); self.points.len()];
        // A child keeps its parent's corner first, so the finest triangles spell out all their ancestors.
        let corner = |depth: u8, triangle: usize, corner: usize| match depth {
            0 => self.triangles[triangle][corner],
            _ => self.triangles[(4 * triangle + corner) << (2 * (depth - 1))][0],
        };
        for depth in 1..=self.halvings {
            for side in (0..self.triangle_count() >> (2 * depth)).flat_map(Side::of) {
                let (parent, middle) = (
                    side.triangle(),
                    corner(depth - 1, 4 * side.triangle() + side.corner(), 1),
                );
                lineage[middle as usize] = (
                    self.halvings + 1 - depth,
                    [side, side.next()].map(|side| corner(depth, parent, side.corner())),
                );
            }
        }
        lineage
    }

    fn twins_of_children(&self, parent: usize) -> [[Side; 3]; 4] {
        let child = |side: Side, corner| Side::new(4 * side.triangle() + side.corner(), corner);
        let [first, second, third] = Side::of(parent).map(|side| {
            [
                self.twin(side)
                    .map_or(Side::NONE, |twin| child(twin.next(), 2)),
                Side::new(4 * parent + 3, side.previous().corner()),
                self.twin(side.previous())
                    .map_or(Side::NONE, |twin| child(twin, 0)),
            ]
        });
        [
            first,
            second,
            third,
            Side::of(parent).map(|side| child(side.next(), 1)),
        ]
    }
}

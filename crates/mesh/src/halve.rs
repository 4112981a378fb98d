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
        };
        mesh.number_vertices();
        mesh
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

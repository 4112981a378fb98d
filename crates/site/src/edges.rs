use std::collections::HashMap;

use phreatic_mesh::{Mesh, Side};

/// The sides of a file's edges, by their two nodes in rising order.
pub(crate) struct Edges(HashMap<[u32; 2], Side>);

impl Edges {
    /// Finds the edges between the listed nodes, while the mesh still has the file's numbers.
    pub(crate) fn between(mesh: &Mesh, nodes: impl IntoIterator<Item = u32>) -> Self {
        let mut is_listed = vec![false; mesh.points().len()];
        nodes
            .into_iter()
            .for_each(|node| is_listed[node as usize] = true);
        let sides = mesh
            .sides()
            .filter(|&side| is_listed[mesh.start(side)] && is_listed[mesh.end(side)]);
        Self(
            sides
                .map(|side| {
                    (
                        rising([mesh.start(side) as u32, mesh.end(side) as u32]),
                        side,
                    )
                })
                .collect(),
        )
    }

    pub(crate) fn side(&self, edge: [u32; 2]) -> Option<Side> {
        self.0.get(&rising(edge)).copied()
    }
}

pub(crate) fn rising([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

//! From the positions of nodes in a file to those among the nodes that triangles use.

/// Stands in a node map for a node that no triangle uses.
pub(super) const UNUSED: u32 = u32::MAX;

/// The new index of each of the file's nodes.
pub(crate) struct Renumbering(pub(super) Vec<u32>);

impl Renumbering {
    pub(super) fn keeping(used: &[bool]) -> Self {
        let mut count = 0;
        let index = |&used: &bool| {
            count += u32::from(used);
            if used { count - 1 } else { UNUSED }
        };
        Self(used.iter().map(index).collect())
    }

    /// The index in [`MeshFile::nodes`], if a triangle uses the node.
    pub(crate) fn get(&self, node: u32) -> Option<u32> {
        Some(self.0[node as usize]).filter(|&index| index != UNUSED)
    }
}

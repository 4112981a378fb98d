//! Notices a file that holds only one part of a mesh that was saved as several.

use std::collections::HashSet;

use crate::error::{Error, Result};

const MEND: &str = "save the whole mesh in one file, with Mesh.PartitionSplitMeshFiles = 0";

#[derive(Default)]
pub(super) struct Partitions {
    /// Version 4 lists the surfaces of all partitions. These have had no elements yet.
    pub(super) awaited_surfaces: HashSet<i64>,
    /// Version 2 only says which partition each element is in.
    pub(super) seen: HashSet<i64>,
}

impl Partitions {
    pub(super) fn check(&self, warnings: &mut Vec<String>) -> Result<()> {
        if !self.awaited_surfaces.is_empty() {
            return Err(Error::new(
                "the file holds only some of the mesh's partitions",
                MEND,
            ));
        }
        if self.seen.len() == 1 {
            warnings.push(format!(
                "the file holds a single partition; if there are others, {MEND}"
            ));
        }
        Ok(())
    }
}

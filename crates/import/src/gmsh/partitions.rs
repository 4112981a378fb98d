//! Partitioned meshes: their groups, and a file that holds only one part of the mesh.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::error::{Error, Result};
use crate::mesh::GroupKey;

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

/// Gmsh may put cells in groups such as `_part{2}_physical{7}_dim{1}`, in place of the user's
/// group 7. This gives the user's group, if any, for each of those.
pub(super) fn wholes(names: &BTreeMap<GroupKey, String>) -> HashMap<GroupKey, Option<i64>> {
    let whole = |name: &str| {
        let (partitions, rest) = name.strip_prefix("_part{")?.split_once("}_physical{")?;
        let number = rest
            .split_once("}_dim{")?
            .0
            .parse::<i64>()
            .ok()?
            .checked_abs()?;
        // A seam between partitions has the number of what it cuts, which is of another dimension.
        let is_seam = partitions.contains(',');
        Some((number != 0 && !is_seam).then_some(number))
    };
    names
        .iter()
        .filter_map(|(&key, name)| Some((key, whole(name)?)))
        .collect()
}

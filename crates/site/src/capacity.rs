//! How large a mesh the memory has room for. The figures are measured peaks of address space.

use crate::Problem;

/// Bytes for each node of linear and of quadratic elements, in a solve by multigrid.
const MULTIGRID_BYTES: [f64; 2] = [450.0, 1_750.0];
/// The same in a solve by sparse LU, on a mesh of [`MEASURED_NODES`].
const FACTORED_BYTES: [f64; 2] = [2_000.0, 9_900.0];
/// Beyond this, the factors grow as n log n.
const MEASURED_NODES: [f64; 2] = [130_000.0, 33_000.0];
/// An adaptive run also holds its last field, its next mesh and its error estimates.
const ADAPTIVE_FACTOR: [f64; 2] = [2.0, 1.35];
/// The rest is for what the allocator wastes.
const USABLE_SHARE: f64 = 0.9;
/// The allocator has at least this much in reserve, which counts as taken.
const LEAST_BYTES: u64 = 16 << 20;

impl Problem {
    /// The most vertices that a mesh of this run may have, in the memory that was free at its start.
    ///
    /// It stays the same through the run, and is `usize::MAX` where the system tells of no limit.
    pub fn nodes_that_fit(&self) -> usize {
        self.free_bytes().map_or(usize::MAX, |bytes| {
            // No mesh that fits has more nodes than the first guess, nor costs more for each.
            let guess = bytes as f64 / self.bytes_per_node(0.0);
            (bytes as f64 / self.bytes_per_node(guess)) as usize
        })
    }

    /// The bytes that a run on so many vertices needs, and those that are free, if they are too few.
    pub(crate) fn lack_of_memory(&self, nodes: f64) -> Option<[f64; 2]> {
        let (free, fitting) = (self.free_bytes()? as f64, self.nodes_that_fit() as f64);
        (nodes > fitting).then(|| [free * nodes / fitting, free])
    }

    fn free_bytes(&self) -> Option<u64> {
        self.memory.map(|bytes| bytes.max(LEAST_BYTES))
    }

    fn bytes_per_node(&self, nodes: f64) -> f64 {
        let degree = usize::from(self.order() == 2 && !self.drains);
        let factored = FACTORED_BYTES[degree] * nodes.log(MEASURED_NODES[degree]).max(1.0);
        let bytes = if self.is_adaptive() {
            ADAPTIVE_FACTOR[degree] * factored
        } else if self.is_plan() || self.drains {
            factored
        } else {
            MULTIGRID_BYTES[degree]
        };
        bytes / USABLE_SHARE
    }
}

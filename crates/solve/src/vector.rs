//! Vectors that threads share, and sums that do not depend on the number of threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

/// Rows that one thread handles at a time.
pub(crate) const BLOCK: usize = 2048;

/// Adds the blocks' results in their own order, whichever thread made them.
pub(crate) fn ordered_sum<T: Send + std::iter::Sum>(
    blocks: impl IndexedParallelIterator<Item = T>,
) -> T {
    blocks.collect::<Vec<_>>().into_iter().sum()
}

/// A number that one thread may write while others hold the same vector.
///
/// Relaxed atomics compile to plain moves. Callers never read and write one at the same time.
#[derive(Default)]
pub(crate) struct Shared(AtomicU64);

impl Shared {
    pub(crate) fn zeros(len: usize) -> Vec<Self> {
        tabulate(len, |_| Self::default())
    }

    #[inline]
    pub(crate) fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }

    #[inline]
    pub(crate) fn set(&self, value: f64) {
        self.0.store(value.to_bits(), Relaxed);
    }
}

/// The vector whose entries are `entry(0)`, `entry(1)` and so on.
pub(crate) fn tabulate<T: Send>(len: usize, entry: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    tabulate_with(len, || (), |(), row| entry(row))
}

/// The same, with a workspace that must not affect the entries.
pub(crate) fn tabulate_with<W, T: Send>(
    len: usize,
    workspace: impl Fn() -> W + Sync + Send,
    entry: impl Fn(&mut W, usize) -> T + Sync + Send,
) -> Vec<T> {
    (0..len)
        .into_par_iter()
        .with_min_len(BLOCK * blocks_per_job(len))
        .map_init(workspace, entry)
        .collect()
}

/// Few jobs, because each may allocate a workspace as long as the whole vector.
pub(crate) fn blocks_per_job(len: usize) -> usize {
    (len / (4 * BLOCK * rayon::current_num_threads())).max(1)
}

/// The rows of one block.
pub(crate) fn block_rows(block: usize, len: usize) -> std::ops::Range<usize> {
    block * BLOCK..len.min((block + 1) * BLOCK)
}

/// Maps the rows of each block. The workspace is reused, so it must not affect the results.
pub(crate) fn map_blocks<W, T: Send, C: FromParallelIterator<T>>(
    len: usize,
    workspace: impl Fn() -> W + Sync + Send,
    map: impl Fn(&mut W, std::ops::Range<usize>) -> T + Sync + Send,
) -> C {
    let blocks = (0..len.div_ceil(BLOCK))
        .into_par_iter()
        .with_min_len(blocks_per_job(len));
    blocks
        .map_init(workspace, |workspace, block| {
            map(workspace, block_rows(block, len))
        })
        .collect()
}

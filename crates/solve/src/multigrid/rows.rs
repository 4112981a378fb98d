//! Single-precision sparse rows, kept in blocks so that threads can build them independently.

use rayon::prelude::*;

use crate::vector::{BLOCK, map_blocks};

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) column: u32,
    pub(super) value: f32,
}

impl Entry {
    pub(super) fn new(column: usize, value: f64) -> Self {
        Self {
            column: column as u32,
            value: value as f32,
        }
    }

    #[inline]
    pub(super) fn get(&self) -> (usize, f64) {
        (self.column as usize, f64::from(self.value))
    }
}

pub(super) struct Block {
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

/// A sparse matrix whose columns come in no particular order.
pub(super) struct Rows(Vec<Block>);

impl Rows {
    /// Calls `fill` to append the entries of each row. The workspace must not affect the result.
    pub(super) fn build_with<W>(
        len: usize,
        workspace: impl Fn() -> W + Sync,
        fill: impl Fn(&mut W, usize, &mut Vec<Entry>) + Sync,
    ) -> Self {
        Self(map_blocks(
            len,
            || (workspace(), Vec::new()),
            |(workspace, entries), rows| {
                let mut starts = Vec::with_capacity(rows.len() + 1);
                starts.push(0);
                entries.clear();
                for row in rows {
                    fill(workspace, row, entries);
                    starts.push(entries.len() as u32);
                }
                Block {
                    starts,
                    entries: entries.clone(),
                }
            },
        ))
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> &[Entry] {
        self.0[row / BLOCK].row(row)
    }

    /// Gives the blocks away, so that each is freed as soon as it has been used.
    pub(super) fn into_blocks(self) -> impl IndexedParallelIterator<Item = Block> {
        self.0.into_par_iter()
    }

    /// The transpose of the matrix with these rows, without its zeros.
    pub(super) fn transpose<'a>(
        rows: usize,
        columns: usize,
        row: impl Fn(usize) -> &'a [Entry] + Sync,
    ) -> Self {
        let count = columns.div_ceil(BLOCK);
        let sent: Vec<_> = map_blocks(rows, Vec::new, |moved, rows| {
            let mut kept = 0;
            for source in rows {
                let entries = row(source);
                moved.resize(moved.len().max(kept + entries.len()), Moved::default());
                for &Entry { column, value } in entries {
                    moved[kept] = (
                        column,
                        Entry {
                            column: source as u32,
                            value,
                        },
                    );
                    kept += usize::from(value != 0.0);
                }
            }
            parcels(&moved[..kept], count)
        });
        let mut received = vec![Vec::new(); count];
        for (target, parcel) in sent.into_iter().flatten() {
            received[target].push(parcel);
        }
        Self(received.into_par_iter().map(Block::gather).collect())
    }
}

/// A transposed entry, with its new row.
type Moved = (u32, Entry);

/// Groups entries by the block that they go to.
fn parcels(moved: &[Moved], blocks: usize) -> Vec<(usize, Vec<Moved>)> {
    let block = |&(row, _): &Moved| row as usize / BLOCK;
    let mut parcels = vec![Vec::new(); blocks];
    for run in moved.chunk_by(|a, b| block(a) == block(b)) {
        parcels[block(&run[0])].extend_from_slice(run);
    }
    parcels
        .into_iter()
        .enumerate()
        .filter(|(_, parcel)| !parcel.is_empty())
        .collect()
}

impl Block {
    #[inline]
    pub(super) fn row(&self, row: usize) -> &[Entry] {
        let row = row % BLOCK;
        &self.entries[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    fn gather(parcels: Vec<Vec<Moved>>) -> Self {
        let mut starts = vec![0; BLOCK + 1];
        parcels
            .iter()
            .flatten()
            .for_each(|&(row, _)| starts[row as usize % BLOCK + 1] += 1);
        let mut entries = vec![Entry::default(); counts_to_starts(&mut starts) as usize];
        parcels.iter().flatten().for_each(|&(row, entry)| {
            let next = &mut starts[row as usize % BLOCK + 1];
            entries[*next as usize] = entry;
            *next += 1;
        });
        Self { starts, entries }
    }
}

/// Replaces each count by the sum of those before it, and returns the total.
pub(super) fn counts_to_starts(counts: &mut [u32]) -> u32 {
    counts
        .iter_mut()
        .fold(0, |total, count| total + std::mem::replace(count, total))
}

//! Single-precision sparse rows, kept in blocks so that threads can build them independently.

use rayon::prelude::*;

use crate::vector::BLOCK;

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

struct Block {
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

/// A sparse matrix whose columns come in no particular order.
pub(super) struct Rows {
    len: usize,
    blocks: Vec<Block>,
}

impl Rows {
    /// Calls `fill` to append the entries of each row.
    pub(super) fn build(len: usize, fill: impl Fn(usize, &mut Vec<Entry>) + Sync) -> Self {
        Self::build_with(len, || (), |(), row, entries| fill(row, entries))
    }

    /// The same, with a workspace that must not affect the result.
    pub(super) fn build_with<W>(
        len: usize,
        workspace: impl Fn() -> W + Sync,
        fill: impl Fn(&mut W, usize, &mut Vec<Entry>) + Sync,
    ) -> Self {
        let count = len.div_ceil(BLOCK);
        let share = count.div_ceil(4 * rayon::current_num_threads());
        let build = |(workspace, entries): &mut (W, Vec<Entry>), block: usize| {
            let rows = block * BLOCK..len.min((block + 1) * BLOCK);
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
        };
        let blocks = (0..count).into_par_iter().with_min_len(share);
        Self {
            len,
            blocks: blocks
                .map_init(|| (workspace(), Vec::new()), build)
                .collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> &[Entry] {
        let (block, row) = (&self.blocks[row / BLOCK], row % BLOCK);
        &block.entries[block.starts[row] as usize..block.starts[row + 1] as usize]
    }

    /// For each block of rows, the blocks of columns that it touches.
    pub(super) fn touched_blocks(&self, columns: usize) -> Vec<Vec<usize>> {
        let touched = |block: &Block| {
            let mut is_touched = vec![false; columns.div_ceil(BLOCK)];
            for entry in &block.entries {
                is_touched[entry.column as usize / BLOCK] = true;
            }
            (0..is_touched.len())
                .filter(|&other| is_touched[other])
                .collect()
        };
        self.blocks.par_iter().map(touched).collect()
    }

    pub(super) fn transposed(&self, columns: usize) -> Self {
        let count = columns.div_ceil(BLOCK);
        let parcels: Vec<_> = (self.blocks.par_iter().enumerate())
            .map(|(index, block)| block.parcels(index * BLOCK, count))
            .collect();
        let mut received = vec![Vec::new(); count];
        for (target, parcel) in parcels.into_iter().flatten() {
            received[target].push(parcel);
        }
        let blocks = (received.into_par_iter().enumerate())
            .map(|(index, parcels)| Block::gather(BLOCK.min(columns - index * BLOCK), &parcels));
        Self {
            len: columns,
            blocks: blocks.collect(),
        }
    }
}

/// Transposed entries on their way to one block, each with its row there.
type Parcel = Vec<(u32, Entry)>;

impl Block {
    fn parcels(&self, first_row: usize, targets: usize) -> Vec<(usize, Parcel)> {
        let mut parcels = vec![Parcel::new(); targets];
        for (row, span) in (first_row as u32..).zip(self.starts.windows(2)) {
            for &Entry { column, value } in &self.entries[span[0] as usize..span[1] as usize] {
                let moved = (column % BLOCK as u32, Entry { column: row, value });
                parcels[column as usize / BLOCK].push(moved);
            }
        }
        parcels
            .into_iter()
            .enumerate()
            .filter(|(_, parcel)| !parcel.is_empty())
            .collect()
    }

    fn gather(rows: usize, parcels: &[Parcel]) -> Self {
        let mut starts = vec![0; rows + 1];
        parcels
            .iter()
            .flatten()
            .for_each(|&(row, _)| starts[row as usize + 1] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        let mut entries = vec![Entry::default(); total as usize];
        parcels.iter().flatten().for_each(|&(row, entry)| {
            let next = &mut starts[row as usize + 1];
            entries[*next as usize] = entry;
            *next += 1;
        });
        Self { starts, entries }
    }
}

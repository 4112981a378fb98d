//! Cells of one shape, with where each came from.

use std::ops::Range;

use rayon::prelude::*;

use crate::error::Error;

/// How a file lists a cell.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Listing {
    pub(crate) number: u64,
    pub(crate) line: Option<usize>,
    /// Its group or, in Gmsh 4.1, the entity that has the groups.
    pub(crate) tag: Option<i64>,
}

impl Listing {
    #[inline]
    fn advanced(self, cells: usize) -> Self {
        Self {
            number: self.number.wrapping_add(cells as u64),
            line: self.line.map(|line| line + cells),
            tag: self.tag,
        }
    }

    pub(super) fn fault(self, fault: &str, mend: &str) -> Error {
        Error::new(format!("cell {} {fault}", self.number), mend).at_line(self.line)
    }
}

/// Listings are kept as runs of consecutive ones, so they cost next to nothing.
#[derive(Default)]
pub(super) struct Listings(Vec<(usize, Listing)>);

impl Listings {
    pub(super) fn get(&self, cell: usize) -> Listing {
        let (start, first) = self.0[self.0.partition_point(|run| run.0 <= cell) - 1];
        first.advanced(cell - start)
    }

    /// The runs of tagged cells among the `count` that there are.
    pub(super) fn tagged(&self, count: usize) -> impl Iterator<Item = (i64, Range<usize>)> {
        let ends = self.0.iter().skip(1).map(|run| run.0).chain([count]);
        let runs = self.0.iter().zip(ends);
        runs.filter_map(|(&(start, first), end)| Some((first.tag?, start..end)))
    }
}

#[derive(Default)]
pub(super) struct Cells<const N: usize> {
    pub(super) corners: Vec<[u32; N]>,
    pub(super) listings: Listings,
}

impl<const N: usize> Cells<N> {
    #[inline(always)]
    pub(super) fn push(&mut self, corners: [u32; N], listing: Listing) {
        let (runs, cell) = (&mut self.listings.0, self.corners.len());
        if runs
            .last()
            .is_none_or(|(start, first)| first.advanced(cell - start) != listing)
        {
            runs.push((cell, listing));
        }
        self.corners.push(corners);
    }

    /// For each cell, the first with the same corners. `None` if all differ.
    pub(super) fn originals(&self, node_count: usize) -> Option<Vec<u32>> {
        let mut suspects = self.suspects(node_count);
        suspects.sort_unstable();
        let mut originals = None;
        for same in suspects.chunk_by(|a, b| a.0 == b.0) {
            for &(_, repeat) in &same[1..] {
                let all = || (0..self.corners.len() as u32).collect::<Vec<_>>();
                originals.get_or_insert_with(all)[repeat as usize] = same[0].1;
            }
        }
        originals
    }

    /// The few cells that may be repeats, by their sorted corners. A one-word Bloom filter at each
    /// node finds them many times faster than sorting or hashing every cell would.
    fn suspects(&self, node_count: usize) -> Vec<([u32; N], u32)> {
        let lowest = |corners: &[u32; N]| corners.iter().fold(u32::MAX, |a, &b| a.min(b)) as usize;
        let mut filters = vec![0_u32; node_count];
        let mut suspect = vec![false; node_count];
        for corners in &self.corners {
            let sum = corners.iter().fold(0_u32, |a, &b| a.wrapping_add(b));
            let hash = sum.wrapping_mul(0x9E37_79B1);
            let bits = 1 << (hash >> 27) | 1 << (hash >> 22 & 31) | 1 << (hash >> 17 & 31);
            let node = lowest(corners);
            if filters[node] & bits == bits {
                suspect[node] = true;
            }
            filters[node] |= bits;
        }
        let cells = self.corners.par_iter().copied().enumerate();
        cells
            .filter(|(_, corners)| suspect[lowest(corners)])
            .map(|(cell, mut corners)| {
                corners.sort_unstable();
                (corners, cell as u32)
            })
            .collect()
    }
}

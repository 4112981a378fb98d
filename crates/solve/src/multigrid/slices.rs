//! One block of a matrix, packed so that several rows relax side by side.
//!
//! Rows that do not touch get the same colour. A slice holds rows of one colour and about one
//! length, so its loop has no dependence between rows and few branches to mispredict.

use std::array::from_fn;
use std::ops::Range;

use super::rows::{Block, counts_to_starts};
use super::window::{Numbering, Part, Window};
use crate::vector::BLOCK;

const LANES: usize = 8;
/// How many bytes ahead of a sweep its matrix is fetched.
const AHEAD: isize = 2048;

/// One entry of each row of a slice.
#[derive(Clone, Copy, Default)]
struct Terms {
    places: [u16; LANES],
    values: [f32; LANES],
}

/// A slice that is not full repeats its last row.
struct Slice {
    rows: [u16; LANES],
    inverses: [f64; LANES],
    terms: Range<u32>,
}

/// Works on a window that holds the block's own values and, from `BLOCK` on, those of its halo.
pub(super) struct Slices {
    pub(super) rows: Range<usize>,
    /// The nodes of other blocks that this one touches.
    pub(super) halo: Vec<u32>,
    slices: Vec<Slice>,
    terms: Vec<Terms>,
}

impl Slices {
    /// Fails if the halo does not fit in a window.
    pub(super) fn new(
        couplings: &Block,
        diagonal: &[f64],
        rows: Range<usize>,
        halo: &mut Numbering,
    ) -> Option<Self> {
        let keys = sorted_keys(couplings, rows.clone());
        let groups = || {
            keys.chunk_by(|a, b| a.colour == b.colour)
                .flat_map(|keys| keys.chunks(LANES))
        };
        let width = |group: &[Key]| group[group.len() - 1].length as usize;
        let mut terms = vec![Terms::default(); groups().map(width).sum()];
        let mut slices = Vec::with_capacity(groups().count());
        let mut used = 0;
        for group in groups() {
            let own: [u16; LANES] = from_fn(|lane| group[lane.min(group.len() - 1)].row);
            let span = used..used + width(group);
            used = span.end;
            for (lane, row) in own.into_iter().enumerate() {
                let entries = couplings.row(rows.start + usize::from(row));
                for (terms, entry) in terms[span.clone()].iter_mut().zip(entries) {
                    let inside = (entry.column as usize).wrapping_sub(rows.start);
                    terms.values[lane] = entry.value;
                    terms.places[lane] = match inside < BLOCK {
                        true => inside as u16,
                        false => halo.place(entry.column).wrapping_add(BLOCK as u16),
                    };
                }
            }
            let inverses = own.map(|row| diagonal[rows.start + usize::from(row)].recip());
            slices.push(Slice {
                rows: own,
                inverses,
                terms: span.start as u32..span.end as u32,
            });
        }
        Some(Self {
            rows,
            halo: halo.finish(BLOCK)?,
            slices,
            terms,
        })
    }

    /// The load less the off-diagonal terms, for each row of the slice.
    #[inline(always)]
    fn remainders(&self, slice: &Slice, ahead: isize, b: &Part, x: &Window) -> [f64; LANES] {
        prefetch(slice, ahead / 2);
        prefetch(slice, ahead / 2 + 64);
        let mut sums: [f64; LANES] = from_fn(|lane| b[usize::from(slice.rows[lane]) % BLOCK]);
        for terms in &self.terms[slice.terms.start as usize..slice.terms.end as usize] {
            prefetch(terms, ahead);
            for (lane, sum) in sums.iter_mut().enumerate() {
                *sum -= f64::from(terms.values[lane]) * x[usize::from(terms.places[lane])];
            }
        }
        sums
    }

    #[inline(always)]
    fn relax(&self, slice: &Slice, ahead: isize, b: &Part, x: &mut Window) {
        let remainders = self.remainders(slice, ahead, b, x);
        let values: [f64; LANES] = from_fn(|lane| remainders[lane] * slice.inverses[lane]);
        for (row, value) in slice.rows.into_iter().zip(values) {
            x[usize::from(row)] = value;
        }
    }

    pub(super) fn forward(&self, b: &Part, x: &mut Window) {
        self.slices
            .iter()
            .for_each(|slice| self.relax(slice, AHEAD, b, x));
    }

    pub(super) fn backward(&self, b: &Part, x: &mut Window) {
        self.slices
            .iter()
            .rev()
            .for_each(|slice| self.relax(slice, -AHEAD, b, x));
    }

    pub(super) fn residual(&self, b: &Part, x: &Window, residual: &mut Part) {
        for slice in &self.slices {
            let remainders = self.remainders(slice, AHEAD, b, x);
            let values: [f64; LANES] = from_fn(|lane| {
                remainders[lane] - x[usize::from(slice.rows[lane])] / slice.inverses[lane]
            });
            for (row, value) in slice.rows.into_iter().zip(values) {
                residual[usize::from(row) % BLOCK] = value;
            }
        }
    }
}

/// Asks for the memory `bytes` away from `item`, which a loop will reach soon.
///
/// Sparse loops are too long for the processor to read far enough ahead by itself.
#[inline(always)]
#[cfg_attr(
    target_arch = "x86_64",
    expect(unsafe_code, reason = "it saves a third of a sweep")
)]
fn prefetch<T>(item: *const T, bytes: isize) {
    let address = item.cast::<i8>().wrapping_offset(bytes);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it accepts any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

#[derive(Clone, Copy, Default)]
struct Key {
    colour: u16,
    row: u16,
    length: u32,
}

/// Colours the rows greedily, and sorts them by colour and length.
fn sorted_keys(couplings: &Block, rows: Range<usize>) -> Vec<Key> {
    // The extra mask stands for all nodes outside. Rows that use up the bits share one more
    // colour, in which relaxation is merely less effective.
    let mut masks = [0_u64; BLOCK + 1];
    let keys: Vec<Key> = (rows.clone().enumerate())
        .map(|(inside, row)| {
            let (mut taken, mut length) = (0, 0);
            for entry in couplings.row(row) {
                taken |= masks[(entry.column as usize).wrapping_sub(rows.start).min(BLOCK)];
                length += u32::from(entry.column as usize != row);
            }
            masks[inside] = !taken & taken.wrapping_add(1);
            Key {
                colour: taken.trailing_ones() as u16,
                row: inside as u16,
                length,
            }
        })
        .collect();
    let by_length = counting_sort(&keys, |key| key.length as usize);
    counting_sort(&by_length, |key| usize::from(key.colour))
}

fn counting_sort(keys: &[Key], rank: impl Fn(&Key) -> usize) -> Vec<Key> {
    let mut next = vec![0; keys.iter().map(&rank).max().unwrap_or(0) + 1];
    keys.iter().for_each(|key| next[rank(key)] += 1);
    counts_to_starts(&mut next);
    let mut sorted = vec![Key::default(); keys.len()];
    for key in keys {
        sorted[next[rank(key)] as usize] = *key;
        next[rank(key)] += 1;
    }
    sorted
}

//! Carries residuals down a level and corrections up, with one copy of the weights for both.

use rayon::prelude::*;

use super::interpolation::{Interpolation, QUANTA, WIDTH};
use super::window::{Numbering, Part, gather, with_window};
use crate::vector::{BLOCK, Shared, map_blocks};

/// Imperfect interpolation makes coarse levels too stiff. Making up for it saves an iteration in six.
const BOOST: f64 = 1.07;

struct Block {
    coarse_nodes: Vec<u32>,
    /// For each fine row, places among `coarse_nodes` and their weights in quanta.
    rows: Vec<[[u16; 2]; WIDTH]>,
}

pub(super) struct Transfer {
    blocks: Vec<Block>,
    coarse_count: usize,
}

impl Transfer {
    pub(super) fn new(
        Interpolation {
            weights,
            coarse_count,
        }: Interpolation,
    ) -> Option<Self> {
        let pack = |numbering: &mut Numbering, rows: std::ops::Range<usize>| {
            let rows = (weights[rows].iter())
                .map(|row| {
                    row.map(|w| [numbering.place(w.column), (w.value * QUANTA as f32) as u16])
                })
                .collect();
            Some(Block {
                rows,
                coarse_nodes: numbering.finish(0)?,
            })
        };
        let blocks: Option<_> = map_blocks(weights.len(), || Numbering::new(coarse_count), pack);
        Some(Self {
            blocks: blocks?,
            coarse_count,
        })
    }

    /// Pᵀ r, boosted, where `fill` gives r a block at a time.
    pub(super) fn restrict(&self, fill: impl Fn(usize, &mut Part) + Sync) -> Vec<f64> {
        let blocks = self.blocks.par_iter().enumerate();
        let shares: Vec<_> = blocks
            .map(|(index, block)| {
                let mut residual = [0.0; BLOCK];
                fill(index, &mut residual);
                block.restrict(&residual)
            })
            .collect();
        let mut coarse = vec![0.0; self.coarse_count];
        for (block, shares) in self.blocks.iter().zip(shares) {
            for (&node, share) in block.coarse_nodes.iter().zip(shares) {
                coarse[node as usize] += share * (BOOST / QUANTA);
            }
        }
        coarse
    }

    /// x += P × coarse.
    pub(super) fn prolong(&self, coarse: &[Shared], x: &[Shared]) {
        self.blocks
            .par_iter()
            .zip(x.par_chunks(BLOCK))
            .for_each(|(block, x)| {
                with_window(|window| {
                    gather(coarse, &block.coarse_nodes, window);
                    for (x, row) in x.iter().zip(&block.rows) {
                        let terms = row
                            .iter()
                            .map(|&[place, quanta]| f64::from(quanta) * window[usize::from(place)]);
                        x.set(x.get() + terms.sum::<f64>() / QUANTA);
                    }
                });
            });
    }
}

impl Block {
    fn restrict(&self, residual: &[f64]) -> Vec<f64> {
        with_window(|sums| {
            sums[..self.coarse_nodes.len()].fill(0.0);
            for (row, residual) in self.rows.iter().zip(residual) {
                for &[place, quanta] in row {
                    sums[usize::from(place)] += f64::from(quanta) * residual;
                }
            }
            sums[..self.coarse_nodes.len()].to_vec()
        })
    }
}

//! Gauss-Seidel sweeps, threaded over blocks of rows that do not touch each other.

use rayon::prelude::*;

use super::operator::Operator;
use super::slices::Slices;
use super::window::{Numbering, Part, Window, gather, with_window};
use crate::vector::{BLOCK, Shared, block_rows, blocks_per_job};

pub(super) struct Relaxation {
    blocks: Vec<Slices>,
    /// Groups of blocks that may be swept at the same time.
    phases: Vec<Vec<usize>>,
}

impl Relaxation {
    pub(super) fn new(
        Operator {
            couplings,
            diagonal,
            ..
        }: Operator,
    ) -> Option<Self> {
        let len = diagonal.len();
        let pack = |halo: &mut Numbering, (block, couplings)| {
            Slices::new(&couplings, &diagonal, block_rows(block, len), halo)
        };
        let blocks = couplings
            .into_blocks()
            .enumerate()
            .with_min_len(blocks_per_job(len));
        let blocks: Option<Vec<_>> = blocks.map_init(|| Numbering::new(len), pack).collect();
        blocks.map(|blocks| Self {
            phases: phases(&blocks),
            blocks,
        })
    }

    pub(super) fn forward(&self, b: &[f64], x: &[Shared]) {
        self.phases
            .iter()
            .for_each(|phase| self.sweep(phase, Slices::forward, b, x));
    }

    pub(super) fn backward(&self, b: &[f64], x: &[Shared]) {
        self.phases
            .iter()
            .rev()
            .for_each(|phase| self.sweep(phase, Slices::backward, b, x));
    }

    fn sweep(
        &self,
        phase: &[usize],
        relax: impl Fn(&Slices, &Part, &mut Window) + Sync,
        b: &[f64],
        x: &[Shared],
    ) {
        phase
            .par_iter()
            .map(|&block| &self.blocks[block])
            .for_each(|block| {
                with_values(block, b, x, |b, window| {
                    relax(block, b, window);
                    x[block.rows.clone()]
                        .iter()
                        .zip(window)
                        .for_each(|(x, value)| x.set(*value));
                });
            });
    }

    /// One block's part of b − A x.
    pub(super) fn residual(&self, block: usize, b: &[f64], x: &[Shared], residual: &mut Part) {
        let block = &self.blocks[block];
        with_values(block, b, x, |b, window| block.residual(b, window, residual));
    }
}

/// Copies what a block needs into the nearest cache, in the order of memory.
fn with_values(block: &Slices, b: &[f64], x: &[Shared], job: impl FnOnce(&Part, &mut Window)) {
    let mut own_b = [0.0; BLOCK];
    own_b[..block.rows.len()].copy_from_slice(&b[block.rows.clone()]);
    with_window(|window| {
        window
            .iter_mut()
            .zip(&x[block.rows.clone()])
            .for_each(|(value, x)| *value = x.get());
        gather(x, &block.halo, &mut window[BLOCK..]);
        job(&own_b, window);
    });
}

/// Puts each block in the first phase that holds none of its neighbours.
fn phases(blocks: &[Slices]) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); blocks.len()];
    for (block, slices) in blocks.iter().enumerate() {
        for other in slices.halo.iter().map(|&node| node as usize / BLOCK) {
            let earlier = &mut neighbours[block.max(other)];
            if !earlier.contains(&block.min(other)) {
                earlier.push(block.min(other));
            }
        }
    }
    let mut phases: Vec<Vec<usize>> = Vec::new();
    for (block, earlier) in neighbours.iter().enumerate() {
        let is_apart = |phase: &[usize]| {
            earlier
                .iter()
                .all(|other| phase.binary_search(other).is_err())
        };
        match phases.iter_mut().find(|phase| is_apart(phase)) {
            Some(phase) => phase.push(block),
            None => phases.push(vec![block]),
        }
    }
    phases
}

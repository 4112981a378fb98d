//! The few values that one block of rows needs, gathered and numbered in 16 bits.
//!
//! That shrinks the matrices, keeps random reads in the nearest cache, and needs no bounds checks.

use std::cell::RefCell;

use crate::vector::{BLOCK, Shared};

const CAPACITY: usize = 1 << u16::BITS;

/// One block's part of a vector.
pub(super) type Part = [f64; BLOCK];
pub(super) type Window = [f64; CAPACITY];

/// Lends the thread's window, with whatever was last left in it.
pub(super) fn with_window<T>(job: impl FnOnce(&mut Window) -> T) -> T {
    thread_local!(static WINDOW: RefCell<Vec<f64>> = RefCell::new(vec![0.0; CAPACITY]));
    WINDOW.with_borrow_mut(|window| job(&mut window.as_chunks_mut().0[0]))
}

pub(super) fn gather(x: &[Shared], nodes: &[u32], window: &mut [f64]) {
    for (value, &node) in window.iter_mut().zip(nodes) {
        *value = x[node as usize].get();
    }
}

/// Gives nodes places in the order in which they are first met.
pub(super) struct Numbering {
    /// An entry counts only if `nodes` confirms it, so none has to be cleared.
    places: Vec<u16>,
    nodes: Vec<u32>,
}

impl Numbering {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            places: vec![0; nodes],
            nodes: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn place(&mut self, node: u32) -> u16 {
        let place = &mut self.places[node as usize];
        if self.nodes.get(usize::from(*place)) != Some(&node) {
            *place = self.nodes.len() as u16;
            self.nodes.push(node);
        }
        *place
    }

    /// The nodes met, if they fit in a window beside `reserved` others. Starts afresh.
    pub(super) fn finish(&mut self, reserved: usize) -> Option<Vec<u32>> {
        let nodes = (reserved + self.nodes.len() <= CAPACITY).then(|| self.nodes.clone());
        self.nodes.clear();
        nodes
    }
}

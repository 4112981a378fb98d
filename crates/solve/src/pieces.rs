//! The connected pieces of the free nodes, and the constant that suits each best.
//!
//! A piece without flow has to be found beforehand: no iteration can make its residual small
//! beside a throughflow of zero.

use crate::{Enforced, Error};

/// Outside levels that agree to this share differ only by the rounding of their loads.
const SAME_LEVEL: f64 = 16.0 * f64::EPSILON;

/// What acts on one piece from outside.
struct Piece {
    first_row: usize,
    /// The first level that it was tied to, and whether all later ones were the same.
    level: Option<f64>,
    is_still: bool,
    conductance: f64,
    load: f64,
}

impl Piece {
    fn new(first_row: usize) -> Self {
        Self {
            first_row,
            level: None,
            is_still: true,
            conductance: 0.0,
            load: 0.0,
        }
    }

    fn tie(&mut self, conductance: f64, load: f64, level: f64, tolerance: f64) {
        self.conductance += conductance;
        self.load += load;
        let first = *self.level.get_or_insert(level);
        self.is_still &= level.is_finite() && (level - first).abs() <= tolerance * first.abs();
    }

    fn constant(&self) -> f64 {
        self.level
            .filter(|_| self.is_still)
            .unwrap_or(self.load / self.conductance)
    }
}

/// The free nodes, grouped by the entries that join them.
pub(crate) struct Pieces {
    /// Each free node's piece.
    labels: Vec<u32>,
    pieces: Vec<Piece>,
}

impl Pieces {
    pub(crate) fn new(system: &Enforced) -> Result<Self, Error> {
        let mut labels = earlier_relatives(system);
        let mut pieces = Vec::new();
        for row in (0..labels.len()).filter(|&row| !system.is_known[row]) {
            labels[row] = if labels[row] as usize == row {
                pieces.push(Piece::new(row));
                pieces.len() as u32 - 1
            } else {
                labels[labels[row] as usize]
            };
        }
        for (cut, level) in system.anchors() {
            pieces[labels[cut.row] as usize].tie(-cut.value, -cut.value * level, level, 0.0);
        }
        for own in system
            .sources
            .iter()
            .filter(|own| !system.is_known[own.row])
        {
            pieces[labels[own.row] as usize].tie(
                own.row_sum,
                own.load,
                own.load / own.row_sum,
                SAME_LEVEL,
            );
        }
        match pieces.iter().find(|piece| piece.conductance <= 0.0) {
            Some(piece) => Err(Error::Floating {
                row: piece.first_row,
            }),
            None => Ok(Self { labels, pieces }),
        }
    }

    /// Whether the constants are the answer.
    pub(crate) fn are_still(&self) -> bool {
        self.pieces.iter().all(|piece| piece.is_still)
    }

    /// The known values, the guess where there is one and the piece has flow, and else the
    /// piece's constant.
    pub(crate) fn start(&self, system: &Enforced, guess: &[f64]) -> Vec<f64> {
        let mut values = crate::vector::tabulate(system.len(), |row| {
            if system.is_known[row] {
                return 0.0;
            }
            let piece = &self.pieces[self.labels[row] as usize];
            guess
                .get(row)
                .copied()
                .filter(|_| !piece.is_still)
                .unwrap_or_else(|| piece.constant())
        });
        system.set_known(&mut values);
        values
    }
}

/// For each node an earlier node of its piece, or itself if it is the first (union-find).
fn earlier_relatives(system: &Enforced) -> Vec<u32> {
    let csr = system.csr();
    let mut parents: Vec<u32> = (0..system.len() as u32).collect();
    for row in 0..system.len() {
        let mut own = row;
        for (column, value) in csr.row(row).take_while(|&(column, _)| column < row) {
            if value != 0.0 {
                let other = root(&mut parents, column);
                parents[own.max(other)] = own.min(other) as u32;
                own = own.min(other);
            }
        }
    }
    parents
}

fn root(parents: &mut [u32], mut node: usize) -> usize {
    loop {
        let parent = parents[node] as usize;
        let grandparent = parents[parent];
        if grandparent as usize == parent {
            return parent;
        }
        parents[node] = grandparent;
        node = grandparent as usize;
    }
}

//! The arrays of one piece of a grid.

use super::scalar::index;
use crate::error::{Error, Result};

#[derive(Default)]
pub(super) struct Piece {
    /// x, y and z of each point in turn.
    pub(super) points: Vec<f64>,
    pub(super) connectivity: Vec<f64>,
    /// Where each cell ends in `connectivity`.
    pub(super) ends: Vec<f64>,
    pub(super) types: Vec<f64>,
    /// The group of each cell, if an array holds them.
    pub(super) ids: Option<Vec<f64>>,
    /// VTK's ghost flags for each cell, or none at all.
    pub(super) cell_ghosts: Vec<u8>,
    /// The same for each point.
    pub(super) point_ghosts: Vec<u8>,
}

impl Piece {
    /// The points of a cell, unless its offsets are damaged.
    pub(super) fn cell(&self, cell: usize) -> Option<&[f64]> {
        let start = cell.checked_sub(1).map_or(0.0, |before| self.ends[before]);
        self.connectivity
            .get(index(start)?..index(self.ends[cell])?)
    }

    pub(super) fn check_counts(&self) -> Result<()> {
        let count = self.types.len();
        let fits = |ghosts: &[u8], count| ghosts.is_empty() || ghosts.len() == count;
        if self.ends.len() != count
            || self.ids.as_ref().is_some_and(|ids| ids.len() != count)
            || !fits(&self.cell_ghosts, count)
        {
            Err(Error::damaged(
                "the cells, their types and their data differ in number",
            ))
        } else if !fits(&self.point_ghosts, self.points.len() / 3) {
            Err(Error::damaged(
                "the points and their ghost flags differ in number",
            ))
        } else {
            Ok(())
        }
    }
}

/// The type of a cell that stands for nothing.
pub(super) const EMPTY_CELL: f64 = 0.0;

/// A point's coordinates as a key. Adding zero makes -0 and 0 the same.
pub(super) fn place_of(point: [f64; 3]) -> [u64; 3] {
    point.map(|x| (x + 0.0).to_bits())
}

//! A quick first test of whether a rectangle meets any of many others.

use crate::{Bounds, Point};

/// A cell's column and row. Those of a million vertices stay in the cache, as their points do not.
pub(crate) type Cell = [u8; 2];

const MOST_ROWS: usize = 1 << u8::BITS;

/// The cells of a grid that some rectangles touch.
pub(crate) struct Footprint {
    corner: Point,
    cells_per_length: Point,
    rows: usize,
    /// At each node of the grid, how many touched cells are below and to the left of it.
    totals: Vec<i32>,
}

impl Footprint {
    pub(crate) fn of(rectangles: &[Bounds]) -> Self {
        let whole = Bounds::of(rectangles.iter().flat_map(|part| [part.min, part.max]));
        let rows = rectangles.len().clamp(1, MOST_ROWS);
        let mut footprint = Self {
            corner: whole.min,
            cells_per_length: rows as f64 / whole.size(),
            rows,
            totals: Vec::new(),
        };
        // Marking only corners, and summing, takes the same time for a rectangle of any size.
        let width = rows + 1;
        let mut cover = vec![0; width * width];
        for &rectangle in rectangles {
            for (node, sign) in footprint.signed_corners(
                &[rectangle.min, rectangle.max].map(|corner| footprint.cell(corner)),
            ) {
                cover[node] += sign;
            }
        }
        accumulate(&mut cover, width);
        let touched = cover.iter().map(|&count| i32::from(count > 0));
        let shifted = std::iter::repeat_n(0, width + 1).chain(touched);
        footprint.totals = shifted.take(cover.len()).collect();
        accumulate(&mut footprint.totals, width);
        footprint
    }

    /// The cell that is nearest to a point.
    #[inline]
    pub(crate) fn cell(&self, point: Point) -> Cell {
        let place = (point - self.corner) * self.cells_per_length;
        [place.x, place.y].map(|along| (along as u8).min((self.rows - 1) as u8))
    }

    /// True if a shape with its corners in these cells meets a rectangle, and for some that only come near.
    #[inline]
    pub(crate) fn may_meet(&self, corners: &[Cell]) -> bool {
        let terms = self
            .signed_corners(corners)
            .map(|(node, sign)| sign * self.totals[node]);
        terms.iter().sum::<i32>() > 0
    }

    /// The nodes at the corners of the least block that holds some cells.
    #[inline]
    fn signed_corners(&self, cells: &[Cell]) -> [(usize, i32); 4] {
        let span = |axis: usize| {
            let widen =
                |(low, high): (u8, u8), cell: &Cell| (low.min(cell[axis]), high.max(cell[axis]));
            let (low, high) = cells.iter().fold((u8::MAX, 0), widen);
            [low, high].map(usize::from)
        };
        let ([left, right], [bottom, top]) = (span(0), span(1));
        let node = |column: usize, row: usize| row * (self.rows + 1) + column;
        [
            (node(left, bottom), 1),
            (node(right + 1, bottom), -1),
            (node(left, top + 1), -1),
            (node(right + 1, top + 1), 1),
        ]
    }
}

/// Makes each value of a table the sum of all up to its row and its column.
fn accumulate(table: &mut [i32], width: usize) {
    for row in table.chunks_mut(width) {
        (1..width).for_each(|column| row[column] += row[column - 1]);
    }
    (width..table.len()).for_each(|node| table[node] += table[node - width]);
}

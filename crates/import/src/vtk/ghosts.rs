//! Leaves out the cells that VTK itself does not show: hidden ones, and copies of other cells.

use std::collections::HashMap;

use super::piece::{EMPTY_CELL, Piece, place_of};
use super::scalar::index;
use crate::error::{Error, Result};

// The bits are those of vtkDataSetAttributes.h.
const DUPLICATE_CELL: u8 = 1;
const REFINED_CELL: u8 = 8;
const HIDDEN_CELL: u8 = 32;
const HIDDEN_POINT: u8 = 2;

/// Cell types.
const POINTS_AND_LINES: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 21.0, 68.0];

const FLAGS: &str = "vtkGhostType";
/// Before VTK 6.3 a copy had the number of its layer, from 1.
const LEVELS: &str = "vtkGhostLevels";

pub(super) fn is_ghost_array(name: &str) -> bool {
    name == FLAGS || name == LEVELS
}

/// The flags that a ghost array's values stand for.
pub(super) fn flags(name: &str, values: &[f64]) -> Vec<u8> {
    let flag = |&value: &f64| match name {
        LEVELS => DUPLICATE_CELL * u8::from(value > 0.0),
        _ => value as i64 as u8,
    };
    values.iter().map(flag).collect()
}

/// A cell's points with their places, in the order of the places.
type Corners = Vec<([u64; 3], usize)>;

/// The cells that are flagged as copies, each with its piece, by the places of their points.
type Copies = HashMap<Vec<[u64; 3]>, Vec<(usize, Corners)>>;

/// Makes every ghost an empty cell.
pub(super) fn leave_out(pieces: &mut [Piece], warnings: &mut Vec<String>) -> Result<()> {
    let hidden: usize = pieces.iter_mut().map(empty_hidden).sum();
    let mut copies = take_copies(pieces);
    join_to_originals(pieces, &mut copies);
    let orphans = copies.len();
    let is_empty = |piece: &Piece| piece.types.iter().all(|&kind| kind == EMPTY_CELL);
    if hidden + orphans > 0 && pieces.iter().all(is_empty) {
        return Err(Error::new(
            "every cell is marked as hidden or as a ghost",
            format!("save the mesh without its {FLAGS} array"),
        ));
    }
    if hidden > 0 {
        warnings.push(format!(
            "{hidden} cell(s) that {FLAGS} hides are left out; if they are soil, save the mesh \
             without that array"
        ));
    }
    if orphans > 0 {
        warnings.push(format!(
            "{orphans} ghost cell(s) are left out, and the cells that they copy are not in the \
             file; if it is one part of a mesh, save the whole mesh in one file"
        ));
    }
    Ok(())
}

/// Gives how many cells were hidden.
fn empty_hidden(piece: &mut Piece) -> usize {
    let has = |flags: &[u8], at: usize, bits: u8| flags.get(at).is_some_and(|set| set & bits != 0);
    let hides_points = piece.point_ghosts.iter().any(|set| set & HIDDEN_POINT != 0);
    let mut count = 0;
    for cell in 0..piece.types.len() {
        let has_hidden_point = || {
            let points = piece.cell(cell).unwrap_or_default().iter();
            points
                .filter_map(|&point| index(point))
                .any(|point| has(&piece.point_ghosts, point, HIDDEN_POINT))
        };
        if has(&piece.cell_ghosts, cell, HIDDEN_CELL | REFINED_CELL)
            || (hides_points && has_hidden_point())
        {
            piece.types[cell] = EMPTY_CELL;
            count += 1;
        }
    }
    count
}

/// `None` for an empty cell, and for a damaged one, which is reported when the cells are added.
fn corners(piece: &Piece, cell: usize) -> Option<Corners> {
    let corner = |&point: &f64| {
        let point = index(point)?;
        Some((place_of(*piece.points.as_chunks().0.get(point)?), point))
    };
    let points = piece
        .cell(cell)
        .filter(|_| piece.types[cell] != EMPTY_CELL)?;
    let mut corners: Corners = points.iter().map(corner).collect::<Option<_>>()?;
    corners.sort_unstable();
    Some(corners)
}

fn places(corners: &Corners) -> Vec<[u64; 3]> {
    corners.iter().map(|corner| corner.0).collect()
}

fn take_copies(pieces: &mut [Piece]) -> Copies {
    let mut copies = Copies::new();
    for (number, piece) in pieces.iter_mut().enumerate() {
        for cell in 0..piece.cell_ghosts.len() {
            if piece.cell_ghosts[cell] & DUPLICATE_CELL != 0
                && let Some(corners) = corners(piece, cell)
            {
                let same = copies.entry(places(&corners)).or_default();
                same.push((number, corners));
                piece.types[cell] = EMPTY_CELL;
            }
        }
    }
    copies
}

/// Partitions that were appended into one piece keep their own points, and only the copies show
/// which points are the same. Leaves the copies that have no original.
fn join_to_originals(pieces: &mut [Piece], copies: &mut Copies) {
    for (number, piece) in pieces.iter_mut().enumerate() {
        let mut same = SamePoints::default();
        for cell in 0..piece.types.len() {
            if copies.is_empty() {
                break;
            }
            let Some(original) = corners(piece, cell) else {
                continue;
            };
            // The two faces of a slit have their lines in the same places.
            let has_area = !POINTS_AND_LINES.contains(&piece.types[cell]);
            let found = copies.remove(&places(&original)).unwrap_or_default();
            for (_, copy) in found.iter().filter(|copy| copy.0 == number && has_area) {
                copy.iter()
                    .zip(&original)
                    .for_each(|(a, b)| same.join(a.1, b.1));
            }
        }
        if !same.0.is_empty() {
            for point in &mut piece.connectivity {
                *point = index(*point).map_or(*point, |point| same.first(point) as f64);
            }
        }
    }
}

/// Sets of points, in which each but the first leads to an earlier one.
#[derive(Default)]
struct SamePoints(HashMap<usize, usize>);

impl SamePoints {
    fn first(&mut self, mut point: usize) -> usize {
        while let Some(&earlier) = self.0.get(&point) {
            // Skipping a step keeps the chains short.
            let next = self.0.get(&earlier).copied().unwrap_or(earlier);
            self.0.insert(point, next);
            point = next;
        }
        point
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.first(a), self.first(b));
        if a != b {
            self.0.insert(a.max(b), a.min(b));
        }
    }
}

//! From cells as listed to anticlockwise triangles, each once.

use std::collections::HashSet;

use rayon::prelude::*;

use super::cells::{Cells, Listing, Listings};
use super::edges::sides;
use crate::error::Result;

/// Below this [`shapeliness`] the corners are in line, to rounding.
const FLATTEST: f64 = 1e-13;
const ANTICLOCKWISE: u8 = 1;
const CLOCKWISE: u8 = 2;

/// What is wrong with a cell, and the mend.
type Fault = (&'static str, &'static str);
const REMESH: &str = "mend the geometry there, and mesh it again";
const NO_AREA: Fault = ("has no area", REMESH);
const FOLDED: Fault = (
    "overlaps its neighbour",
    "mend the geometry there, and mesh it again; in Gmsh, cut surfaces that overlap with \
     `BooleanFragments`",
);

/// Which triangles the listed cells of one shape became.
pub(super) struct Placement {
    pub(super) listings: Listings,
    pub(super) listed: usize,
    /// Each listed cell's rank among the distinct ones, if any is repeated.
    ranks: Option<Vec<u32>>,
    first_triangle: u32,
    triangles_per_cell: u32,
}

impl Placement {
    pub(super) fn append_triangles(&self, cells: std::ops::Range<usize>, to: &mut Vec<u32>) {
        let start = |rank: u32| self.first_triangle + rank * self.triangles_per_cell;
        match &self.ranks {
            None => to.extend(start(cells.start as u32)..start(cells.end as u32)),
            Some(ranks) => to.extend(ranks[cells].iter().flat_map(|&r| start(r)..start(r + 1))),
        }
    }

    fn first_listed(&self, rank: usize) -> Listing {
        let find = |ranks: &Vec<u32>| ranks.iter().position(|&r| r as usize == rank);
        self.listings
            .get(self.ranks.as_ref().and_then(find).unwrap_or(rank))
    }
}

pub(super) struct Triangulation {
    pub(super) triangles: Vec<[u32; 3]>,
    pub(super) cell_count: usize,
    pub(super) placements: [Placement; 2],
}

pub(super) fn triangulate(
    triangles: Cells<3>,
    quadrilaterals: Cells<4>,
    points: &[[f64; 2]],
) -> Result<Triangulation> {
    let (originals, ready) = rayon::join(
        || triangles.originals(points.len()),
        || quadrilaterals.corners.is_empty() && all_anticlockwise(&triangles.corners, points),
    );
    let (mut triangles, whole) = distinct(triangles, originals, 0);
    let whole_count = triangles.len();
    let originals = quadrilaterals.originals(points.len());
    let (quadrilaterals, halved) = distinct(quadrilaterals, originals, whole_count);
    for (rank, &corners) in quadrilaterals.iter().enumerate() {
        let fault = || {
            halved
                .first_listed(rank)
                .fault("is twisted or has no area", REMESH)
        };
        triangles.extend(halves(corners, points).ok_or_else(fault)?);
    }
    if !ready && let Err((triangle, (fault, mend))) = orient(&mut triangles, points) {
        let listing = match triangle.checked_sub(whole_count) {
            None => whole.first_listed(triangle),
            Some(half) => halved.first_listed(half / 2),
        };
        let [x, y] = points[triangles[triangle][0] as usize];
        return Err(listing.fault(&format!("at ({x}, {y}) {fault}"), mend));
    }
    Ok(Triangulation {
        triangles,
        cell_count: whole_count + quadrilaterals.len(),
        placements: [whole, halved],
    })
}

fn distinct<const N: usize>(
    mut cells: Cells<N>,
    originals: Option<Vec<u32>>,
    first_triangle: usize,
) -> (Vec<[u32; N]>, Placement) {
    let listed = cells.corners.len();
    let ranks = originals.map(|mut ranks| {
        let mut kept = 0;
        for cell in 0..listed {
            let original = ranks[cell] as usize;
            if original == cell {
                cells.corners[kept] = cells.corners[cell];
                ranks[cell] = kept as u32;
                kept += 1;
            } else {
                ranks[cell] = ranks[original];
            }
        }
        cells.corners.truncate(kept);
        ranks
    });
    let placement = Placement {
        listings: cells.listings,
        listed,
        ranks,
        first_triangle: first_triangle as u32,
        triangles_per_cell: N as u32 - 2,
    };
    (cells.corners, placement)
}

/// Twice the signed area, and the sum of the squared sides.
#[inline(always)]
fn measure([a, b, c]: [[f64; 2]; 3]) -> (f64, f64) {
    let (ux, uy, vx, vy) = (b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]);
    let squares = 2.0 * (ux * (ux - vx) + uy * (uy - vy) + vx * vx + vy * vy);
    (ux * vy - uy * vx, squares + f64::MIN_POSITIVE)
}

/// Signed, and greatest in size when equilateral.
fn shapeliness(triangle: [u32; 3], points: &[[f64; 2]]) -> f64 {
    let (area, squares) = measure(triangle.map(|node| points[node as usize]));
    area / squares
}

/// Cuts along the diagonal that lies inside and leaves the better worst triangle.
fn halves([a, b, c, d]: [u32; 4], points: &[[f64; 2]]) -> Option<[[u32; 3]; 2]> {
    let worst = |pair: [[u32; 3]; 2]| {
        let [p, q] = pair.map(|triangle| shapeliness(triangle, points));
        if p * q > 0.0 {
            p.abs().min(q.abs())
        } else {
            0.0
        }
    };
    let (first, second) = ([[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]);
    // The margin keeps rounding from choosing between a rectangle's equal diagonals.
    let better = if worst(second) > worst(first) * (1.0 + 1e-6) {
        second
    } else {
        first
    };
    (worst(better) > FLATTEST).then_some(better)
}

/// The usual case, found quickly.
fn all_anticlockwise(triangles: &[[u32; 3]], points: &[[f64; 2]]) -> bool {
    triangles.par_chunks(1024).all(|batch| {
        // Fetching the corners first lets the cache misses overlap.
        let corners: Vec<_> = batch
            .as_flattened()
            .iter()
            .map(|&node| points[node as usize])
            .collect();
        let mut measures = corners
            .as_chunks()
            .0
            .iter()
            .map(|&corners| measure(corners));
        measures.all(|(area, squares)| area > FLATTEST * squares)
    })
}

/// Turns every triangle anticlockwise, or gives one that is faulty.
fn orient(triangles: &mut [[u32; 3]], points: &[[f64; 2]]) -> Result<(), (usize, Fault)> {
    let mut turned = vec![false; triangles.len()];
    let mut turned_count = 0;
    for (index, triangle) in triangles.iter_mut().enumerate() {
        let (area, squares) = measure(triangle.map(|node| points[node as usize]));
        if area.abs() <= FLATTEST * squares {
            return Err((index, NO_AREA));
        }
        if area < 0.0 {
            triangle.swap(1, 2);
            turned[index] = true;
            turned_count += 1;
        }
    }
    if turned_count == 0 || turned_count == triangles.len() {
        return Ok(());
    }
    find_fold(triangles, &turned, points.len()).map_or(Ok(()), |index| Err((index, FOLDED)))
}

/// Turning must not hide a cell that is inside out. Such a cell ends up on the same side of an
/// edge as its neighbour, at nodes where both senses meet.
fn find_fold(triangles: &[[u32; 3]], turned: &[bool], node_count: usize) -> Option<usize> {
    let mut senses = vec![0; node_count];
    for (triangle, &turned) in triangles.iter().zip(turned) {
        for &node in triangle {
            senses[node as usize] |= if turned { CLOCKWISE } else { ANTICLOCKWISE };
        }
    }
    let mixed = |node: &u32| senses[*node as usize] == CLOCKWISE | ANTICLOCKWISE;
    let mut seen = HashSet::new();
    triangles.iter().position(|&triangle| {
        let mut sides = sides(triangle).into_iter();
        sides.any(|side| side.iter().all(mixed) && !seen.insert(side))
    })
}

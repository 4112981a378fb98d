//! The area that the marks of a layer cover.

use std::collections::BTreeMap;

use super::faces::Faces;
use super::index::Budget;
use super::loose::closed_routes;
use super::marks::Marks;
use super::nesting::Nesting;
use super::polyline::Polyline;
use super::snap::hairline;
use crate::error::Result;

/// No gap is closed that is wider than this share of a closed shape's thickness.
const SHARE_OF_THINNEST: f64 = 0.05;

/// What a layer covers, and the shapes whose part in that is in doubt.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Area {
    /// Closed loops that do not cross. A point is inside if an odd number of them surround it.
    pub outlines: Vec<Polyline>,
    /// Each outermost shape that has other shapes in it.
    pub nests: Vec<Nest>,
    /// The outlines that add nothing, since other shapes cover them. They may be meant as holes.
    pub covered: Vec<Polyline>,
}

/// A shape, and the largest one that lies well within it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Nest {
    /// The outermost shape.
    pub outer: Polyline,
    /// The shape in it.
    pub inner: Polyline,
    /// Whether that became a hole. Otherwise it is a fill.
    pub is_hole: bool,
}

/// The widest gap up to `gap` that can be closed without flattening one of these paths.
pub(super) fn safe_gap(paths: &[&Polyline], gap: f64) -> f64 {
    let closed = paths.iter().filter(|path| path.closed);
    let widths = closed.filter_map(|path| {
        Some(2.0 * path.area() / path.length()).filter(|&width| width > hairline([*path]))
    });
    widths
        .map(|width| SHARE_OF_THINNEST * width)
        .fold(gap, f64::min)
}

/// Leaves out what is clipped.
pub(super) fn area(marks: &Marks, gap: f64, budget: &mut Budget) -> Result<Area> {
    let paths: Vec<_> = marks.polylines().collect();
    let gap = safe_gap(&paths, gap).max(hairline(&marks.paths));
    let faces = Faces::new(&paths, gap, budget)?;
    let mut routes = closed_routes(&faces, marks.paths.len())?;
    let mut fill_of = vec![None; routes.len()];
    routes.extend_from_slice(&faces.network.routes[marks.paths.len()..]);
    for (number, fill) in marks.fills.iter().enumerate() {
        fill_of.extend(fill.loops.iter().map(|_| Some(number)));
    }
    let owners = faces.owners(routes.iter());
    let covers = faces.covers(&owners, budget)?;
    let nesting = Nesting::new(&fill_of, &marks.fills, &owners, &covers);
    let fillers: Vec<_> = covers.iter().map(|cover| nesting.fillers(cover)).collect();

    let path_of = |shape: usize| faces.polyline(&routes[shape]);
    let may_be_a_hole = |&number: &usize| {
        let shape = &nesting.shapes[number];
        shape.is_outlined || shape.fill.is_none_or(|fill| marks.fills[fill].is_remnant)
    };
    Ok(Area {
        outlines: faces.outlines(|face| !fillers[face].is_empty()),
        nests: nests(&nesting, path_of),
        covered: covered(&nesting, &fillers)
            .filter(may_be_a_hole)
            .map(path_of)
            .collect(),
    })
}

/// The shapes that fill faces, but none that others do not fill too.
fn covered(nesting: &Nesting, fillers: &[Vec<usize>]) -> impl Iterator<Item = usize> {
    let mut is_needed = BTreeMap::new();
    for shapes in fillers {
        let is_alone = shapes
            .iter()
            .all(|&other| nesting.are_one(shapes[0], other));
        for &shape in shapes {
            *is_needed.entry(shape).or_insert(false) |= is_alone;
        }
    }
    is_needed
        .into_iter()
        .filter(|&(_, is_needed)| !is_needed)
        .map(|(shape, _)| shape)
}

fn nests(nesting: &Nesting, path_of: impl Fn(usize) -> Polyline) -> Vec<Nest> {
    let shapes = &nesting.shapes;
    let mut largest = BTreeMap::new();
    for inner in nesting.counting() {
        let shape = &shapes[inner];
        let is_island = shape.fill.is_some() && shape.is_hole;
        let is_outermost = |&&outer: &&usize| {
            shapes[outer].well_within.is_empty() && shapes[outer].fill.and(shape.fill).is_none()
        };
        if let Some(&outer) = shape
            .well_within
            .iter()
            .find(is_outermost)
            .filter(|_| !is_island)
        {
            let area = path_of(inner).area();
            let best = largest.entry(outer).or_insert((area, inner));
            if area > best.0 {
                *best = (area, inner);
            }
        }
    }
    let nest = |(outer, (_, inner)): (usize, (f64, usize))| Nest {
        outer: path_of(outer),
        inner: path_of(inner),
        is_hole: shapes[inner].is_hole,
    };
    largest.into_iter().map(nest).collect()
}

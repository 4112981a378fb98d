//! The areas between lines that are drawn across each other, such as the strata of a section.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

use super::areas::safe_gap;
use super::faces::{Faces, OUTSIDE};
use super::index::{Budget, Index};
use super::polyline::Polyline;
use super::segment::{Point, Segment, bearing, distance, towards};
use crate::error::Result;

/// A line that stops within this share of its length of another may be drawn on to it.
const SHORTFALL: f64 = 2e-3;
/// A line that stops within this share of its length of another was probably meant to meet it.
const NEAR_MISS: f64 = 0.05;

/// The plane, divided by the lines of some layers.
pub struct Cells {
    faces: Faces,
    /// Each near miss, with the face that it is in.
    misses: Vec<(usize, LooseEnd)>,
}

/// What the lines enclose around a point.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The same for all the points in one cell.
    pub number: usize,
    /// Its rim and its islands. There are none if the lines do not enclose the point.
    pub outlines: Vec<Polyline>,
    /// The lines in it that stop just short of another, with the narrowest gap first.
    pub loose_ends: Vec<LooseEnd>,
    /// The enclosed cells beside it and within it, except one that goes all round it.
    pub neighbours: Vec<Neighbour>,
}

/// The end of a line that nearly meets another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LooseEnd {
    /// Where it is.
    pub at: [f64; 2],
    /// The nearest point of another line.
    pub nearest: [f64; 2],
}

/// A cell that shares an edge with another.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// As [`Cell::number`].
    pub number: usize,
    /// A point well inside it.
    pub inside: [f64; 2],
    /// The middle of the longest edge that they share.
    pub contact: [f64; 2],
}

impl LooseEnd {
    fn gap(&self) -> f64 {
        distance(self.at, self.nearest)
    }
}

impl Cells {
    pub(super) fn new(
        paths: &[Polyline],
        gap: f64,
        reach: f64,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut paths: Vec<_> = paths.iter().collect();
        let gap = safe_gap(&paths, gap);
        let mut faces = Faces::new(&paths, gap, budget)?;
        let short = near_misses(&faces, |length| reach.min(SHORTFALL * length), budget)?;
        let extension =
            |(_, end): &(usize, LooseEnd)| Polyline::straight(vec![end.at, end.nearest], false);
        let extensions: Vec<_> = short.iter().map(extension).collect();
        if !extensions.is_empty() {
            paths.extend(&extensions);
            faces = Faces::new(&paths, gap, budget)?;
        }
        let mut misses = near_misses(&faces, |length| NEAR_MISS * length, budget)?;
        misses.sort_by(|a, b| a.1.gap().total_cmp(&b.1.gap()));
        Ok(Self { faces, misses })
    }

    /// The cell around a point, or none if the point is on a line between two.
    pub fn around(&self, point: [f64; 2]) -> Option<Cell> {
        let (faces, network) = (&self.faces, &self.faces.network);
        let is_on = |link: usize| {
            faces.left[link] != faces.left[link ^ 1]
                && distance(network.segment(link).nearest(point), point) <= network.tolerance
        };
        if (0..faces.left.len()).step_by(2).any(is_on) {
            return None;
        }
        // One search passes each link at most once, which is far within the budget.
        let number = faces.find(point, None, &mut Budget::default()).ok()?;
        let misses = self.misses.iter().filter(|(face, _)| *face == number);
        Some(Cell {
            number,
            outlines: faces.outlines(|face| face == number && face != OUTSIDE),
            loose_ends: misses.map(|&(_, end)| end).collect(),
            neighbours: self.neighbours(number),
        })
    }

    fn neighbours(&self, face: usize) -> Vec<Neighbour> {
        let (faces, network) = (&self.faces, &self.faces.network);
        let Some(&on_rim) = faces.rims[face].first() else {
            return Vec::new();
        };
        let around = faces.left[faces.hulls[&faces.part_of(on_rim)][0]];
        let mut longest = BTreeMap::new();
        for link in (0..faces.left.len()).filter(|link| faces.left[link ^ 1] == face) {
            let best = longest.entry(faces.left[link]).or_insert(link);
            if network.segment(link).chord() > network.segment(*best).chord() {
                *best = link;
            }
        }
        longest.retain(|other, _| ![face, around].contains(other));
        let mut borders: BTreeMap<usize, Vec<Segment>> = BTreeMap::new();
        for (link, other) in faces
            .left
            .iter()
            .enumerate()
            .filter(|(_, other)| longest.contains_key(other))
        {
            borders
                .entry(*other)
                .or_default()
                .push(network.segment(link));
        }
        let neighbour = |(other, link): (usize, usize)| {
            let shared = network.segment(link);
            Neighbour {
                number: other,
                inside: halfway_across(shared, &borders[&other], network.tolerance),
                contact: shared.at(0.5),
            }
        };
        longest.into_iter().map(neighbour).collect()
    }
}

/// The point halfway from the middle of one border of a face to the border that is opposite.
fn halfway_across(from: Segment, borders: &[Segment], tolerance: f64) -> Point {
    let (start, inward) = (from.at(0.5), bearing(from.start, from.end) + FRAC_PI_2);
    let reaches = borders.iter().map(|border| distance(start, border.start));
    let far = 2.0 * reaches.fold(0.0, f64::max);
    let ray = Segment::straight(start, towards(start, inward, far));
    let meetings = borders
        .iter()
        .flat_map(|&border| ray.meetings(border, tolerance));
    let widths = meetings
        .map(|(share, _)| share * far)
        .filter(|&width| width > tolerance);
    towards(start, inward, widths.fold(far, f64::min) / 2.0)
}

/// The loose ends that have a line ahead within reach, which depends on their path's length.
fn near_misses(
    faces: &Faces,
    reach_of: impl Fn(f64) -> f64,
    budget: &mut Budget,
) -> Result<Vec<(usize, LooseEnd)>> {
    let network = &faces.network;
    let index = Index::new(
        (0..faces.left.len())
            .step_by(2)
            .map(|link| network.segment(link).bounds(0.0)),
    );
    let mut misses = Vec::new();
    for route in network.routes.iter().filter(|route| !route.is_empty()) {
        let reach = reach_of(
            route
                .iter()
                .map(|&link| network.segment(link).chord())
                .sum(),
        );
        let ends = [route[0] ^ 1, route[route.len() - 1]].into_iter();
        for outward in ends.filter(|&link| network.is_loose_end(network.links[link].to)) {
            let last = network.segment(outward);
            let (at, tail) = (last.end, tail_of(faces, outward));
            // A line that has just crossed another overshoots it.
            let stub: f64 = tail
                .iter()
                .map(|&edge| network.segment(2 * edge).chord())
                .sum();
            let behind = tail
                .iter()
                .map(|&edge| network.segment(2 * edge))
                .collect::<Vec<_>>();
            let mut nearest: Option<LooseEnd> = None;
            for edge in index.meeting(Segment::straight(at, at).bounds(reach)) {
                budget.spend(1)?;
                let end = LooseEnd {
                    at,
                    nearest: network.segment(2 * edge).nearest(at),
                };
                let is_better =
                    end.gap() <= nearest.map_or(reach.min(stub / 2.0), |best| best.gap());
                if is_better && !is_just_behind(&behind, end) {
                    nearest = Some(end);
                }
            }
            budget.spend(tail.len())?;
            misses.extend(nearest.map(|end| (faces.left[outward], end)));
        }
    }
    Ok(misses)
}

/// The edges from a loose end back to the first junction or the other end.
fn tail_of(faces: &Faces, outward: usize) -> Vec<usize> {
    let network = &faces.network;
    let back = |&link: &usize| match network.leaving[network.links[link].from][..] {
        [a, b] => Some(if a == link { b ^ 1 } else { a ^ 1 }),
        _ => None,
    };
    std::iter::successors(Some(outward), back)
        .map(|link| link / 2)
        .collect()
}

/// Whether the nearest point is on the end's own line, hardly further along it than straight across.
fn is_just_behind(tail: &[Segment], end: LooseEnd) -> bool {
    const DETOUR: f64 = 4.0;
    let mut walked = 0.0;
    tail.iter()
        .take_while(|segment| {
            let is_close = walked <= DETOUR * end.gap();
            walked += segment.chord();
            is_close
        })
        .any(|segment| segment.nearest(end.at) == end.nearest)
}

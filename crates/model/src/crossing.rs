//! Finds where a polygon crosses or touches itself, by Shamos and Hoey's sweep in n log n time.

use std::{
    cmp::Ordering,
    collections::BTreeSet,
    ops::Bound::{Excluded, Unbounded},
};

use crate::Point;

/// A point where a ring meets itself. No two neighbouring vertices may be equal.
pub(crate) fn self_crossing(ring: &[Point]) -> Option<Point> {
    let count = ring.len();
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_unstable_by(|&a, &b| sweep_order(ring[a], ring[b]));
    if let Some(pair) = order.windows(2).find(|pair| ring[pair[0]] == ring[pair[1]]) {
        return Some(ring[pair[0]]);
    }
    let mut active = BTreeSet::new();
    order.into_iter().find_map(|vertex| {
        let here = ring[vertex];
        let neighbours = [
            ring[(vertex + count - 1) % count],
            ring[(vertex + 1) % count],
        ];
        let on_side = |side| {
            neighbours
                .into_iter()
                .filter(move |&other| sweep_order(other, here) == side)
        };
        on_side(Ordering::Less)
            .find_map(|start| remove(&mut active, Edge { start, end: here }))
            .or_else(|| {
                on_side(Ordering::Greater)
                    .find_map(|end| insert(&mut active, Edge { start: here, end }))
            })
    })
}

fn insert(active: &mut BTreeSet<Edge>, edge: Edge) -> Option<Point> {
    if !active.insert(edge) {
        // It compares equal to an edge that it runs along.
        return Some(edge.start);
    }
    beside(active, &edge)
        .into_iter()
        .flatten()
        .find_map(|other| edge.meets(other))
}

fn remove(active: &mut BTreeSet<Edge>, edge: Edge) -> Option<Point> {
    active.remove(&edge);
    let [below, above] = beside(active, &edge);
    below?.meets(above?)
}

fn beside<'a>(active: &'a BTreeSet<Edge>, edge: &Edge) -> [Option<&'a Edge>; 2] {
    [
        active.range(..edge).next_back(),
        active.range((Excluded(edge), Unbounded)).next(),
    ]
}

/// By x and then y, with -0 equal to 0.
fn sweep_order(a: Point, b: Point) -> Ordering {
    a.partial_cmp(&b).unwrap_or(Ordering::Equal)
}

/// An edge whose start the sweep reaches first. Edges are ordered from the bottom up.
#[derive(Clone, Copy)]
struct Edge {
    start: Point,
    end: Point,
}

impl Edge {
    /// Positive for a point above the edge's line, with an exact sign.
    fn height_of(&self, point: Point) -> f64 {
        let coord = |[x, y]: Point| robust::Coord { x, y };
        robust::orient2d(coord(self.start), coord(self.end), coord(point))
    }

    fn side_of(&self, point: Point) -> Ordering {
        self.height_of(point)
            .partial_cmp(&0.0)
            .unwrap_or(Ordering::Equal)
    }

    fn has_inside(&self, point: Point) -> bool {
        self.start < point && point < self.end && self.side_of(point).is_eq()
    }

    fn separates_ends_of(&self, other: &Self) -> bool {
        let side = self.side_of(other.start);
        side.is_ne() && side.reverse() == self.side_of(other.end)
    }

    /// Where two edges meet, other than at an end of both.
    fn meets(&self, other: &Self) -> Option<Point> {
        if self.separates_ends_of(other) && other.separates_ends_of(self) {
            let [from, to] = [self.start, self.end].map(|end| other.height_of(end));
            let along = |axis: usize| {
                self.start[axis] + (self.end[axis] - self.start[axis]) * from / (from - to)
            };
            return Some([along(0), along(1)]);
        }
        let ends = [
            (self, other.start),
            (self, other.end),
            (other, self.start),
            (other, self.end),
        ];
        ends.into_iter()
            .find(|(edge, end)| edge.has_inside(*end))
            .map(|(_, end)| end)
    }
}

impl Ord for Edge {
    fn cmp(&self, other: &Self) -> Ordering {
        let later_against = |later: &Self, earlier: &Self| {
            earlier
                .side_of(later.start)
                .then_with(|| earlier.side_of(later.end))
        };
        if self.start < other.start {
            later_against(other, self).reverse()
        } else {
            later_against(self, other)
        }
    }
}

impl PartialOrd for Edge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Edge {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Edge {}

//! Makes one node of points that are a hairline apart.

use std::collections::HashMap;

use super::polyline::Polyline;
use super::segment::{Point, Segment, distance};

/// As a share of the largest path. The layer's extent would not do: one stray mark at the origin
/// of a survey grid makes it thousands of kilometres.
const HAIRLINE: f64 = 1e-6;

/// The distance within which points of these paths are the same but for rounding in the file.
pub(super) fn hairline<'a>(paths: impl IntoIterator<Item = &'a Polyline>) -> f64 {
    let sizes = paths.into_iter().map(Polyline::size);
    HAIRLINE * sizes.fold(0.0, f64::max)
}

pub(super) struct Snapper {
    pub(super) tolerance: f64,
    pub(super) nodes: Vec<Point>,
    squares: HashMap<[i64; 2], Vec<usize>>,
}

impl Snapper {
    /// Joins what is within `gap`, or within the rounding of the paths' coordinates.
    pub(super) fn new<'a>(paths: impl IntoIterator<Item = &'a Polyline>, gap: f64) -> Self {
        let vertices = paths.into_iter().flat_map(|path| &path.vertices);
        let rounding = vertices.map(|&vertex| 64.0 * f64::EPSILON * distance([0.0; 2], vertex));
        Self {
            tolerance: rounding.fold(gap.max(f64::MIN_POSITIVE), f64::max),
            nodes: Vec::new(),
            squares: HashMap::new(),
        }
    }

    pub(super) fn node(&mut self, point: Point) -> usize {
        let square =
            |shift: f64| point.map(|x| ((x + shift) / (8.0 * self.tolerance)).floor() as i64);
        let (low, high, home) = (square(-self.tolerance), square(self.tolerance), square(0.0));
        let around = (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| [x, y]));
        let mut near = around
            .filter_map(|square| self.squares.get(&square))
            .flatten();
        if let Some(&node) = near.find(|&&node| distance(self.nodes[node], point) <= self.tolerance)
        {
            return node;
        }
        self.squares.entry(home).or_default().push(self.nodes.len());
        self.nodes.push(point);
        self.nodes.len() - 1
    }
}

/// A segment between two nodes.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) bulge: f64,
}

impl Link {
    pub(super) fn reversed(self) -> Self {
        // Subtracting keeps a straight link's bulge at 0, not -0.
        Self {
            from: self.to,
            to: self.from,
            bulge: 0.0 - self.bulge,
        }
    }

    /// The same for a link that is drawn again, in either direction.
    pub(super) fn identity(self) -> (usize, usize, i64) {
        let link = if self.from < self.to {
            self
        } else {
            self.reversed()
        };
        (link.from, link.to, (link.bulge * 1e4).round() as i64)
    }

    pub(super) fn segment(self, nodes: &[Point]) -> Segment {
        Segment {
            start: nodes[self.from],
            end: nodes[self.to],
            bulge: self.bulge,
        }
    }
}

/// Joins links that each start where the one before ends. It is closed if it comes back.
pub(super) fn polyline(links: &[Link], nodes: &[Point]) -> Polyline {
    let first = links.first().map(|link| link.from);
    let last = links
        .last()
        .map(|link| link.to)
        .filter(|&last| Some(last) != first);
    Polyline {
        vertices: links
            .iter()
            .map(|link| link.from)
            .chain(last)
            .map(|node| nodes[node])
            .collect(),
        bulges: links.iter().map(|link| link.bulge).collect(),
        closed: last.is_none(),
    }
}

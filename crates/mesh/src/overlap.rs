//! Finds triangles that cover the same ground.
//!
//! The number of triangles over a point changes only at the outline. So if any two overlap, one
//! with a side on the outline overlaps another that touches that side, and only those are compared.

use std::collections::HashMap;

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::footprint::{Cell, Footprint};
use crate::{Bounds, Mesh, Point, Side};

/// A turn of the outline by more radians than this is a corner, and no part of a curve.
const SHARPEST_CURVE: f64 = 0.95;
/// A chord's distance from its curve, over its length and its turn, is 1/8 on a circle.
const MOST_SAG: f64 = 0.25;
/// An overlap of this share of the thicker triangle is never only a contact.
const DEEPEST_CONTACT: f64 = 0.5;
/// The error of a coordinate, as a share of its size.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A place that two triangles cover.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Overlap {
    /// A point inside both.
    pub point: Point,
    /// Whether no overlap in the mesh is deeper than two faces of one contact may be, if each has
    /// its own nodes.
    pub is_contact: bool,
}

impl Mesh {
    /// Finds an overlap deeper than `ignored`. Up to `snap`, or up to the gap between a curved face
    /// and its chords, it is a contact.
    pub fn overlap(&self, ignored: f64, snap: f64) -> Option<Overlap> {
        let bounds = self.bounds();
        let rounding = ROUNDING * bounds.min.abs().max(bounds.max.abs()).max_element();
        let ignored = ignored.max(rounding);
        let sides: Vec<Side> = self
            .sides()
            .filter(|&side| self.twin(side).is_none())
            .collect();
        let outline = Outline::new(self, &sides, ignored);
        let shallow = outline.first_pair(|pair| self.depth(pair) > ignored)?;

        let sags = self.sags(&sides);
        let deep = outline.first_pair(|pair| {
            let vertices = pair.iter().flat_map(|&triangle| self.triangles[triangle]);
            let sag = vertices
                .filter_map(|vertex| sags.get(&(vertex as usize)))
                .fold(0.0, |most, &sag| sag.max(most));
            let thicker = self.thickness(pair[0]).max(self.thickness(pair[1]));
            self.depth(pair) > (snap + sag).min(DEEPEST_CONTACT * thicker).max(ignored)
        });
        Some(Overlap {
            point: self.common_point(deep.unwrap_or(shallow)),
            is_contact: deep.is_none(),
        })
    }

    /// How far one of two triangles must move to clear the other. It is not positive if they are apart.
    fn depth(&self, [first, second]: [usize; 2]) -> f64 {
        let into = |triangle: usize, other: usize| {
            let behind = |side: Side| {
                let [from, to] = self.ends(side);
                let heights = self
                    .corners(other)
                    .map(|corner| (to - from).perp_dot(corner - from));
                heights.into_iter().fold(f64::MIN, f64::max) / from.distance(to)
            };
            Side::of(triangle)
                .map(behind)
                .into_iter()
                .fold(f64::MAX, f64::min)
        };
        into(first, second).min(into(second, first))
    }

    /// A triangle's least height.
    fn thickness(&self, triangle: usize) -> f64 {
        self.depth([triangle, triangle])
    }

    /// At each vertex of a hollow curve of the outline, how far its chords may stand off the curve.
    fn sags(&self, outline: &[Side]) -> HashMap<usize, f64> {
        let along = |side: Side| self.ends(side)[1] - self.ends(side)[0];
        let leaving: HashMap<usize, Side> = outline
            .iter()
            .map(|&side| (self.start(side), side))
            .collect();
        let sag = |&side: &Side| {
            let (before, after) = (along(side), along(*leaving.get(&self.end(side))?));
            let turn = after.perp_dot(before).atan2(after.dot(before));
            let sag = MOST_SAG * turn * before.length().max(after.length());
            (0.0..SHARPEST_CURVE)
                .contains(&turn)
                .then_some((self.end(side), sag))
        };
        outline.iter().filter_map(sag).collect()
    }

    /// The middle of what two overlapping triangles share.
    pub(crate) fn common_point(&self, [first, second]: [usize; 2]) -> Point {
        let mut shared = self.corners(first).to_vec();
        for [from, to] in Side::of(second).map(|side| self.ends(side)) {
            let height = |point: Point| (to - from).perp_dot(point - from);
            let mut kept = Vec::new();
            for (&start, &end) in shared.iter().zip(shared.iter().cycle().skip(1)) {
                let (here, next) = (height(start), height(end));
                kept.extend((here >= 0.0).then_some(start));
                kept.extend((here * next < 0.0).then(|| start.lerp(end, here / (here - next))));
            }
            if !kept.is_empty() {
                shared = kept;
            }
        }
        shared.iter().sum::<Point>() / shared.len() as f64
    }
}

/// The sides of a mesh's outline, by position.
struct Outline<'a> {
    mesh: &'a Mesh,
    /// Rules out nearly every triangle, many times faster than the tree does.
    footprint: Footprint,
    /// The footprint's cell at each vertex.
    cells: Vec<Cell>,
    triangles: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl<'a> Outline<'a> {
    fn new(mesh: &'a Mesh, sides: &[Side], margin: f64) -> Self {
        let around = |&side: &Side| Bounds::of(mesh.ends(side)).grown(margin);
        let rectangles: Vec<Bounds> = sides.iter().map(around).collect();
        let entry = |(bounds, side): (&Bounds, &Side)| {
            GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), side.triangle())
        };
        let footprint = Footprint::of(&rectangles);
        Self {
            mesh,
            cells: mesh
                .points
                .iter()
                .map(|&point| footprint.cell(point))
                .collect(),
            footprint,
            triangles: RTree::bulk_load(rectangles.iter().zip(sides).map(entry).collect()),
        }
    }

    /// The first triangle that passes a test together with one whose outline side is near it.
    fn first_pair(&self, test: impl Fn([usize; 2]) -> bool + Sync) -> Option<[usize; 2]> {
        let pair_of = |triangle: usize| {
            let cells = self.mesh.triangles[triangle].map(|vertex| self.cells[vertex as usize]);
            if !self.footprint.may_meet(&cells) {
                return None;
            }
            let bounds = Bounds::of(self.mesh.corners(triangle));
            self.triangles
                .locate_in_envelope_intersecting(&bounds.envelope())
                .map(|near| [triangle, near.data])
                .find(|&pair| pair[0] != pair[1] && test(pair))
        };
        (0..self.mesh.triangle_count())
            .into_par_iter()
            .find_map_first(pair_of)
    }
}

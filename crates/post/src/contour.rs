//! Lines of equal value, followed through the triangles.

use std::collections::{HashMap, HashSet};

use glam::DVec3;
use phreatic_assembly::{Place, Space};
use phreatic_mesh::{Point, Side};
use rayon::prelude::*;

use crate::Triangle;

/// A line of one value, with higher values on its left.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Contour {
    /// The value.
    pub value: f64,
    /// The line.
    pub points: Vec<Point>,
}

/// A field's value by triangle and place.
type Within<'a> = &'a (dyn Fn(usize, Place) -> f64 + Sync);

/// A field to draw contours of.
pub struct Surface<'a> {
    space: &'a Space,
    at_vertices: &'a [f64],
    smooth: Option<(Within<'a>, f64)>,
    mask: Option<&'a [f64]>,
}

/// A contour's way through one triangle.
struct Stretch {
    /// Absent where the mask cuts it.
    entry: Option<Side>,
    exit: Option<Side>,
    points: Vec<Point>,
}

impl<'a> Surface<'a> {
    /// The field that is linear between these values at the vertices.
    pub fn new(space: &'a Space, at_vertices: &'a [f64]) -> Self {
        Self {
            space,
            at_vertices,
            smooth: None,
            mask: None,
        }
    }

    /// Bends the contours to follow the field within each triangle, with points about `step` apart.
    pub fn following(self, field: Within<'a>, step: f64) -> Self {
        Self {
            smooth: Some((field, step)),
            ..self
        }
    }

    /// Keeps the contours to where this field, linear between the vertices, is positive.
    pub fn within(self, mask: Option<&'a [f64]>) -> Self {
        Self { mask, ..self }
    }

    /// The contours of these values, which rise.
    pub fn contours(&self, levels: &[f64]) -> Vec<Contour> {
        let mesh = self.space.mesh();
        let crossed = |triangle: usize| {
            let [a, b, c] =
                mesh.triangles()[triangle].map(|vertex| self.at_vertices[vertex as usize]);
            let count_under = |value: f64| levels.partition_point(|&level| level < value);
            (count_under(a.min(b).min(c))..count_under(a.max(b).max(c)))
                .filter_map(move |level| Some((level, self.stretch(triangle, levels[level])?)))
        };
        let mut stretches: Vec<(usize, Stretch)> = (0..mesh.triangle_count())
            .into_par_iter()
            .flat_map_iter(crossed)
            .collect();
        stretches.sort_by_key(|(level, _)| *level);
        let of_level = |run: &[(usize, Stretch)]| {
            let value = levels[run[0].0];
            self.join(run)
                .into_iter()
                .map(move |points| Contour { value, points })
        };
        stretches
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(of_level)
            .collect()
    }

    fn stretch(&self, triangle: usize, level: f64) -> Option<Stretch> {
        let mesh = self.space.mesh();
        let is_over = |vertex: usize| self.at_vertices[vertex] > level;
        let side_with = |start, end| {
            Side::of(triangle)
                .into_iter()
                .find(|&side| (is_over(mesh.start(side)), is_over(mesh.end(side))) == (start, end))
        };
        let (mut entry, mut exit) = (side_with(true, false), side_with(false, true));
        let [mut from, mut to] = [entry?, exit?].map(|side| self.crossing(side, level));
        if let Some(mask) = self.mask {
            let corners =
                DVec3::from(mesh.triangles()[triangle].map(|vertex| mask[vertex as usize]));
            let (start, end) = (corners.dot(from), corners.dot(to));
            let edge = from.lerp(to, start / (start - end));
            match (start > 0.0, end > 0.0) {
                (true, true) => {}
                (true, false) => (to, exit) = (edge, None),
                (false, true) => (from, entry) = (edge, None),
                (false, false) => return None,
            }
        }
        let element = self.space.element::<6>(triangle);
        let position = |place: DVec3| element.at(place.into()).point;
        let steps = self.smooth.map_or(1, |(_, step)| {
            (position(from).distance(position(to)) / step)
                .ceil()
                .clamp(1.0, 8.0) as usize
        });
        let between = (1..steps)
            .map(|step| self.settle(triangle, from.lerp(to, step as f64 / steps as f64), level));
        Some(Stretch {
            entry,
            exit,
            points: std::iter::once(from)
                .chain(between)
                .chain([to])
                .map(position)
                .collect(),
        })
    }

    /// Where a side has the value, by false position.
    fn crossing(&self, side: Side, level: f64) -> DVec3 {
        let mesh = self.space.mesh();
        let mut ends = [
            (0.0, self.at_vertices[mesh.start(side)] - level),
            (1.0, self.at_vertices[mesh.end(side)] - level),
        ];
        let root = |[(a, at_a), (b, at_b)]: [(f64, f64); 2]| a + (b - a) * at_a / (at_a - at_b);
        if let Some((field, _)) = self.smooth {
            for _ in 0..4 {
                let along = root(ends);
                let miss = field(side.triangle(), Triangle::on_side(side.corner(), along)) - level;
                ends[usize::from((miss > 0.0) != (ends[0].1 > 0.0))] = (along, miss);
            }
        }
        Triangle::on_side(side.corner(), root(ends)).into()
    }

    /// Moves a place up or down the triangle's mean slope until it has the value, if that is near.
    fn settle(&self, triangle: usize, guess: DVec3, level: f64) -> DVec3 {
        let Some((field, _)) = self.smooth else {
            return guess;
        };
        let corners = DVec3::from(
            self.space.mesh().triangles()[triangle].map(|vertex| self.at_vertices[vertex as usize]),
        );
        let slope = corners - corners.element_sum() / 3.0;
        let place = (0..4).fold(guess, |place, _| {
            place - slope * (field(triangle, place.into()) - level) / slope.length_squared()
        });
        if place.distance(guess) < 0.3 && place.min_element() > -0.05 {
            place
        } else {
            guess
        }
    }

    fn join(&self, stretches: &[(usize, Stretch)]) -> Vec<Vec<Point>> {
        let mesh = self.space.mesh();
        let by_entry: HashMap<Side, usize> = stretches
            .iter()
            .enumerate()
            .filter_map(|(index, (_, stretch))| Some((stretch.entry?, index)))
            .collect();
        let next = |index: usize| {
            let (exit, end) = (stretches[index].1.exit?, stretches[index].1.points.last()?);
            let next = *by_entry.get(&mesh.twin(exit)?)?;
            let meets =
                || end.distance(stretches[next].1.points[0]) < 1e-3 * mesh.curve(exit).chord();
            (mesh.neighbour(exit).is_some() || meets()).then_some(next)
        };
        let followers: HashSet<usize> = (0..stretches.len()).filter_map(next).collect();
        let heads = (0..stretches.len()).filter(|index| !followers.contains(index));
        let mut used = vec![false; stretches.len()];
        let mut lines = Vec::new();
        for head in heads.chain(0..stretches.len()) {
            let mut line = vec![stretches[head].1.points[0]];
            let mut at = Some(head);
            while let Some(index) = at.filter(|&index| !std::mem::replace(&mut used[index], true)) {
                line.extend(&stretches[index].1.points[1..]);
                at = next(index);
            }
            line.dedup();
            if line.len() > 1 {
                lines.push(line);
            }
        }
        lines
    }
}

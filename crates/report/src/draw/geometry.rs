//! Clipping, simplifying and measuring lines.

use crate::{Point, Polyline};

/// Whether a number can be drawn: finite, and with room left to compute with it.
pub(crate) fn usable(value: f64) -> bool {
    value.abs() < 1e100
}

pub(crate) fn usable_point(point: Point) -> bool {
    usable(point[0]) && usable(point[1])
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

pub(crate) fn between(a: Point, b: Point, share: f64) -> Point {
    [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]
}

pub(crate) fn moved(from: Point, direction: [f64; 2], by: f64) -> Point {
    [from[0] + by * direction[0], from[1] + by * direction[1]]
}

/// The unit vector from `a` to `b`, or along x if they coincide.
pub(crate) fn direction(a: Point, b: Point) -> [f64; 2] {
    let length = distance(a, b);
    if length > 0.0 {
        [(b[0] - a[0]) / length, (b[1] - a[1]) / length]
    } else {
        [1.0, 0.0]
    }
}

pub(crate) fn segments(line: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    line.windows(2).map(|pair| (pair[0], pair[1]))
}

fn sides(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    segments(ring).chain(ring.last().copied().zip(ring.first().copied()))
}

pub(crate) fn length(line: &[Point]) -> f64 {
    segments(line).map(|(a, b)| distance(a, b)).sum()
}

/// The point reached by walking `walk` along a line, or its end.
pub(crate) fn point_along(line: &[Point], mut walk: f64) -> Point {
    for (a, b) in segments(line) {
        let step = distance(a, b);
        if walk < step {
            return moved(a, direction(a, b), walk.max(0.0));
        }
        walk -= step;
    }
    line.last().copied().unwrap_or_default()
}

/// The y of every crossing of the rings with the vertical through `x`.
pub(crate) fn crossings(rings: &[Polyline], x: f64) -> impl Iterator<Item = f64> {
    rings
        .iter()
        .flat_map(|ring| sides(ring))
        .filter(move |(a, b)| (a[0] <= x) != (b[0] <= x))
        .map(move |(a, b)| between(a, b, (x - a[0]) / (b[0] - a[0]))[1])
}

/// The even-odd rule.
pub(crate) fn encloses(rings: &[Polyline], [x, y]: Point) -> bool {
    crossings(rings, x).filter(|&crossing| crossing < y).count() % 2 == 1
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    /// The smallest rectangle around the usable points.
    pub(crate) fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        let mut points = points.into_iter().filter(|&point| usable_point(point));
        let first = points.next()?;
        Some(points.fold(
            Self {
                min: first,
                max: first,
            },
            Self::including,
        ))
    }

    pub(crate) fn including(self, [x, y]: Point) -> Self {
        Self {
            min: [self.min[0].min(x), self.min[1].min(y)],
            max: [self.max[0].max(x), self.max[1].max(y)],
        }
    }

    pub(crate) fn grown(self, by: f64) -> Self {
        Self {
            min: self.min.map(|v| v - by),
            max: self.max.map(|v| v + by),
        }
    }

    pub(crate) fn size(self) -> [f64; 2] {
        [self.max[0] - self.min[0], self.max[1] - self.min[1]]
    }

    pub(crate) fn longer_side(self) -> f64 {
        self.size()[0].max(self.size()[1])
    }

    pub(crate) fn contains(self, point: Point) -> bool {
        (0..2).all(|axis| self.min[axis] <= point[axis] && point[axis] <= self.max[axis])
    }

    pub(crate) fn corners(self) -> Polyline {
        vec![
            self.min,
            [self.max[0], self.min[1]],
            self.max,
            [self.min[0], self.max[1]],
        ]
    }

    /// The pieces of a line that lie inside.
    pub(crate) fn clip_line(self, line: &[Point]) -> Vec<Polyline> {
        let mut pieces: Vec<Polyline> = Vec::new();
        for (start, end) in segments(line).filter_map(|(a, b)| self.clip_segment(a, b)) {
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&start) => piece.push(end),
                _ => pieces.push(vec![start, end]),
            }
        }
        pieces
    }

    fn clip_segment(self, mut a: Point, mut b: Point) -> Option<(Point, Point)> {
        for edge in self.edges() {
            match (edge.keeps(a), edge.keeps(b)) {
                (true, true) => {}
                (true, false) => b = edge.cut(a, b),
                (false, true) => a = edge.cut(b, a),
                (false, false) => return None,
            }
        }
        Some((a, b))
    }

    /// The part of a ring that lies inside (Sutherland and Hodgman).
    pub(crate) fn clip_ring(self, mut ring: Polyline) -> Polyline {
        for edge in self.edges() {
            if ring.iter().all(|&point| edge.keeps(point)) {
                continue;
            }
            let mut kept = Vec::new();
            for (a, b) in sides(&ring) {
                match (edge.keeps(a), edge.keeps(b)) {
                    (true, true) => kept.push(b),
                    (true, false) => kept.push(edge.cut(a, b)),
                    (false, true) => kept.extend([edge.cut(b, a), b]),
                    (false, false) => {}
                }
            }
            ring = kept;
        }
        ring
    }

    fn edges(self) -> [HalfPlane; 4] {
        let edge = |axis, limit, sign| HalfPlane { axis, limit, sign };
        [
            edge(0, self.min[0], 1.0),
            edge(0, self.max[0], -1.0),
            edge(1, self.min[1], 1.0),
            edge(1, self.max[1], -1.0),
        ]
    }
}

struct HalfPlane {
    axis: usize,
    limit: f64,
    sign: f64,
}

impl HalfPlane {
    fn keeps(&self, point: Point) -> bool {
        self.sign * (point[self.axis] - self.limit) >= 0.0
    }

    fn cut(&self, inside: Point, outside: Point) -> Point {
        let share = (self.limit - inside[self.axis]) / (outside[self.axis] - inside[self.axis]);
        let mut point = between(inside, outside, share);
        point[self.axis] = self.limit;
        point
    }
}

/// A line within `tolerance` of the given one, with few points (Douglas and Peucker).
pub(crate) fn simplify(line: &[Point], tolerance: f64) -> Polyline {
    // Working in stretches keeps the quadratic worst case small.
    const STRETCH: usize = 512;
    let mut kept: Polyline = line.first().copied().into_iter().collect();
    for start in (0..line.len().saturating_sub(1)).step_by(STRETCH) {
        keep_bends(
            &line[start..line.len().min(start + STRETCH + 1)],
            tolerance,
            &mut kept,
        );
    }
    kept
}

/// Appends the points that matter, all but the first.
fn keep_bends(line: &[Point], tolerance: f64, kept: &mut Polyline) {
    let (first, last) = (line[0], line[line.len() - 1]);
    let (along, span) = (direction(first, last), distance(first, last));
    let (mut farthest, mut worst) = (0, tolerance * tolerance);
    for (index, point) in line.iter().enumerate().take(line.len() - 1).skip(1) {
        let [x, y] = [point[0] - first[0], point[1] - first[1]];
        let foot = (x * along[0] + y * along[1]).max(0.0).min(span);
        let stray = (x - foot * along[0]).powi(2) + (y - foot * along[1]).powi(2);
        if stray > worst {
            (farthest, worst) = (index, stray);
        }
    }
    if farthest == 0 {
        kept.push(last);
    } else {
        keep_bends(&line[..=farthest], tolerance, kept);
        keep_bends(&line[farthest..], tolerance, kept);
    }
}

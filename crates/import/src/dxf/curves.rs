//! Ellipses and splines, as short straight segments.

use std::f64::consts::TAU;

use super::records::Record;
use super::transform::Transform;
use crate::drawing::{Point, Polyline, distance};
use crate::error::{Error, Result};
use crate::limits;

/// One degree of arc strays from its chord by 2e-5 of the diameter.
const STEP: f64 = TAU / 360.0;
/// The same for a spline, as a share of its size.
const STRAY: f64 = 2e-5;
const MOST_HALVINGS: u32 = 10;
/// How far a full turn is from 2π in a file saved with three decimals or more.
const ROUNDED_TURN: f64 = 1e-3;

/// The shares of an angle at which its steps start.
fn steps(sweep: f64) -> impl Iterator<Item = f64> {
    let count = (sweep.abs() / STEP - 1e-9).ceil().max(1.0);
    (0..count as u32).map(move |step| f64::from(step) / count)
}

pub(super) fn flatten_arcs(path: &Polyline) -> Result<Polyline> {
    let mut vertices = Vec::new();
    for segment in path.segments() {
        vertices.extend(steps(segment.sweep()).map(|share| segment.at(share)));
        limits::DRAWING_VERTICES.check(vertices.len() as u64)?;
    }
    vertices.extend(path.vertices.last().filter(|_| !path.closed));
    Ok(Polyline::straight(vertices, path.closed))
}

/// Its points are in world coordinates, and the extrusion only says which way it runs.
pub(super) fn ellipse(record: &Record) -> Result<Polyline> {
    Transform::of_extrusion(record)?;
    let (centre, major) = (record.point(10)?, record.point(11)?);
    let ratio = record.required(40)?.copysign(record.real(230, 1.0)?);
    let minor = [-ratio * major[1], ratio * major[0]];
    let start = record.real(41, 0.0)?;
    let span = record.real(42, TAU)? - start;
    let sweep = span.rem_euclid(TAU);
    let closed = sweep.min(TAU - sweep) < 1e-6 || (span - TAU).abs() < ROUNDED_TURN;
    let sweep = if closed { TAU } else { sweep };
    let point = |share: f64| {
        let (sin, cos) = (start + share * sweep).sin_cos();
        [0, 1].map(|i| centre[i] + cos * major[i] + sin * minor[i])
    };
    let shares = steps(sweep).chain((!closed).then_some(1.0));
    Ok(Polyline::straight(shares.map(point).collect(), closed))
}

/// A rational B-spline.
struct Spline {
    degree: usize,
    knots: Vec<f64>,
    points: Vec<Point>,
    weights: Vec<f64>,
}

pub(super) fn spline(record: &Record) -> Result<Polyline> {
    let spline = Spline::new(record)?;
    let size = spline
        .points
        .iter()
        .map(|&p| distance(spline.points[0], p))
        .fold(0.0, f64::max);
    let mut vertices = Vec::new();
    for span in spline.degree..spline.points.len() {
        let range = [spline.knots[span], spline.knots[span + 1]];
        if range[0] < range[1] {
            let curve = |t| spline.at(span, t);
            if vertices.is_empty() {
                vertices.push(curve(range[0]));
            }
            follow(&curve, range, STRAY * size, MOST_HALVINGS, &mut vertices);
            limits::DRAWING_VERTICES.check(vertices.len() as u64)?;
        }
    }
    Ok(Polyline::straight(vertices, false))
}

impl Spline {
    fn new(record: &Record) -> Result<Self> {
        let (points, knots) = (record.points()?, record.reals(40)?);
        if points.is_empty() {
            return Err(Error::new(
                "this SPLINE has only fit points, and CAD programs differ on the curve through them",
                "convert it to a polyline or to control points",
            ));
        }
        let degree = limits::SPLINE_DEGREE.check(record.integer(71, 3)?.unsigned_abs())?;
        let mut weights = record.reals(41)?;
        if weights.is_empty() {
            weights = vec![1.0; points.len()];
        }
        let counts_agree =
            knots.len() == points.len() + degree + 1 && weights.len() == points.len();
        let has_a_span = degree > 0 && counts_agree && knots[degree] < knots[points.len()];
        if !has_a_span || !knots.is_sorted() || weights.iter().any(|&weight| weight <= 0.0) {
            return Err(Error::new(
                "the degree, knots, weights and control points of this SPLINE do not agree",
                "convert it to a polyline",
            ));
        }
        Ok(Self {
            degree,
            knots,
            points,
            weights,
        })
    }

    /// De Boor's algorithm, in homogeneous coordinates from the first point.
    fn at(&self, span: usize, t: f64) -> Point {
        let (first, origin) = (span - self.degree, self.points[0]);
        let lift = |i: usize| {
            let [x, y] = self.points[i];
            [x - origin[0], y - origin[1], 1.0].map(|value| value * self.weights[i])
        };
        let mut blend: Vec<_> = (first..=span).map(lift).collect();
        for level in 1..=self.degree {
            for j in (level..=self.degree).rev() {
                let (low, high) = (self.knots[first + j], self.knots[span + 1 + j - level]);
                let share = (t - low) / (high - low);
                blend[j] = [0, 1, 2].map(|i| (1.0 - share) * blend[j - 1][i] + share * blend[j][i]);
            }
        }
        let point = blend[self.degree];
        [0, 1].map(|i| origin[i] + point[i] / point[2])
    }
}

/// Adds the points after the start of the range, halving it until the chords are close enough.
fn follow(
    curve: &impl Fn(f64) -> Point,
    [from, to]: [f64; 2],
    stray: f64,
    halvings: u32,
    vertices: &mut Vec<Point>,
) {
    let (start, end) = (curve(from), curve(to));
    let strays = |share: f64| {
        let on_chord = [0, 1].map(|i| start[i] + share * (end[i] - start[i]));
        distance(curve(from + share * (to - from)), on_chord) > stray
    };
    if halvings > 0 && [0.5, 0.2, 0.8].into_iter().any(strays) {
        let middle = from.midpoint(to);
        follow(curve, [from, middle], stray, halvings - 1, vertices);
        follow(curve, [middle, to], stray, halvings - 1, vertices);
    } else {
        vertices.push(end);
    }
}

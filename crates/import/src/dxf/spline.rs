//! Splines, as short straight segments.

use glam::DVec3;

use super::records::Record;
use crate::error::{Error, Result};
use crate::limits;

/// How far a chord may be from its spline, as a share of the spline's size.
const STRAY: f64 = 2e-5;
const MOST_HALVINGS: u32 = 10;
/// Each sweep at least halves the error in the slopes.
const SWEEPS: usize = 60;

/// Where a record has the parts of a spline.
pub(super) struct Codes {
    degree: i32,
    weight: i32,
    /// The code and the bits that mark it as closed.
    closed: (i32, i64),
}

pub(super) const ENTITY: Codes = Codes {
    degree: 71,
    weight: 41,
    closed: (70, 1 | 2),
};
pub(super) const HATCH_EDGE: Codes = Codes {
    degree: 94,
    weight: 42,
    closed: (74, 1),
};

/// Whether the file only gives points that the curve passes through.
pub(super) fn is_fitted(record: &Record) -> bool {
    record.text(10).is_none()
}

pub(super) fn points(record: &Record, codes: &Codes) -> Result<Vec<DVec3>> {
    let spline = if is_fitted(record) {
        Spline::fitted(record, codes)?
    } else {
        Spline::controlled(record, codes)?
    };
    let reaches = spline
        .points
        .iter()
        .map(|point| point.distance(spline.points[0]));
    let stray = STRAY * reaches.fold(0.0, f64::max);
    let mut vertices = Vec::new();
    for span in spline.degree..spline.points.len() {
        let range = [spline.knots[span], spline.knots[span + 1]];
        if range[0] < range[1] {
            let curve = |t| spline.at(span, t);
            if vertices.is_empty() {
                vertices.push(curve(range[0]));
            }
            follow(&curve, range, stray, MOST_HALVINGS, &mut vertices);
            limits::DRAWING_VERTICES.check(vertices.len() as u64)?;
        }
    }
    Ok(vertices)
}

/// A rational B-spline.
struct Spline {
    degree: usize,
    knots: Vec<f64>,
    points: Vec<DVec3>,
    weights: Vec<f64>,
}

impl Spline {
    fn controlled(record: &Record, codes: &Codes) -> Result<Self> {
        let (points, knots) = (record.positions(10)?, record.reals(40)?);
        let degree =
            limits::SPLINE_DEGREE.check(record.integer(codes.degree, 3)?.unsigned_abs())?;
        let mut weights = record.reals(codes.weight)?;
        if weights.is_empty() {
            weights = vec![1.0; points.len()];
        }
        let counts_agree =
            knots.len() == points.len() + degree + 1 && weights.len() == points.len();
        let has_a_span = degree > 0 && counts_agree && knots[degree] < knots[points.len()];
        if !has_a_span || !knots.is_sorted() || weights.iter().any(|&weight| weight <= 0.0) {
            return Err(Error::new(
                format!(
                    "the degree, knots, weights and control points of this {} do not agree",
                    record.kind
                ),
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

    /// The cubic through the fit points whose parameter is the length along their chords.
    fn fitted(record: &Record, codes: &Codes) -> Result<Self> {
        let mut fit = record.positions(11)?;
        let is_closed = record.integer(codes.closed.0, 0)? & codes.closed.1 != 0;
        fit.extend(fit.first().copied().filter(|_| is_closed));
        fit.dedup_by(|a, b| a.distance(*b) <= f64::EPSILON * a.length());
        if fit.len() < 2 {
            return Err(Error::new(
                format!(
                    "this {} has neither control points nor two fit points",
                    record.kind
                ),
                "delete it, or draw it again",
            ));
        }
        let tangent = |code| Ok(record.vector(code, DVec3::ZERO)?.try_normalize());
        let slopes = slopes(&fit, [tangent(12)?, tangent(13)?], is_closed);
        // Knots that are repeated three times make a Bézier curve of each span.
        let (mut points, mut knots) = (vec![fit[0]], vec![0.0; 4]);
        for (span, ends) in fit.windows(2).enumerate() {
            let third = ends[0].distance(ends[1]) / 3.0;
            points.extend([
                ends[0] + third * slopes[span],
                ends[1] - third * slopes[span + 1],
                ends[1],
            ]);
            knots.extend([(span + 1) as f64; 3]);
        }
        knots.push((fit.len() - 1) as f64);
        Ok(Self {
            degree: 3,
            knots,
            weights: vec![1.0; points.len()],
            points,
        })
    }

    /// De Boor's algorithm, in homogeneous coordinates from the first point.
    fn at(&self, span: usize, t: f64) -> DVec3 {
        let (first, origin) = (span - self.degree, self.points[0]);
        let lift = |i: usize| (self.points[i] - origin).extend(1.0) * self.weights[i];
        let mut blend: Vec<_> = (first..=span).map(lift).collect();
        for level in 1..=self.degree {
            for j in (level..=self.degree).rev() {
                let (low, high) = (self.knots[first + j], self.knots[span + 1 + j - level]);
                blend[j] = blend[j - 1].lerp(blend[j], (t - low) / (high - low));
            }
        }
        origin + blend[self.degree].truncate() / blend[self.degree].w
    }
}

/// The slope at each fit point that keeps the curvature continuous. An end with no tangent has none.
fn slopes(fit: &[DVec3], tangents: [Option<DVec3>; 2], is_closed: bool) -> Vec<DVec3> {
    let chords: Vec<_> = fit
        .windows(2)
        .map(|ends| (ends[1] - ends[0]).normalize_and_length())
        .collect();
    let last = chords.len();
    let mut slopes = vec![DVec3::ZERO; fit.len()];
    for point in (0..SWEEPS).flat_map(|_| 0..=last) {
        let before = point.checked_sub(1).or(is_closed.then_some(last - 1));
        let after = Some(point)
            .filter(|&span| span < last)
            .or(is_closed.then_some(0));
        let sides = [
            before.map(|span| (span, span)),
            after.map(|span| (span, span + 1)),
        ];
        let (mut pull, mut stiffness) = (DVec3::ZERO, 0.0);
        for (span, neighbour) in sides.into_iter().flatten() {
            let (direction, length) = chords[span];
            pull += (3.0 * direction - slopes[neighbour]) / length;
            stiffness += 2.0 / length;
        }
        let given = tangents[0]
            .filter(|_| point == 0)
            .or(tangents[1].filter(|_| point == last));
        slopes[point] = given.unwrap_or(pull / stiffness);
    }
    slopes
}

/// Adds the points after the start of the range, halving it until the chords are close enough.
fn follow(
    curve: &impl Fn(f64) -> DVec3,
    [from, to]: [f64; 2],
    stray: f64,
    halvings: u32,
    vertices: &mut Vec<DVec3>,
) {
    let (start, end) = (curve(from), curve(to));
    let strays = |share: f64| {
        curve(from + share * (to - from)).distance(start + share * (end - start)) > stray
    };
    if halvings > 0 && [0.5, 0.2, 0.8].into_iter().any(strays) {
        let middle = from.midpoint(to);
        follow(curve, [from, middle], stray, halvings - 1, vertices);
        follow(curve, [middle, to], stray, halvings - 1, vertices);
    } else {
        vertices.push(end);
    }
}

//! Arcs, ellipses and polylines, which entities and the edges of hatches give alike.

use std::f64::consts::TAU;

use glam::DVec3;

use super::records::Record;
use super::transform::direction;
use crate::drawing::{ARC_STEP, Point, Polyline};
use crate::error::{Error, Result};

/// How far a full turn is from 2π in a file saved with three decimals or more.
const ROUNDED_TURN: f64 = 1e-3;

/// Anticlockwise between two angles in degrees, in two halves if it is over half a circle.
pub(super) fn arc(record: &Record, from: f64, to: f64) -> Result<Polyline> {
    let (centre, radius) = (record.point(10)?, record.required(40)?);
    if radius < 0.0 {
        return Err(Error::damaged(format!(
            "this {} has the radius {radius}",
            record.kind
        )));
    }
    let sweep = (to - from).rem_euclid(360.0);
    let closed = from != to && sweep.min(360.0 - sweep) < 1e-9;
    let (angles, part) = match (closed, sweep > 180.0) {
        (true, _) => (vec![from, from + 180.0], 180.0),
        (false, true) => (vec![from, from + sweep / 2.0, to], sweep / 2.0),
        (false, false) => (vec![from, to], sweep),
    };
    let point = |angle: f64| [0, 1].map(|i| centre[i] + radius * direction(angle)[i]);
    let mut path = Polyline::straight(angles.into_iter().map(point).collect(), closed);
    let [cos, sin] = direction(part / 2.0);
    path.bulges.fill(sin / (1.0 + cos));
    Ok(path)
}

/// Points a degree apart between two parameters, anticlockwise about `normal`. A whole ellipse
/// ends where it starts.
pub(super) fn ellipse(record: &Record, normal: DVec3, [from, to]: [f64; 2]) -> Result<Vec<DVec3>> {
    let (centre, major) = (record.position(10)?, record.position(11)?);
    let minor = record.required(40)?.abs() * normal.cross(major);
    let sweep = (to - from).rem_euclid(TAU);
    let is_whole = sweep.min(TAU - sweep) < 1e-6 || (to - from - TAU).abs() < ROUNDED_TURN;
    let sweep = if is_whole { TAU } else { sweep };
    let count = (sweep / ARC_STEP - 1e-9).ceil().max(1.0);
    let point = |step: u32| {
        let (sin, cos) = (from + (f64::from(step) / count * sweep) % TAU).sin_cos();
        centre + cos * major + sin * minor
    };
    Ok((0..=count as u32).map(point).collect())
}

/// A polyline that lists its vertices in one record, and their number under `count_code`.
pub(super) fn listed_polyline(record: &Record, count_code: i32, closed: bool) -> Result<Polyline> {
    let mut bulges = Vec::new();
    for pair in &record.pairs {
        match (pair.code, bulges.last_mut()) {
            (10, _) => bulges.push(0.0),
            (42, Some(bulge)) => *bulge = pair.real()?,
            _ => {}
        }
    }
    let found = bulges.len() as i64;
    let stated = record.integer(count_code, found)?;
    if found != stated {
        return Err(Error::damaged(format!(
            "this {} has {found} of its {stated} vertices",
            record.kind
        )));
    }
    Ok(with_bulges(record.points(10)?, bulges, closed))
}

/// Every vertex has a bulge, but that of an open polyline's last one means nothing.
pub(super) fn with_bulges(vertices: Vec<Point>, mut bulges: Vec<f64>, closed: bool) -> Polyline {
    if !closed {
        bulges.pop();
    }
    Polyline {
        vertices,
        bulges,
        closed,
    }
}

//! The path that each kind of entity draws.

use super::curves;
use super::records::Record;
use super::transform::{Transform, direction};
use crate::drawing::{Point, Polyline};
use crate::error::{Error, Result};

/// Annotation and bookkeeping, which bound nothing.
const IGNORED: [&str; 20] = [
    "TEXT",
    "MTEXT",
    "RTEXT",
    "ATTDEF",
    "ATTRIB",
    "DIMENSION",
    "ARC_DIMENSION",
    "LARGE_RADIAL_DIMENSION",
    "LEADER",
    "MLEADER",
    "MULTILEADER",
    "TOLERANCE",
    "ACAD_TABLE",
    "POINT",
    "IMAGE",
    "WIPEOUT",
    "OLE2FRAME",
    "VIEWPORT",
    "SEQEND",
    "ENDBLK",
];

const CLOSED: i64 = 1;
const THREE_DIMENSIONAL: i64 = 8;
const SURFACE_MESH: i64 = 16 | 64;
const SPLINE_FRAME_VERTEX: i64 = 16;

pub(super) enum Drawn {
    Exactly(Polyline),
    Flattened(Polyline),
    Annotation,
    Unsupported,
}

pub(super) fn draw(record: &Record) -> Result<Drawn> {
    let in_own_axes = |path| Ok(Drawn::Exactly(Transform::of_extrusion(record)?.apply(path)));
    match record.kind {
        "LINE" => Ok(Drawn::Exactly(Polyline::straight(
            vec![record.point(10)?, record.point(11)?],
            false,
        ))),
        "CIRCLE" => in_own_axes(arc(record, 0.0, 360.0)?),
        "ARC" => in_own_axes(arc(record, record.required(50)?, record.required(51)?)?),
        "LWPOLYLINE" => in_own_axes(light_polyline(record)?),
        "POLYLINE" if record.has_flag(SURFACE_MESH)? => Ok(Drawn::Unsupported),
        "POLYLINE" if record.has_flag(THREE_DIMENSIONAL)? => {
            heavy_polyline(record).map(Drawn::Exactly)
        }
        "POLYLINE" => in_own_axes(heavy_polyline(record)?),
        "ELLIPSE" => curves::ellipse(record).map(Drawn::Flattened),
        "SPLINE" => curves::spline(record).map(Drawn::Flattened),
        kind if IGNORED.contains(&kind) => Ok(Drawn::Annotation),
        _ => Ok(Drawn::Unsupported),
    }
}

/// Whether the entity's points are at different heights, which are dropped.
pub(super) fn slopes(record: &Record) -> Result<bool> {
    let mut heights = match record.kind {
        "LINE" => vec![record.real(30, 0.0)?, record.real(31, 0.0)?],
        "SPLINE" => record.reals(30)?,
        _ => record
            .vertices
            .iter()
            .map(|vertex| vertex.real(30, 0.0))
            .collect::<Result<_>>()?,
    };
    heights.dedup_by(|a, b| (*a - *b).abs() < 1e-6);
    Ok(heights.len() > 1)
}

/// Anticlockwise between two angles in degrees, in two halves if it is over half a circle.
fn arc(record: &Record, from: f64, to: f64) -> Result<Polyline> {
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

fn light_polyline(record: &Record) -> Result<Polyline> {
    let mut bulges = Vec::new();
    for pair in &record.pairs {
        match (pair.code, bulges.last_mut()) {
            (10, _) => bulges.push(0.0),
            (42, Some(bulge)) => *bulge = pair.real()?,
            _ => {}
        }
    }
    let (found, stated) = (
        bulges.len() as i64,
        record.integer(90, bulges.len() as i64)?,
    );
    if found != stated {
        return Err(Error::damaged(format!(
            "this LWPOLYLINE has {found} of its {stated} vertices"
        )));
    }
    with_bulges(record, record.points()?, bulges)
}

fn heavy_polyline(record: &Record) -> Result<Polyline> {
    let (mut vertices, mut bulges) = (Vec::new(), Vec::new());
    for vertex in &record.vertices {
        if !vertex.has_flag(SPLINE_FRAME_VERTEX)? {
            vertices.push(vertex.point(10)?);
            bulges.push(vertex.real(42, 0.0)?);
        }
    }
    with_bulges(record, vertices, bulges)
}

/// Every vertex has a bulge, but that of an open polyline's last one means nothing.
fn with_bulges(record: &Record, vertices: Vec<Point>, mut bulges: Vec<f64>) -> Result<Polyline> {
    let closed = record.has_flag(CLOSED)?;
    if !closed {
        bulges.pop();
    }
    Ok(Polyline {
        vertices,
        bulges,
        closed,
    })
}

//! What each kind of entity draws.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};

use super::hatch::{Hatch, hatch};
use super::records::Record;
use super::transform::own_axes;
use super::{curves, spline};
use crate::drawing::Polyline;
use crate::error::Result;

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
    /// A path in its own axes, and where those are.
    Flat(Polyline, DAffine3),
    Filled(Hatch, DAffine3),
    /// Straight segments through space.
    Points(Vec<DVec3>),
    Unsupported,
}

pub(super) fn is_annotation(record: &Record) -> bool {
    IGNORED.contains(&record.kind)
}

pub(super) fn draw(record: &Record) -> Result<Drawn> {
    let axes = |elevation_code| -> Result<DAffine3> {
        Ok(own_axes(record)?
            * DAffine3::from_translation(DVec3::Z * record.real(elevation_code, 0.0)?))
    };
    Ok(match record.kind {
        "LINE" => Drawn::Points(vec![record.position(10)?, record.position(11)?]),
        "CIRCLE" => Drawn::Flat(curves::arc(record, 0.0, 360.0)?, axes(30)?),
        "ARC" => Drawn::Flat(
            curves::arc(record, record.required(50)?, record.required(51)?)?,
            axes(30)?,
        ),
        "LWPOLYLINE" => Drawn::Flat(
            curves::listed_polyline(record, 90, record.has_flag(CLOSED)?)?,
            axes(38)?,
        ),
        "POLYLINE" if record.has_flag(SURFACE_MESH)? => Drawn::Unsupported,
        "POLYLINE" if record.has_flag(THREE_DIMENSIONAL)? => {
            let mut points = each_vertex(record, |vertex| vertex.position(10))?;
            if record.has_flag(CLOSED)? {
                points.extend(points.first().copied());
            }
            Drawn::Points(points)
        }
        "POLYLINE" => {
            let vertices = each_vertex(record, |vertex| vertex.point(10))?;
            let bulges = each_vertex(record, |vertex| vertex.real(42, 0.0))?;
            Drawn::Flat(
                curves::with_bulges(vertices, bulges, record.has_flag(CLOSED)?),
                axes(30)?,
            )
        }
        // Its points are in world coordinates, and the extrusion only says which way it runs.
        "ELLIPSE" => {
            let range = [record.real(41, 0.0)?, record.real(42, TAU)?];
            Drawn::Points(curves::ellipse(record, own_axes(record)?.z_axis, range)?)
        }
        "SPLINE" => Drawn::Points(spline::points(record, &spline::ENTITY)?),
        "HATCH" => Drawn::Filled(hatch(record)?, axes(30)?),
        _ => Drawn::Unsupported,
    })
}

fn each_vertex<T>(polyline: &Record, read: impl Fn(&Record) -> Result<T>) -> Result<Vec<T>> {
    let mut values = Vec::new();
    for vertex in &polyline.vertices {
        if !vertex.has_flag(SPLINE_FRAME_VERTEX)? {
            values.push(read(vertex)?);
        }
    }
    Ok(values)
}

//! The loops that bound a hatch.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use glam::DVec3;

use super::records::{Pair, Record};
use super::{curves, spline};
use crate::drawing::{Point, Polyline, distance};
use crate::error::{Error, Result};
use crate::limits;

const LOOP_COUNT: i32 = 91;
const LOOP_FLAGS: i32 = 92;
const EDGE_COUNT: i32 = 93;
const EDGE_KIND: i32 = 72;
const STYLE: i32 = 75;
/// Any of these ends the loops. The pattern's seed points have the same codes as vertices.
const AFTER_LOOPS: [i32; 4] = [STYLE, 76, 98, 1001];

const POLYLINE: i64 = 2;
const TEXT_BOX: i64 = 8;

/// Edges meet if their ends are within this share of the longest one.
const MEETING: f64 = 1e-6;
/// A gap above this share of the longest edge is more than rounding.
const WIDE_GAP: f64 = 1e-3;
/// How many edges are searched for the one that comes next, since some programs list them in any order.
const LOOK_AHEAD: usize = 1000;

#[derive(Default)]
pub(super) struct Hatch {
    /// Closed, in the hatch's own axes.
    pub(super) loops: Vec<Polyline>,
    /// How many levels of loops within loops count.
    pub(super) levels: usize,
    pub(super) is_flattened: bool,
    /// Whether a straight line was needed to close a loop.
    pub(super) is_bridged: bool,
}

pub(super) fn hatch(record: &Record) -> Result<Hatch> {
    let levels = match record.integer(STYLE, 0)? {
        1 => 2,
        2 => 1,
        _ => usize::MAX,
    };
    let mut hatch = Hatch {
        levels,
        ..Hatch::default()
    };
    // Before the count, the code of a loop's flags is the size of a picture.
    let pairs = record
        .pairs
        .iter()
        .copied()
        .skip_while(|pair| pair.code != LOOP_COUNT);
    let pairs: Vec<_> = pairs
        .take_while(|pair| !AFTER_LOOPS.contains(&pair.code))
        .collect();
    for boundary in parts(record, &pairs, [LOOP_COUNT, LOOP_FLAGS], "loops")? {
        let flags = boundary.integer(LOOP_FLAGS, 0)?;
        // The pattern leaves room for a label, but the soil does not.
        if flags & TEXT_BOX != 0 {
            continue;
        }
        if flags & POLYLINE != 0 {
            hatch
                .loops
                .push(curves::listed_polyline(&boundary, EDGE_COUNT, true)?);
            continue;
        }
        let (mut edges, mut vertex_count) = (VecDeque::new(), 0);
        for edge in parts(record, &boundary.pairs, [EDGE_COUNT, EDGE_KIND], "edges")? {
            let path = hatch.edge(&edge)?;
            vertex_count += path.vertices.len() as u64;
            limits::DRAWING_VERTICES.check(vertex_count)?;
            edges.push_back(path);
        }
        hatch.join(edges);
    }
    Ok(hatch)
}

/// The parts that each start with one code, checked against their count under another.
fn parts<'a>(
    record: &Record<'a>,
    pairs: &[Pair<'a>],
    [count, start]: [i32; 2],
    what: &str,
) -> Result<Vec<Record<'a>>> {
    let chunks = pairs.chunk_by(|_, next| next.code != start);
    let parts: Vec<_> = chunks
        .filter(|chunk| chunk[0].code == start)
        .map(|chunk| record.part(chunk))
        .collect();
    let stated = pairs
        .iter()
        .find(|pair| pair.code == count)
        .map_or(Ok(0), |pair| pair.integer())?;
    if parts.len() as i64 != stated {
        return Err(Error::damaged(format!(
            "this HATCH has {} of its {stated} {what}",
            parts.len()
        )));
    }
    Ok(parts)
}

impl Hatch {
    fn edge(&mut self, edge: &Record) -> Result<Polyline> {
        let points = match edge.integer(EDGE_KIND, 0)? {
            1 => {
                return Ok(Polyline::straight(
                    vec![edge.point(10)?, edge.point(11)?],
                    false,
                ));
            }
            2 => {
                let [from, to] = angles(edge)?;
                return as_drawn(edge, curves::arc(edge, from, to)?);
            }
            3 => {
                // The file has true angles here, where an ELLIPSE has parameters.
                let ratio = edge.required(40)?.abs();
                let [from, to] = angles(edge)?.map(f64::to_radians);
                let parameter = |angle: f64| angle.sin().atan2(ratio * angle.cos());
                let is_whole = (to - from).abs() >= TAU * (1.0 - MEETING);
                let range = [
                    parameter(from),
                    if is_whole {
                        parameter(from) + TAU
                    } else {
                        parameter(to)
                    },
                ];
                curves::ellipse(edge, DVec3::Z, range)?
            }
            4 => spline::points(edge, &spline::HATCH_EDGE)?,
            kind => {
                return Err(Error::damaged(format!(
                    "this HATCH has an edge of the unknown type {kind}"
                )));
            }
        };
        self.is_flattened = true;
        let path = Polyline::straight(
            points.iter().map(|point| [point.x, point.y]).collect(),
            false,
        );
        if edge.integer(EDGE_KIND, 0)? == 3 {
            as_drawn(edge, path)
        } else {
            Ok(path)
        }
    }

    /// Chains edges into loops, each by whichever of its ends is nearer.
    fn join(&mut self, mut edges: VecDeque<Polyline>) {
        let size = edges.iter().map(Polyline::size).fold(0.0, f64::max);
        while let Some(mut chain) = edges.pop_front() {
            while !chain.closed {
                let [start, end] = ends(&chain);
                let to_close = distance(start, end);
                let next = nearest(&edges, end, MEETING * size)
                    .filter(|&(gap, ..)| gap <= to_close && to_close > MEETING * size);
                let gap = next.map_or(to_close, |(gap, ..)| gap);
                self.is_bridged |= gap > WIDE_GAP * size;
                if gap > MEETING * size {
                    chain.bulges.push(0.0);
                } else {
                    chain.vertices.pop();
                }
                match next.and_then(|(_, position, is_reversed)| {
                    Some((edges.remove(position)?, is_reversed))
                }) {
                    Some((mut edge, is_reversed)) => {
                        if is_reversed {
                            edge.reverse();
                        }
                        chain.vertices.append(&mut edge.vertices);
                        chain.bulges.append(&mut edge.bulges);
                    }
                    None => chain.closed = true,
                }
            }
            self.loops.push(chain);
        }
    }
}

fn ends(path: &Polyline) -> [Point; 2] {
    [path.vertices[0], path.vertices[path.vertices.len() - 1]]
}

/// The gap to the first open edge that meets a point, or else to the nearest. Also its position,
/// and whether it runs towards the point.
fn nearest(edges: &VecDeque<Polyline>, point: Point, meeting: f64) -> Option<(f64, usize, bool)> {
    let open = edges
        .iter()
        .take(LOOK_AHEAD)
        .enumerate()
        .filter(|(_, edge)| !edge.closed);
    let gaps = open.flat_map(|(position, edge)| {
        let [start, end] = ends(edge).map(|end| distance(point, end));
        [(start, position, false), (end, position, true)]
    });
    gaps.clone()
        .find(|&(gap, ..)| gap <= meeting)
        .or_else(|| gaps.min_by(|a, b| a.0.total_cmp(&b.0)))
}

fn is_clockwise(edge: &Record) -> Result<bool> {
    Ok(edge.integer(73, 1)? == 0)
}

/// The degrees between which an edge runs anticlockwise. A clockwise edge measures its own clockwise.
fn angles(edge: &Record) -> Result<[f64; 2]> {
    let (from, to) = (edge.required(50)?, edge.required(51)?);
    Ok(if is_clockwise(edge)? {
        [-to, -from]
    } else {
        [from, to]
    })
}

fn as_drawn(edge: &Record, mut anticlockwise: Polyline) -> Result<Polyline> {
    if is_clockwise(edge)? && !anticlockwise.closed {
        anticlockwise.reverse();
    }
    Ok(anticlockwise)
}

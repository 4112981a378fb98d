//! What shows of clipped blocks.

use super::areas::{area, safe_gap};
use super::chain::chain;
use super::faces::Faces;
use super::index::Budget;
use super::marks::{Clipped, Fill, Marks};
use super::polyline::Polyline;
use super::segment::{Segment, distance, surround};
use super::snap::hairline;
use crate::error::Result;

/// The lines that show, chained. A window's own edge is not among them.
pub(super) fn visible_lines(marks: &Marks, budget: &mut Budget) -> Result<Vec<Polyline>> {
    let mut lines = marks.paths.clone();
    for Clipped { window, marks } in &marks.clipped {
        for path in visible_lines(marks, budget)? {
            lines.extend(trim(&path, window, budget)?);
        }
    }
    Ok(chain(lines))
}

/// The same marks with nothing left to clip. Where a window cuts an area, its edge bounds that area.
pub(super) fn unclipped(marks: &Marks, gap: f64, budget: &mut Budget) -> Result<Marks> {
    let mut all = Marks {
        paths: marks.paths.clone(),
        fills: marks.fills.clone(),
        clipped: Vec::new(),
    };
    for Clipped { window, marks } in &marks.clipped {
        let whole = unclipped(marks, gap, budget)?;
        all.append(through(window, whole, gap, budget)?);
    }
    all.paths = chain(all.paths);
    Ok(all)
}

fn through(window: &Polyline, mut marks: Marks, gap: f64, budget: &mut Budget) -> Result<Marks> {
    let mut is_whole = true;
    for path in marks.polylines() {
        is_whole &= trim(path, window, budget)? == std::slice::from_ref(path);
    }
    if is_whole {
        return Ok(marks);
    }
    let mut shown = Marks::default();
    let covered = match area(&marks, gap, budget) {
        Ok(covered) => covered,
        // Lines that enclose nothing within the block may yet do so with others.
        Err(_) => {
            for path in marks.paths.extract_if(.., |path| !path.closed) {
                shown.paths.extend(trim(&path, window, budget)?);
            }
            area(&marks, gap, budget)?
        }
    };
    let paths: Vec<_> = std::iter::once(window).chain(&covered.outlines).collect();
    let faces = Faces::new(
        &paths,
        safe_gap(&paths, gap).max(hairline(&covered.outlines)),
        budget,
    )?;
    let covers = faces.covers(&faces.owners(faces.network.routes.iter()), budget)?;
    let is_shown =
        |face: usize| matches!(&covers[face][..], [0, outlines @ ..] if outlines.len() % 2 == 1);
    shown.fills.push(Fill {
        loops: faces.outlines(is_shown),
        levels: usize::MAX,
        is_remnant: true,
    });
    Ok(shown)
}

/// The parts of a path that are in a window or on its edge.
fn trim(path: &Polyline, window: &Polyline, budget: &mut Budget) -> Result<Vec<Polyline>> {
    let tolerance = hairline([path]).min(hairline([window]));
    let is_shown = |point| {
        surround(window.segments(), point)
            || window
                .segments()
                .any(|edge| distance(edge.nearest(point), point) <= tolerance)
    };
    let (mut parts, mut goes_on, mut is_whole) = (Vec::<Polyline>::new(), false, true);
    for segment in path.segments() {
        let stops = stops_along(segment, window, tolerance);
        budget.spend(stops.len() * window.vertices.len())?;
        for pair in stops.windows(2) {
            let shows = is_shown(segment.at(pair[0].midpoint(pair[1])));
            if shows && !goes_on {
                parts.push(Polyline::straight(vec![segment.at(pair[0])], false));
            }
            if let Some(part) = parts.last_mut().filter(|_| shows) {
                part.vertices.push(segment.at(pair[1]));
                part.bulges.push(segment.bulge_of(pair[1] - pair[0]));
            }
            (goes_on, is_whole) = (shows, is_whole && shows);
        }
    }
    Ok(if is_whole { vec![path.clone()] } else { parts })
}

/// The shares of a segment at which it starts, meets the window's edge, and ends.
fn stops_along(segment: Segment, window: &Polyline, tolerance: f64) -> Vec<f64> {
    let is_clear =
        |point| distance(point, segment.start).min(distance(point, segment.end)) > tolerance;
    let meetings = window
        .segments()
        .flat_map(|edge| segment.meetings(edge, tolerance));
    let mut stops: Vec<_> = meetings.filter(|&(_, point)| is_clear(point)).collect();
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    stops.dedup_by(|a, b| distance(a.1, b.1) <= tolerance);
    let between = stops.into_iter().map(|(share, _)| share);
    std::iter::once(0.0).chain(between).chain([1.0]).collect()
}

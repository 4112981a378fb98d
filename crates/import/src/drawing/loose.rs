//! What open lines enclose, together with the closed shapes that they meet.

use std::collections::{BTreeSet, HashSet};

use super::faces::Faces;
use super::segment::{distance, place};
use crate::error::{Error, Result};

/// A line may run past a corner by this share of its length.
const OVERSHOOT: f64 = 0.05;

/// The closed routes that the first `path_count` routes come to. The others are loops of fills.
///
/// Connected lines give the outline of all that they enclose, unless they only retrace closed shapes.
pub(super) fn closed_routes(faces: &Faces, path_count: usize) -> Result<Vec<Vec<usize>>> {
    let network = &faces.network;
    let (paths, loops) = network.routes.split_at(path_count);
    let comes_back = |route: &&Vec<usize>| {
        network.links[route[0]].from == network.links[route[route.len() - 1]].to
    };
    let (closed, open): (Vec<_>, Vec<_>) = paths
        .iter()
        .filter(|route| !route.is_empty())
        .partition(comes_back);
    let on_shapes = closed.iter().copied().chain(loops).flatten();
    let traced: HashSet<_> = on_shapes.map(|link| link / 2).collect();
    let overshoots: HashSet<_> = open
        .iter()
        .flat_map(|route| overshoots(faces, route))
        .collect();
    let mut lines: Vec<_> = open.into_iter().flatten().copied().collect();
    lines.retain(|link| !traced.contains(&(link / 2)) && !overshoots.contains(&(link / 2)));
    check_for_gaps(faces, &lines)?;
    check_for_bridges(faces, &lines)?;

    let loose: BTreeSet<_> = lines.iter().map(|&link| faces.part_of(link)).collect();
    let mut routes: Vec<_> = loose.iter().map(|part| faces.hulls[part].clone()).collect();
    let on_hulls: HashSet<_> = routes
        .iter()
        .flatten()
        .map(|&link| network.links[link].from)
        .collect();
    for route in closed {
        if !loose.contains(&faces.part_of(route[0])) {
            routes.push(route.clone());
        } else if !route
            .iter()
            .any(|&link| on_hulls.contains(&network.links[link].from))
        {
            return Err(Error::new(
                format!(
                    "lines meet the closed shape at {}, so it is unclear whether it is a hole",
                    place(network.segment(route[0]).start)
                ),
                "move those lines or the shape to another layer",
            ));
        }
    }
    Ok(routes)
}

/// The short edges by which an open route sticks out beyond a junction.
fn overshoots(faces: &Faces, route: &[usize]) -> impl Iterator<Item = usize> {
    let network = &faces.network;
    let length: f64 = route
        .iter()
        .map(|&link| network.segment(link).chord())
        .sum();
    let sticks_out = move |&outward: &usize| {
        let link = network.links[outward];
        network.is_loose_end(link.to)
            && network.leaving[link.from].len() > 2
            && network.segment(outward).chord() <= OVERSHOOT * length
    };
    [route[0] ^ 1, route[route.len() - 1]]
        .into_iter()
        .filter(sticks_out)
        .map(|link| link / 2)
}

fn check_for_gaps(faces: &Faces, lines: &[usize]) -> Result<()> {
    let network = &faces.network;
    let nodes = lines
        .iter()
        .flat_map(|&link| [network.links[link].from, network.links[link].to]);
    let ends: BTreeSet<_> = nodes.filter(|&node| network.is_loose_end(node)).collect();
    let mut ends = ends.into_iter().map(|node| network.nodes[node]);
    let Some(end) = ends.next() else {
        return Ok(());
    };
    let mut message = format!("the outline is open at {}", place(end));
    if let Some(other) = ends.min_by(|&a, &b| distance(end, a).total_cmp(&distance(end, b))) {
        message += &format!(", and the nearest loose end is at {}", place(other));
    }
    Err(Error::new(
        message,
        "close the gap or trim the line, or move it to another layer if it bounds no area; \
         for soils between open lines, give each region `inside` in place of `group`",
    ))
}

/// A line with the same face on both sides ties two loops together, and would hide the inner one.
fn check_for_bridges(faces: &Faces, lines: &[usize]) -> Result<()> {
    let Some(&bridge) = lines
        .iter()
        .find(|&&link| faces.left[link] == faces.left[link ^ 1])
    else {
        return Ok(());
    };
    let line = faces.network.segment(bridge);
    Err(Error::new(
        format!(
            "the line from {} to {} bounds no area",
            place(line.start),
            place(line.end)
        ),
        "delete it, or move it to another layer",
    ))
}

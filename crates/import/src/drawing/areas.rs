//! The loops that bound what a layer encloses.

use std::collections::{HashMap, HashSet};

use super::network::Network;
use super::snap::{Link, polyline};
use super::{Point, Polyline, distance};
use crate::error::{Error, Result};

pub(super) fn areas(paths: &[Polyline]) -> Result<Vec<Polyline>> {
    if paths.iter().all(|path| path.closed) {
        return Ok(paths.to_vec());
    }
    let network = Network::new(paths)?;
    check_for_gaps(&network)?;
    let parts = network.parts();
    let paths = || {
        paths
            .iter()
            .zip(&network.path_nodes)
            .filter(|(_, nodes)| !nodes.is_empty())
    };
    let loose: HashSet<_> = paths()
        .filter(|(path, _)| !path.closed)
        .map(|(_, nodes)| parts[nodes[0]])
        .collect();

    let (mut loops, mut on_outline) = (Vec::new(), HashSet::new());
    for ring in network.rings() {
        let links: Vec<_> = ring.iter().map(|&link| network.links[link]).collect();
        if loose.contains(&parts[links[0].from]) {
            check_for_bridges(&ring, &network)?;
            if area(&links, &network.nodes) < 0.0 {
                on_outline.extend(links.iter().map(|link| link.from));
                loops.extend(
                    simple_loops(&links)
                        .iter()
                        .map(|links| polyline(links, &network.nodes)),
                );
            }
        }
    }
    for (path, nodes) in paths().filter(|(path, _)| path.closed) {
        if !loose.contains(&parts[nodes[0]]) {
            loops.push(path.clone());
        } else if !nodes.iter().any(|node| on_outline.contains(node)) {
            return Err(Error::new(
                format!(
                    "lines meet the closed shape at {}, so it is unclear whether it is a hole",
                    place(path.vertices[0])
                ),
                "move those lines or the shape to another layer",
            ));
        }
    }
    Ok(loops)
}

fn place([x, y]: Point) -> String {
    let round = |value: f64| (value * 1e6).round() / 1e6 + 0.0;
    format!("({}, {})", round(x), round(y))
}

fn check_for_gaps(network: &Network) -> Result<()> {
    let ends = network
        .nodes
        .iter()
        .zip(&network.leaving)
        .filter(|(_, links)| links.len() == 1);
    let mut ends = ends.map(|(&point, _)| point);
    let Some(end) = ends.next() else {
        return Ok(());
    };
    let mut message = format!("the outline is open at {}", place(end));
    if let Some(other) = ends.min_by(|&a, &b| distance(end, a).total_cmp(&distance(end, b))) {
        message += &format!(", and the nearest loose end is at {}", place(other));
    }
    Err(Error::new(
        message,
        "close the gap or trim the line, or move it to another layer if it bounds no area",
    ))
}

/// A line with the same face on both sides ties two loops together, and would hide the inner one.
fn check_for_bridges(ring: &[usize], network: &Network) -> Result<()> {
    let mut edges = HashSet::new();
    let Some(&bridge) = ring.iter().find(|&link| !edges.insert(link / 2)) else {
        return Ok(());
    };
    let line = network.links[bridge].segment(&network.nodes);
    Err(Error::new(
        format!(
            "the line from {} to {} bounds no area",
            place(line.start),
            place(line.end)
        ),
        "delete it, or move it to another layer",
    ))
}

fn area(links: &[Link], nodes: &[Point]) -> f64 {
    links
        .iter()
        .map(|link| link.segment(nodes).area_from(nodes[links[0].from]))
        .sum()
}

/// Cuts a ring wherever it comes back to a node.
fn simple_loops(ring: &[Link]) -> Vec<Vec<Link>> {
    let (mut loops, mut walked, mut left_at) = (Vec::new(), Vec::new(), HashMap::new());
    for &link in ring {
        left_at.insert(link.from, walked.len());
        walked.push(link);
        if let Some(&start) = left_at.get(&link.to) {
            let closed = walked.split_off(start);
            for link in &closed {
                left_at.remove(&link.from);
            }
            loops.push(closed);
        }
    }
    loops
}

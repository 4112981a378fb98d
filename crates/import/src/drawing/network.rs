//! The paths of a layer as a plane graph: cut wherever they touch or cross.

use std::collections::HashSet;

use super::snap::{Link, Snapper};
use super::{Point, Polyline, Segment};
use crate::error::Result;
use crate::limits;

pub(super) struct Network {
    pub(super) nodes: Vec<Point>,
    /// Each edge in both directions, at `2 * edge` and `2 * edge + 1`.
    pub(super) links: Vec<Link>,
    /// The links that leave each node, in anticlockwise order.
    pub(super) leaving: Vec<Vec<usize>>,
    /// The nodes on each path.
    pub(super) path_nodes: Vec<Vec<usize>>,
}

impl Network {
    pub(super) fn new(paths: &[Polyline]) -> Result<Self> {
        let mut snapper = Snapper::new(paths);
        let numbered = paths
            .iter()
            .enumerate()
            .flat_map(|(i, path)| path.segments().map(move |s| (i, s)));
        let (owners, segments): (Vec<_>, Vec<_>) = numbered.unzip();
        limits::LOOSE_SEGMENTS.check(segments.len() as u64)?;
        // The drawn vertices go first, so that computed crossings snap to them.
        let ends: Vec<_> = segments
            .iter()
            .map(|s| [s.start, s.end].map(|p| snapper.node(p)))
            .collect();
        let cuts = find_cuts(&segments, &mut snapper)?;

        let (mut links, mut seen) = (Vec::new(), HashSet::new());
        let mut path_nodes = vec![Vec::new(); paths.len()];
        for (i, cuts) in cuts.into_iter().enumerate() {
            for link in split(segments[i], ends[i], cuts) {
                path_nodes[owners[i]].push(link.from);
                if seen.insert(link.identity()) {
                    links.extend([link, link.reversed()]);
                }
            }
        }
        let leaving = order_around_nodes(&links, &snapper.nodes);
        Ok(Self {
            nodes: snapper.nodes,
            links,
            leaving,
            path_nodes,
        })
    }

    /// Each ring of links around a face, which is on their left. So the ring around the outside of
    /// a connected part runs clockwise.
    pub(super) fn rings(&self) -> Vec<Vec<usize>> {
        let mut next = vec![None; self.links.len()];
        for around in &self.leaving {
            for (i, &link) in around.iter().enumerate() {
                next[around[(i + 1) % around.len()] ^ 1] = Some(link);
            }
        }
        let ring = |mut link: usize| {
            let follow = || {
                next[link]
                    .take()
                    .map(|after| std::mem::replace(&mut link, after))
            };
            std::iter::from_fn(follow).collect::<Vec<_>>()
        };
        (0..self.links.len())
            .map(ring)
            .filter(|ring| !ring.is_empty())
            .collect()
    }

    /// For each node, the lowest node that is connected to it.
    pub(super) fn parts(&self) -> Vec<usize> {
        let mut parts = vec![usize::MAX; self.nodes.len()];
        for seed in 0..parts.len() {
            let mut waiting = vec![seed];
            while let Some(node) = waiting.pop() {
                if parts[node] == usize::MAX {
                    parts[node] = seed;
                    waiting.extend(self.leaving[node].iter().map(|&link| self.links[link].to));
                }
            }
        }
        parts
    }
}

/// For each segment, how far along it others meet it, and at which nodes.
fn find_cuts(segments: &[Segment], snapper: &mut Snapper) -> Result<Vec<Vec<(f64, usize)>>> {
    let tolerance = snapper.tolerance;
    let mut boxes: Vec<_> = segments
        .iter()
        .map(|s| s.bounds(tolerance))
        .zip(0..)
        .collect();
    boxes.sort_by(|a, b| a.0[0][0].total_cmp(&b.0[0][0]));
    let (mut cuts, mut count) = (vec![Vec::new(); segments.len()], 0);
    for (rank, &([low, high], i)) in boxes.iter().enumerate() {
        let beside = boxes[rank + 1..]
            .iter()
            .take_while(|(other, _)| other[0][0] <= high[0]);
        for &(_, j) in beside.filter(|(other, _)| other[0][1] <= high[1] && other[1][1] >= low[1]) {
            for (segment, share, point) in contacts([i, j], segments, tolerance) {
                cuts[segment].push((share, snapper.node(point)));
                count += 1;
            }
            limits::JUNCTIONS.check(count)?;
        }
    }
    Ok(cuts)
}

/// Where an end of one segment is on the other, and where the two cross.
fn contacts([i, j]: [usize; 2], segments: &[Segment], tolerance: f64) -> Vec<(usize, f64, Point)> {
    let (a, b): (Segment, Segment) = (segments[i], segments[j]);
    let on = |index: usize, point| Some((index, segments[index].locate(point, tolerance)?, point));
    let touches = [on(i, b.start), on(i, b.end), on(j, a.start), on(j, a.end)];
    let mut found: Vec<_> = touches.into_iter().flatten().collect();
    // Lines that touch cannot also cross, though rounding makes those in line seem to.
    if found.is_empty() || a.bulge != 0.0 || b.bulge != 0.0 {
        let both = |point| Some([on(i, point)?, on(j, point)?]);
        found.extend(
            a.crossings(b, tolerance)
                .into_iter()
                .filter_map(both)
                .flatten(),
        );
    }
    found
}

fn split(segment: Segment, [first, last]: [usize; 2], mut cuts: Vec<(f64, usize)>) -> Vec<Link> {
    cuts.retain(|&(_, node)| node != first && node != last);
    cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
    cuts.insert(0, (0.0, first));
    cuts.push((1.0, last));
    cuts.dedup_by_key(|cut| cut.1);
    let link = |pair: &[(f64, usize)]| {
        let bulge = (segment.bulge.atan() * (pair[1].0 - pair[0].0)).tan();
        Link {
            from: pair[0].1,
            to: pair[1].1,
            bulge,
        }
    };
    cuts.windows(2).map(link).collect()
}

fn order_around_nodes(links: &[Link], nodes: &[Point]) -> Vec<Vec<usize>> {
    let mut leaving = vec![Vec::new(); nodes.len()];
    links
        .iter()
        .enumerate()
        .for_each(|(i, link)| leaving[link.from].push(i));
    let segment = |link: &usize| links[*link].segment(nodes);
    for around in &mut leaving {
        // Compared a little way out, because an arc and its tangent leave at the same bearing.
        let reach = around
            .iter()
            .map(|link| segment(link).chord())
            .fold(f64::MAX, f64::min)
            / 2.0;
        around.sort_by(|a, b| {
            segment(a)
                .bearing_at(reach)
                .total_cmp(&segment(b).bearing_at(reach))
        });
    }
    leaving
}

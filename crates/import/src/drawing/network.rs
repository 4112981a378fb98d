//! Paths as a plane graph: cut wherever they touch or cross.

use std::collections::HashMap;

use super::index::{Budget, Index};
use super::polyline::Polyline;
use super::segment::{Point, Segment};
use super::snap::{Link, Snapper};
use crate::error::Result;
use crate::limits;

pub(super) struct Network {
    pub(super) nodes: Vec<Point>,
    /// Each edge in both directions, at `2 * edge` and `2 * edge + 1`.
    pub(super) links: Vec<Link>,
    /// The links that leave each node, in anticlockwise order.
    pub(super) leaving: Vec<Vec<usize>>,
    /// The links along each path.
    pub(super) routes: Vec<Vec<usize>>,
    /// What is closer than this was joined.
    pub(super) tolerance: f64,
}

impl Network {
    pub(super) fn new(paths: &[&Polyline], gap: f64, budget: &mut Budget) -> Result<Self> {
        let mut snapper = Snapper::new(paths.iter().copied(), gap);
        // The drawn vertices go first, so that computed crossings snap to them.
        let mut drawn = Vec::new();
        for (owner, path) in paths.iter().enumerate() {
            for Segment { start, end, bulge } in path.segments() {
                let [from, to] = [start, end].map(|point| snapper.node(point));
                drawn.extend((from != to).then_some((owner, Link { from, to, bulge })));
            }
        }
        let segments: Vec<_> = drawn
            .iter()
            .map(|(_, link)| link.segment(&snapper.nodes))
            .collect();
        let cuts = find_cuts(&segments, &mut snapper, budget)?;

        let mut network = Self {
            nodes: snapper.nodes,
            links: Vec::new(),
            leaving: Vec::new(),
            routes: vec![Vec::new(); paths.len()],
            tolerance: snapper.tolerance,
        };
        let mut between = HashMap::new();
        for (((owner, whole), segment), cuts) in drawn.into_iter().zip(segments).zip(cuts) {
            for link in split(segment, [whole.from, whole.to], cuts) {
                let number = network.number(link, &mut between);
                network.routes[owner].push(number);
            }
        }
        network.leaving = order_around_nodes(&network.links, &network.nodes);
        Ok(network)
    }

    /// The number of a link, which is new unless one runs the same way between the same nodes.
    fn number(&mut self, link: Link, between: &mut HashMap<[usize; 2], Vec<usize>>) -> usize {
        let chord = link.segment(&self.nodes).chord();
        let is_same = |&&other: &&usize| {
            let apart = (self.links[other].bulge - link.bulge).abs() * chord / 2.0;
            apart <= 2.0 * self.tolerance
        };
        let mut known = between.get(&[link.from, link.to]).into_iter().flatten();
        if let Some(&number) = known.find(is_same) {
            return number;
        }
        for link in [link, link.reversed()] {
            between
                .entry([link.from, link.to])
                .or_default()
                .push(self.links.len());
            self.links.push(link);
        }
        self.links.len() - 2
    }

    pub(super) fn segment(&self, link: usize) -> Segment {
        self.links[link].segment(&self.nodes)
    }

    pub(super) fn is_loose_end(&self, node: usize) -> bool {
        self.leaving[node].len() == 1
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
fn find_cuts(
    segments: &[Segment],
    snapper: &mut Snapper,
    budget: &mut Budget,
) -> Result<Vec<Vec<(f64, usize)>>> {
    let tolerance = snapper.tolerance;
    let index = Index::new(segments.iter().map(|segment| segment.bounds(0.0)));
    let (mut cuts, mut count) = (vec![Vec::new(); segments.len()], 0);
    for (i, segment) in segments.iter().enumerate() {
        for j in index.meeting(segment.bounds(tolerance)).filter(|&j| j > i) {
            budget.spend(Budget::PAIR)?;
            for (segment, share, point) in contacts([i, j], segments, tolerance) {
                let Segment { start, end, .. } = segments[segment];
                if point != start && point != end {
                    cuts[segment].push((share, snapper.node(point)));
                    count += 1;
                }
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
        let bulge = segment.bulge_of(pair[1].0 - pair[0].0);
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

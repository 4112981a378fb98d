//! The faces into which paths divide the plane.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::index::{Budget, Index};
use super::network::Network;
use super::polyline::Polyline;
use super::segment::{Point, place, surround};
use super::snap::{Link, polyline};
use crate::error::{Error, Result};

/// The face that surrounds everything.
pub(super) const OUTSIDE: usize = 0;
/// Joining bends lines, which can make them cross unseen. Each further try joins less.
const SHARES_OF_GAP: [f64; 3] = [1.0, 0.3, 0.01];

pub(super) struct Faces {
    pub(super) network: Network,
    /// The face on the left of each link.
    pub(super) left: Vec<usize>,
    /// The links round the outside of each face. [`OUTSIDE`] has none.
    pub(super) rims: Vec<Vec<usize>>,
    /// For each node, the lowest node that is connected to it.
    pub(super) parts: Vec<usize>,
    /// The links round each connected part, by its lowest node.
    pub(super) hulls: HashMap<usize, Vec<usize>>,
    index: Index,
}

impl Faces {
    /// Joins what is closer than `gap`.
    pub(super) fn new(paths: &[&Polyline], gap: f64, budget: &mut Budget) -> Result<Self> {
        let mut tangle = Point::default();
        for share in SHARES_OF_GAP {
            let network = Network::new(paths, share * gap, budget)?;
            let (rings, parts) = (network.rings(), network.parts());
            match find_tangle(&network, &rings, &parts) {
                Some(point) => tangle = point,
                None => return Self::of(network, rings, parts, budget),
            }
        }
        Err(Error::new(
            format!(
                "the lines that are connected to {} run too closely beside each other to tell what they enclose",
                place(tangle)
            ),
            "delete the lines that are drawn twice",
        ))
    }

    fn of(
        network: Network,
        rings: Vec<Vec<usize>>,
        parts: Vec<usize>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let area = |ring: &[usize]| {
            let origin = network.segment(ring[0]).start;
            ring.iter()
                .map(|&link| network.segment(link).area_from(origin))
                .sum::<f64>()
        };
        let mut rings: Vec<_> = rings.into_iter().map(|ring| (area(&ring), ring)).collect();
        // A hull runs clockwise, so it is the first ring of its part. Small faces come before large.
        rings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut hulls, mut rims) = (HashMap::new(), vec![Vec::new()]);
        let mut left = vec![OUTSIDE; network.links.len()];
        for (_, ring) in rings {
            let part = parts[network.links[ring[0]].from];
            if let Entry::Vacant(hull) = hulls.entry(part) {
                hull.insert(ring);
            } else {
                ring.iter().for_each(|&link| left[link] = rims.len());
                rims.push(ring);
            }
        }
        let bounds = |rim: &Vec<usize>| {
            let boxes = rim.iter().map(|&link| network.segment(link).bounds(0.0));
            let join = |[a, b]: [Point; 2], [c, d]: [Point; 2]| {
                [
                    [0, 1].map(|i| a[i].min(c[i])),
                    [0, 1].map(|i| b[i].max(d[i])),
                ]
            };
            boxes.reduce(join).unwrap_or_default()
        };
        let index = Index::new(rims.iter().map(bounds));
        let mut faces = Self {
            network,
            left,
            rims,
            parts,
            hulls,
            index,
        };
        for (&part, hull) in &faces.hulls {
            let around = faces.find(faces.network.nodes[part], Some(part), budget)?;
            hull.iter().for_each(|&link| faces.left[link] = around);
        }
        Ok(faces)
    }

    pub(super) fn part_of(&self, link: usize) -> usize {
        self.parts[self.network.links[link].from]
    }

    /// The face that holds a point, as if one part were not drawn.
    pub(super) fn find(
        &self,
        point: Point,
        ignored: Option<usize>,
        budget: &mut Budget,
    ) -> Result<usize> {
        let mut near: Vec<_> = self.index.meeting([point; 2]).collect();
        budget.spend(near.len())?;
        near.retain(|&face| face != OUTSIDE && Some(self.part_of(self.rims[face][0])) != ignored);
        near.sort_unstable();
        for face in near {
            let rim = &self.rims[face];
            budget.spend(rim.len())?;
            if surround(rim.iter().map(|&link| self.network.segment(link)), point) {
                return Ok(face);
            }
        }
        Ok(OUTSIDE)
    }

    /// For each edge, the closed routes whose inside changes across it, in order.
    pub(super) fn owners<'a>(
        &self,
        routes: impl Iterator<Item = &'a Vec<usize>>,
    ) -> Vec<Vec<usize>> {
        let mut owners = vec![Vec::new(); self.left.len() / 2];
        for (owner, route) in routes.enumerate() {
            route
                .iter()
                .for_each(|link| toggle(&mut owners[link / 2], owner));
        }
        owners
    }

    /// For each face, the owners that it is inside of, in order.
    pub(super) fn covers(
        &self,
        owners: &[Vec<usize>],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<usize>>> {
        let mut borders = vec![Vec::new(); self.rims.len()];
        for (link, &face) in self.left.iter().enumerate() {
            borders[face].push(link);
        }
        let mut covers: Vec<Option<Vec<usize>>> = vec![None; self.rims.len()];
        covers[OUTSIDE] = Some(Vec::new());
        let mut waiting = vec![OUTSIDE];
        while let Some(face) = waiting.pop() {
            for &link in &borders[face] {
                let beyond = self.left[link ^ 1];
                if covers[beyond].is_none() {
                    let mut cover = covers[face].clone().unwrap_or_default();
                    owners[link / 2]
                        .iter()
                        .for_each(|&owner| toggle(&mut cover, owner));
                    // What is done with a cover compares each of its owners with each other one.
                    budget.spend(cover.len().pow(2))?;
                    covers[beyond] = Some(cover);
                    waiting.push(beyond);
                }
            }
        }
        Ok(covers.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// The loops that part some faces from the rest. None of them touches itself.
    pub(super) fn outlines(&self, is_chosen: impl Fn(usize) -> bool) -> Vec<Polyline> {
        let network = &self.network;
        let mut is_ahead: Vec<_> = (0..self.left.len())
            .map(|link| is_chosen(self.left[link]) && !is_chosen(self.left[link ^ 1]))
            .collect();
        let mut loops = Vec::new();
        for first in 0..is_ahead.len() {
            let (mut ring, mut next) = (Vec::new(), Some(first).filter(|&link| is_ahead[link]));
            while let Some(link) = next {
                is_ahead[link] = false;
                ring.push(network.links[link]);
                let onward = &network.leaving[network.links[link].to];
                next = onward.iter().copied().find(|&link| is_ahead[link]);
            }
            loops.extend(
                simple_loops(&ring)
                    .iter()
                    .map(|links| polyline(links, &network.nodes)),
            );
        }
        loops
    }

    pub(super) fn polyline(&self, route: &[usize]) -> Polyline {
        let links: Vec<_> = route.iter().map(|&link| self.network.links[link]).collect();
        polyline(&links, &self.network.nodes)
    }
}

fn toggle(sorted: &mut Vec<usize>, member: usize) {
    match sorted.binary_search(&member) {
        Ok(position) => drop(sorted.remove(position)),
        Err(position) => sorted.insert(position, member),
    }
}

/// A node of a part that breaks Euler's formula, and so does not lie flat.
fn find_tangle(network: &Network, rings: &[Vec<usize>], parts: &[usize]) -> Option<Point> {
    const NODES_LESS_EDGES_PLUS_RINGS: i64 = 2;
    let part_of = |link: usize| parts[network.links[link].from];
    let mut sums = vec![0; parts.len()];
    parts.iter().for_each(|&part| sums[part] += 1);
    (0..network.links.len())
        .step_by(2)
        .for_each(|link| sums[part_of(link)] -= 1);
    rings.iter().for_each(|ring| sums[part_of(ring[0])] += 1);
    let mut parts = rings.iter().map(|ring| part_of(ring[0]));
    parts
        .find(|&part| sums[part] != NODES_LESS_EDGES_PLUS_RINGS)
        .map(|part| network.nodes[part])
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

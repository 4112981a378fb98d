//! Joins the open paths of a layer end to end.

use std::collections::{HashMap, HashSet};

use super::polyline::Polyline;
use super::snap::{Link, Snapper, hairline, polyline};

/// Gives the chained paths, less those that are copies of others.
pub(super) fn chain(paths: Vec<Polyline>) -> Vec<Polyline> {
    let mut snapper = Snapper::new(&paths, hairline(&paths));
    let mut strands: Vec<_> = paths
        .into_iter()
        .map(|path| links(&path, &mut snapper))
        .collect();
    strands.retain(|strand| !strand.is_empty());
    let mut seen = HashSet::new();
    strands.retain(|strand| {
        let mut identity: Vec<_> = strand.iter().map(|link| link.identity()).collect();
        identity.sort_unstable();
        seen.insert(identity)
    });
    let (mut chains, open): (Vec<_>, Vec<_>) = strands.into_iter().partition(|strand| {
        let [first, last] = ends(strand);
        first == last
    });
    chains.extend(join(open));
    chains
        .iter()
        .map(|chain| polyline(chain, &snapper.nodes))
        .collect()
}

fn links(path: &Polyline, snapper: &mut Snapper) -> Vec<Link> {
    let nodes: Vec<_> = path
        .vertices
        .iter()
        .map(|&vertex| snapper.node(vertex))
        .collect();
    let link = |(i, &bulge): (usize, &f64)| Link {
        from: nodes[i],
        to: nodes[(i + 1) % nodes.len()],
        bulge,
    };
    let mut links: Vec<_> = path
        .bulges
        .iter()
        .enumerate()
        .map(link)
        .filter(|link| link.from != link.to)
        .collect();
    // There and back again is one line, even if it is marked as closed.
    if matches!(links[..], [there, back] if there.identity() == back.identity()) {
        links.pop();
    }
    links
}

fn ends(strand: &[Link]) -> [usize; 2] {
    [strand[0].from, strand[strand.len() - 1].to]
}

fn reverse(strand: &mut [Link]) {
    strand.reverse();
    strand.iter_mut().for_each(|link| *link = link.reversed());
}

fn join(mut strands: Vec<Vec<Link>>) -> Vec<Vec<Link>> {
    let mut meeting: HashMap<usize, Vec<usize>> = HashMap::new();
    for (index, strand) in strands.iter().enumerate() {
        ends(strand)
            .into_iter()
            .for_each(|node| meeting.entry(node).or_default().push(index));
    }
    let mut chains = Vec::new();
    for first in 0..strands.len() {
        let mut chain = std::mem::take(&mut strands[first]);
        if chain.is_empty() {
            continue;
        }
        // Grow each end in turn. Two reversals leave the direction as drawn.
        for _ in 0..2 {
            while let [a, b] = meeting[&ends(&chain)[1]][..] {
                let mut next = std::mem::take(&mut strands[a]);
                next.append(&mut strands[b]);
                if next.is_empty() {
                    break;
                }
                if ends(&next)[0] != ends(&chain)[1] {
                    reverse(&mut next);
                }
                chain.append(&mut next);
            }
            reverse(&mut chain);
        }
        chains.push(chain);
    }
    chains
}

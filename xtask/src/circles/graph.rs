//! Circles in a directed graph.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// For each node, those that it leads to, each with a label.
pub(super) type Graph<Node> = BTreeMap<Node, BTreeMap<Node, String>>;

/// Short circles that between them pass every node that lies on any. Each ends where it starts.
pub(super) fn circles<Node: Ord>(graph: &Graph<Node>) -> Vec<Vec<&Node>> {
    let (mut circles, mut listed) = (Vec::new(), BTreeSet::new());
    for start in graph.keys() {
        if !listed.contains(start)
            && let Some(circle) = shortest_circle(graph, start)
        {
            listed.extend(circle.iter().copied());
            circles.push(circle);
        }
    }
    circles
}

fn shortest_circle<'a, Node: Ord>(
    graph: &'a Graph<Node>,
    start: &'a Node,
) -> Option<Vec<&'a Node>> {
    let (mut ways, mut reached) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for next in graph.get(way.last()?).into_iter().flat_map(BTreeMap::keys) {
            let longer = [way.as_slice(), &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if reached.insert(next) {
                ways.push_back(longer);
            }
        }
    }
    None
}

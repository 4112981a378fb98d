//! Nodes, and the links and ports at each.

use phreatic_solve::Matrix;
use rayon::prelude::*;

use crate::LEAST_TASK;
use crate::boundary::{Boundary, Port};
use crate::link::Link;

/// Everything about a balance that no state changes.
pub struct Graph {
    links: Vec<Link>,
    ports: Vec<Port>,
    link_lists: Lists,
    port_lists: Lists,
    known: Vec<Option<f64>>,
    pattern: Matrix,
}

/// A list of numbers for each node.
struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    /// From pairs of a node and an item, in the items' order.
    fn of(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        pairs
            .clone()
            .for_each(|(node, _)| starts[node as usize + 2] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut items = vec![0; starts[count + 1] as usize];
        for (node, item) in pairs {
            let next = &mut starts[node as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        Self { starts, items }
    }

    #[inline]
    fn at(&self, node: usize) -> impl Iterator<Item = usize> {
        self.items[self.starts[node] as usize..self.starts[node + 1] as usize]
            .iter()
            .map(|&item| item as usize)
    }
}

impl Graph {
    /// Joins this many nodes.
    pub fn new(count: usize, links: Vec<Link>, ports: Vec<Port>) -> Self {
        let mut known = vec![None; count];
        for port in &ports {
            if let Boundary::Head(head) = port.boundary {
                known[port.node as usize] = Some(head);
            }
        }
        let mut graph = Self {
            link_lists: Lists::of(
                count,
                links
                    .iter()
                    .zip(0..)
                    .flat_map(|(link, index)| link.nodes.map(|node| (node, index))),
            ),
            port_lists: Lists::of(count, ports.iter().map(|port| port.node).zip(0..)),
            links,
            ports,
            known,
            pattern: Matrix::zero((0, 0)),
        };
        graph.pattern = graph.find_pattern();
        graph
    }

    fn find_pattern(&self) -> Matrix {
        let add_row = |(mut lengths, mut columns, mut row): (Vec<u32>, Vec<u32>, Vec<usize>),
                       node: usize| {
            row.push(node);
            row.extend(self.links_at(node).map(|(_, _, other)| other));
            row.extend(self.ports_at(node).flat_map(Port::depends_on));
            row.sort_unstable();
            row.dedup();
            lengths.push(row.len() as u32);
            columns.extend(row.drain(..).map(|column| column as u32));
            (lengths, columns, row)
        };
        let count = self.node_count();
        let parts: Vec<_> = (0..count)
            .into_par_iter()
            .with_min_len(LEAST_TASK)
            .fold(Default::default, add_row)
            .collect();
        let (mut starts, mut columns) = (vec![0], Vec::new());
        for (lengths, part, _) in parts {
            lengths
                .into_iter()
                .for_each(|length| starts.push(starts[starts.len() - 1] + length));
            columns.extend(part);
        }
        let values = vec![0.0; columns.len()];
        Matrix::new((count, count), starts, columns, values)
    }

    /// How many nodes there are.
    pub fn node_count(&self) -> usize {
        self.known.len()
    }

    /// The links, in the order given.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The ports, in the order given.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// A node's head, if that is known.
    #[inline]
    pub fn known(&self, node: usize) -> Option<f64> {
        self.known[node]
    }

    /// Which nodes each node's balance depends on.
    pub fn pattern(&self) -> &Matrix {
        &self.pattern
    }

    /// One row of the pattern.
    #[inline]
    pub(crate) fn neighbours(&self, node: usize) -> &[u32] {
        &self.pattern.indices()[self.pattern.indptr().outer_inds_sz(node)]
    }

    /// The links at a node, each with its number and the node at its other end.
    #[inline]
    pub fn links_at(&self, node: usize) -> impl Iterator<Item = (usize, &Link, usize)> {
        self.link_lists.at(node).map(move |index| {
            let link = &self.links[index];
            (index, link, link.ends().iter().sum::<usize>() - node)
        })
    }

    /// The ports that feed a node.
    #[inline]
    pub fn ports_at(&self, node: usize) -> impl Iterator<Item = &Port> {
        self.port_lists.at(node).map(|index| &self.ports[index])
    }
}

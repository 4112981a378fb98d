//! Geometric nested dissection: straight cuts through the median, the cheapest of a few.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::parallel::join;
use crate::Csr;
use crate::vector::tabulate;

/// Sets this small are eliminated as one dense block.
const LEAF: usize = 12;
/// Sets larger than this try the diagonal directions too.
const LARGE: usize = 200;
const DIRECTIONS: [[f64; 2]; 4] = [
    [1.0, 0.0],
    [0.0, 1.0],
    [FRAC_1_SQRT_2, FRAC_1_SQRT_2],
    [FRAC_1_SQRT_2, -FRAC_1_SQRT_2],
];

/// A run of the order: two halves that do not touch, and then their separator.
pub(super) struct Tree {
    pub(super) nodes: usize,
    pub(super) halves: Option<Box<[Tree; 2]>>,
}

#[derive(Clone, Copy)]
struct Node {
    point: [f64; 2],
    /// No neighbour is further away.
    reach: f32,
    row: u32,
}

/// A straight cut. The row number parts points that lie level with each other.
#[derive(Clone, Copy)]
struct Line {
    direction: [f64; 2],
    offset: f64,
    row: u32,
}

impl Line {
    fn through_median(nodes: &[Node], direction: [f64; 2]) -> Self {
        let stride = (nodes.len().isqrt() / 4).max(1);
        let mut sample: Vec<_> = nodes
            .iter()
            .step_by(stride)
            .map(|node| (along(direction, node), node.row))
            .collect();
        let middle = sample.len() / 2;
        let (_, &mut (offset, row), _) =
            sample.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        Self {
            direction,
            offset,
            row,
        }
    }

    fn is_beyond(&self, node: &Node) -> bool {
        let place = along(self.direction, node);
        (place > self.offset) | ((place == self.offset) & (node.row >= self.row))
    }

    fn is_near(&self, node: &Node) -> bool {
        let rounding = 8.0 * f64::EPSILON * (node.point[0].abs() + node.point[1].abs());
        (along(self.direction, node) - self.offset).abs() <= f64::from(node.reach) + rounding
    }
}

fn along(direction: [f64; 2], node: &Node) -> f64 {
    direction[0] * node.point[0] + direction[1] * node.point[1]
}

struct Graph<'a> {
    csr: Csr<'a>,
    nodes: Vec<Node>,
    /// A set's neighbours are in it or in a finished separator, so threads never race for a flag.
    is_separator: Vec<AtomicBool>,
}

/// The elimination order and its tree.
pub(super) fn dissect(csr: Csr, points: &[[f64; 2]]) -> (Vec<u32>, Tree) {
    let point = |row: usize| match points.get(row) {
        Some(point) => point.map(|x| if x.abs() < 1e150 { x } else { 0.0 }),
        None => [row as f64; 2],
    };
    let mut nodes = tabulate(csr.len(), |row| {
        let own = point(row);
        let squares = csr.row(row).map(|(column, _)| {
            let other = point(column);
            (other[0] - own[0]).powi(2) + (other[1] - own[1]).powi(2)
        });
        let reach = (squares.fold(0.0, f64::max).sqrt() as f32).next_up();
        Node {
            point: own,
            reach,
            row: row as u32,
        }
    });
    let is_separator = tabulate(csr.len(), |_| AtomicBool::new(false));
    let tree = Graph {
        csr,
        nodes: nodes.clone(),
        is_separator,
    }
    .split(&mut nodes);
    (nodes.iter().map(|node| node.row).collect(), tree)
}

impl Graph<'_> {
    fn split(&self, nodes: &mut [Node]) -> Tree {
        let count = nodes.len();
        let directions = if count > LARGE {
            &DIRECTIONS[..]
        } else {
            &DIRECTIONS[..2]
        };
        let cuts = directions
            .iter()
            .filter(|_| count > LEAF)
            .map(|&direction| {
                let line = Line::through_median(nodes, direction);
                (line, self.separator(nodes, line))
            });
        let Some((line, separator)) = cuts.min_by_key(|(_, separator)| separator.len()) else {
            return Tree {
                nodes: count,
                halves: None,
            };
        };
        let mut rest = count;
        for &place in separator.iter().rev() {
            self.is_separator[nodes[place].row as usize].store(true, Relaxed);
            rest -= 1;
            nodes.swap(place, rest);
        }
        let (rest, separator) = nodes.split_at_mut(rest);
        // In order along the cut, a later front's share of it is one run.
        let across = [-line.direction[1], line.direction[0]];
        separator.sort_by(|a, b| along(across, a).total_cmp(&along(across, b)));
        let (near, far) = partition(rest, line);
        let halves = join(count, || self.split(near), || self.split(far));
        Tree {
            nodes: count,
            halves: Some(Box::new(halves.into())),
        }
    }

    /// The places of the nodes that touch the other side, on the side where they are fewer.
    fn separator(&self, nodes: &[Node], line: Line) -> Vec<usize> {
        let mut sides = [Vec::new(), Vec::new()];
        for (place, node) in nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| line.is_near(node))
        {
            let side = line.is_beyond(node);
            let crosses = |&other: &u32| {
                (line.is_beyond(&self.nodes[other as usize]) != side)
                    & !self.is_separator[other as usize].load(Relaxed)
            };
            if self.csr.columns(node.row as usize).iter().any(crosses) {
                sides[usize::from(side)].push(place);
            }
        }
        let [near, far] = sides;
        if near.len() < far.len() { near } else { far }
    }
}

fn partition(nodes: &mut [Node], line: Line) -> (&mut [Node], &mut [Node]) {
    let mut near = 0;
    for place in 0..nodes.len() {
        let is_near = !line.is_beyond(&nodes[place]);
        nodes.swap(near, place);
        near += usize::from(is_near);
    }
    nodes.split_at_mut(near)
}

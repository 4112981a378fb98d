//! The symbolic factorisation: which rows each dense front holds, and where its entries go.

use std::ops::Range;

use super::parallel::join;
use super::separators::Tree;
use crate::Csr;

/// A pair of mirrored entries of the matrix, and their place in a front's two panels.
pub(super) struct Placement {
    pub(super) lower: u32,
    pub(super) upper: u32,
    pub(super) place: usize,
}

/// A dense block: the rows that it eliminates, and then the later rows that they touch.
pub(super) struct Front {
    /// The number of rows eliminated here and in all fronts below.
    pub(super) nodes: usize,
    /// As positions in the elimination order.
    pub(super) pivots: Range<usize>,
    /// Where each later row lies in the parent's front, ascending.
    pub(super) border: Vec<u32>,
    pub(super) placements: Vec<Placement>,
    pub(super) children: Option<Box<[Front; 2]>>,
}

impl Front {
    pub(super) fn root(csr: Csr, order: &[u32], tree: &Tree) -> Self {
        let mut positions = vec![0; order.len()];
        for (position, &row) in order.iter().enumerate() {
            positions[row as usize] = position as u32;
        }
        Ordered {
            csr,
            order,
            positions,
        }
        .front(tree, 0)
    }

    pub(super) fn size(&self) -> usize {
        self.pivots.len() + self.border.len()
    }
}

struct Ordered<'a> {
    csr: Csr<'a>,
    order: &'a [u32],
    positions: Vec<u32>,
}

impl Ordered<'_> {
    /// The border that this returns holds positions in the order, until the parent converts it.
    fn front(&self, tree: &Tree, first: usize) -> Front {
        let mut children = tree.halves.as_deref().map(|[a, b]| {
            let pair = join(
                tree.nodes,
                || self.front(a, first),
                || self.front(b, first + a.nodes),
            );
            Box::<[Front; 2]>::new(pair.into())
        });
        let below = children.as_deref().map_or(&[][..], |pair| pair);
        let pivots =
            first + below.iter().map(|child| child.nodes).sum::<usize>()..first + tree.nodes;
        let border = self.border(&pivots, below);
        let local = |position: u32| match (position as usize) < pivots.end {
            true => position as usize - pivots.start,
            false => pivots.len() + border.partition_point(|&other| other < position),
        };
        for child in children.iter_mut().flat_map(|pair| pair.iter_mut()) {
            child
                .border
                .iter_mut()
                .for_each(|row| *row = local(*row) as u32);
        }
        let placements = self.placements(&pivots, pivots.len() + border.len(), local);
        Front {
            nodes: tree.nodes,
            pivots,
            border,
            placements,
            children,
        }
    }

    fn border(&self, pivots: &Range<usize>, children: &[Front]) -> Vec<u32> {
        let neighbours = (self.order[pivots.clone()].iter())
            .flat_map(|&row| self.csr.columns(row as usize))
            .map(|&column| self.positions[column as usize]);
        let inherited = children
            .iter()
            .flat_map(|child| child.border.iter().copied());
        let mut border: Vec<u32> = inherited
            .chain(neighbours)
            .filter(|&later| later as usize >= pivots.end)
            .collect();
        border.sort_unstable();
        border.dedup();
        border.shrink_to_fit();
        border
    }

    fn placements(
        &self,
        pivots: &Range<usize>,
        size: usize,
        local: impl Fn(u32) -> usize,
    ) -> Vec<Placement> {
        let mut placements = Vec::with_capacity(5 * pivots.len());
        for (pivot, position) in pivots.clone().enumerate() {
            let row = self.order[position] as usize;
            for (upper, &column) in self.csr.span(row).zip(self.csr.columns(row)) {
                let other = self.positions[column as usize];
                if other as usize >= position
                    && let Some(lower) = self.csr.find(column as usize, row)
                {
                    let place = pivot * size + local(other);
                    placements.push(Placement {
                        lower: lower as u32,
                        upper: upper as u32,
                        place,
                    });
                }
            }
        }
        placements
    }
}

//! The numeric factorisation: assembles each front from its children and eliminates its pivots.

use super::dense::Panels;
use super::fronts::Front;
use super::parallel::join;
use crate::Error;

/// The panels of a front and of all fronts below it.
pub(super) struct Factors {
    pub(super) panels: Panels,
    pub(super) children: Option<Box<[Factors; 2]>>,
}

/// What eliminating a front adds to the rows of its border.
pub(super) struct Update {
    /// By columns.
    block: Vec<f64>,
    row_sums: Vec<f64>,
}

/// The matrix to be factored.
pub(super) struct Numbers<'a> {
    pub(super) values: &'a [f64],
    /// May be empty.
    pub(super) row_sums: &'a [f64],
    pub(super) order: &'a [u32],
}

impl Numbers<'_> {
    pub(super) fn eliminate(&self, front: &Front) -> Result<(Factors, Update), Error> {
        let below = match front.children.as_deref() {
            Some([a, b]) => {
                let (first, second) = join(front.nodes, || self.eliminate(a), || self.eliminate(b));
                Some([(a, first?), (b, second?)])
            }
            None => None,
        };
        let rows = &self.order[front.pivots.clone()];
        let (mut panels, mut update) = self.assemble(front, rows);
        let children = below.map(|pair| {
            Box::new(pair.map(|(child, (factors, from_child))| {
                from_child.add_to(&child.border, &mut panels, &mut update);
                factors
            }))
        });
        (panels.factor(&mut update.row_sums)).map_err(|pivot| Error::Pivot {
            row: rows[pivot] as usize,
        })?;
        panels.update_border(&mut update.block);
        update
            .row_sums
            .drain(..rows.len().min(update.row_sums.len()));
        Ok((Factors { panels, children }, update))
    }

    /// The front with the matrix's own entries. Its row sums cover the pivots too.
    fn assemble(&self, front: &Front, rows: &[u32]) -> (Panels, Update) {
        let mut panels = Panels::zeros(front.size(), rows.len());
        let (lower, upper) = panels.both_mut();
        for placement in &front.placements {
            lower[placement.place] = self.values[placement.lower as usize];
            upper[placement.place] = self.values[placement.upper as usize];
        }
        let mut row_sums = Vec::new();
        if !self.row_sums.is_empty() {
            row_sums.extend(rows.iter().map(|&row| self.row_sums[row as usize]));
            row_sums.resize(front.size(), 0.0);
        }
        (
            panels,
            Update {
                block: vec![0.0; front.border.len().pow(2)],
                row_sums,
            },
        )
    }
}

impl Update {
    /// Adds this to the parent's front, where its rows lie at `places`.
    fn add_to(&self, places: &[u32], panels: &mut Panels, parent: &mut Self) {
        let (size, pivots) = (panels.size, panels.pivots);
        let (lower, upper) = panels.both_mut();
        let among_pivots = places.partition_point(|&place| (place as usize) < pivots);
        for (index, &column) in places.iter().enumerate() {
            let column = column as usize;
            let values = &self.block[index * places.len()..][..places.len()];
            let above = among_pivots.min(index + 1);
            for (&row, value) in places[..above].iter().zip(values) {
                upper[row as usize * size + column] += value;
            }
            let (target, first) = match column.checked_sub(pivots) {
                None => (&mut lower[column * size..], 0),
                Some(column) => (&mut parent.block[column * (size - pivots)..], pivots),
            };
            for (&row, value) in places[above..].iter().zip(&values[above..]) {
                target[row as usize - first] += value;
            }
        }
        for (&row, sum) in places.iter().zip(&self.row_sums) {
            parent.row_sums[row as usize] += sum;
        }
    }
}

//! Assembly, row by row, so that threads never share an entry and sums keep their order.

use rayon::prelude::*;

use crate::{Media, Space};

/// A sparse matrix in compressed rows.
pub type Matrix = sprs::CsMatI<f64, u32>;

const ROWS_PER_TASK: usize = 4096;

/// The conduction matrix, with more entries added: each a row, a column and a value.
pub fn assemble(
    space: &Space,
    media: &Media,
    mut side_entries: Vec<(usize, usize, f64)>,
) -> Matrix {
    side_entries.sort_by_key(|entry| entry.0);
    let mut has_side_entries = vec![false; space.node_count()];
    side_entries
        .iter()
        .for_each(|entry| has_side_entries[entry.0] = true);
    let assembler = Assembler {
        space,
        media,
        side_entries,
        has_side_entries,
    };
    if space.order() == 1 {
        assembler.run::<3>()
    } else {
        assembler.run::<6>()
    }
}

struct Assembler<'a> {
    space: &'a Space,
    media: &'a Media,
    /// Sorted by row.
    side_entries: Vec<(usize, usize, f64)>,
    has_side_entries: Vec<bool>,
}

/// One row while it is summed: columns, rising, and values.
#[derive(Default)]
struct Row(Vec<(u32, f64)>);

impl Row {
    #[inline]
    fn add(&mut self, column: usize, value: f64) {
        self.0.push((column as u32, value));
    }

    /// Copies entries whose columns all differ into the slices, and empties the row.
    /// Counting smaller columns has no branch to mispredict, as sorting has.
    #[inline]
    fn rank_into(&mut self, columns: &mut [u32], values: &mut [f64]) {
        for &(column, value) in &self.0 {
            let slot = self
                .0
                .iter()
                .map(|other| usize::from(other.0 < column))
                .sum::<usize>();
            (columns[slot], values[slot]) = (column, value);
        }
        self.0.clear();
    }

    /// Sums the entries of each column into the slices, and empties the row.
    #[inline]
    fn drain_into(&mut self, columns: &mut [u32], values: &mut [f64]) {
        self.0.sort_by_key(|entry| entry.0);
        for (slot, run) in self.0.chunk_by(|a, b| a.0 == b.0).enumerate() {
            (columns[slot], values[slot]) = (run[0].0, run.iter().map(|entry| entry.1).sum());
        }
        self.0.clear();
    }
}

impl Assembler<'_> {
    fn run<const N: usize>(self) -> Matrix {
        let count = self.space.node_count();
        let mut starts = vec![0_u32; count + 1];
        starts[1..]
            .par_iter_mut()
            .enumerate()
            .with_min_len(ROWS_PER_TASK)
            .for_each(|(row, length)| *length = self.row_length::<N>(row) as u32);
        for row in 0..count {
            starts[row + 1] += starts[row];
        }
        let (mut columns, mut values) = (
            vec![0; starts[count] as usize],
            vec![0.0; starts[count] as usize],
        );
        let (mut columns_left, mut values_left) = (&mut columns[..], &mut values[..]);
        let task = |first: usize| {
            let rows = first..count.min(first + ROWS_PER_TASK);
            let length = (starts[rows.end] - starts[first]) as usize;
            Some((
                rows,
                columns_left.split_off_mut(..length)?,
                values_left.split_off_mut(..length)?,
            ))
        };
        let tasks: Vec<_> = (0..count).step_by(ROWS_PER_TASK).filter_map(task).collect();
        tasks.into_par_iter().for_each(|(rows, columns, values)| {
            let (mut row, first) = (Row::default(), starts[rows.start]);
            for node in rows {
                let start = (starts[node] - first) as usize;
                let (columns, values) = (&mut columns[start..], &mut values[start..]);
                if N == 3 && self.is_plain(node) {
                    self.fill_ring(node, &mut row);
                    row.rank_into(columns, values);
                } else {
                    self.fill_row::<N>(node, &mut row);
                    row.drain_into(columns, values);
                }
            }
        });
        Matrix::new((count, count), starts, columns, values)
    }

    fn side_entries(&self, row: usize) -> impl Iterator<Item = &(usize, usize, f64)> {
        let first = self.side_entries.partition_point(|entry| entry.0 < row);
        self.side_entries[first..]
            .iter()
            .take_while(move |entry| entry.0 == row)
    }

    /// Whether a node is a vertex or edge with soil all round it and no term on a side, as nearly all are.
    #[inline]
    fn is_plain(&self, node: usize) -> bool {
        let mesh = self.space.mesh();
        let first = self.space.side_of(node).or_else(|| mesh.fan(node).next());
        !self.has_side_entries[node] && first.is_some_and(|side| mesh.neighbour(side).is_some())
    }

    fn row_length<const N: usize>(&self, row: usize) -> usize {
        if self.is_plain(row) {
            return if self.space.side_of(row).is_some() {
                9
            } else {
                1 + self.space.mesh().fan(row).count() * if N == 3 { 1 } else { 3 }
            };
        }
        let mut columns = Vec::new();
        self.space.around(row, |triangle, _| {
            columns.extend(self.space.nodes::<N>(triangle))
        });
        columns.extend(self.side_entries(row).map(|entry| entry.1));
        columns.sort_unstable();
        columns.dedup();
        columns.len()
    }

    /// The row of a plain vertex of linear elements. Each neighbour gets a part from two triangles in turn.
    #[inline]
    fn fill_ring(&self, vertex: usize, row: &mut Row) {
        let mesh = self.space.mesh();
        let (center, mut carried) = (mesh.points()[vertex], 0.0);
        for side in mesh.fan(vertex) {
            let (next, last) = (mesh.points()[mesh.end(side)], mesh.apex(side));
            let conductivity = &self.media.of(mesh, side.triangle()).conductivity;
            let [_, to_next, to_last] = self
                .space
                .linear_element([center, next, last])
                .conduction_row(conductivity, 0);
            row.add(
                mesh.end(side),
                to_next + std::mem::replace(&mut carried, to_last),
            );
        }
        row.0[0].1 += carried;
        row.add(vertex, -row.0.iter().map(|entry| entry.1).sum::<f64>());
    }

    fn fill_row<const N: usize>(&self, node: usize, row: &mut Row) {
        self.space.around(node, |triangle, local| {
            let conductivity = self.media.of(self.space.mesh(), triangle).conductivity;
            let entries = self
                .space
                .element::<N>(triangle)
                .conduction_row(&conductivity, local);
            self.space
                .nodes::<N>(triangle)
                .into_iter()
                .zip(entries)
                .for_each(|(column, value)| row.add(column, value));
        });
        self.side_entries(node)
            .for_each(|&(_, column, value)| row.add(column, value));
    }
}

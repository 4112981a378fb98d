//! Assembly, row by row, so that threads never share an entry and sums keep their order.

use phreatic_mesh::Side;
use rayon::prelude::*;

use crate::{Equation, Medium, Space};

/// A sparse matrix in compressed rows.
pub type Matrix = sprs::CsMatI<f64, u32>;

const ROWS_PER_TASK: usize = 4096;

/// The linear system of an equation, before any head is known.
#[derive(Debug)]
#[non_exhaustive]
pub struct Assembled {
    /// The symmetric matrix.
    pub matrix: Matrix,
    /// Its row sums, free of the rounding that adding up the rows would bring.
    pub row_sums: Vec<f64>,
    /// The right-hand side.
    pub load: Vec<f64>,
}

/// Assembles the whole equation.
pub fn assemble(space: &Space, equation: &Equation) -> Assembled {
    Assembler::new(space, equation, true).run()
}

/// Assembles all but conduction, which nonlinear laws supply. The pattern has room for it.
pub fn assemble_exchange(space: &Space, equation: &Equation) -> Assembled {
    Assembler::new(space, equation, false).run()
}

struct Assembler<'a> {
    space: &'a Space,
    equation: &'a Equation,
    conducts: bool,
    /// The side terms' entries as row, column and value, sorted by row.
    side_entries: Vec<(usize, usize, f64)>,
    has_side_entries: Vec<bool>,
    row_sums: Vec<f64>,
    load: Vec<f64>,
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

impl<'a> Assembler<'a> {
    fn new(space: &'a Space, equation: &'a Equation, conducts: bool) -> Self {
        let count = space.node_count();
        let (mut row_sums, mut load, mut side_entries) =
            (vec![0.0; count], vec![0.0; count], Vec::new());
        for term in &equation.sides {
            let facing = term.facing_nodes(space);
            let inflow = term.inflow(space, |_| [0.0; 2]);
            for (k, row) in space.side_nodes(term.side).enumerate() {
                load[row] += inflow[k];
                let mut unit = [0.0; 3];
                unit[k] = term.conductance();
                let masses = term.moments(space, unit);
                side_entries.extend(
                    space
                        .side_nodes(term.side)
                        .zip(masses)
                        .map(|(column, mass)| (row, column, mass)),
                );
                side_entries.extend(
                    facing
                        .iter()
                        .zip(masses)
                        .map(|(&column, mass)| (row, column, -mass)),
                );
                if facing.is_empty() {
                    row_sums[row] += masses.iter().sum::<f64>();
                }
            }
        }
        side_entries.sort_by_key(|entry| entry.0);
        let mut has_side_entries = vec![false; count];
        side_entries
            .iter()
            .for_each(|entry| has_side_entries[entry.0] = true);
        Self {
            space,
            equation,
            conducts,
            side_entries,
            has_side_entries,
            row_sums,
            load,
        }
    }

    fn run(self) -> Assembled {
        if self.space.order() == 1 {
            self.run_with::<3>()
        } else {
            self.run_with::<6>()
        }
    }

    fn run_with<const N: usize>(mut self) -> Assembled {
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
        let (mut row_sums, mut load) = (
            std::mem::take(&mut self.row_sums),
            std::mem::take(&mut self.load),
        );

        let (mut columns_left, mut values_left) = (&mut columns[..], &mut values[..]);
        let (mut tasks, only_conducts) = (
            Vec::new(),
            self.conducts && !self.equation.media.iter().any(Medium::has_sources),
        );
        for (task, (sums, loads)) in row_sums
            .chunks_mut(ROWS_PER_TASK)
            .zip(load.chunks_mut(ROWS_PER_TASK))
            .enumerate()
        {
            let first = task * ROWS_PER_TASK;
            let length = (starts[first + sums.len()] - starts[first]) as usize;
            let (columns, values);
            (columns, columns_left) = columns_left.split_at_mut(length);
            (values, values_left) = values_left.split_at_mut(length);
            tasks.push((first, sums, loads, columns, values));
        }
        tasks
            .into_par_iter()
            .for_each(|(first, sums, loads, columns, values)| {
                let mut row = Row::default();
                for (node, (sum, load)) in (first..).zip(sums.iter_mut().zip(loads)) {
                    let start = (starts[node] - starts[first]) as usize;
                    let (columns, values) = (&mut columns[start..], &mut values[start..]);
                    if N == 3 && only_conducts && self.is_plain(node) {
                        self.fill_ring(node, &mut row);
                        row.rank_into(columns, values);
                    } else {
                        self.fill_row::<N>(node, &mut row, sum, load);
                        row.drain_into(columns, values);
                    }
                }
            });
        Assembled {
            matrix: Matrix::new((count, count), starts, columns, values),
            row_sums,
            load,
        }
    }

    fn side_entries(&self, row: usize) -> impl Iterator<Item = &(usize, usize, f64)> {
        let first = self.side_entries.partition_point(|entry| entry.0 < row);
        self.side_entries[first..]
            .iter()
            .take_while(move |entry| entry.0 == row)
    }

    /// Visits each triangle at a node, with the node's number in it.
    #[inline]
    fn around(&self, node: usize, mut visit: impl FnMut(usize, usize)) {
        let mesh = self.space.mesh();
        match self.space.side_of(node) {
            None => mesh
                .fan(node)
                .for_each(|side| visit(side.triangle(), side.corner())),
            Some(side) => [Some(side), mesh.neighbour(side)]
                .into_iter()
                .flatten()
                .for_each(|side: Side| visit(side.triangle(), 3 + side.corner())),
        }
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
        self.around(row, |triangle, _| {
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
            let conductivity = &self.equation.media[mesh.zone(side.triangle())].conductivity;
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

    fn fill_row<const N: usize>(&self, node: usize, row: &mut Row, sum: &mut f64, load: &mut f64) {
        self.around(node, |triangle, local| {
            let medium = &self.equation.media[self.space.mesh().zone(triangle)];
            let element = self.space.element::<N>(triangle);
            let mut entries = if self.conducts {
                element.conduction_row(&medium.conductivity, local)
            } else {
                [0.0; N]
            };
            if medium.has_sources() {
                let masses = element.moments(&std::array::from_fn(|k| f64::from(k == local)));
                let share: f64 = masses.iter().sum();
                *load += medium.source * share;
                *sum += medium.leakance * share;
                entries = std::array::from_fn(|k| entries[k] + medium.leakance * masses[k]);
            }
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

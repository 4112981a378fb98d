//! A symmetric system, and the treatment of its known values.

use crate::vector::tabulate;
use crate::{Csr, Error, Matrix};

/// Symmetric equations A x = load, before any value is known.
#[derive(Clone, Debug)]
pub struct System {
    matrix: Matrix,
    row_sums: Vec<f64>,
    load: Vec<f64>,
}

/// An off-diagonal entry that was zeroed because its row or its column is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) value: f64,
}

/// A row's own terms in the original equations: its inflow is `load − row_sum × x`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub(crate) row: usize,
    pub(crate) load: f64,
    pub(crate) row_sum: f64,
}

/// A system with its known values in place, ready to solve.
#[derive(Clone, Debug)]
pub struct Enforced {
    pub(crate) matrix: Matrix,
    /// Of the treated matrix.
    pub(crate) row_sums: Vec<f64>,
    pub(crate) is_known: Vec<bool>,
    /// Sorted by row, each once.
    pub(crate) known: Vec<(u32, f64)>,
    /// With `sources`, these restore the original equations without rounding.
    pub(crate) cuts: Vec<Cut>,
    pub(crate) sources: Vec<Source>,
}

impl System {
    /// Takes the matrix with its exact row sums, which stand in for the diagonal in every product.
    ///
    /// # Panics
    /// If the matrix is not square and in compressed rows, or a vector has another length.
    pub fn new(matrix: Matrix, row_sums: Vec<f64>, load: Vec<f64>) -> Self {
        assert!(matrix.is_csr(), "the matrix must be in compressed rows");
        assert_eq!(
            [matrix.cols(), row_sums.len(), load.len()],
            [matrix.rows(); 3],
            "sizes differ"
        );
        Self {
            matrix,
            row_sums,
            load,
        }
    }

    /// Fixes the value at some nodes: each one's row and column are zeroed, its diagonal becomes
    /// 1, and its column times the value moves to the right-hand side (Haque, section 9.2.2).
    /// Of two values for one node, the first holds.
    ///
    /// # Panics
    /// If a node is not in the system.
    pub fn enforce(self, known: &[(u32, f64)]) -> Enforced {
        let Self {
            matrix,
            mut row_sums,
            load,
        } = self;
        let mut known = known.to_vec();
        known.sort_by_key(|&(row, _)| row);
        known.dedup_by_key(|&mut (row, _)| row);
        let mut is_known = vec![false; load.len()];
        for &(row, _) in &known {
            is_known[row as usize] = true;
        }
        let sources = (load.iter().zip(&row_sums).enumerate())
            .filter(|&(_, (&load, &row_sum))| load != 0.0 || row_sum != 0.0)
            .map(|(row, (&load, &row_sum))| Source { row, load, row_sum })
            .collect();
        let (matrix, cuts) = cut_known(matrix, &known, &is_known);
        for cut in &cuts {
            row_sums[cut.row] -= cut.value;
        }
        for &(row, _) in &known {
            row_sums[row as usize] = 1.0;
        }
        Enforced {
            matrix,
            row_sums,
            is_known,
            known,
            cuts,
            sources,
        }
    }
}

/// Makes the known rows and columns those of the identity, and lists what that removed.
fn cut_known(mut matrix: Matrix, known: &[(u32, f64)], is_known: &[bool]) -> (Matrix, Vec<Cut>) {
    let mut cuts = Vec::new();
    let mut take = |matrix: &mut Matrix, row, column| {
        let value = matrix.get_mut(row, column).map_or(0.0, std::mem::take);
        if value != 0.0 {
            cuts.push(Cut { row, column, value });
        }
    };
    for &(row, _) in known {
        let row = row as usize;
        for entry in Csr::new(&matrix).span(row) {
            let column = matrix.indices()[entry] as usize;
            if column == row {
                matrix.data_mut()[entry] = 1.0;
                continue;
            }
            take(&mut matrix, row, column);
            if !is_known[column] {
                take(&mut matrix, column, row);
            }
        }
    }
    (matrix, cuts)
}

impl Enforced {
    pub(crate) fn len(&self) -> usize {
        self.row_sums.len()
    }

    pub(crate) fn csr(&self) -> Csr<'_> {
        Csr::new(&self.matrix)
    }

    /// The free rows' couplings to known nodes, each with the known value.
    pub(crate) fn anchors(&self) -> impl Iterator<Item = (Cut, f64)> {
        self.cuts
            .iter()
            .filter(|cut| !self.is_known[cut.row])
            .map(|&cut| {
                let place = self
                    .known
                    .partition_point(|&(row, _)| (row as usize) < cut.column);
                (cut, self.known[place].1)
            })
    }

    /// The right-hand side of the treated equations.
    pub(crate) fn rhs(&self) -> Vec<f64> {
        let mut rhs = vec![0.0; self.len()];
        for source in &self.sources {
            rhs[source.row] = source.load;
        }
        for (cut, value) in self.anchors() {
            rhs[cut.row] -= cut.value * value;
        }
        self.set_known(&mut rhs);
        rhs
    }

    pub(crate) fn set_known(&self, values: &mut [f64]) {
        for &(row, value) in &self.known {
            values[row as usize] = value;
        }
    }

    /// One over each diagonal entry, which turns a residual into a change of value.
    /// Checks every number on the way.
    pub(crate) fn scales(&self) -> Result<Vec<f64>, Error> {
        let csr = self.csr();
        let scales = tabulate(self.len(), |row| {
            // Zero times a number that is not finite spoils the sum.
            let terms = csr
                .row(row)
                .map(|(column, value)| f64::from(column == row) * value);
            terms.sum::<f64>().recip()
        });
        let bad_row = scales
            .iter()
            .position(|scale| !(scale.is_finite() && *scale > 0.0));
        let known = self.known.iter().map(|&(row, value)| (row as usize, value));
        let cuts = self.cuts.iter().map(|cut| (cut.row, cut.value));
        let sources = self
            .sources
            .iter()
            .map(|own| (own.row, own.load + own.row_sum));
        let bad_term = known
            .chain(cuts)
            .chain(sources)
            .find(|(_, value)| !value.is_finite());
        bad_row
            .or(bad_term.map(|(row, _)| row))
            .map_or(Ok(scales), |row| Err(Error::BadRow { row }))
    }
}

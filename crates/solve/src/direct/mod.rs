//! Multifrontal LU factorisation in nested-dissection order, with diagonal pivots.
//!
//! A general sparse LU must allow for row exchanges and knows no coordinates, which costs
//! several times the time and memory.

mod dense;
mod factor;
mod fronts;
mod parallel;
mod separators;
mod substitute;

use std::sync::Arc;

use rayon::prelude::*;

use crate::cg::Preconditioner;
use crate::vector::{BLOCK, Shared};
use crate::{Csr, Error, Matrix};
use factor::{Factors, Numbers};
use fronts::Front;
use substitute::Orientation;

struct Plan {
    /// The rows in the order of their elimination.
    order: Vec<u32>,
    root: Front,
    entries: usize,
}

/// An elimination order for one pattern, to be reused for any values.
#[derive(Clone)]
pub struct Dissection {
    plan: Result<Arc<Plan>, Error>,
}

impl Dissection {
    /// Orders the rows by cutting the points, one for each row, in half again and again.
    /// Points may coincide. With no points, the cuts follow the rows' numbers.
    ///
    /// A pattern that is not symmetric, or a wrong number of points, makes
    /// [`factor`](Self::factor) fail.
    pub fn new(pattern: &Matrix, points: &[[f64; 2]]) -> Self {
        let plan = check(pattern, points).map(|csr| {
            let (order, tree) = separators::dissect(csr, points);
            let root = Front::root(csr, &order, &tree);
            Arc::new(Plan {
                order,
                root,
                entries: pattern.nnz(),
            })
        });
        Self { plan }
    }

    /// Factors the matrix with these values, given in the pattern's order.
    ///
    /// Rows are never exchanged, which is stable for diagonally dominant and for positive
    /// definite matrices, however their rows and columns are scaled.
    pub fn factor(&self, values: &[f64]) -> Result<Lu, Error> {
        self.factor_with_sums(values, &[])
    }

    /// Finds each pivot from its row's sum, unless `row_sums` is empty. For an M-matrix that
    /// involves no cancellation (Grassmann, Taksar and Heyman).
    pub(crate) fn factor_with_sums(&self, values: &[f64], row_sums: &[f64]) -> Result<Lu, Error> {
        let plan = self.plan.clone()?;
        if values.len() != plan.entries {
            return Err(Error::Malformed("the values do not match the pattern"));
        }
        let numbers = Numbers {
            values,
            row_sums,
            order: &plan.order,
        };
        let (factors, _) = numbers.eliminate(&plan.root)?;
        Ok(Lu { plan, factors })
    }
}

fn check<'a>(pattern: &'a Matrix, points: &[[f64; 2]]) -> Result<Csr<'a>, Error> {
    let csr = Csr::new(pattern);
    let is_mirrored = |row| {
        csr.row(row)
            .all(|(column, _)| csr.find(column, row).is_some())
    };
    if !pattern.is_csr() || pattern.rows() != pattern.cols() {
        Err(Error::Malformed(
            "the matrix is not square and in compressed rows",
        ))
    } else if ![0, csr.len()].contains(&points.len()) {
        Err(Error::Malformed("the number of points is wrong"))
    } else if !(0..csr.len())
        .into_par_iter()
        .with_min_len(BLOCK)
        .all(is_mirrored)
    {
        Err(Error::Malformed("the pattern is not symmetric"))
    } else {
        Ok(csr)
    }
}

/// The triangular factors of a matrix A.
pub struct Lu {
    plan: Arc<Plan>,
    factors: Factors,
}

impl Lu {
    /// Replaces b by the solution of A x = b.
    ///
    /// # Panics
    /// If b has the wrong length.
    pub fn solve(&self, b: &mut [f64]) {
        self.substitute(b, Orientation::Plain);
    }

    /// Replaces b by the solution of Aᵀ x = b.
    ///
    /// # Panics
    /// If b has the wrong length.
    pub fn solve_transposed(&self, b: &mut [f64]) {
        self.substitute(b, Orientation::Transposed);
    }

    fn substitute(&self, b: &mut [f64], orientation: Orientation) {
        let Plan { order, root, .. } = &*self.plan;
        assert_eq!(
            b.len(),
            order.len(),
            "the right-hand side has the wrong length"
        );
        let mut x: Vec<f64> = order.iter().map(|&row| b[row as usize]).collect();
        orientation.forward(root, &self.factors, &mut x);
        orientation.backward(root, &self.factors, &mut x, &[]);
        for (&row, x) in order.iter().zip(x) {
            b[row as usize] = x;
        }
    }
}

impl Preconditioner for Lu {
    fn apply(&self, residual: &[f64], result: &[Shared]) {
        let mut x = residual.to_vec();
        self.solve(&mut x);
        result.iter().zip(x).for_each(|(result, x)| result.set(x));
    }
}

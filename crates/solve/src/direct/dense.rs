//! Dense elimination within one front.

use std::ops::Range;

use rayon::prelude::*;

use super::parallel::join;

/// This many pivots or fewer are eliminated one by one.
const NARROW: usize = 12;
/// The columns of a large product that one thread takes at a time.
const STRIP: usize = 256;

/// A front's columns of L, whose diagonal is 1, and then its rows of U.
///
/// Each is a run of `size` numbers, of which those before the diagonal mean nothing.
pub(super) struct Panels {
    pub(super) size: usize,
    pub(super) pivots: usize,
    numbers: Vec<f64>,
}

impl Panels {
    pub(super) fn zeros(size: usize, pivots: usize) -> Self {
        Self {
            size,
            pivots,
            numbers: vec![0.0; 2 * size * pivots],
        }
    }

    pub(super) fn both(&self) -> (&[f64], &[f64]) {
        self.numbers.split_at(self.size * self.pivots)
    }

    pub(super) fn both_mut(&mut self) -> (&mut [f64], &mut [f64]) {
        self.numbers.split_at_mut(self.size * self.pivots)
    }

    /// Turns the assembled entries into factors, or returns the pivot that failed.
    /// Row sums, if there are any, replace the diagonal and are kept up to date.
    pub(super) fn factor(&mut self, row_sums: &mut [f64]) -> Result<(), usize> {
        self.factor_range(0..self.pivots, row_sums)
    }

    fn factor_range(&mut self, pivots: Range<usize>, row_sums: &mut [f64]) -> Result<(), usize> {
        let Range { start, end } = pivots;
        if pivots.len() <= NARROW {
            return pivots
                .into_iter()
                .try_for_each(|pivot| self.factor_one(start, pivot, row_sums));
        }
        let (size, middle) = (self.size, start + (pivots.len() / 2).next_multiple_of(4));
        self.factor_range(start..middle, row_sums)?;
        let (lower, upper) = self.both_mut();
        let (done_lower, lower) = lower[..end * size].split_at_mut(middle * size);
        let (done_upper, upper) = upper[..end * size].split_at_mut(middle * size);
        let (l, u) = (
            &done_lower[start * size + middle..],
            &done_upper[start * size + middle..],
        );
        let product = Product {
            rows: size - middle,
            depth: middle - start,
            stride: size,
        };
        join(
            size,
            || product.subtract(l, u, &mut lower[middle..], size),
            || product.subtract(u, l, &mut upper[middle..], size),
        );
        self.factor_range(middle..end, row_sums)
    }

    /// Finishes one column and row, which lack only the pivots from `start` on.
    fn factor_one(
        &mut self,
        start: usize,
        pivot: usize,
        row_sums: &mut [f64],
    ) -> Result<(), usize> {
        let size = self.size;
        let (lower, upper) = self.both_mut();
        let (done_lower, column) = lower.split_at_mut(pivot * size);
        let (done_upper, row) = upper.split_at_mut(pivot * size);
        let (column, row) = (&mut column[pivot..size], &mut row[pivot..size]);
        for earlier in start..pivot {
            let span = earlier * size + pivot..(earlier + 1) * size;
            let (l, u) = (&done_lower[span.clone()], &done_upper[span]);
            subtract_multiple(column, u[0], l);
            subtract_multiple(row, l[0], u);
        }
        if let Some(sum) = row_sums.get(pivot) {
            row[0] = sum - row[1..].iter().sum::<f64>();
        }
        let inverse = row[0].recip();
        if !(row[0].is_finite() && inverse.is_finite()) {
            return Err(pivot);
        }
        column.iter_mut().for_each(|value| *value *= inverse);
        column[0] = 1.0;
        if let Some(&sum) = row_sums.get(pivot) {
            subtract_multiple(&mut row_sums[pivot..], sum, column);
        }
        Ok(())
    }

    /// Subtracts L U from the square block of the border.
    pub(super) fn update_border(&self, block: &mut [f64]) {
        let (lower, upper) = self.both();
        let rows = self.size - self.pivots;
        if rows == 0 || self.pivots == 0 {
            return;
        }
        let product = Product {
            rows,
            depth: self.pivots,
            stride: self.size,
        };
        let strip = |(strip, block): (usize, &mut [f64])| {
            let upper = &upper[self.pivots + strip * STRIP..];
            product.subtract(&lower[self.pivots..], upper, block, rows);
        };
        if rows > STRIP {
            block
                .par_chunks_mut(STRIP * rows)
                .enumerate()
                .for_each(strip);
        } else {
            strip((0, block));
        }
    }
}

#[inline]
pub(super) fn subtract_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target -= factor * source;
    }
}

/// The shape of A Bᵀ, where both have `depth` columns that start `stride` apart.
#[derive(Clone, Copy)]
struct Product {
    rows: usize,
    depth: usize,
    stride: usize,
}

impl Product {
    /// C −= A Bᵀ, for all the columns of C, which start `c_stride` apart.
    #[expect(
        unsafe_code,
        reason = "the kernel takes pointers, and is many times as fast as loops"
    )]
    fn subtract(self, a: &[f64], b: &[f64], c: &mut [f64], c_stride: usize) {
        let Self {
            rows,
            depth,
            stride,
        } = self;
        let columns = c.len().div_ceil(c_stride);
        assert!(depth > 0 && columns > 0 && rows <= c_stride);
        assert!(
            (depth - 1) * stride + rows <= a.len() && (depth - 1) * stride + columns <= b.len()
        );
        assert!((columns - 1) * c_stride + rows <= c.len());
        let (stride, c_stride) = (stride as isize, c_stride as isize);
        let (a, b, c) = (a.as_ptr(), b.as_ptr(), c.as_mut_ptr());
        // SAFETY: the assertions keep every element inside its slice and those of C distinct,
        // and C is borrowed exclusively.
        unsafe {
            matrixmultiply::dgemm(
                rows, depth, columns, -1.0, a, 1, stride, b, stride, 1, 1.0, c, 1, c_stride,
            );
        }
    }
}

//! Forward and backward substitution through the tree of fronts.

use super::dense::subtract_multiple;
use super::factor::Factors;
use super::fronts::Front;
use super::parallel::join;

/// Whether to solve with the matrix or its transpose, which only swaps the two panels.
#[derive(Clone, Copy)]
pub(super) enum Orientation {
    Plain,
    Transposed,
}

impl Orientation {
    fn panels(self, factors: &Factors) -> (&[f64], &[f64]) {
        let (lower, upper) = factors.panels.both();
        match self {
            Self::Plain => (lower, upper),
            Self::Transposed => (upper, lower),
        }
    }

    /// Solves for the subtree's part `x`. Returns the front's vector, which ends with what is
    /// to be added to its border.
    pub(super) fn forward(self, front: &Front, factors: &Factors, x: &mut [f64]) -> Vec<f64> {
        let (size, panel) = (front.size(), self.panels(factors).0);
        let (below, own) = x.split_at_mut(front.nodes - front.pivots.len());
        let mut local = vec![0.0; size];
        local[..own.len()].copy_from_slice(own);
        let results = descend(front, factors, below, |child, factors, x| {
            self.forward(child, factors, x)
        });
        for (child, result) in results.into_iter().flatten() {
            for (&place, value) in child.border.iter().zip(&result[child.pivots.len()..]) {
                local[place as usize] += value;
            }
        }
        for (pivot, x) in own.iter_mut().enumerate() {
            let column = &panel[pivot * size..][pivot..size];
            *x = local[pivot] / column[0];
            subtract_multiple(&mut local[pivot + 1..], *x, &column[1..]);
        }
        local
    }

    /// Solves for the subtree's part `x`, given the solution on the parent's front.
    pub(super) fn backward(self, front: &Front, factors: &Factors, x: &mut [f64], parent: &[f64]) {
        let (size, panel) = (front.size(), self.panels(factors).1);
        let (below, own) = x.split_at_mut(front.nodes - front.pivots.len());
        let border = front.border.iter().map(|&place| parent[place as usize]);
        let mut local: Vec<f64> = own.iter().copied().chain(border).collect();
        for (pivot, x) in own.iter_mut().enumerate().rev() {
            let row = &panel[pivot * size..][pivot..size];
            *x = (*x - dot(&row[1..], &local[pivot + 1..])) / row[0];
            local[pivot] = *x;
        }
        descend(front, factors, below, |child, factors, x| {
            self.backward(child, factors, x, &local)
        });
    }
}

/// Visits both children, if there are any, each with its part of `x`.
fn descend<'a, T: Send>(
    front: &'a Front,
    factors: &Factors,
    x: &mut [f64],
    visit: impl Fn(&Front, &Factors, &mut [f64]) -> T + Sync,
) -> Option<[(&'a Front, T); 2]> {
    let ([a, b], [of_a, of_b]) = (front.children.as_deref()?, factors.children.as_deref()?);
    let (x_a, x_b) = x.split_at_mut(a.nodes);
    Some(
        join(
            front.nodes,
            || (a, visit(a, of_a, x_a)),
            || (b, visit(b, of_b, x_b)),
        )
        .into(),
    )
}

/// Four sums side by side, which the compiler may not arrange by itself.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

//! How far water put in at each node would move a result: the adjoint solution.
//!
//! With R(u) = 0 the balance and J(u) the result, it solves (∂R/∂u)ᵀ z = ∂J/∂u with the factors that
//! Newton's method left. An error in the balance matters to J only where z bends.

use std::fmt;

use phreatic_solve::Lu;
use rayon::prelude::*;

use crate::LEAST_TASK;
use crate::balance::Balance;
use crate::law::Law;
use crate::link::Link;

/// A solved balance, linearized.
pub struct Adjoint {
    factors: Lu,
    /// Each link's ends, and the derivatives of its flow by their unknowns.
    links: Vec<([u32; 2], [f64; 2])>,
    /// For each node, the derivative of its head by its unknown, unless its head is known.
    head_slopes: Vec<Option<f64>>,
}

impl<L: Law> Balance<'_, L> {
    /// Keeps what adjoints need of a solution. `factors` are those of its Jacobian.
    pub fn adjoint(&self, states: &[L::State], factors: Lu) -> Adjoint {
        let slopes = |link: &Link| {
            (
                link.nodes,
                self.law
                    .flow(link, states)
                    .slopes
                    .map(|slope| link.conductance * slope),
            )
        };
        let head_slope = |(node, &state): (usize, &L::State)| {
            self.graph
                .known(node)
                .is_none()
                .then(|| self.law.head_over(node, state, 0.0).1)
        };
        Adjoint {
            factors,
            links: self
                .graph
                .links()
                .par_iter()
                .with_min_len(LEAST_TASK)
                .map(slopes)
                .collect(),
            head_slopes: states.iter().enumerate().map(head_slope).collect(),
        }
    }
}

impl Adjoint {
    /// The influence on a sum of heads, each of a node and with a weight.
    pub fn of_heads(&self, terms: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut slopes = vec![0.0; self.head_slopes.len()];
        terms.into_iter().for_each(|(node, weight)| {
            slopes[node] += weight * self.head_slopes[node].unwrap_or(0.0)
        });
        self.solve(slopes)
    }

    /// The influence on a sum of the links' flows, each with the weight that its two ends give it.
    pub fn of_flows(&self, weight: impl Fn([usize; 2]) -> f64) -> Vec<f64> {
        let mut slopes = vec![0.0; self.head_slopes.len()];
        for &(nodes, [by_first, by_second]) in &self.links {
            let [first, second] = nodes.map(|node| node as usize);
            let weight = weight([first, second]);
            slopes[first] += weight * by_first;
            slopes[second] += weight * by_second;
        }
        self.solve(slopes)
    }

    fn solve(&self, mut slopes: Vec<f64>) -> Vec<f64> {
        self.factors.solve_transposed(&mut slopes);
        // Water that is put in at a known head goes straight out again.
        let influence = |(value, slope): (f64, &Option<f64>)| {
            if slope.is_some() && value.is_finite() {
                value
            } else {
                0.0
            }
        };
        slopes
            .into_iter()
            .zip(&self.head_slopes)
            .map(influence)
            .collect()
    }
}

impl fmt::Debug for Adjoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Adjoint").finish_non_exhaustive()
    }
}

//! Chooses the nodes of the next level: an independent set of the strong couplings.

use super::operator::Operator;
use super::rows::Entry;
use crate::vector::tabulate;

/// A coupling is strong from this share of its row's most negative one.
const STRONG: f32 = 0.25;
/// A row whose sum is this many times its strongest coupling needs relaxation only.
const GROUNDED: f64 = 20.0;
const FINE: u32 = u32::MAX;

pub(super) struct Splitting {
    /// Each row's couplings at or below this are strong.
    limits: Vec<f32>,
    /// Each node's number on the next level.
    numbers: Vec<u32>,
    pub(super) coarse_count: usize,
}

impl Splitting {
    /// Takes each node in turn, unless it depends strongly on one already taken.
    pub(super) fn new(operator: &Operator) -> Self {
        let limits = tabulate(operator.len(), |row| {
            let values = operator.couplings.row(row).iter().map(|entry| entry.value);
            let strongest = values.fold(
                0.0,
                |least, value| if value < least { value } else { least },
            );
            let is_grounded = operator.row_sums[row] >= -GROUNDED * f64::from(strongest);
            if is_grounded || strongest == 0.0 {
                f32::NEG_INFINITY
            } else {
                STRONG * strongest
            }
        });
        let mut numbers = vec![FINE; operator.len()];
        let mut count = 0;
        for (row, &limit) in limits.iter().enumerate() {
            let is_fine =
                operator
                    .couplings
                    .row(row)
                    .iter()
                    .fold(limit.is_infinite(), |found, entry| {
                        found | ((entry.value <= limit) & (numbers[entry.column as usize] != FINE))
                    });
            numbers[row] = if is_fine { FINE } else { count };
            count += u32::from(!is_fine);
        }
        Self {
            limits,
            numbers,
            coarse_count: count as usize,
        }
    }

    #[inline]
    pub(super) fn is_strong(&self, row: usize, entry: &Entry) -> bool {
        entry.value <= self.limits[row]
    }

    #[inline]
    pub(super) fn coarse_number(&self, node: usize) -> Option<usize> {
        Some(self.numbers[node])
            .filter(|&number| number != FINE)
            .map(|number| number as usize)
    }
}

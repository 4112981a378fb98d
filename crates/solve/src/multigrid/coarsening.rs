//! Chooses the nodes of the next level: an independent set of the strong couplings.

use super::operator::Operator;
use super::rows::Entry;
use crate::vector::tabulate;

/// A coupling is strong from this share of its row's most negative one.
const STRONG: f32 = 0.1;
/// A row whose sum is this many times its strongest coupling needs relaxation only.
const GROUNDED: f64 = 20.0;
const FINE: u32 = u32::MAX;

pub(super) struct Splitting {
    /// Each row's couplings at or below this are strong.
    limits: Vec<f32>,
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
            let is_grounded = operator.ground(row) >= -GROUNDED * f64::from(strongest);
            if is_grounded {
                f32::NEG_INFINITY
            } else {
                STRONG * strongest
            }
        });
        let mut numbers = vec![FINE; operator.len()];
        let mut count = 0;
        for (row, &limit) in limits.iter().enumerate() {
            let mut is_fine = limit.is_infinite();
            for entry in operator.couplings.row(row) {
                is_fine |= (entry.value <= limit) & (numbers[entry.column as usize] != FINE);
            }
            numbers[row] = std::hint::select_unpredictable(is_fine, FINE, count);
            count += u32::from(!is_fine);
        }
        // Empty rows of weights still name the first coarse node, so there has to be one.
        if count == 0 {
            (numbers[0], count) = (0, 1);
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

    /// A row's strong couplings, copied to the buffer.
    #[inline]
    pub(super) fn strong<'a>(
        &self,
        operator: &Operator,
        row: usize,
        buffer: &'a mut Vec<Entry>,
    ) -> &'a [Entry] {
        let entries = operator.couplings.row(row);
        buffer.resize(buffer.len().max(entries.len()), Entry::default());
        let mut count = 0;
        for entry in entries {
            buffer[count] = *entry;
            count += usize::from(self.is_strong(row, entry));
        }
        &buffer[..count]
    }

    #[inline]
    pub(super) fn is_coarse(&self, node: usize) -> bool {
        self.numbers[node] != FINE
    }

    /// A coarse node's number on the next level.
    #[inline]
    pub(super) fn number(&self, node: usize) -> u32 {
        self.numbers[node]
    }
}

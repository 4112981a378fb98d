//! Sums sparse rows in a dense workspace.

pub(super) struct Accumulator {
    sums: Vec<f64>,
    is_listed: Vec<bool>,
    columns: Vec<u32>,
    count: usize,
}

impl Accumulator {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            sums: vec![0.0; columns],
            is_listed: vec![false; columns],
            columns: vec![0; columns + 1],
            count: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// Whether a column is new cannot be predicted, so this does not branch on it.
    #[inline]
    pub(super) fn add(&mut self, terms: impl IntoIterator<Item = (usize, f64)>) {
        let (sums, columns) = (&mut self.sums[..], &mut self.columns[..]);
        let is_listed = &mut self.is_listed[..sums.len()];
        let mut count = self.count;
        for (column, value) in terms {
            sums[column] += value;
            columns[count] = column as u32;
            count += usize::from(!std::mem::replace(&mut is_listed[column], true));
        }
        self.count = count;
    }

    /// Hands over the sums, in the order of their first terms, and starts afresh.
    #[inline]
    pub(super) fn drain(&mut self, mut take: impl FnMut(usize, f64)) {
        for &column in &self.columns[..std::mem::take(&mut self.count)] {
            self.is_listed[column as usize] = false;
            take(
                column as usize,
                std::mem::take(&mut self.sums[column as usize]),
            );
        }
    }
}

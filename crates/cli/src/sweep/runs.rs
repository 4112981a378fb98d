//! Which values each run takes.

use crate::terminal::Failure;
use crate::variation::{MOST_RUNS, Variation};

/// Every combination of some variations' rows. The last varies fastest.
pub(super) struct Runs(Vec<Variation>);

impl Runs {
    pub(super) fn new(table: Option<Variation>, varied: &[Variation]) -> Result<Self, Failure> {
        let runs = Self(table.into_iter().chain(varied.iter().cloned()).collect());
        let paths: Vec<&str> = runs.paths().collect();
        if let Some(path) = (1..paths.len())
            .find(|&index| paths[..index].contains(&paths[index]))
            .map(|index| paths[index])
        {
            return Err(Failure::new(
                format!("`{path}` is varied twice"),
                "give all its values at once",
            ));
        }
        if runs.count() > MOST_RUNS {
            return Err(Failure::new(
                format!("the sweep has more than {MOST_RUNS} runs"),
                "vary fewer values",
            ));
        }
        Ok(runs)
    }

    pub(super) fn count(&self) -> usize {
        self.0.iter().fold(1, |count, variation| {
            count.saturating_mul(variation.rows.len())
        })
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &str> {
        self.0
            .iter()
            .flat_map(|variation| variation.paths.iter().map(String::as_str))
    }

    /// A run's value for each path.
    pub(super) fn values(&self, run: usize) -> impl Iterator<Item = &str> {
        let mut stride = self.count();
        self.0.iter().flat_map(move |variation| {
            stride /= variation.rows.len();
            variation.rows[run / stride % variation.rows.len()]
                .iter()
                .map(String::as_str)
        })
    }

    pub(super) fn settings(&self, run: usize) -> impl Iterator<Item = (&str, &str)> {
        self.paths()
            .zip(self.values(run))
            .filter(|(_, value)| !value.is_empty())
    }
}

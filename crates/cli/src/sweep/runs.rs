//! Which values each run takes.

use crate::terminal::Failure;
use crate::variation::{MOST_RUNS, Variation};

/// The columns of a table that set nothing.
#[derive(Debug, Default)]
pub(super) struct Remarks {
    pub(super) names: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
}

/// The runs that a file lists.
#[derive(Debug)]
pub(super) struct Table {
    pub(super) variation: Variation,
    pub(super) remarks: Remarks,
}

/// Every combination of some variations' rows. The last varies fastest.
pub(super) struct Runs {
    variations: Vec<Variation>,
    /// They go with the rows of the first variation.
    remarks: Remarks,
}

impl Runs {
    pub(super) fn new(table: Option<Table>, varied: &[Variation]) -> Result<Self, Failure> {
        let (listed, remarks) = table.map(|table| (table.variation, table.remarks)).unzip();
        let runs = Self {
            variations: listed.into_iter().chain(varied.iter().cloned()).collect(),
            remarks: remarks.unwrap_or_default(),
        };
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
        self.variations.iter().fold(1, |count, variation| {
            count.saturating_mul(variation.rows.len())
        })
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &str> {
        self.variations
            .iter()
            .flat_map(|variation| variation.paths.iter().map(String::as_str))
    }

    /// A run's value for each path.
    pub(super) fn values(&self, run: usize) -> impl Iterator<Item = &str> {
        let mut stride = self.count();
        self.variations.iter().flat_map(move |variation| {
            stride /= variation.rows.len();
            variation.rows[run / stride % variation.rows.len()]
                .iter()
                .map(String::as_str)
        })
    }

    pub(super) fn remark_names(&self) -> &[String] {
        &self.remarks.names
    }

    pub(super) fn remarks(&self, run: usize) -> &[String] {
        let rows = &self.remarks.rows;
        let runs_per_row = self.count() / rows.len().max(1);
        rows.get(run / runs_per_row).map_or(&[], Vec::as_slice)
    }

    pub(super) fn settings(&self, run: usize) -> impl Iterator<Item = (&str, &str)> {
        self.paths()
            .zip(self.values(run))
            .filter(|(_, value)| !value.is_empty())
    }
}

//! How a model fared against its expectations.

use std::path::PathBuf;

use phreatic::Comparison;
use phreatic_report::significant;

use crate::terminal::Failure;

/// One model's check.
pub(crate) struct Case {
    pub(crate) path: PathBuf,
    pub(crate) seconds: f64,
    pub(crate) outcome: Result<Checked, Failure>,
}

pub(crate) struct Checked {
    pub(crate) comparisons: Vec<Comparison>,
    pub(crate) converged: bool,
    pub(crate) warnings: Vec<String>,
}

/// A comparison in words.
pub(crate) fn describe(comparison: &Comparison) -> String {
    let actual = comparison
        .actual
        .map_or("null".into(), |actual| significant(actual, 8));
    let ratio = comparison
        .actual
        .zip(comparison.expected)
        .map(|(actual, expected)| actual / expected - 1.0)
        .filter(|ratio| ratio.is_finite());
    let off = ratio.map_or(String::new(), |ratio| {
        format!(", off by {} %", significant(100.0 * ratio, 2))
    });
    format!(
        "{} is {actual}; wanted {}{off}",
        comparison.path, comparison.wanted
    )
}

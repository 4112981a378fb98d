use phreatic_report::Round;

use crate::field::Field;
use crate::results::Results;
use crate::summary::Summary;

/// The last field of a run, its results, and the way there.
#[non_exhaustive]
pub struct Run {
    /// The solution on the last mesh.
    pub field: Field,
    /// What is read from it.
    pub results: Results,
    /// One for each mesh.
    pub rounds: Vec<Round>,
}

impl Run {
    /// The answers.
    pub fn summary(&self) -> &Summary {
        &self.results.summary
    }
}

//! What can go wrong in a solve.

/// Why a system could not be solved. Rows count from zero.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The arguments do not fit together.
    #[error("the linear system is malformed: {0}")]
    Malformed(&'static str),
    /// A row holds a number that is not finite, or its diagonal is not positive.
    #[error(
        "equation {row} has a coefficient that is not finite or a diagonal that is not positive"
    )]
    #[non_exhaustive]
    BadRow {
        /// The first such row.
        row: usize,
    },
    /// A connected piece has neither a known value nor a positive row sum.
    #[error("nothing fixes the level of unknown {row} and those joined to it")]
    #[non_exhaustive]
    Floating {
        /// The first row of the piece.
        row: usize,
    },
    /// Elimination met a pivot that is zero or not finite.
    #[error("the pivot of equation {row} is zero or not finite")]
    #[non_exhaustive]
    Pivot {
        /// The row, in the caller's numbering.
        row: usize,
    },
    /// The residual would not come down, even with a direct solver as preconditioner.
    #[error("the linear equations did not converge in {iterations} iterations")]
    #[non_exhaustive]
    Stalled {
        /// The iterations spent.
        iterations: usize,
    },
}

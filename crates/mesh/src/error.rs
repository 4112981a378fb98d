use crate::Point;

/// Why a mesh cannot be made.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Nothing with an area is left to mesh.
    #[error("there is no area to mesh")]
    Empty,
    /// Lines near this point cross too finely to be told apart.
    #[error("lines cross too finely to be told apart")]
    Tangle(Point),
    /// Cells overlap at this point.
    #[error("cells overlap")]
    Overlap(Point),
}

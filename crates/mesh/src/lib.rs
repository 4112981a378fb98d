//! Triangle meshes for the Phreatic seepage solver: meshing, slits, refinement and point location.
//!
//! This is an inner crate. Depend on `phreatic` instead.

mod arrangement;
mod bounds;
mod connect;
mod curve;
mod edit;
mod footprint;
mod halve;
mod locate;
mod mesh;
mod metric;
mod overlap;
mod refine;
mod renumber;
mod seam;
mod side;
mod sketch;
mod slit;
mod trace;
mod triangulate;

pub use bounds::Bounds;
pub use curve::{Circle, Curve};
pub use glam::DVec2 as Point;
pub use locate::Locator;
pub use mesh::Mesh;
pub use metric::Metric;
pub use overlap::Overlap;
pub use refine::Sizing;
pub use side::Side;
pub use sketch::Sketch;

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

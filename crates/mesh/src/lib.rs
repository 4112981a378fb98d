//! Triangle meshes for the Phreatic seepage solver: meshing, slits, refinement and point location.
//!
//! This is an inner crate. Depend on `phreatic` instead.

mod arrangement;
mod bounds;
mod connect;
mod curve;
mod edit;
mod error;
mod footprint;
mod halve;
mod layer;
mod locate;
mod mark;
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
mod walk;

pub use bounds::Bounds;
pub use curve::{Circle, Curve};
pub use error::Error;
pub use glam::DVec2 as Point;
pub use locate::Locator;
pub use mesh::Mesh;
pub use metric::Metric;
pub use overlap::Overlap;
pub use refine::Sizing;
pub use side::Side;
pub use sketch::Sketch;
pub use trace::key;

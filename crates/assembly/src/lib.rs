//! Finite elements for the Phreatic seepage solver: −div(w K grad h) + c h = f as a sparse system.
//!
//! This is an inner crate. Depend on `phreatic` instead.

mod aquifer;
mod element;
mod equation;
mod global;
mod links;
mod quadrature;
mod singularity;
mod soil_curve;
mod space;

pub use aquifer::Aquifer;
pub use element::{Element, Mapped, Place, side_shapes};
pub use equation::{Equation, Medium, SideLaw, SideTerm};
pub use global::{Assembled, Matrix, assemble, assemble_exchange};
pub use links::{Link, LinkFlow, element_potential, links};
pub use quadrature::{Rule, triangle_rule};
pub use singularity::singular_exponent;
pub use soil_curve::{Moisture, SoilCurve};
pub use space::Space;

/// A symmetric 2 × 2 tensor.
pub type Tensor = glam::DMat2;

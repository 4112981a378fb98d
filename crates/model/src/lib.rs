//! The model file of the Phreatic seepage solver: its types, units, validation and schema.
//!
//! This is an inner crate. Depend on `phreatic` instead.

mod boundary;
mod error;
mod expectation;
mod material;
mod model;
mod number;
mod place;
mod units;

pub use boundary::{Boundary, Condition, Profile, Well, WellControl};
pub use error::Error;
pub use expectation::Expectation;
pub use material::{Conductivity, Curve, Leakage, Material, Plane};
pub use model::{
    Analysis, Exit, Flow, FlowNetOptions, MeshOptions, Model, NamedLine, Particle, Probe, Sea,
};
pub use place::{Group, Place, Point, Region, Wall, WallLeak};
pub use units::Units;

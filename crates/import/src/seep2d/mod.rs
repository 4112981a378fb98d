//! SEEP2D's `.s2d` input, as GMS saves it.

mod card;
mod grid;
mod problem;
mod reader;

pub use problem::{Seep2d, Seep2dMaterial, UnsaturatedLaw};
pub(crate) use reader::read;

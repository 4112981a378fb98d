//! Mesh and drawing readers for the Phreatic seepage solver.
//!
//! This is an inner crate: depend on `phreatic` instead.

mod drawing;
mod error;
mod gmsh;
mod limits;
mod mesh;
mod scanner;
mod seep2d;
mod text;

use std::path::Path;

pub use drawing::{Drawing, Layer, Polyline};
pub use error::Error;
pub use mesh::{Group, MeshFile};
pub use seep2d::{Seep2d, Seep2dMaterial, UnsaturatedLaw};

/// Reads a mesh.
pub fn read_mesh(path: &Path, _cell_field: Option<&str>) -> Result<MeshFile, Error> {
    text::open(path)
        .and_then(gmsh::read)
        .map_err(|error| error.in_file(path))
}

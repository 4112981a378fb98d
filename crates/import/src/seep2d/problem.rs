//! What a SEEP2D file holds.

use crate::mesh::MeshFile;

/// A whole SEEP2D problem. The file names no units.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Seep2d {
    /// The first line.
    pub title: String,
    /// Whether x is a radius. SEEP2D prints such flows per radian.
    pub axisymmetric: bool,
    /// The elevation that the file's heads are measured from, and that SEEP2D takes off the heads
    /// it prints. It is already added to `fixed_heads`.
    pub datum: f64,
    /// The unit weight of water, or 0 if the field is blank.
    pub water_unit_weight: f64,
    /// What the materials' `a` and `b` mean.
    pub unsaturated_law: UnsaturatedLaw,
    /// The materials that elements use, in the file's order.
    pub materials: Vec<Seep2dMaterial>,
    /// The mesh, with one surface group for each material number in use, and every warning.
    pub mesh: MeshFile,
    /// Nodes of `mesh` with their total head, on the scale of y: the file's value plus the datum.
    pub fixed_heads: Vec<(u32, f64)>,
    /// Nodes of `mesh` where water may leave at atmospheric pressure.
    pub exit_face: Vec<u32>,
    /// Two nodes of `mesh`, and the inflow per unit area between them.
    pub fluxes: Vec<([u32; 2], f64)>,
}

/// How conductivity falls where the pressure is negative.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnsaturatedLaw {
    /// The relative conductivity is `a` at any negative pressure.
    Step,
    /// It falls linearly from 1 to `a` at the pressure head `b`.
    LinearFront,
    /// Van Genuchten-Mualem, with alpha `a` and n `b`.
    VanGenuchten,
}

/// One soil of a SEEP2D file.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Seep2dMaterial {
    /// The number that elements and the mesh's groups know it by: its position in the file, from 1.
    pub number: i64,
    /// The conductivity along `angle`.
    pub k1: f64,
    /// The conductivity across `angle`.
    pub k2: f64,
    /// Degrees anticlockwise from x to the direction of `k1`, so that kxy = (k1 − k2) sin cos.
    pub angle: f64,
    /// The first parameter of the [`UnsaturatedLaw`]. For a step, the file's 0 reads as 0.001.
    pub a: f64,
    /// The second parameter of the [`UnsaturatedLaw`].
    pub b: f64,
}

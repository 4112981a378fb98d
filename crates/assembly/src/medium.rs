//! The coefficients of −div(w K grad h) + c h = f.

use phreatic_mesh::Mesh;

use crate::Tensor;

/// The coefficients in one zone.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Medium {
    /// K.
    pub conductivity: Tensor,
    /// f: the inflow per unit area at zero head.
    pub source: f64,
    /// c: by how much that inflow falls for each unit of head.
    pub leakance: f64,
}

impl Medium {
    /// A medium in which no water appears or vanishes.
    pub fn new(conductivity: Tensor) -> Self {
        Self {
            conductivity,
            source: 0.0,
            leakance: 0.0,
        }
    }

    /// The conductivity of the isotropic medium that it stretches into.
    pub fn mean_conductivity(&self) -> f64 {
        self.conductivity.determinant().sqrt()
    }

    /// Whether water appears or vanishes in it.
    pub fn has_sources(&self) -> bool {
        self.source != 0.0 || self.leakance != 0.0
    }
}

/// The medium of each triangle of one mesh.
#[derive(Debug, Clone, Default)]
pub struct Media {
    by_zone: Vec<Medium>,
    by_triangle: Vec<Tensor>,
}

impl Media {
    /// A medium for each zone, and either no conductivities or one for each triangle, in place of its zone's.
    pub fn new(by_zone: Vec<Medium>, by_triangle: Vec<Tensor>) -> Self {
        Self {
            by_zone,
            by_triangle,
        }
    }

    /// That of a triangle.
    #[inline]
    pub fn of(&self, mesh: &Mesh, triangle: usize) -> Medium {
        let medium = self.by_zone[mesh.zone(triangle)];
        self.by_triangle
            .get(triangle)
            .map_or(medium, |&conductivity| Medium {
                conductivity,
                ..medium
            })
    }

    /// Whether water appears or vanishes in any.
    pub fn has_sources(&self) -> bool {
        self.by_zone.iter().any(Medium::has_sources)
    }
}

//! The coefficients of the flow equation, and what crosses the mesh's sides.

use phreatic_mesh::Side;

use crate::{Space, Tensor, side_shapes};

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

/// What crosses a side. Pairs of values are at its start and end.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum SideLaw {
    /// This inflow per unit area.
    Inflow([f64; 2]),
    /// An inflow of `conductance` times the head's shortfall.
    Bed {
        /// The head beyond the bed.
        head: [f64; 2],
        /// The inverse of its resistance.
        conductance: f64,
    },
    /// This conductance to the other face of the slit, which has a term of its own.
    Leak(f64),
}

/// A law on one side. An inner edge that is no slit has it on one of its sides.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SideTerm {
    /// Where it holds.
    pub side: Side,
    /// What holds.
    pub law: SideLaw,
}

impl SideTerm {
    /// That law on that side.
    pub fn new(side: Side, law: SideLaw) -> Self {
        Self { side, law }
    }

    /// The conductance to whatever lies beyond.
    pub fn conductance(&self) -> f64 {
        match self.law {
            SideLaw::Inflow(_) => 0.0,
            SideLaw::Bed { conductance, .. } | SideLaw::Leak(conductance) => conductance,
        }
    }

    /// The nodes that face the side's own across a leaky slit.
    pub fn facing_nodes(&self, space: &Space) -> Vec<usize> {
        let twin = space
            .mesh()
            .twin(self.side)
            .filter(|_| matches!(self.law, SideLaw::Leak(_)));
        let mut nodes: Vec<usize> = twin
            .into_iter()
            .flat_map(|twin| space.side_nodes(twin))
            .collect();
        if !nodes.is_empty() {
            nodes.swap(0, 1);
        }
        nodes
    }

    /// ∫ w φᵢ f along the side, for f given at its start, end and middle.
    pub fn moments(&self, space: &Space, field: [f64; 3]) -> [f64; 3] {
        let mut moments = [0.0; 3];
        for (along, normal) in space.side_rule(self.side) {
            let shapes = side_shapes(space.order(), along);
            let amount = normal.length()
                * shapes
                    .iter()
                    .zip(field)
                    .map(|(shape, value)| shape * value)
                    .sum::<f64>();
            for (moment, shape) in moments.iter_mut().zip(shapes) {
                *moment += amount * shape;
            }
        }
        moments
    }

    /// The inflow at each of the side's nodes. Heads come in two parts, which are subtracted apart.
    pub fn inflow(&self, space: &Space, head: impl Fn(usize) -> [f64; 2]) -> [f64; 3] {
        let spread = |[start, end]: [f64; 2]| [start, end, start.midpoint(end)];
        let facing = self.facing_nodes(space);
        let mut density = [0.0; 3];
        for (k, node) in space.side_nodes(self.side).enumerate() {
            let shortfall =
                |beyond: [f64; 2]| (beyond[0] - head(node)[0]) + (beyond[1] - head(node)[1]);
            density[k] = match self.law {
                SideLaw::Inflow(values) => spread(values)[k],
                SideLaw::Bed { head, conductance } => {
                    conductance * shortfall([spread(head)[k], 0.0])
                }
                SideLaw::Leak(conductance) => facing
                    .get(k)
                    .map_or(0.0, |&other| conductance * shortfall(head(other))),
            };
        }
        self.moments(space, density)
    }
}

/// −div(w K grad h) + c h = f, with its terms on sides. Known heads are the solver's affair.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Equation {
    /// One for each zone.
    pub media: Vec<Medium>,
    /// Sides that are not listed are impervious, or have known heads.
    pub sides: Vec<SideTerm>,
}

//! Conduction as flows between pairs of nodes, the form that the nonlinear laws work in.
//!
//! A conduction matrix has zero row sums, so node `a` sends cₐᵦ (hₐ − hᵦ) to node `b`, with cₐᵦ the
//! negated entry. A nonlinear law replaces the difference of heads and keeps cₐᵦ.

use phreatic_mesh::Side;
use rayon::prelude::*;

use crate::{Medium, Space};

/// Two nodes joined through one zone.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// Flow counts from the first to the second.
    pub nodes: [u32; 2],
    /// The zone that it runs through.
    pub zone: u32,
    /// The flow for a unit difference of head, when saturated.
    pub conductance: f64,
}

impl Link {
    /// The link between two nodes.
    pub fn new(nodes: [usize; 2], zone: usize, conductance: f64) -> Self {
        Self {
            nodes: nodes.map(|node| node as u32),
            zone: zone as u32,
            conductance,
        }
    }
}

/// A link's flow per unit of conductance, with its derivatives.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct LinkFlow {
    /// From the first node to the second.
    pub flow: f64,
    /// By the unknown of each node.
    pub slopes: [f64; 2],
}

impl LinkFlow {
    /// That flow, with those derivatives.
    #[inline]
    pub fn new(flow: f64, slopes: [f64; 2]) -> Self {
        Self { flow, slopes }
    }

    /// The same, seen from the other node.
    #[inline]
    pub fn reversed(self) -> Self {
        Self {
            flow: -self.flow,
            slopes: [-self.slopes[1], -self.slopes[0]],
        }
    }
}

/// All links. The linear triangles beside an edge share one, if they are in one zone.
pub fn links(space: &Space, media: &[Medium]) -> Vec<Link> {
    let mesh = space.mesh();
    let conductivity = |triangle: usize| &media[mesh.zone(triangle)].conductivity;
    let link = |triangle: usize, a: usize, b: usize, conductance| {
        Link::new([a, b], mesh.zone(triangle), conductance)
    };
    let triangles = (0..mesh.triangle_count()).into_par_iter();
    if space.order() == 2 {
        let of_triangle = |triangle| {
            let (element, nodes) = (space.element::<6>(triangle), space.nodes::<6>(triangle));
            (0..5).flat_map(move |a| {
                let row = element.conduction_row(conductivity(triangle), a);
                (a + 1..6).map(move |b| link(triangle, nodes[a], nodes[b], -row[b]))
            })
        };
        return triangles.flat_map_iter(of_triangle).collect();
    }
    let part = |side: Side| {
        -space
            .element::<3>(side.triangle())
            .conduction_row(conductivity(side.triangle()), side.corner())[side.next().corner()]
    };
    let of_side = |side: Side| {
        let twin = mesh
            .neighbour(side)
            .filter(|twin| mesh.zone(twin.triangle()) == mesh.zone(side.triangle()));
        twin.is_none_or(|twin| side < twin).then(|| {
            link(
                side.triangle(),
                mesh.start(side),
                mesh.end(side),
                part(side) + twin.map_or(0.0, part),
            )
        })
    };
    triangles
        .flat_map_iter(|triangle| Side::of(triangle).into_iter().filter_map(of_side))
        .collect()
}

/// The potential that would drive, by linear conduction, the same nodal flows through a triangle
/// as a nonlinear law does. `flow` gives the flow per unit of conductance between two nodes.
pub fn element_potential<const N: usize>(
    space: &Space,
    triangle: usize,
    medium: &Medium,
    flow: impl Fn(usize, usize) -> f64,
) -> [f64; N] {
    let (element, nodes) = (space.element::<N>(triangle), space.nodes::<N>(triangle));
    let mut rows: [[f64; N]; N] =
        std::array::from_fn(|node| element.conduction_row(&medium.conductivity, node));
    let mut potential = [0.0; N];
    for a in 0..N {
        for b in a + 1..N {
            let sent = -rows[a][b] * flow(nodes[a], nodes[b]);
            potential[a] += sent;
            potential[b] -= sent;
        }
    }
    // Gaussian elimination, with node 0 held at zero.
    potential[0] = 0.0;
    for pivot in 1..N {
        for row in (1..N).filter(|&row| row != pivot) {
            let factor = rows[row][pivot] / rows[pivot][pivot];
            rows[row] =
                std::array::from_fn(|column| rows[row][column] - factor * rows[pivot][column]);
            potential[row] -= factor * potential[pivot];
        }
    }
    std::array::from_fn(|node| potential[node] / rows[node][node])
}

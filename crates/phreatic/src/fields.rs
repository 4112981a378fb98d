//! A solution's mesh and fields.

use rayon::prelude::*;

use crate::solution::{Grid, Solution, kept};

/// Every field at one point, in the model's units.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The total head.
    pub head: f64,
    /// The head less the elevation. In plan, that of the aquifer's base.
    pub pressure_head: f64,
    /// The pressure head as a pressure.
    pub pore_pressure: f64,
    /// The gradient of falling head. Near a corner where the exact one is infinite, it depends on the mesh.
    pub gradient: [f64; 2],
    /// The flow per unit area.
    pub flux: [f64; 2],
    /// The stream function, unless the model has recharge or leakage.
    pub stream_function: Option<f64>,
    /// The elevation of the salt water's surface, if there is salt water under the point.
    pub interface: Option<f64>,
    /// The position of the soil among the model's materials, from 0.
    pub material: usize,
}

impl Solution {
    fn grid(&self) -> &Grid {
        kept(&self.grid, || {
            let (field, space) = (&self.run.field, &self.run.field.space);
            let triangles = || 0..space.mesh().triangle_count();
            let cells = match space.order() {
                1 => space.mesh().triangles().as_flattened().to_vec(),
                _ => triangles()
                    .flat_map(|triangle| space.nodes::<6>(triangle).map(|node| node as u32))
                    .collect(),
            };
            Grid {
                points: (0..space.node_count())
                    .map(|node| field.problem.world(space.position(node)))
                    .collect(),
                cells,
                materials: triangles()
                    .map(|triangle| self.material_of(triangle) as u32)
                    .collect(),
            }
        })
    }

    fn material_of(&self, triangle: usize) -> usize {
        self.run.field.problem.zones[self.run.field.mesh().zone(triangle)].material
    }

    fn at_nodes(&self) -> &[Vec<f64>; 3] {
        kept(&self.at_nodes, || {
            phreatic_output::nodal_fields(&self.run).map(|(_, values)| values)
        })
    }

    fn in_cells(&self) -> &[Vec<[f64; 2]>; 2] {
        kept(&self.in_cells, || {
            phreatic_output::cell_vectors(&self.run.field).into()
        })
    }

    /// The nodes of the last mesh: the cells' corners, then any in the middles of their sides.
    ///
    /// A wall has nodes on each face. Nodes and cells are numbered anew, also those of a given mesh:
    /// [`Solution::at`] gives the fields at its own points.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.grid().points
    }

    /// The nodes of each cell in turn, as in VTK: its corners anticlockwise, then any middles of its sides.
    pub fn cells(&self) -> &[u32] {
        &self.grid().cells
    }

    /// How many nodes each cell has: 3, or 6 if the elements are quadratic.
    pub fn nodes_per_cell(&self) -> usize {
        3 * self.run.field.space.order()
    }

    /// For each cell, the position of its soil among the model's materials, from 0.
    pub fn material(&self) -> &[u32] {
        &self.grid().materials
    }

    /// The total head at each node.
    pub fn head(&self) -> &[f64] {
        &self.at_nodes()[0]
    }

    /// The pressure head at each node.
    pub fn pressure_head(&self) -> &[f64] {
        &self.at_nodes()[1]
    }

    /// The pore pressure at each node.
    pub fn pore_pressure(&self) -> &[f64] {
        &self.at_nodes()[2]
    }

    /// The stream function at each node, unless the model has recharge or leakage.
    pub fn stream_function(&self) -> Option<&[f64]> {
        Some(&self.drawing().stream.as_ref()?.at_nodes)
    }

    /// The gradient of falling head in the middle of each cell.
    pub fn gradient(&self) -> &[[f64; 2]] {
        &self.in_cells()[0]
    }

    /// The flow per unit area in the middle of each cell.
    pub fn flux(&self) -> &[[f64; 2]] {
        &self.in_cells()[1]
    }

    /// The lines of zero pressure, each from left to right, the longest first. Confined flow and plans have none.
    pub fn phreatic_lines(&self) -> &[Vec<[f64; 2]>] {
        &self.drawing().scene.phreatic_lines
    }

    /// The total head at a point, if that is in the soil. Only the model's probes are refined for.
    pub fn head_at(&self, point: [f64; 2]) -> Option<f64> {
        self.run
            .field
            .find(point)
            .map(|(triangle, place)| self.run.field.head(triangle, place))
    }

    /// Every field at each point that is in the soil. Only the model's probes are refined for.
    ///
    /// A point on a wall or a contact reads the soil on its left, or else above it.
    pub fn at(&self, points: &[[f64; 2]]) -> Vec<Option<Sample>> {
        let (field, stream) = (&self.run.field, self.drawing().stream.as_ref());
        let sample = |&point: &[f64; 2]| {
            let (triangle, place) = field.find(point)?;
            let (head, pressure_head) = (
                field.head(triangle, place),
                field.pressure_head(triangle, place),
            );
            let [gradient, flux] = field
                .gradient_and_flux(triangle, place)
                .map(|vector| (vector + 0.0).into());
            Some(Sample {
                head,
                pressure_head,
                pore_pressure: field.problem.pressure(pressure_head),
                gradient,
                flux,
                stream_function: stream
                    .map(|stream| stream.function.at(field.flux(), triangle, place)),
                interface: field.map().and_then(|map| {
                    map.aquifer(triangle, field.point(triangle, place))
                        .interface(head)
                }),
                material: self.material_of(triangle),
            })
        };
        points.par_iter().with_min_len(64).map(sample).collect()
    }
}

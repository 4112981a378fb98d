//! A mesh that a caller holds in memory, with a conductivity for each cell.

use phreatic_assembly::Tensor;
use phreatic_import::{Group, MeshFile};
use phreatic_mesh::{Locator, Mesh, Point};
use rayon::prelude::*;

use crate::edges::rising;

/// Triangles as a caller gives them: not yet checked.
#[derive(Debug, Clone, Default)]
pub struct CellMesh {
    /// The nodes.
    pub points: Vec<[f64; 2]>,
    /// Their corners, either way round.
    pub triangles: Vec<[u32; 3]>,
    /// Named groups of triangles.
    pub areas: Vec<(String, Vec<u32>)>,
    /// Named groups of edges.
    pub lines: Vec<(String, Vec<[u32; 2]>)>,
    /// xx, yy and xy for each triangle, if any are given.
    pub conductivity: Option<Vec<[f64; 3]>>,
}

/// What is wrong, and how to mend it.
type Fault = (String, &'static str);

/// Fails with the first item that `is_bad`, in the words that `fault` has for its position.
fn refuse<T>(
    items: &[T],
    is_bad: impl Fn(&T) -> bool,
    fault: impl Fn(usize) -> Fault,
) -> Result<(), Fault> {
    items
        .iter()
        .position(is_bad)
        .map_or(Ok(()), |index| Err(fault(index)))
}

impl CellMesh {
    /// The mesh as a file would give it. Nodes and triangles keep their numbers.
    pub(crate) fn to_file(&self) -> Result<MeshFile, Fault> {
        const FROM_ZERO: &str = "number points and triangles from 0";
        let is_stray = |nodes: &[u32]| nodes.iter().any(|&node| node as usize >= self.points.len());
        let turn = |&triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|node| Point::from(self.points[node as usize]));
            (b - a).perp_dot(c - a)
        };
        if self.triangles.is_empty() {
            return Err(("it has no triangles".into(), "give at least one"));
        }
        refuse(
            &self.points,
            |&point| !Point::from(point).is_finite(),
            |index| {
                (
                    format!("point {index} is not finite"),
                    "give it two numbers",
                )
            },
        )?;
        refuse(
            &self.triangles,
            |triangle| is_stray(triangle),
            |index| {
                (
                    format!("triangle {index} has a corner that is not among the points"),
                    FROM_ZERO,
                )
            },
        )?;
        refuse(
            &self.triangles,
            |triangle| !turn(triangle).is_normal(),
            |index| (format!("triangle {index} has no area"), "leave it out"),
        )?;
        let lacks = |name: &str, part: &str| {
            (
                format!("the group `{name}` has {part} that the mesh lacks"),
                FROM_ZERO,
            )
        };
        refuse(
            &self.areas,
            |area| {
                area.1
                    .iter()
                    .any(|&cell| cell as usize >= self.triangles.len())
            },
            |index| lacks(&self.areas[index].0, "a triangle"),
        )?;

        let mut file = MeshFile::default();
        file.nodes.clone_from(&self.points);
        file.triangles = self
            .triangles
            .iter()
            .map(|triangle @ &[a, b, c]| {
                if turn(triangle) > 0.0 {
                    [a, b, c]
                } else {
                    [a, c, b]
                }
            })
            .collect();
        let mut edges: Vec<[u32; 2]> = Vec::new();
        if !self.lines.is_empty() {
            edges.extend(
                self.triangles
                    .iter()
                    .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]].map(rising)),
            );
            edges.par_sort_unstable();
        }
        refuse(
            &self.lines,
            |line| {
                line.1
                    .iter()
                    .any(|&edge| edges.binary_search(&rising(edge)).is_err())
            },
            |index| lacks(&self.lines[index].0, "an edge"),
        )?;
        let group = |name: &String, dimension: u8, triangles: &[u32], edges: &[[u32; 2]]| {
            let mut group = Group::default();
            (group.name, group.dimension, group.triangles, group.edges) = (
                Some(name.clone()),
                dimension,
                triangles.to_vec(),
                edges.to_vec(),
            );
            group.triangles.sort_unstable();
            group
        };
        file.groups.extend(
            self.lines
                .iter()
                .map(|(name, edges)| group(name, 1, &[], edges)),
        );
        file.groups.extend(
            self.areas
                .iter()
                .map(|(name, cells)| group(name, 2, cells, &[])),
        );
        file.groups
            .retain(|group| group.triangles.len() + group.edges.len() > 0);
        Ok(file)
    }
}

/// The conductivities of given cells, for any mesh of the same ground.
#[derive(Debug)]
pub struct CellConductivity {
    /// Each triangle's zone is its number as given.
    cells: Mesh,
    locator: Locator,
    tensors: Vec<Tensor>,
}

impl CellConductivity {
    pub(crate) fn new(given: &CellMesh, file: &MeshFile) -> Result<Option<Self>, Fault> {
        let (Some(values), count) = (&given.conductivity, file.triangles.len()) else {
            return Ok(None);
        };
        if values.len() != count {
            return Err((
                format!(
                    "it has {count} triangles and {} conductivities",
                    values.len()
                ),
                "give one for each triangle",
            ));
        }
        let tensors: Vec<Tensor> = values
            .iter()
            .map(|&[xx, yy, xy]| Tensor::from_cols_array(&[xx, xy, xy, yy]))
            .collect();
        let conducts = |tensor: &Tensor| {
            tensor.x_axis.x > 0.0 && tensor.determinant() > 0.0 && tensor.determinant().is_normal()
        };
        refuse(
            &tensors,
            |tensor| !conducts(tensor),
            |index| {
                (
                    format!("triangle {index} has the conductivity {:?}", values[index]),
                    "make it finite, and positive in every direction",
                )
            },
        )?;
        // Cells that overlap are refused, with their place, when the mesh is laid out.
        let Ok(mut cells) = Mesh::from_triangles(
            file.nodes.iter().map(|&node| node.into()).collect(),
            file.triangles.clone(),
        ) else {
            return Ok(None);
        };
        cells.set_zones((0..count as u32).collect());
        cells.renumber();
        Ok(Some(Self {
            locator: Locator::new(&cells),
            cells,
            tensors,
        }))
    }

    /// For each triangle of a mesh whose coordinates start at `origin`, that of the cell at its middle.
    pub(crate) fn on(&self, mesh: &Mesh, origin: Point) -> Vec<Tensor> {
        let at_middle = |triangle: usize| {
            self.tensors[self.cells.zone(
                self.locator
                    .nearest(&self.cells, mesh.centroid(triangle) + origin)
                    .0,
            )]
        };
        (0..mesh.triangle_count())
            .into_par_iter()
            .map(at_middle)
            .collect()
    }
}

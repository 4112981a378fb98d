//! Small irregular meshes and their finite-element matrices.

use std::collections::HashMap;

use phreatic_solve::{Enforced, Matrix, System};

pub(crate) type Point = [f64; 2];
/// kxx, kxy and kyy.
pub(crate) type Tensor = [f64; 3];

pub(crate) fn isotropic(k: f64) -> Tensor {
    [k, 0.0, k]
}

pub(crate) fn rotated(ratio: f64, degrees: f64) -> Tensor {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [
        ratio * cos * cos + sin * sin,
        (ratio - 1.0) * sin * cos,
        ratio * sin * sin + cos * cos,
    ]
}

pub(crate) struct Mesh {
    pub(crate) points: Vec<Point>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// Empty for linear elements.
    pub(crate) edge_nodes: Vec<[u32; 3]>,
    pub(crate) edge_ends: Vec<[u32; 2]>,
}

impl Mesh {
    pub(crate) fn new(points: Vec<Point>, triangles: Vec<[u32; 3]>) -> Self {
        Self {
            points,
            triangles,
            edge_nodes: Vec::new(),
            edge_ends: Vec::new(),
        }
    }

    /// The unit square with shaken nodes and random diagonals. Every tenth line stays straight.
    pub(crate) fn square(columns: u32, rows: u32, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut shake = |i: u32, count: u32| {
            let is_straight = i == count || i.is_multiple_of(10);
            let shift = if is_straight {
                0.0
            } else {
                0.4 * (random.f64() - 0.5)
            };
            (f64::from(i) + shift) / f64::from(count)
        };
        let grid = |columns, rows| (0..columns).flat_map(move |i| (0..rows).map(move |j| (i, j)));
        let points = grid(columns + 1, rows + 1)
            .map(|(i, j)| [shake(i, columns), shake(j, rows)])
            .collect();
        let triangles = grid(columns, rows).flat_map(|(i, j)| {
            let a = i * (rows + 1) + j;
            let (b, c, d) = (a + rows + 1, a + rows + 2, a + 1);
            if random.bool() {
                [[a, b, c], [a, c, d]]
            } else {
                [[a, b, d], [b, c, d]]
            }
        });
        Self::new(points, triangles.collect())
    }

    /// A sector of one radian, whose radius runs from 1e-15 to 1 in well-shaped elements.
    pub(crate) fn graded(rows: u32, seed: u64) -> Self {
        let mut mesh = Self::square(35 * rows, rows, seed);
        for point in &mut mesh.points {
            let radius = 1e-15_f64.powf(1.0 - point[0]);
            *point = [radius * point[1].cos(), radius * point[1].sin()];
        }
        mesh
    }

    pub(crate) fn quadratic(mut self) -> Self {
        let mut numbers = HashMap::new();
        for corners in &self.triangles {
            self.edge_nodes.push([0, 1, 2].map(|side| {
                let (a, b) = (corners[side], corners[(side + 1) % 3]);
                *numbers.entry((a.min(b), a.max(b))).or_insert_with(|| {
                    let (p, q) = (self.points[a as usize], self.points[b as usize]);
                    self.points.push([p[0].midpoint(q[0]), p[1].midpoint(q[1])]);
                    self.edge_ends.push([a, b]);
                    self.points.len() as u32 - 1
                })
            }));
        }
        self
    }

    /// The conductance matrix, with each element's tensor taken at its centre.
    pub(crate) fn matrix(&self, conductivity: impl Fn(Point) -> Tensor) -> Matrix {
        let mut triplets = sprs::TriMatI::<f64, u32>::new((self.points.len(), self.points.len()));
        for (index, corners) in self.triangles.iter().enumerate() {
            let p = corners.map(|node| self.points[node as usize]);
            let centre = [0, 1].map(|axis| p.iter().map(|p| p[axis]).sum::<f64>() / 3.0);
            let edge_nodes = self.edge_nodes.get(index).map_or(&[][..], |nodes| nodes);
            let nodes = [corners, edge_nodes].concat();
            let element = element_matrix(p, conductivity(centre), nodes.len());
            for (i, &row) in nodes.iter().enumerate() {
                for (j, &column) in nodes.iter().enumerate() {
                    triplets.add_triplet(
                        row as usize,
                        column as usize,
                        element[i.max(j)][i.min(j)],
                    );
                }
            }
        }
        let summed: Matrix = triplets.to_csr();
        (&summed + &summed.transpose_view().to_csr()).map(|twice| twice / 2.0)
    }

    pub(crate) fn known(&self, value: impl Fn(Point) -> Option<f64>) -> Vec<(u32, f64)> {
        (0..)
            .zip(&self.points)
            .filter_map(|(node, &point)| Some((node, value(point)?)))
            .collect()
    }
}

/// Integrates at the middles of the sides, which is exact for both kinds of element.
fn element_matrix(p: [Point; 3], [kxx, kxy, kyy]: Tensor, nodes: usize) -> [[f64; 6]; 6] {
    let normals = [0, 1, 2].map(|i| {
        let (a, b) = (p[(i + 1) % 3], p[(i + 2) % 3]);
        [a[1] - b[1], b[0] - a[0]]
    });
    let twice_area = (normals[0][0] * normals[1][1] - normals[0][1] * normals[1][0]).abs();
    let mut matrix = [[0.0; 6]; 6];
    for at in [[0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5]] {
        let gradient = |node: usize| {
            let (i, j) = (node % 3, (node + 1) % 3);
            [0, 1].map(|axis| match (nodes, node) {
                (3, _) => normals[i][axis],
                (_, 0..3) => (4.0 * at[i] - 1.0) * normals[i][axis],
                _ => 4.0 * (at[i] * normals[j][axis] + at[j] * normals[i][axis]),
            })
        };
        for (i, j) in (0..nodes).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let ([ax, ay], [bx, by]) = (gradient(i), gradient(j));
            matrix[i][j] +=
                (ax * (kxx * bx + kxy * by) + ay * (kxy * bx + kyy * by)) / (6.0 * twice_area);
        }
    }
    matrix
}

/// The system without loads or leakage.
pub(crate) fn unloaded(matrix: &Matrix, known: &[(u32, f64)]) -> Enforced {
    let zeros = vec![0.0; matrix.rows()];
    System::new(matrix.clone(), zeros.clone(), zeros).enforce(known)
}

/// 1 on the left of the unit square and 0 on the right.
pub(crate) fn left_to_right([x, _]: Point) -> Option<f64> {
    (x == 0.0 || x == 1.0).then_some(1.0 - x)
}

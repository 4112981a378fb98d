use phreatic_site::CellMesh;

/// Triangles from memory, for [`Model::set_mesh`](crate::Model::set_mesh). They are checked when the model is solved.
///
/// As in a mesh file, cells take the material that their group is named for, or that a region gives
/// them, or the model's only one.
///
/// ```
/// use phreatic::{Mesh, Model};
///
/// // Two squares in a row, the second three times as pervious as the first.
/// let points = [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [0.0, 1.0], [1.0, 1.0], [2.0, 1.0]];
/// let triangles = [[0, 1, 4], [0, 4, 3], [1, 2, 5], [1, 5, 4]];
/// let mut model = Model::builder()
///     .material("sand", 1.0)
///     .head("left", 6.0, &[[0.0, 0.0], [0.0, 1.0]])
///     .head("right", 2.0, &[[2.0, 0.0], [2.0, 1.0]])
///     .build()?;
/// model.set_mesh(Mesh::new(points, triangles).conductivity([1.0, 1.0, 3.0, 3.0]));
/// assert!((model.solve()?.summary().discharge - 3.0).abs() < 1e-9);
/// # Ok::<(), phreatic::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Mesh(pub(crate) CellMesh);

impl Mesh {
    /// Triangles by their corners' positions among the points, counted from 0, either way round.
    pub fn new(points: impl Into<Vec<[f64; 2]>>, triangles: impl Into<Vec<[u32; 3]>>) -> Self {
        Self(CellMesh {
            points: points.into(),
            triangles: triangles.into(),
            ..CellMesh::default()
        })
    }

    /// Names some triangles, for a material, or for the `group` of a region or hole.
    pub fn area_group(mut self, name: &str, triangles: impl Into<Vec<u32>>) -> Self {
        self.0.areas.push((name.into(), triangles.into()));
        self
    }

    /// Names some edges by their two points, for the `group` of a boundary or wall.
    pub fn line_group(mut self, name: &str, edges: impl Into<Vec<[u32; 2]>>) -> Self {
        self.0.lines.push((name.into(), edges.into()));
        self
    }

    /// Gives each triangle a conductivity in the model's units, in place of its material's.
    /// The material still gives its curve, weight and porosity.
    pub fn conductivity(self, values: impl IntoIterator<Item = f64>) -> Self {
        self.anisotropic_conductivity(values.into_iter().map(|k| [k, k, 0.0]))
    }

    /// The same, as the `[xx, yy, xy]` of a tensor.
    pub fn anisotropic_conductivity(mut self, tensors: impl IntoIterator<Item = [f64; 3]>) -> Self {
        self.0.conductivity = Some(tensors.into_iter().collect());
        self
    }
}

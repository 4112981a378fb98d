//! What a mesh file holds, once it is read and checked.

/// A plane triangle mesh with its groups.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshFile {
    /// The corner nodes that triangles use, in the file's order. Coincident nodes stay apart, so
    /// that slits survive. A mesh in the x-z plane gives `[x, z]`.
    pub nodes: Vec<[f64; 2]>,
    /// Anticlockwise, each once, and none without area. The file's triangles come first, then the
    /// two halves of each quadrilateral.
    pub triangles: Vec<[u32; 3]>,
    /// Whether the file has cells with mid-side nodes.
    pub quadratic: bool,
    /// Each side whose middle node is off the chord, lower end first, with that middle node.
    pub curved_edges: Vec<([u32; 2], [f64; 2])>,
    /// Ordered by dimension, then number. None is empty.
    pub groups: Vec<Group>,
    /// The groups that Gmsh made for partitions. Their cells are in the user's own `groups` too.
    pub partition_groups: Vec<Group>,
    /// Whether the groups are a VTK file's colour scalars, which may be meant only for show.
    pub groups_are_colours: bool,
    /// Nodes in the file, used or not.
    pub node_count: usize,
    /// Two-dimensional cells in the file. One that is listed twice counts once.
    pub cell_count: usize,
    /// What is legal but probably a mistake.
    pub warnings: Vec<String>,
}

/// A physical group, or the cells that share an id. Numbers are unique within a dimension only.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// Its name, where the file gives one.
    pub name: Option<String>,
    /// Its number in the file.
    pub number: Option<i64>,
    /// 2 for `triangles`, 1 for `edges`, 0 for `nodes`. The other two lists are empty.
    pub dimension: u8,
    /// Indices into [`MeshFile::triangles`], ascending.
    pub triangles: Vec<u32>,
    /// Sides of triangles, each once, in the file's order and direction.
    pub edges: Vec<[u32; 2]>,
    /// Indices into [`MeshFile::nodes`].
    pub nodes: Vec<u32>,
}

impl Group {
    /// Its name, or else its number.
    pub fn label(&self) -> String {
        let number = || self.number.map(|number| number.to_string());
        self.name.clone().or_else(number).unwrap_or_default()
    }
}

//! Files for ParaView, through vtkio.

use std::io::{self, Write};

use phreatic_assembly::Space;
use phreatic_mesh::Point;
use rayon::prelude::*;
use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataSet, IOBuffer, PolyDataPiece,
    UnstructuredGridPiece, Version, VertexNumbers, Vtk,
};

/// A mesh with its fields, on the way to a `.vtu` file.
pub struct Grid<'a> {
    space: &'a Space,
    origin: Point,
    data: Attributes,
    field_data: String,
}

impl<'a> Grid<'a> {
    /// The elements of a space, moved by `origin`.
    pub fn new(space: &'a Space, origin: Point) -> Self {
        Self {
            space,
            origin,
            data: Attributes::new(),
            field_data: String::new(),
        }
    }

    /// Adds a value at each node.
    pub fn node_values(&mut self, name: &str, values: Vec<f64>) {
        self.data
            .point
            .push(Attribute::generic(name, 1).with_data(values));
    }

    /// Adds a vector at each node.
    pub fn node_vectors(&mut self, name: &str, vectors: &[Point]) {
        self.data
            .point
            .push(vector_array(name, vectors.par_iter().copied()));
    }

    /// Adds a vector in each triangle.
    pub fn cell_vectors(&mut self, name: &str, vector: impl Fn(usize) -> Point + Sync) {
        let triangles = (0..self.space.mesh().triangle_count()).into_par_iter();
        self.data
            .cell
            .push(vector_array(name, triangles.map(&vector)));
    }

    /// Adds each triangle's `material`, counting from 1, and the materials' names, already escaped for XML.
    pub fn materials(
        &mut self,
        names: impl IntoIterator<Item = String>,
        material: impl Fn(usize) -> usize,
    ) {
        let numbers: Vec<i32> = (0..self.space.mesh().triangle_count())
            .map(|triangle| material(triangle) as i32 + 1)
            .collect();
        self.data
            .cell
            .push(Attribute::generic("material", 1).with_data(numbers));
        let array = |(number, name): (u32, String)| {
            format!(
                r#"<DataArray type="Int32" Name="material:{name}" NumberOfTuples="1" format="ascii">{number}</DataArray>"#
            )
        };
        self.field_data = format!(
            "<FieldData>{}</FieldData>",
            (1..).zip(names).map(array).collect::<String>()
        );
    }

    /// Writes the file.
    pub fn write(self, out: impl Write) -> io::Result<()> {
        let (space, count) = (self.space, self.space.mesh().triangle_count());
        let points: Vec<[f64; 3]> = (0..space.node_count())
            .into_par_iter()
            .map(|node| (space.position(node) + self.origin).extend(0.0).to_array())
            .collect();
        let (kind, connectivity): (_, Vec<u64>) = if space.order() == 1 {
            (
                CellType::Triangle,
                space
                    .mesh()
                    .triangles()
                    .as_flattened()
                    .iter()
                    .map(|&vertex| vertex.into())
                    .collect(),
            )
        } else {
            (
                CellType::QuadraticTriangle,
                (0..count)
                    .flat_map(|triangle| space.nodes::<6>(triangle))
                    .map(|node| node as u64)
                    .collect(),
            )
        };
        let offsets = (1..=count)
            .map(|cell| (cell * 3 * space.order()) as u64)
            .collect();
        let cells = Cells {
            cell_verts: VertexNumbers::XML {
                connectivity,
                offsets,
            },
            types: vec![kind; count],
        };
        let piece = UnstructuredGridPiece {
            points: points.into_flattened().into(),
            cells,
            data: self.data,
        };
        write(DataSet::inline(piece), out, self.field_data)
    }
}

fn vector_array(name: &str, vectors: impl IndexedParallelIterator<Item = Point>) -> Attribute {
    let values: Vec<[f64; 3]> = vectors
        .map(|vector| vector.extend(0.0).to_array())
        .collect();
    Attribute::generic(name, 3).with_data(values.into_flattened())
}

/// Writes polylines, each with its `kind` and `value`, as a `.vtp` file.
pub fn write_lines<'a>(
    out: impl Write,
    lines: impl IntoIterator<Item = (i32, f64, &'a [[f64; 2]])>,
) -> io::Result<()> {
    let (mut points, mut offsets, mut kinds, mut values) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (kind, value, line) in lines {
        points.extend(line.iter().flat_map(|&[x, y]| [x, y, 0.0]));
        offsets.push(points.len() as u64 / 3);
        kinds.push(kind);
        values.push(value);
    }
    let lines = Some(VertexNumbers::XML {
        connectivity: (0..points.len() as u64 / 3).collect(),
        offsets,
    });
    let cell = vec![
        Attribute::generic("kind", 1).with_data(kinds),
        Attribute::generic("value", 1).with_data(values),
    ];
    let data = Attributes {
        point: Vec::new(),
        cell,
    };
    write(
        DataSet::inline(PolyDataPiece {
            points: IOBuffer::F64(points),
            lines,
            data,
            ..Default::default()
        }),
        out,
        String::new(),
    )
}

fn write(data: DataSet, out: impl Write, field_data: String) -> io::Result<()> {
    let file = Vtk {
        version: Version::new_xml(1, 0),
        title: String::new(),
        byte_order: ByteOrder::LittleEndian,
        file_path: None,
        data,
    };
    file.write_xml(Sink {
        out,
        head: Some(Vec::new()),
        field_data,
    })
    .map_err(io::Error::other)
}

/// Mends the opening tags on their way out. vtkio cannot write `FieldData`, and leaves out a count
/// of zero points, without which VTK refuses the file. It also ignores short writes, so there are none.
struct Sink<W> {
    out: W,
    /// What has come so far, until the piece's opening tag is whole.
    head: Option<Vec<u8>>,
    field_data: String,
}

impl<W: Write> Write for Sink<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(head) = &mut self.head else {
            return self.out.write_all(bytes).map(|()| bytes.len());
        };
        head.extend_from_slice(bytes);
        if let Some((before, piece)) = String::from_utf8_lossy(head).split_once("<Piece")
            && let Some((attributes, _)) = piece.split_once('>')
        {
            let count = if attributes.contains("NumberOfPoints") {
                ""
            } else {
                r#" NumberOfPoints="0""#
            };
            write!(self.out, "{before}{}<Piece{count}", self.field_data)?;
            self.out.write_all(&head[before.len() + "<Piece".len()..])?;
            self.head = None;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

//! VTK and Triangle.

use phreatic_import::read_mesh;

use crate::*;

#[test]
fn every_vtk_encoding_gives_the_section() {
    for name in [samples("ground", ".vtu"), samples("ground", ".vtk")].concat() {
        let mesh = read_ground(&name);
        assert_eq!((mesh.node_count, mesh.cell_count), (9, 4));
        assert_eq!(mesh.warnings.len(), usize::from(name.contains("pieces")));
        if name.contains("meshio") {
            assert_eq!(length(&mesh, 11), 4.0);
        } else if !name.contains("pieces") {
            assert_eq!(group(&mesh, 2, 2).name.as_deref(), Some("fine sand"));
            let layers = read_mesh(&sample(&name), Some("Layer")).unwrap();
            assert_eq!(
                (area(&layers, -2), &group(&layers, 2, -2).name),
                (8.0, &None)
            );
        }
    }
}

#[test]
fn an_unclear_cell_field_lists_the_candidates() {
    let text = sample_text("ground_grid_51_ascii.vtk").replace("material", "soil");
    let mesh = mesh_from("a.vtk", text).unwrap();
    assert!(mesh.groups.is_empty() && mesh.warnings[0].contains(r#""soil", "layer""#));
    let outcome = read_mesh(&sample("ground_grid_51_ascii.vtk"), Some("flux"));
    assert_refused(outcome, None, r#"one of "material", "layer""#);
}

/// A triangle, listed before one of its sides, with this after each heading.
fn polygonal_data(gap: &str) -> MeshFile {
    let text = format!(
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n\
         POINTS 3 float{gap}0 0 0 4 0 0 0 3 0\nPOLYGONS 1 4{gap}3 0 1 2\nLINES 1 3{gap}2 1 2\n\
         CELL_DATA 2\nSCALARS material int\nLOOKUP_TABLE default{gap}11 1\n"
    );
    mesh_from("a.vtk", text).unwrap()
}

/// As VTK's own reader has it.
#[test]
fn cell_data_go_to_lines_before_polygons() {
    let mesh = polygonal_data("\n");
    assert_eq!((length(&mesh, 11), area(&mesh, 1)), (5.0, 6.0));
}

#[test]
fn legacy_numbers_may_follow_their_heading_on_its_line() {
    assert_eq!(polygonal_data(" "), polygonal_data("\n"));
}

/// A piece with one cell over all its points.
fn piece(points: &str, cell_type: u8) -> String {
    let count = points.split(' ').count() / 3;
    let array = |name: &str, values: &str| {
        format!(r#"<DataArray type="Float64" Name="{name}" format="ascii">{values}</DataArray>"#)
    };
    let connectivity: String = (0..count).map(|point| format!("{point} ")).collect();
    format!(
        r#"<Piece NumberOfPoints="{count}" NumberOfCells="1"><Points>{}</Points><Cells>{}{}{}</Cells></Piece>"#,
        array("Points", points),
        array("connectivity", &connectivity),
        array("offsets", &count.to_string()),
        array("types", &cell_type.to_string()),
    )
}

fn vtu(attributes: &str, pieces: &str) -> Result<MeshFile, Error> {
    let root = format!(r#"<VTKFile type="UnstructuredGrid" {attributes}>"#);
    mesh_from(
        "a.vtu",
        format!("{root}\n<UnstructuredGrid>\n{pieces}</UnstructuredGrid></VTKFile>"),
    )
}

#[test]
fn a_quadratic_vtk_cell_keeps_its_curved_side() {
    let mesh = vtu("", &piece("0 0 0 2 0 0 0 2 0 1 0 0 1.5 1.5 0 0 1 0", 22)).unwrap();
    assert_eq!(mesh.curved_edges, [([1, 2], [1.5, 1.5])]);
}

#[test]
fn bad_grids_are_refused() {
    assert_refused(
        vtu("", &piece("0 0 0 1 0 0 0 1 0 0 0 1", 10)),
        None,
        "tetrahedra",
    );
    assert_refused(vtu("", &piece("0 0 0 0 1 0 0 0 1", 5)), None, "y-z plane");
    assert_refused(
        vtu("", &piece("0 0 0 1 0 0 0\n1,5 0 0", 5)),
        Some(4),
        "decimal comma",
    );
    assert_refused(vtu("", &"<a>".repeat(100)), Some(3), "nesting");
    let slit = piece("0 0 0 0 0 0", 2) + &piece("0 0 0 1 0 0 0 1 0", 5);
    assert_refused(vtu("", &slit), None, "slit meets the seam");
}

#[test]
fn a_small_file_cannot_unpack_to_gigabytes() {
    let piece = r#"<Piece NumberOfPoints="100000000" NumberOfCells="1"><Points>
        <DataArray type="Float64" format="binary">AAAA</DataArray></Points></Piece>"#;
    let outcome = vtu(r#"compressor="vtkZLibDataCompressor""#, piece);
    assert_refused(outcome, Some(4), "decompressed data is past the limit");
}

#[test]
fn triangle_files_are_read_by_either_name() {
    let mesh = read_ground("ground.ele");
    assert_eq!(read_ground("ground.node"), mesh);
    assert_eq!(group(&mesh, 0, 11).nodes, [0, 1, 2]);
}

#[test]
fn triangle_lists_middle_nodes_opposite_their_corners() {
    let scratch = Scratch::new();
    let nodes = scratch.write(
        "a.1.node",
        "6 2 0 0\n1 0 0\n2 2 0\n3 0 2\n4 1.5 1.5\n5 0 1\n6 1 0\n",
    );
    assert_refused(read_mesh(&nodes, None), None, "a.1.ele: cannot read");
    scratch.write("a.1.ele", "1 6 0\n1 1 2 3 4 5 6 # curved\n");
    assert_eq!(
        read_mesh(&nodes, None).unwrap().curved_edges,
        [([1, 2], [1.5, 1.5])]
    );
    scratch.write("a.1.ele", "1 3 0\n1 1 2\n");
    assert_refused(
        read_mesh(&nodes, None),
        Some(2),
        "a.1.ele:2: this row has 3 values",
    );
}

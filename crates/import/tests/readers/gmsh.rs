use phreatic_import::{Error, MeshFile, read_mesh};

use crate::*;

/// A version 2.2 file. Its nodes start on line 6, and its elements three lines after they end.
fn typed(nodes: &[&str], elements: &[&str]) -> Result<MeshFile, Error> {
    let section =
        |name, rows: &[&str]| format!("${name}\n{}\n{}\n$End{name}\n", rows.len(), rows.join("\n"));
    let head = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n".to_owned();
    mesh_from(
        "a.msh",
        head + &section("Nodes", nodes) + &section("Elements", elements),
    )
}

const SQUARE: [&str; 4] = ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0"];
const FIRST_ELEMENT_LINE: Option<usize> = Some(13);

#[test]
fn every_way_of_saving_gives_the_section() {
    for name in samples("ground", ".msh") {
        let mesh = read_ground(&name);
        assert_near(length(&mesh, 11), 4.0, 1e-12);
        assert_near(length(&mesh, 12), 1.0, 1e-12);
        assert_eq!(group(&mesh, 2, 2).name.as_deref(), Some("fine sand"));
        assert_eq!(group(&mesh, 1, 12).name.as_deref(), Some("wall"));
        assert_eq!(
            mesh.groups
                .iter()
                .filter(|group| group.dimension == 1)
                .count(),
            2
        );
        assert_eq!(
            mesh.quadratic,
            name.contains("quad") || name.contains("parametric")
        );
        assert_eq!(mesh.warnings, [""; 0]);
    }
}

#[test]
fn a_cell_in_two_groups_counts_once() {
    for name in samples("ground_overlapping", ".msh") {
        let mesh = read_ground(&name);
        assert_near(area(&mesh, 3), 12.0, 1e-12);
        assert_eq!(group(&mesh, 2, 3).name, None);
        assert_eq!(mesh.cell_count, mesh.triangles.len());
        assert_eq!(
            mesh.nodes[group(&mesh, 0, 21).nodes[0] as usize],
            [2.0, -2.0]
        );
    }
}

#[test]
fn one_file_of_a_split_mesh_does_not_pass_for_the_whole() {
    for part in 1..=2 {
        let read = |version| read_mesh(&sample(&format!("split/part_{version}_{part}.msh")), None);
        assert!(
            read("4.1")
                .unwrap_err()
                .message()
                .contains("some of the mesh's partitions")
        );
        assert!(read("2.2").unwrap().warnings[0].contains("a single partition"));
    }
}

/// No current machine writes this, but the format allows it.
#[test]
fn a_big_endian_file_is_read() {
    let ints = |values: &[i32]| {
        values
            .iter()
            .flat_map(|value| value.to_be_bytes())
            .collect::<Vec<_>>()
    };
    let mut file = [
        b"$MeshFormat\n2.2 1 8\n",
        &ints(&[1])[..],
        b"\n$EndMeshFormat\n$Nodes\n3\n",
    ]
    .concat();
    for (number, point) in [
        (1, [0.0, 0.0, 0.0]),
        (2, [3.0, 0.0, 0.0]),
        (3, [0.0, 4.0, 0.0]),
    ] {
        file.extend(ints(&[number]));
        file.extend(point.into_iter().flat_map(f64::to_be_bytes));
    }
    file.extend(b"\n$EndNodes\n$Elements\n1\n");
    file.extend(ints(&[2, 1, 1, 1, 7, 1, 2, 3]));
    file.extend(b"\n$EndElements\n");
    assert_eq!(area(&mesh_from("a.msh", file).unwrap(), 7), 6.0);
}

/// Records then straddle the end of the reader's buffer at every alignment.
#[test]
fn a_long_comment_before_the_mesh_changes_nothing() {
    for name in [
        "ground_overlapping_41_binary.msh",
        "ground_overlapping_41.msh",
    ] {
        let (expected, bytes) = (read_ground(name), fs::read(sample(name)).unwrap());
        for length in (65_500 - bytes.len()..65_540).step_by(7) {
            let comment = format!("$Comments\n{}\n$EndComments\n", "$".repeat(length));
            assert_eq!(
                mesh_from("a.msh", [comment.as_bytes(), &bytes].concat()).unwrap(),
                expected
            );
        }
    }
}

#[test]
fn unused_nodes_are_counted_but_dropped() {
    let mesh = read_ground("ground_all.msh");
    assert_eq!(mesh.node_count, mesh.nodes.len() + 1);
}

#[test]
fn only_the_rim_of_a_disc_is_curved() {
    let mesh = read_mesh(&sample("disc.msh"), None).unwrap();
    let on_rim = |[x, y]: [f64; 2]| (x.hypot(y) - 1.0).abs() < 1e-9;
    assert_eq!(
        mesh.curved_edges.len(),
        mesh.nodes.iter().filter(|&&node| on_rim(node)).count()
    );
    assert!(mesh.curved_edges.iter().all(|&(_, middle)| on_rim(middle)));
}

#[test]
fn marks_line_ends_and_encodings_change_nothing() {
    let text = sample_text("ground_all.msh").replace("clay", "Löß");
    let expected = mesh_from("a.msh", &text).unwrap();
    let copies = [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        text.chars().map(|latin| latin as u8).collect(),
    ];
    for copy in copies {
        assert_eq!(mesh_from("A.MSH", copy).unwrap(), expected);
    }
}

#[test]
fn a_slit_survives_scattered_node_numbers() {
    let nodes = [
        "7 0 0 0",
        "2 1 0 0",
        "3 1 1 0",
        "4 0 1 0",
        "900000000000 1 1 0",
    ];
    let mesh = typed(&nodes, &["1 2 0 7 2 3", "2 2 0 7 900000000000 4"]).unwrap();
    assert_eq!(mesh.triangles, [[0, 1, 2], [0, 4, 3]]);
}

#[test]
fn a_concave_quadrilateral_is_cut_inside() {
    let dart = ["1 0 0 0", "2 2 1 0", "3 4 0 0", "4 2 3 0"];
    for corners in ["1 2 3 4", "2 3 4 1", "4 3 2 1"] {
        let mesh = typed(&dart, &[&format!("1 3 1 5 {corners}")]).unwrap();
        assert_eq!((area(&mesh, 5), mesh.cell_count), (4.0, 1));
    }
}

#[test]
fn a_line_that_is_not_embedded_is_reported() {
    let mesh = typed(&SQUARE, &["1 2 0 1 2 3", "2 2 0 1 3 4", "3 1 1 13 2 4"]).unwrap();
    assert!(mesh.groups.is_empty() && mesh.warnings[0].contains("line group 13"));
}

#[test]
fn bad_cells_are_named() {
    for (element, words) in [
        ("8 2 0 1 2 2", "cell 8 at (0, 0) has no area"),
        ("8 3 0 1 2 4 3", "cell 8 is twisted"),
        ("8 2 0 1 2 5", "node 5"),
        ("8 2 0 1 2 3 4", "expected the end of the line"),
        ("8 4 0 1 2 3 4", "three-dimensional: it has tetrahedra"),
        ("8 21 0 1 2 3 4", "ElementOrder"),
    ] {
        assert_refused(typed(&SQUARE, &[element]), FIRST_ELEMENT_LINE, words);
    }
    assert_refused(
        typed(&SQUARE, &["1 2 0 1 2 3", "2 2 0 2 1 4"]),
        Some(14),
        "overlaps",
    );
    assert_refused(typed(&SQUARE, &["1 1 0 1 2"]), None, "no triangles");
}

#[test]
fn bad_nodes_are_named() {
    for (node, line, words) in [
        ("4 0 0,5 0", Some(9), "decimal comma"),
        ("4 0 nan 0", Some(9), "NaN"),
        ("4 0 1 1", None, "three-dimensional surface"),
        ("3 0 1 0", Some(11), "two nodes have the number 3"),
    ] {
        assert_refused(
            typed(&[SQUARE[0], SQUARE[1], SQUARE[2], node], &["1 3 0 1 2 3 4"]),
            line,
            words,
        );
    }
}

#[test]
fn a_count_is_not_trusted() {
    let claiming = |count| {
        mesh_from(
            "a.msh",
            format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{count}\n"),
        )
    };
    assert_refused(claiming(199_000_000_u64), Some(6), "cut short");
    assert_refused(claiming(1 << 40), Some(5), "past the limit");
}

#[test]
fn other_files_are_refused_by_name() {
    assert_refused(
        mesh_from("a.msh", "$MeshFormat\n4 0 8\n"),
        Some(2),
        "4.1 or 2.2",
    );
    assert_refused(mesh_from("a.geo", "Point(1)"), None, "gmsh -2");
    assert_refused(
        read_mesh(&sample("absent.msh"), None),
        None,
        "absent.msh: cannot read",
    );
    assert_refused(
        read_mesh(&sample("disc.msh"), Some("id")),
        None,
        "cell_field",
    );
}

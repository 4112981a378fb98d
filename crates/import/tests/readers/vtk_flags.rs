//! VTK's hidden cells, ghost cells and colour scalars.

use crate::*;

/// Squares of side 1, each with its own points, whose left sides are at these x.
fn squares(lefts: &[u8], data: &[u8]) -> Result<MeshFile, Error> {
    let count = lefts.len();
    let points: String = lefts
        .iter()
        .map(|x| format!("{x} 0 0 {0} 0 0 {0} 1 0 {x} 1 0\n", x + 1))
        .collect();
    let cell = |first: usize| format!("4 {first} {} {} {}\n", first + 1, first + 2, first + 3);
    let cells: String = (0..4 * count).step_by(4).map(cell).collect();
    let head = format!(
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS {} float\n{points}\
         POLYGONS {count} {}\n{cells}CELL_DATA {count}\n",
        4 * count,
        5 * count
    );
    mesh_from("a.vtk", [head.as_bytes(), data, b"\n"].concat())
}

fn scalars(name: &str, values: &str) -> String {
    format!("SCALARS {name} float\nLOOKUP_TABLE default\n{values}\n")
}

#[test]
fn cells_that_vtk_does_not_show_are_left_out() {
    for (ghosts, words) in [
        (scalars("vtkGhostType", "16 32"), "hides"),
        (scalars("vtkGhostType", "2 8"), "hides"),
        ("COLOR_SCALARS vtkGhostType 1\n0 0.12549".into(), "hides"),
        (
            format!(
                "POINT_DATA 8\n{}",
                scalars("vtkGhostType", "1 0 0 0 0 2 0 0")
            ),
            "hides",
        ),
        (scalars("vtkGhostType", "0 1"), "one part of a mesh"),
        (scalars("vtkGhostLevels", "0 2"), "one part of a mesh"),
    ] {
        let mesh = squares(&[0, 1], (scalars("material", "7 nan") + &ghosts).as_bytes()).unwrap();
        assert_eq!((mesh.cell_count, area(&mesh, 7)), (1, 1.0), "{ghosts}");
        assert!(mesh.warnings[0].contains(words), "{ghosts}");
    }
    assert_refused(
        squares(&[0], scalars("vtkGhostType", "32").as_bytes()),
        None,
        "every cell",
    );
}

#[test]
fn a_ghost_cell_gives_way_to_the_cell_that_it_copies() {
    let data = scalars("material", "9 1 2") + &scalars("vtkGhostType", "1 0 0");
    let mesh = squares(&[1, 0, 1], data.as_bytes()).unwrap();
    assert_eq!(
        (mesh.cell_count, mesh.groups.len(), area(&mesh, 2)),
        (2, 2, 1.0)
    );
    assert_eq!(mesh.warnings, [""; 0]);
}

#[test]
fn ghost_cells_join_the_partitions_that_were_appended() {
    let mesh = read_ground("ghosts_appended.vtu");
    assert_eq!(
        (mesh.nodes.len(), mesh.cell_count, mesh.warnings.len()),
        (9, 4, 0)
    );
}

#[test]
fn colour_scalars_are_bytes() {
    for values in ["0.00392157 1", "1 255"] {
        let mesh = squares(
            &[0, 1],
            format!("COLOR_SCALARS soil 1\n{values}").as_bytes(),
        )
        .unwrap();
        assert_eq!((area(&mesh, 1), area(&mesh, 255)), (1.0, 1.0));
    }
    read_ground("bytes_binary.vtk");
}

#[test]
fn colours_yield_to_an_integer_array() {
    let data = b"COLOR_SCALARS grey 1\n0 1\nCOLOR_SCALARS tint 3\n0 0 1 1 0 0\nFIELD f 1\nsoil 1 2 int\n4 4";
    assert_eq!(area(&squares(&[0, 1], data).unwrap(), 4), 2.0);
}

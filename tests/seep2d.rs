//! SEEP2D files give unconfined answers wherever soil drains, whatever is set.

use std::fmt::Write;

use serde_json::Value;

use crate::support::{Desk, assert_close};

/// A box of triangles, 40 wide and 10 high, with k = 1 and no exit face. `soil` is the law and its two parameters.
fn box_between(heads: [f64; 2], (law, a, b): (u8, f64, f64), rows: usize) -> String {
    let (columns, step) = (4 * rows, 10.0 / rows as f64);
    let (nodes, cells) = ((rows + 1) * (columns + 1), 2 * rows * columns);
    let mut file =
        format!("A box\n{nodes:5}{cells:5}    1    0 PLNE       0.0    F      9.81{law:5}\n");
    writeln!(file, "    1{:15}{:15}{:15}{a:15}{b:15}", 1, 1, 0).unwrap();
    for node in 0..nodes {
        let (column, y) = (node / (rows + 1), step * (node % (rows + 1)) as f64);
        let head = [(0, heads[0]), (columns, heads[1])]
            .into_iter()
            .find(|&(end, head)| column == end && y <= head);
        let (kind, head) = head.map_or((0, 0.0), |(_, head)| (1, head));
        writeln!(
            file,
            "{:5} 0{kind:3}{:15.4}{y:15.4}{head:15.4}",
            node + 1,
            step * column as f64
        )
        .unwrap();
    }
    for cell in 0..cells {
        let first = cell / 2 + cell / 2 / rows + 1;
        let [second, third] =
            [[rows + 1, rows + 2], [rows + 2, 1]][cell % 2].map(|offset| first + offset);
        writeln!(
            file,
            "{:5}{first:5}{second:5}{third:5}{third:5}    1",
            cell + 1
        )
        .unwrap();
    }
    file
}

fn solved(file: &str, settings: &str) -> (f64, String) {
    let desk = Desk::new();
    desk.write("box.s2d", file);
    let summary: Value = desk.json(&format!("solve box.s2d --json --write none {settings}"));
    (
        summary["discharge"].as_f64().unwrap(),
        summary["warnings"].to_string(),
    )
}

#[test]
fn soil_drains_without_an_exit_face_whatever_is_set() {
    let charny = (64.0 - 16.0) / 80.0;
    let file = box_between([8.0, 4.0], (0, 0.001, 0.0), 10);
    let settings = [
        ("", "names no units"),
        ("--set flow=unconfined", "names no units"),
        ("--set flow=confined", "`flow` has no effect"),
        (
            "--set materials.1.unsaturated=null",
            "SEEP2D's scheme is not used",
        ),
        (
            "--set materials.1.unsaturated=null --set flow=null",
            "no unsaturated curve",
        ),
        (
            "--set materials.1.unsaturated=null --set flow=confined",
            "`flow` has no effect",
        ),
    ];
    for (settings, words) in settings {
        let (discharge, warnings) = solved(&file, settings);
        assert_close(discharge, charny, 0.01);
        assert!(warnings.contains(words), "{settings}: {warnings}");
    }
}

#[test]
fn blank_parameters_serve_saturated_soil_and_soil_that_drains() {
    assert_close(
        solved(&box_between([16.0, 12.0], (1, 0.0, 0.0), 4), "").0,
        1.0,
        1e-9,
    );
    assert_close(
        solved(&box_between([8.0, 4.0], (1, 0.0, 0.0), 10), "").0,
        0.6,
        0.01,
    );
}

/// With every node's head given, the flow is that of the scheme alone: each cell conducts with its mean kr.
#[test]
fn a_file_on_its_own_mesh_is_solved_by_seep2ds_scheme() {
    // The pressure head is 0 along the base and -1 at the apex, 2 above it. The head rises by 1.
    let file = "One cell
    3    1    1    0 PLNE       0.0    F      9.81    2
    1            1.0            1.0            0.0            1.0            2.0
    1 0  1            0.0            0.0            0.0
    2 0  1            2.0            0.0            0.0
    3 0  1            1.0            2.0            1.0
    1    1    2    3    3    1
";
    // The mean of 1 - 0.9 s over a triangle in which s runs from 0 on one side to 1.
    let front =
        r#"--set materials.1.unsaturated={"model":"linear_front","kr":0.1,"pressure_head":-1}"#;
    let (discharge, warnings) = solved(file, front);
    assert_close(discharge, 0.7 * 0.5 * 2.0, 1e-9);
    assert!(!warnings.contains("scheme"), "{warnings}");
}

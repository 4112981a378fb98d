//! Mesh files that must not be solved, and what the user is told of them.

use std::f64::consts::TAU;

use phreatic::{Error, Model, Summary};
use serde_json::json;

use crate::support::{Desk, assert_close, root, warns};

type Point = [f64; 2];

fn faulty_case(name: &str) -> String {
    let path = root().join(format!("tests/cases/meshes/faulty/{name}/model.json"));
    path.to_str().unwrap().into()
}

#[test]
fn overlapping_surfaces_are_refused_by_name() {
    let model = faulty_case("gmsh_overlapping_surfaces");
    let ran = Desk::new().run_with(&["solve", &model, "--write", "none"]);
    assert_eq!(ran.status, 2);
    for words in ["cells overlap", "`sand` and `clay`", "BooleanFragments"] {
        assert!(ran.err.contains(words), "{ran:?}");
    }
}

#[test]
fn the_readers_warnings_come_with_the_error() {
    let path = faulty_case("gmsh_save_all");
    let model = Model::open(&path).unwrap();
    for error in [model.solve().unwrap_err(), model.mesh().unwrap_err()] {
        assert!(error.warnings()[0].contains("Mesh.SaveAll"));
        assert!(error.to_string().contains("Mesh.SaveAll"));
        assert!(!format!("{error:#}").contains("Mesh.SaveAll"));
    }
    for command in [
        "solve --write none --quiet",
        "mesh --out mesh",
        "check --set expect.discharge.min=0",
        "sweep --vary materials.a.k=1",
        r#"solve --write none --set regions=[{"material":"a","group":"a"}]"#,
    ] {
        let arguments: Vec<&str> = command.split(' ').chain([path.as_str()]).collect();
        let ran = Desk::new().run_with(&arguments);
        assert_eq!(
            (ran.status, ran.err.matches("Mesh.SaveAll").count()),
            (2, 1),
            "{ran:?}"
        );
    }
}

/// Each group has its own nodes, but for those that `shared` lists.
fn solve_quadrilaterals(groups: &[Vec<[Point; 4]>], shared: &[Point]) -> Result<Summary, Error> {
    let (mut nodes, mut cells) = (Vec::new(), Vec::new());
    for (group, quadrilaterals) in (1..).zip(groups) {
        for corners in quadrilaterals {
            let [a, b, c, d] = corners.map(|point| {
                let node = (if shared.contains(&point) { 0 } else { group }, point);
                1 + nodes
                    .iter()
                    .position(|&other| other == node)
                    .unwrap_or_else(|| {
                        nodes.push(node);
                        nodes.len() - 1
                    })
            });
            cells.push(format!("{} 3 1 {group} {a} {b} {c} {d}\n", cells.len() + 1));
        }
    }
    let rows = (1..)
        .zip(&nodes)
        .map(|(number, (_, [x, y]))| format!("{number} {x} {y} 0\n"));
    let desk = Desk::with(&json!({
        "mesh": {"file": "a.msh"},
        "materials": {"1": {"k": 1}, "2": {"k": 1}},
        "boundaries": {
            "in": {"head": 20, "line": [[0, -9], [0, 9]]},
            "out": {"head": 10, "line": [[10, -9], [10, 9]]},
        },
    }));
    desk.write("a.msh", format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n{}$EndNodes\n$Elements\n{}\n{}$EndElements\n",
        nodes.len(), rows.collect::<String>(), cells.len(), cells.concat()
    ));
    Ok(Model::open(desk.path("model.json"))?
        .solve()?
        .summary()
        .clone())
}

/// A row of cells between two lines, which are given as heights along x.
fn band(
    [left, right]: Point,
    count: u32,
    bottom: impl Fn(f64) -> f64,
    top: impl Fn(f64) -> f64,
) -> Vec<[Point; 4]> {
    let x = |step: u32| left + (right - left) * f64::from(step) / f64::from(count);
    let cell = |(a, b)| [[a, bottom(a)], [b, bottom(b)], [b, top(b)], [a, top(a)]];
    (0..count)
        .map(|step| cell((x(step), x(step + 1))))
        .collect()
}

fn strip(along: Point, count: u32, [bottom, top]: Point) -> Vec<[Point; 4]> {
    band(along, count, |_| bottom, |_| top)
}

#[test]
fn every_kind_of_overlap_is_refused() {
    let ground = strip([0.0, 10.0], 5, [-9.0, 0.0]);
    for (other, shared) in [
        (strip([4.1, 4.2], 1, [-2.1, -2.0]), &[][..]),
        (strip([-1.0, 11.0], 1, [-10.0, 1.0]), &[]),
        (strip([4.5, 4.6], 1, [-20.0, 20.0]), &[]),
        (strip([0.0, 10.0], 3, [-0.01, 9.0]), &[]),
        (ground.clone(), &[]),
        (strip([0.0, 1.0], 1, [-1.0, 0.0]), &[[0.0, 0.0]]),
        (strip([0.0, 2.0], 1, [-1.0, 0.0]), &[[0.0, 0.0], [2.0, 0.0]]),
    ] {
        let error = solve_quadrilaterals(&[ground.clone(), other], shared).unwrap_err();
        assert!(
            error.message().contains("cells overlap") && error.message().contains("`1` and `2`"),
            "{error}"
        );
        assert!(error.mend().unwrap().contains("BooleanFragments"));
    }
}

#[test]
fn faces_that_only_touch_are_a_wall() {
    for depth in [0.0, 1e-4] {
        let layers = [
            strip([0.0, 10.0], 5, [-9.0, 0.0]),
            strip([0.0, 10.0], 3, [-depth, 9.0]),
        ];
        let summary = solve_quadrilaterals(&layers, &[]).unwrap();
        assert_close(summary.discharge, 18.0, 1e-4);
        assert!(warns(&summary, "without sharing nodes"));
    }
    let curve = |x: f64| 0.5 * (TAU * x / 10.0).sin();
    let layers = [
        band([0.0, 10.0], 12, |_| -9.0, curve),
        band([0.0, 10.0], 17, curve, |_| 9.0),
    ];
    assert!(warns(
        &solve_quadrilaterals(&layers, &[]).unwrap(),
        "overlap slightly"
    ));
}

//! What the library gives beside the summary, and takes beside a model file.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use phreatic::{ErrorKind, Mesh, Model, Options, Output, Progress, Solution, Stage};
use serde_json::{Value, json};

use crate::support::{Desk, assert_close, case, rectangle, solution, with};

fn model(value: &Value) -> Model {
    Model::parse(&value.to_string()).unwrap()
}

/// Water runs to the right through two soils, one over the other, in survey coordinates.
fn layers(order: usize) -> Solution {
    solution(&json!({
        "materials": {"sand": {"k": 2}, "silt": {"k": 0.5}},
        "regions": [{"material": "sand", "polygon": rectangle([5000.0, 100.0], [5010.0, 101.0])}, {"material": "silt", "polygon": rectangle([5000.0, 101.0], [5010.0, 103.0])}],
        "boundaries": {"a": {"head": 120, "line": [[5000, 100], [5000, 103]]}, "b": {"head": 115, "line": [[5010, 100], [5010, 103]]}},
        "mesh": {"size": 0.7, "order": order},
    }))
}

fn exact_head(x: f64) -> f64 {
    120.0 - 0.5 * (x - 5000.0)
}

fn exact_stream(y: f64) -> f64 {
    (y - 100.0).min(1.0) + 0.25 * (y - 101.0).max(0.0)
}

#[test]
fn the_mesh_and_every_field_are_slices() {
    for order in [1, 2] {
        let solution = layers(order);
        for (node, &[x, y]) in solution.points().iter().enumerate() {
            assert_close(solution.head()[node], exact_head(x), 1e-9);
            assert_close(solution.pressure_head()[node], exact_head(x) - y, 1e-8);
            assert_close(
                solution.pore_pressure()[node],
                9.81 * (exact_head(x) - y),
                1e-8,
            );
            assert!((solution.stream_function().unwrap()[node] - exact_stream(y)).abs() < 1e-7);
        }
        let mut areas = [0.0; 2];
        for (cell, nodes) in solution
            .cells()
            .chunks(solution.nodes_per_cell())
            .enumerate()
        {
            let ([a, b, c], soil) = (
                [0, 1, 2].map(|corner| solution.points()[nodes[corner] as usize]),
                solution.material()[cell] as usize,
            );
            areas[soil] += 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
            assert_close(solution.gradient()[cell][0], 0.5, 1e-7);
            assert_close(solution.flux()[cell][0], [1.0, 0.25][soil], 1e-7);
        }
        assert_close(areas[0], 10.0, 1e-9);
        assert_close(areas[1], 20.0, 1e-9);
        assert_eq!(
            (solution.nodes_per_cell(), solution.phreatic_lines().len()),
            (3 * order, 0)
        );
    }
}

#[test]
fn any_field_is_read_at_many_points() {
    let points: Vec<[f64; 2]> = (0..1000)
        .map(|step| {
            [
                4999.005 + 0.012 * f64::from(step),
                100.1 + 0.0028 * f64::from(step),
            ]
        })
        .chain([[f64::NAN; 2]])
        .collect();
    for (sample, [x, y]) in layers(2).at(&points).into_iter().zip(points) {
        assert_eq!(sample.is_some(), (5000.0..5010.0).contains(&x), "{x}");
        let Some(sample) = sample else { continue };
        assert_close(sample.head, exact_head(x), 1e-9);
        assert_close(sample.stream_function.unwrap(), exact_stream(y), 1e-6);
        assert_close(sample.flux[0], [1.0, 0.25][sample.material], 1e-7);
        assert_eq!(sample.material, usize::from(y > 101.0));
    }
}

/// Kozeny: over a level drain the phreatic line is the parabola y² = y₀² + 2 y₀ d, with y₀ = Q / k.
#[test]
fn the_phreatic_line_runs_from_the_reservoir_to_the_drain() {
    let solution = solution(&json!({
        "materials": {"sand": {"k": 1}},
        "regions": [{"material": "sand", "polygon": rectangle([-40.0, 0.0], [10.0, 12.0])}],
        "boundaries": {"pool": {"water_level": 10, "line": [[-40, 0], [-40, 12]]}, "drain": {"seepage": true, "line": [[0, 0], [10, 0]]}},
    }));
    let (line, focal) = (&solution.phreatic_lines()[0], solution.summary().discharge);
    assert!(line[0] == [-40.0, 10.0] || (line[0][0] + 40.0).hypot(line[0][1] - 10.0) < 0.1);
    let near_drain: Vec<_> = line
        .iter()
        .filter(|point| (-20.0..-1.0).contains(&point[0]))
        .collect();
    assert!(
        near_drain.len() > 10
            && near_drain
                .iter()
                .all(|[x, y]| (y - (focal * focal - 2.0 * focal * x).sqrt()).abs() < 0.1)
    );
}

#[test]
fn each_result_file_comes_as_bytes() {
    let outputs = [
        Output::Json,
        Output::Vtk,
        Output::Svg,
        Output::Png,
        Output::Html,
        Output::Csv,
        Output::Matrix,
        Output::Svg,
    ];
    let (solution, desk) = (layers(1), Desk::new());
    let (files, written) = (
        solution.files(&outputs).unwrap(),
        solution
            .write(desk.path("results"), &outputs)
            .unwrap()
            .files,
    );
    assert_eq!((files.len(), written.len()), (9, 9));
    for (name, bytes) in files {
        assert!(
            std::fs::read(desk.path("results").join(&name)).unwrap() == bytes,
            "{name}"
        );
    }
}

/// Unit squares, each cut in two, numbered column by column.
fn grid(columns: u32, rows: u32) -> Mesh {
    let points: Vec<[f64; 2]> = (0..=columns)
        .flat_map(|x| (0..=rows).map(move |y| [x.into(), y.into()]))
        .collect();
    let corners = (0..columns * rows).map(|square| square + square / rows);
    Mesh::new(
        points,
        corners
            .flat_map(|first| {
                [
                    [first, first + rows + 1, first + rows + 2],
                    [first, first + 1, first + rows + 2],
                ]
            })
            .collect::<Vec<_>>(),
    )
}

#[test]
fn cells_from_memory_conduct_as_given_in_every_kind_of_flow() {
    let k = |column: u32| 1.0 + f64::from(column * 7 % 5);
    let resistance: f64 = (0..20).map(|column| k(column).recip()).sum();
    let mesh = grid(20, 10)
        .conductivity((0..400).map(|cell| k(cell / 20)))
        .line_group(
            "left",
            (0..10).map(|node| [node, node + 1]).collect::<Vec<_>>(),
        );
    let confined = json!({"materials": {"soil": {"k": 99}}, "boundaries": {"a": {"head": 18, "group": "left"}, "b": {"head": 12, "line": [[20, 0], [20, 10]]}}});
    let dam = json!({"boundaries.a": {"water_level": 9, "group": "left"}, "boundaries.b": {"water_level": 3, "line": [[20, 0], [20, 10]]}});
    let kinds = [
        (json!({}), 60.0, 1e-9),
        (
            json!({"analysis": "plan", "materials.soil.base": 0}),
            900.0,
            1e-8,
        ),
        (dam, 36.0, 2e-3),
    ];
    for (kind, thrust, tolerance) in kinds {
        for settings in [
            json!({}),
            json!({"mesh.refine": 1}),
            json!({"accuracy": 1e-3}),
        ] {
            let mut model = model(&with(&with(&confined, kind.clone()), settings));
            model.set_mesh(mesh.clone());
            assert_close(
                model.solve().unwrap().summary().discharge,
                thrust / resistance,
                tolerance,
            );
        }
    }
}

#[test]
fn groups_from_memory_name_soils_and_a_bad_mesh_is_refused() {
    let mut model = model(
        &json!({"materials": {"sand": {"k": 3}, "clay": {"k": 1}}, "boundaries": {"a": {"head": 6, "line": [[0, 0], [0, 1]]}, "b": {"head": 2, "line": [[2, 0], [2, 1]]}}}),
    );
    let good = grid(2, 1)
        .area_group("sand", [0, 1])
        .area_group("clay", [3, 2]);
    model.set_mesh(good.clone());
    assert_close(model.solve().unwrap().summary().discharge, 3.0, 1e-9);
    let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let faults = [
        (
            good.clone().conductivity([1.0; 3]),
            "4 triangles and 3 conductivities",
        ),
        (
            good.clone().conductivity([1.0, f64::NAN, 1.0, 1.0]),
            "triangle 1 has the conductivity",
        ),
        (
            good.clone().anisotropic_conductivity([[1.0, 1.0, 2.0]; 4]),
            "positive in every direction",
        ),
        (
            good.clone().area_group("peat", [4]),
            "`peat` has a triangle",
        ),
        (good.line_group("river", [[0, 5]]), "`river` has an edge"),
        (Mesh::new(square, [[0, 1, 4]]), "not among the points"),
        (Mesh::new(square, [[0, 1, 1]]), "no area"),
        (
            Mesh::new(square, [[0, 1, 2], [0, 1, 3]]).conductivity([1.0; 2]),
            "overlap",
        ),
        (Mesh::new([[f64::INFINITY; 2]], [[0, 0, 0]]), "not finite"),
        (Mesh::new([], []), "no triangles"),
    ];
    for (mesh, words) in faults {
        model.set_mesh(mesh);
        let error = model.solve().unwrap_err();
        assert!(
            error.kind() == ErrorKind::Input && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_changed_model_starts_from_an_earlier_solution_and_takes_less_work() {
    let dam = with(
        &case("unconfined/rectangular_dam"),
        json!({"boundaries.reservoir.water_level": 23}),
    );
    let earlier = solution(&case("unconfined/rectangular_dam"));
    let meshes = |options: Options| {
        let count = AtomicUsize::new(0);
        let listener = |progress: &Progress| {
            _ = count.fetch_add(usize::from(progress.stage == Stage::Solve), Relaxed)
        };
        assert_close(
            model(&dam)
                .solve_with(options.progress(&listener))
                .unwrap()
                .summary()
                .discharge,
            1e-5 * (23.0 * 23.0 - 16.0) / 32.0,
            1e-3,
        );
        count.into_inner()
    };
    assert!(meshes(Options::default().start_from(&earlier)) < meshes(Options::default()));
    // A start that has nothing to do with the model costs only time.
    for name in ["plan/recharge", "confined/floor"] {
        let (fresh, started) = (
            solution(&case(name)),
            model(&case(name))
                .solve_with(Options::default().start_from(&earlier))
                .unwrap(),
        );
        assert_close(started.summary().discharge, fresh.summary().discharge, 2e-4);
        meshes(Options::default().start_from(&fresh));
    }
}

#[test]
fn a_cancelled_run_stops_at_once() {
    for name in [
        "unconfined/core_and_shells",
        "plan/coast",
        "confined/sheet_pile",
    ] {
        let (flag, solves) = (AtomicBool::new(false), AtomicUsize::new(0));
        let listener = |progress: &Progress| {
            if progress.stage == Stage::Solve && solves.fetch_add(1, Relaxed) == 0 {
                flag.store(true, Relaxed);
            }
        };
        let error = model(&case(name))
            .solve_with(Options::default().progress(&listener).cancel(&flag))
            .unwrap_err();
        assert!(
            error.kind() == ErrorKind::Cancelled && solves.into_inner() <= 2,
            "{name}"
        );
    }
}

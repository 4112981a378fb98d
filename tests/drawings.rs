//! Models whose places come from a CAD drawing.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::support::{Desk, assert_close, root, with};

const METRES: u8 = 6;
const MILLIMETRES: u8 = 4;
const INCHES: u8 = 1;

fn polyline(layer: &str, points: &[[f64; 2]], closed: bool) -> String {
    let vertices: String = points
        .iter()
        .map(|[x, y]| format!("10 {x} 20 {y} "))
        .collect();
    format!("0 LWPOLYLINE 8 {layer} 70 {} {vertices}", u8::from(closed))
}

fn line(layer: &str, from: [f64; 2], to: [f64; 2]) -> String {
    polyline(layer, &[from, to], false)
}

fn rectangle(layer: &str, [left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> String {
    polyline(
        layer,
        &[[left, bottom], [right, bottom], [right, top], [left, top]],
        true,
    )
}

/// Sand 40 long, with a boundary at each end.
fn strip(height: f64) -> String {
    rectangle("SAND", [0.0, 0.0], [40.0, height])
        + &line("UP", [0.0, 0.0], [0.0, height])
        + &line("DOWN", [40.0, 0.0], [40.0, height])
}

/// A desk with a drawing, and a model in which the head falls by 2 along the sand.
fn desk(unit: u8, entities: &str, changes: Value) -> Desk {
    let model = json!({
        "drawing": "site.dxf",
        "materials": {"sand": {"k": 1}},
        "regions": [{"material": "sand", "group": "SAND"}],
        "boundaries": {"up": {"head": 32, "group": "UP"}, "down": {"head": 30, "group": "DOWN"}},
    });
    let desk = Desk::with(&with(&model, changes));
    let words = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 {unit} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    desk.write(
        "site.dxf",
        words.split_whitespace().collect::<Vec<_>>().join("\n"),
    );
    desk
}

/// The discharge, and the warnings as one text.
fn solve(desk: &Desk, settings: &str) -> (f64, String) {
    let summary = desk.json(&format!("solve model.json --json --write none {settings}"));
    let warnings = summary["warnings"].as_array().unwrap().iter();
    (
        summary["discharge"].as_f64().unwrap(),
        warnings.filter_map(Value::as_str).collect(),
    )
}

#[track_caller]
fn assert_solves(desk: &Desk, settings: &str, exact: f64) {
    let (discharge, warnings) = solve(desk, settings);
    assert_close(discharge, exact, 1e-4);
    assert_eq!(warnings, "");
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    assert!(phrases.iter().all(|phrase| text.contains(phrase)), "{text}");
}

#[track_caller]
fn assert_refused(desk: &Desk, phrases: &[&str]) {
    let ran = desk.run("solve model.json --write none");
    assert_eq!(ran.status, 2, "{ran:?}");
    assert_says(&ran.err, phrases);
}

#[test]
fn the_drawn_cases_pass() {
    let cases = root().join("tests/cases/drawings");
    let ran = Desk::new().run_with(&["check", cases.to_str().unwrap()]);
    assert!(
        ran.status == 0 && ran.out.ends_with(" passed, 0 failed\n"),
        "{ran:?}"
    );
}

#[test]
fn a_unit_that_is_probably_wrong_is_named_and_can_be_overridden() {
    let pools = json!({"boundaries.up": {"water_level": 4, "group": "UP"}, "boundaries.down": {"water_level": 1, "group": "DOWN"}});
    for (unit, name) in [(MILLIMETRES, "millimetres"), (INCHES, "inches")] {
        let desk = desk(unit, &strip(5.0), pools.clone());
        assert_says(&solve(&desk, "").1, &[name, "`drawing.unit`"]);
        // Dupuit's formula is exact for a rectangular dam.
        let (discharge, warnings) = solve(&desk, "--set drawing.unit=m --set accuracy=0.01");
        assert_close(discharge, (16.0 - 1.0) / 80.0, 0.01);
        assert_eq!(warnings, "");
    }
    let probed = desk(
        MILLIMETRES,
        &strip(5.0),
        json!({"probes.middle.at": [20, 2]}),
    );
    assert_refused(&probed, &["(20, 2)", "millimetres", "`drawing.unit`"]);
    assert_says(
        &solve(&desk(0, &strip(5000.0), json!({})), "").1,
        &["states no unit"],
    );
}

#[test]
fn a_unit_that_no_ground_has_needs_an_override() {
    const PARSECS: u8 = 20;
    let desk = desk(PARSECS, &strip(5.0), json!({}));
    assert_refused(&desk, &["$INSUNITS 20", "`drawing.unit`"]);
    assert_solves(&desk, "--set drawing.unit=ft", 0.25);
}

#[test]
fn an_exaggeration_is_undone_and_can_be_swept() {
    let desk = desk(METRES, &strip(50.0), json!({}));
    assert_solves(&desk, "--set drawing.vertical_exaggeration=10", 0.25);
    let table = desk.output("sweep model.json --vary drawing.vertical_exaggeration=5,10");
    let mut rows = table.lines().map(|row| row.split(',').collect::<Vec<_>>());
    let column = rows
        .next()
        .unwrap()
        .iter()
        .position(|&name| name == "discharge")
        .unwrap();
    for exact in [0.5, 0.25] {
        assert_close(rows.next().unwrap()[column].parse().unwrap(), exact, 1e-9);
    }
}

#[test]
fn undoing_an_exaggeration_makes_ellipses_of_circles() {
    let circle = |layer: &str, radius: f64| format!("0 CIRCLE 8 {layer} 10 0 20 0 40 {radius} ");
    let rings =
        circle("SAND", 5.0) + &circle("UP", 5.0) + &circle("SAND", 1.0) + &circle("DOWN", 1.0);
    // Stretching y by 2 makes this soil isotropic with k = 1/2, and the ellipses circles again.
    let changes = json!({"drawing.vertical_exaggeration": 2, "materials.sand.k": [1, 0.25], "accuracy": 1e-3});
    assert_close(
        solve(&desk(METRES, &rings, changes), "").0,
        TAU / 5_f64.ln(),
        1e-3,
    );
}

#[test]
fn a_frame_on_the_soils_layer_is_named_and_a_culvert_is_not() {
    let framed = strip(5.0) + &rectangle("SAND", [-10.0, -15.0], [50.0, 20.0]);
    let warnings = solve(&desk(METRES, &framed, json!({"accuracy": 0.01})), "").1;
    assert_says(
        &warnings,
        &[
            "`SAND`",
            "from (0, 0) to (40, 5) became a hole",
            "another layer",
        ],
    );

    // Rayleigh's series for a row of cylinders, to its first term.
    let radius: f64 = 0.25;
    let extra_length = 2.0 * PI * radius.powi(2) / 5.0 / (1.0 - (PI * radius / 5.0).powi(2) / 3.0);
    let culvert = strip(5.0) + &format!("0 CIRCLE 8 SAND 10 20 20 2.5 40 {radius}");
    assert_solves(
        &desk(METRES, &culvert, json!({})),
        "",
        10.0 / (40.0 + extra_length),
    );
}

#[test]
fn a_window_in_a_core_is_named() {
    let core =
        rectangle("SILT", [18.0, 0.0], [22.0, 5.0]) + &rectangle("SILT", [19.0, 2.0], [21.0, 3.0]);
    let changes = json!({"materials.silt.k": 0.1, "regions.1": {"material": "silt", "group": "SILT"}, "accuracy": 0.01});
    let warnings = solve(&desk(METRES, &(strip(5.0) + &core), changes), "").1;
    assert_says(
        &warnings,
        &["`SILT`", "from (19, 2) to (21, 3) became a hole"],
    );
}

#[test]
fn a_shape_that_may_be_a_notch_is_named() {
    let notched = strip(5.0) + &rectangle("SAND", [10.0, 3.0], [12.0, 5.0]);
    let (discharge, warnings) = solve(&desk(METRES, &notched, json!({})), "");
    assert_close(discharge, 0.25, 1e-9);
    assert_says(&warnings, &["from (10, 3) to (12, 5)", "`holes`"]);
}

#[test]
fn a_flux_on_a_line_that_is_drawn_twice_enters_once() {
    let twice = strip(5.0) + &line("UP", [0.0, 1.0], [0.0, 4.0]);
    assert_solves(
        &desk(
            METRES,
            &twice,
            json!({"boundaries.up": {"flux": 0.1, "group": "UP"}}),
        ),
        "",
        0.5,
    );
}

/// Silt 2 thick under sand 3 thick, parted by a line that ends at x = `end`.
fn strata(end: f64, more: &str, changes: Value) -> Desk {
    let entities = strip(5.0) + &line("CONTACT", [-2.0, 2.0], [end, 2.0]) + more;
    let regions =
        json!([{"material": "silt", "inside": [5, 1]}, {"material": "sand", "inside": [5, 4]}]);
    let mut all = json!({"materials.silt.k": 0.1, "regions": regions});
    all.as_object_mut()
        .unwrap()
        .extend(changes.as_object().unwrap().clone());
    desk(METRES, &entities, all)
}

#[test]
fn strata_are_picked_by_a_point() {
    let exact = (0.1 * 2.0 + 3.0) * 2.0 / 40.0;
    for end in [43.0, 40.0, 39.995] {
        assert_solves(&strata(end, "", json!({})), "", exact);
    }
    let water_table = line("WATER", [-1.0, 4.5], [41.0, 4.5]);
    let layers = json!({"drawing.layers": ["sand", "contact"]});
    assert_solves(&strata(43.0, &water_table, layers), "", exact);
    let all_sand = "--set materials.silt.k=1 --set regions.0.inside.1=0.5";
    assert_solves(&strata(43.0, "", json!({})), all_sand, 0.25);
}

#[test]
fn strata_that_are_not_parted_or_not_taken_are_named() {
    assert_refused(
        &strata(39.9, "", json!({})),
        &["regions.1.inside", "`regions.0`", "ends at (39.9, 2)"],
    );
    let one = json!({"regions.1": null});
    assert_says(
        &solve(&strata(39.9, "", one.clone()), "").1,
        &["`regions.0`", "ends at (39.9, 2)"],
    );
    let lens = rectangle("LENS", [10.0, 3.0], [14.0, 4.0]);
    let coarse = json!({"accuracy": 0.01});
    assert_says(
        &solve(&strata(43.0, &lens, coarse), "").1,
        &["no region takes", "(12, 3.5)"],
    );
    let as_hole = json!({"accuracy": 0.01, "holes": [{"inside": [12, 3.5]}]});
    assert_eq!(solve(&strata(43.0, &lens, as_hole), "").1, "");
    assert_refused(
        &strata(43.0, "", json!({"regions.1.inside": [5, 6]})),
        &["do not enclose the point (5, 6)"],
    );
    assert_refused(
        &strata(43.0, "", json!({"regions.1.inside": [5, 2]})),
        &["on a line"],
    );
    assert_refused(
        &strata(43.0, "", json!({"drawing.layers": ["SAND", "CONTACTS"]})),
        &["did you mean `CONTACT`"],
    );
}

#[test]
fn the_keys_of_a_drawing_are_checked() {
    let refused = |changes, phrase| assert_refused(&strata(43.0, "", changes), &[phrase]);
    refused(json!({"drawing.unit": "day"}), "measures something else");
    refused(json!({"drawing.vertical_exaggeration": 0}), "out of range");
    refused(json!({"drawing.layers": []}), "the list is empty");
    refused(
        json!({"drawing": null, "boundaries": null}),
        "add `drawing`",
    );
}

fn dam(changes: Value) -> Desk {
    let model = json!({
        "materials": {"fill": {"k": 1e-6}},
        "regions": [{"material": "fill", "polygon": [[0, 0], [52, 0], [28, 12], [24, 12]]}],
        "boundaries": {
            "up": {"head": 10, "line": [[0, 0], [20, 10]]},
            "face": {"seepage": true, "line": [[28, 12], [52, 0]]},
        },
    });
    Desk::with(&with(&model, changes))
}

#[test]
fn a_liner_that_is_drawn_as_a_wall_is_given_its_resistance() {
    let liner =
        json!({"walls.liner": {"line": [[0, 0], [24, 12]], "thickness": 0.002, "k": 1e-13}});
    assert_refused(&dam(liner), &["walls.liner", "`resistance` of 2e10 s"]);
}

#[test]
fn a_rounded_water_line_is_given_the_nearest_point_of_the_slope() {
    let rounded = json!({"boundaries.up.line.1": [19.7, 9.9]});
    assert_refused(
        &dam(rounded),
        &["(19.7, 9.9) is 0.045 m", "(19.72, 9.86)", "`water_level`"],
    );
}

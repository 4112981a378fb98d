//! Bad models exit with status 2, and name the file, the place and the mend.

use serde_json::{Value, json};

use crate::support::{Desk, case, rectangle, root, with};

#[track_caller]
fn assert_refused(name: &str, changes: Value, words: &[&str]) {
    let desk = Desk::with(&with(&case(name), changes));
    let ran = desk.run("solve model.json");
    assert!(
        ran.status == 2
            && ran.err.starts_with("error: model.json:")
            && words.iter().all(|word| ran.err.contains(word)),
        "{ran:?}"
    );
    assert!(!desk.path("model.results").exists());
}

#[test]
fn mistakes_in_a_section() {
    let floor = |changes, words: &[&str]| assert_refused("confined/floor", changes, words);
    floor(
        json!({"exits.e.line": [[-5, 0], [5, 0]]}),
        &["exits.e", "on no boundary"],
    );
    floor(
        json!({"regions.0.material": "siol"}),
        &["regions.0", "did you mean `soil`"],
    );
    floor(json!({"materials.soil.k": -1}), &["materials.soil.k"]);
    floor(
        json!({"regions.0.polygon": [[0, 0], [4, 4], [4, 0], [0, 6]]}),
        &["regions.0", "cross"],
    );
    floor(
        json!({"boundaries.upstream.line": [[-110, 1], [-10, 1]]}),
        &[
            "boundaries.upstream",
            "off the outline",
            "(-60, 1)",
            "same coordinates",
        ],
    );
    floor(
        json!({"boundaries.upstream.line.1.0": 20}),
        &[
            "two conditions",
            "boundaries.upstream",
            "boundaries.downstream",
            "(10, 0)",
            "shorten",
        ],
    );
    floor(
        json!({"boundaries": {}}),
        &["nothing fixes the head", "add a boundary"],
    );
    floor(
        json!({"walls.box.polygon": rectangle([0.0, -6.0], [3.0, -3.0])}),
        &[
            "nothing fixes the head",
            "`soil` around (",
            "make it a hole",
        ],
    );
    floor(
        json!({"walls.lost.line": [[0, 5], [0, 2]]}),
        &["walls.lost", "outside the soil"],
    );
    floor(
        json!({"probes.p.at": [0, 3]}),
        &["probes.p", "(0, 3) is outside the soil"],
    );
    floor(
        json!({"sections.s.line": [[0, 3], [0, 5]]}),
        &["sections.s", "crosses no soil"],
    );
    floor(
        json!({"uplift.u.line": [[-5, -2], [5, -2]]}),
        &["uplift.u", "inside the soil"],
    );
    floor(json!({"mesh.size": 1e-4}), &["mesh", "limit", "mesh.size"]);
    floor(
        json!({"holes": [{"polygon": rectangle([-200.0; 2], [200.0; 2])}]}),
        &["no soil is left"],
    );
}

#[test]
fn a_misspelt_key_is_shown_in_its_line() {
    let desk = Desk::new();
    desk.write(
        "model.json",
        format!("{:#}", case("confined/floor")).replace("boundaries", "boundries"),
    );
    let ran = desk.run("solve model.json");
    assert!(
        ran.status == 2
            && ran.err.contains("did you mean `boundaries`")
            && ran.err.contains("\"boundries\": {"),
        "{ran:?}"
    );
}

#[test]
fn mistakes_in_plan() {
    let river = |changes, words: &[&str]| assert_refused("plan/well_by_river", changes, words);
    river(
        json!({"uplift.u.line": [[0, 0], [0, 5]]}),
        &["uplift", "plan"],
    );
    river(json!({"materials.aquifer.top": -230}), &["top", "base"]);
    river(
        json!({"materials.aquifer.base": {"plane": {"at": [0, 0], "elevation": -220, "gradient": [0.01, 0]}}}),
        &["top is below the base at"],
    );
    river(
        json!({"wells.w.at": [-50, 0]}),
        &["wells.w", "outside the aquifer"],
    );
    let lens = json!({"materials.lens": {"k": 1e-4, "base": -220, "top": -200}, "regions.1": {"material": "lens", "polygon": rectangle([2e3, -9e2], [3e3, 9e2])}});
    river(lens, &["particles.spill", "no porosity", "materials.lens"]);
    assert_refused(
        "confined/floor",
        json!({"wells.w": {"at": [0, -5], "radius": 0.1, "pumping": 1}}),
        &["wells", "plan"],
    );
}

#[test]
fn mistakes_with_a_mesh_file() {
    let file = root().join("meshes/dam.msh");
    let dam = |changes: Value, words: &[&str]| {
        let mut all = json!({"mesh.file": file, "regions.0": {"material": "soil", "polygon": rectangle([-60.0, -20.0], [60.0, 0.0])}, "boundaries.upstream.line.0.0": -60, "boundaries.downstream.line.1.0": 60});
        all.as_object_mut()
            .unwrap()
            .extend(changes.as_object().unwrap().clone());
        assert_refused("confined/floor", all, words);
    };
    dam(
        json!({"walls.w.group": "cutof"}),
        &["walls.w.group", "did you mean `cutoff`"],
    );
    dam(
        json!({"walls.w.line": [[20, 0], [21, -9]]}),
        &["walls.w", "does not follow the edges"],
    );
    dam(
        json!({"regions.0": {"material": "soil", "group": "sand"}}),
        &["group `silty sand`", "no single material"],
    );
    dam(
        json!({"boundaries.upstream.line.0.0": -70}),
        &["boundaries.upstream", "off the outline"],
    );
}

#[test]
fn mistakes_on_the_command_line() {
    let desk = Desk::with(&case("confined/floor"));
    for (arguments, words) in [
        ("solve missing.json", "missing.json"),
        ("solve model.json --write pdf", "pdf"),
        ("solve model.json --set size", "PATH=VALUE"),
        ("new wier", "`weir`"),
        ("info model.json", "model.json"),
    ] {
        let ran = desk.run(arguments);
        assert!(
            ran.status == 2 && ran.err.contains(words) && ran.out.is_empty(),
            "{ran:?}"
        );
    }
}

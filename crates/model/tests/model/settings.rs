//! `--set PATH=VALUE`.

use phreatic_model::Document;
use serde_json::json;

use crate::{BOX, SECTION, assert_refused, document, read};

#[test]
fn settings_change_add_append_and_remove() {
    for (path, value, pointer, result) in [
        (
            "walls.pile.line.1.1",
            "-7",
            "/walls/pile/line/1",
            json!([20, -7]),
        ),
        (
            "walls.pile.line.2",
            "[21, -6]",
            "/walls/pile/line/2",
            json!([21, -6]),
        ),
        (
            "walls.pile.line.0",
            "null",
            "/walls/pile/line",
            json!([[20, -5]]),
        ),
        (
            "flow_net.drops",
            "null",
            "/flow_net",
            json!({"channels": 4}),
        ),
        (
            "Materials.Clay.K",
            "5 ft/day",
            "/materials/clay/k",
            json!("5 ft/day"),
        ),
        (
            "materials.fill 2.5.k.xx",
            "4e-6",
            "/materials/fill 2.5/k/xx",
            json!(4e-6),
        ),
        (
            "materials.fill 3.5.k.xx",
            "1",
            "/materials/fill 3.5",
            json!({"k": {"xx": 1}}),
        ),
        (
            "probes.P 1.5",
            r#"{"at": [1, 2]}"#,
            "/probes/P 1.5/at",
            json!([1, 2]),
        ),
        (
            "walls.new.line.0.0",
            "3",
            "/walls/new",
            json!({"line": [[3]]}),
        ),
        (
            "expect.probes.p.head.abs",
            "1",
            "/expect/probes.p.head/abs",
            json!(1),
        ),
        (
            "expect.uplift.floor.point.0.min",
            "2",
            "/expect/uplift.floor.point.0",
            json!({"min": 2}),
        ),
    ] {
        let mut document = document(SECTION);
        document.set(path, value).unwrap();
        assert_eq!(
            document.to_value().pointer(pointer),
            Some(&result),
            "{path}"
        );
    }
}

#[test]
fn a_bad_path_is_explained_and_changes_nothing() {
    for (path, value, cause) in [
        ("mesh.szie", "1", "`mesh` has no `szie`"),
        ("mseh.size", "1", "did you mean `mesh`?"),
        ("materials.clay.kk", "1", "`materials.clay` has no `kk`"),
        ("boundaries.lfet", "null", "did you mean `left`?"),
        ("regions.2.size", "1", "position 1 adds one"),
        ("regions.first.size", "1", "from 0 to 0"),
        ("regions[0].size", "1", "did you mean `regions`?"),
        ("materials.sand.k.0", "1", "set it as a whole"),
        ("mesh.size.x", "1", "set it as a whole"),
        ("mesh", r#"{"size": 1, "size": 2}"#, "repeated"),
        ("", "1", "not a path"),
        ("mesh.", "1", "not a path"),
    ] {
        let mut changed = document(BOX);
        let error = changed.set(path, value).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert_eq!(changed.to_value(), document(BOX).to_value());
    }
}

#[test]
fn a_bad_value_is_blamed_on_its_setting() {
    let error = read(BOX, "materials.sand.k=-1").unwrap_err();
    assert_eq!(
        (error.item(), error.line()),
        (Some("materials.sand.k"), None)
    );
    assert!(error.message().contains("from a setting"));
    assert_refused(
        BOX,
        "regions.0.polygon.1=[-5, 2]",
        "after a setting changed it",
    );
    assert_refused(BOX, "mesh.size=0,5", "decimal comma");
}

#[test]
fn the_inputs_read_back_as_the_same_model() {
    let mut original = document(SECTION);
    original.set_value("mesh.size", json!(0.1 + 0.2)).unwrap();
    let copy = Document::from_value(original.to_value(), "copy", "site").unwrap();
    assert_eq!(copy.model().unwrap(), original.model().unwrap());
    assert_eq!(copy.model().unwrap().mesh.size, Some(0.1 + 0.2));
}

#[test]
fn a_key_can_be_added_to_a_drawing_that_is_only_named() {
    let mut document = document(BOX);
    document.set("drawing", "site.dxf").unwrap();
    assert!(document.set("drawing.scale", "2").is_err());
    assert_eq!(document.to_value()["drawing"], "site.dxf");
    document.set("drawing.unit", "feet").unwrap();
    let drawing = document.model().unwrap().drawing.unwrap();
    assert!(drawing.file.ends_with("site.dxf"));
    assert_eq!(drawing.metres_per_unit, Some(0.3048));
}

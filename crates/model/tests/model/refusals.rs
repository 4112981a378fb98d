//! Well-formed JSON that is not a valid model.

use crate::{BOX, PLAN, SECTION, assert_refused, document, read};

/// Each line is `settings => part of the error`.
#[track_caller]
fn assert_all_refused(text: &str, table: &str) {
    for line in table.trim().lines() {
        let (settings, cause) = line.split_once(" => ").unwrap();
        assert_refused(text, settings, cause);
    }
}

#[test]
fn bad_materials() {
    assert_all_refused(
        BOX,
        r#"
        materials={} => no material
        materials.sand={} => `k` is missing
        materials.sand.k=-1e-4 => -1e-4 is negative
        materials.sand.k=0 => zero
        materials.sand.k=1e-200 => absurdly small
        materials.sand.k=1e200 => absurdly large
        materials.sand.k=[1, 1e-15] => anisotropy
        materials.sand.k={"xx": 1, "yy": 4, "xy": -2} => positive definite
        materials.sand.angle=30 => only with a pair
        materials.sand.porosity=30 => at most 1
        regions.0.material=snad => did you mean `sand`?
        materials={"Sand": {"k": 1}, "SAND": {"k": 1}} => exactly `Sand` or `SAND`
        particles.p.at=[1, 1] => porosity"#,
    );
}

#[test]
fn bad_curves() {
    assert_all_refused(
        SECTION,
        r#"
        materials.clay.unsaturated.model=van genuchten => did you mean `van_genuchten`?
        materials.clay.unsaturated.n=1 => above 1
        materials.clay.unsaturated.l=-30 => above -22
        materials.clay.unsaturated.a=1 => not a parameter
        materials.loam.unsaturated.pressure_head=1 => suction is negative
        materials.loam.unsaturated.kr=0 => above 0
        materials.peat.unsaturated.points=[] => no point
        materials.peat.unsaturated.points=[[1, 0.5]] => suction is negative
        materials.peat.unsaturated.points=[[0, 0.5], [-1, 0.1]] => kr of 1
        materials.peat.unsaturated.points=[[-1, 0.1], [-2, 0.5]] => not monotone
        materials.peat.unsaturated.points=[[-2, 0.1], [-1, 0.5], [-3, 0.01]] => not monotone"#,
    );
}

#[test]
fn bad_places_and_conditions() {
    assert_all_refused(
        BOX,
        r#"
        regions=null => no region
        regions.0.polygon=null => no place
        regions.0={"material": "sand", "group": 1} => the model has neither
        regions.0.polygon.1=[1e12, 0] => absurdly large
        boundaries.left.line=[[1, 1], [1, 1]] => no length
        boundaries.left.head=null => no condition
        boundaries.left.flux=1 => `head` and `flux` are both given
        boundaries.left.head=[1, 2, 3] => needs 2 values and has 3
        boundaries.left.head=[1, 2, 3]; boundaries.left.line.2=[0, 3] => split the boundary
        boundaries.left.head=null; boundaries.left.flux=1; boundaries.left.resistance=1 => only with `head`
        boundaries.left.head=null; boundaries.left.rain=-1 => evaporation
        walls.w={"line": [[1, 1], [1, 2]], "k": 1e-9} => `thickness` and `k` together
        analysis=axisymmetric; regions.0.polygon.0.0=-1 => cannot be negative
        analysis=axisymmetric; regions.1={"material": "sand", "circle": {"center": [1, 1], "radius": 2}} => cannot be negative"#,
    );
}

#[test]
fn bad_options_and_expectations() {
    assert_all_refused(
        SECTION,
        r#"
        flow=confined => boundaries.ditch.water_level: this needs unconfined flow
        accuracy=0.6 => from 1e-10 to 0.5
        mesh.order=3 => 1 or 2
        mesh.refine=1.5 => whole number
        mesh.file=a.msh => only one of the two
        mesh.cell_field=id => no mesh file
        version=0 => version 1
        expect.discharge.rel=null => no tolerance
        expect.discharge.rel=-1 => 0 or more
        expect.discharge.value=0 => use `abs`
        expect.discharge.abs=1 => do not make an expectation
        expect.discharge={"min": 2, "max": 1} => `min` is above `max`"#,
    );
}

#[test]
fn keys_of_another_analysis() {
    for settings in [
        "wells={}",
        "sea.level=0",
        "materials.sand.base=0",
        "boundaries.left.coast=true",
    ] {
        assert_refused(BOX, settings, "belongs to a plan analysis");
    }
    for path in ["uplift", "exits", "materials.dune.unsaturated"] {
        assert_refused(PLAN, &format!("{path}={{}}"), "needs a vertical section");
    }
    for key in ["water_level", "seepage", "rain"] {
        assert_refused(
            PLAN,
            &format!("boundaries.shore.{key}=1"),
            "needs a vertical section",
        );
    }
}

#[test]
fn bad_plans() {
    assert_all_refused(
        PLAN,
        r#"
        materials.dune.base=null => `base` is missing
        materials.dune.base=-5 => at or below the base
        materials.dune.top=null; flow=confined => no `top`
        sea=null => no `sea`
        boundaries.shore=null => no coast
        sea.density_ratio=1 => above 1
        wells.held.pumping=1 => both given
        wells.held.head=null => add `pumping` or `head`"#,
    );
}

#[test]
fn an_unknown_key_is_shown_with_its_near_miss() {
    let error = read(&BOX.replace("\"head\"", "\"haed\""), "").unwrap_err();
    assert_eq!(
        error.to_string(),
        "model.json:5:14: boundaries.left.haed: the key `haed` is unknown here; did you mean `head`?"
    );
    assert_eq!(
        &error.source_text().unwrap()[error.span().unwrap()],
        "\"haed\""
    );
}

#[test]
fn a_repeated_key_is_refused_in_any_letter_case() {
    for second in ["head", "Head"] {
        let text = BOX.replace("\"head\": 5", &format!("\"head\": 5, \"{second}\": 6"));
        assert_refused(&text, "", "the key `head` is repeated");
    }
}

#[test]
fn a_newer_version_is_refused_before_anything_else() {
    assert_refused(
        r#"{"storage": 1, "storage": 2, "version": 2}"#,
        "",
        "has version 2",
    );
}

#[test]
fn later_checks_can_point_at_an_item() {
    let line = |path| document(SECTION).error(path, "", "").line();
    assert_eq!(line("regions.2"), Some(21));
    assert_eq!(line("materials.fill 2.5.k"), Some(14));
    assert_eq!(line("materials.clay.porosity"), Some(13));
    assert_eq!(line("wells"), None);
}

//! Physics that no ground would give never passes quietly.

use serde_json::{Value, json};

use crate::support::{assert_close, case, rectangle, solution, solve, warns, with};

fn dam(changes: Value) -> Value {
    let dam = json!({
        "materials": {"fill": {"k": 1e-6, "unit_weight": 20}},
        "regions": [{"material": "fill", "polygon": [[0, 0], [52, 0], [28, 12], [24, 12]]}],
        "boundaries": {"up": {"head": 10, "line": [[0, 0], [20, 10]]}, "face": {"seepage": true, "line": [[40, 6], [52, 0]]}},
        "accuracy": 0.01,
    });
    with(&dam, changes)
}

fn loam() -> Value {
    json!({"model": "van_genuchten", "alpha": 2, "n": 1.41})
}

#[test]
fn an_outflow_that_the_soil_cannot_feed_fails_and_names_its_boundary() {
    let crest = json!({"flux": "-2 mm/day", "line": [[24, 12], [28, 12]]});
    for (curve, cause) in [
        (loam(), "suction that no soil holds"),
        (Value::Null, "is dry"),
    ] {
        let mut model = dam(json!({"boundaries.sun": crest, "probes.p.at": [26, 12]}));
        if !curve.is_null() {
            model["materials"]["fill"]["unsaturated"] = curve;
        }
        let solution = solution(&model);
        let summary = solution.summary();
        assert!(
            !summary.converged
                && [cause, "`sun`", "`evaporation`", "`pumping`"]
                    .iter()
                    .all(|words| warns(summary, words)),
            "{:?}",
            summary.warnings
        );
    }
}

/// Gardner (1958): with kr = exp(alpha p), a column over a water table gives at most k / (exp(alpha L) - 1).
#[test]
fn a_column_evaporates_up_to_gardners_limit_and_no_more() {
    let most = 1e-6 / (2.0_f64.exp() - 1.0);
    let column = |rate: f64| {
        json!({
            "materials": {"soil": {"k": 1e-6, "unsaturated": {"model": "exponential", "alpha": 1}}},
            "regions": [{"material": "soil", "polygon": rectangle([0.0, 0.0], [1.0, 2.0])}],
            "boundaries": {"table": {"head": 0, "line": [[0, 0], [1, 0]]}, "sun": {"flux": -rate, "line": [[0, 2], [1, 2]]}},
            "mesh": {"size": 0.05},
        })
    };
    assert_eq!(solve(&column(0.9 * most)).warnings, [""; 0]);
    let parched = solution(&column(2.0 * most));
    assert!(!parched.summary().converged && parched.summary().imbalance < 1e-6);
    assert_close(parched.summary().discharge, most, 0.02);
}

#[test]
fn doubtful_physics_is_warned_of() {
    let storm = json!({"flux": 1e-5, "line": [[24, 12], [28, 12], [40, 6]]});
    let table = json!({"model": "table", "points": [[-1, 1], [-10, 1e-3], [-15, 1e-4]]});
    let whole_face = json!({"head": 2, "line": [[28, 12], [52, 0]]});
    let doubts = [
        (
            json!({"boundaries.storm": storm}),
            ["weight of the soil", "`rain`"],
        ),
        (
            json!({"boundaries.storm": storm, "boundaries.face": null}),
            ["weight of the soil", "`rain`"],
        ),
        (
            json!({"boundaries.face": whole_face, "materials.fill.unsaturated": loam()}),
            ["imposes a suction", "`water_level`"],
        ),
        (
            json!({"materials.fill.unsaturated": table}),
            ["straight line", "`interpolation`"],
        ),
    ];
    for (changes, words) in doubts {
        let solution = solution(&dam(changes));
        assert!(
            words.iter().all(|words| warns(solution.summary(), words)),
            "{words:?}: {:?}",
            solution.summary().warnings
        );
    }
}

#[test]
fn sound_physics_is_not() {
    let drizzle = json!({"flux": 1e-8, "line": [[24, 12], [28, 12], [40, 6]]});
    let table = json!({"model": "table", "points": [[-1, 1], [-3, 0.2], [-6, 0.03], [-15, 0.004]]});
    for changes in [
        json!({"boundaries.drizzle": drizzle}),
        json!({"materials.fill.unsaturated": table}),
    ] {
        assert_eq!(solve(&dam(changes)).warnings, [""; 0]);
    }
}

/// A blanket 3 thick that weighs twice as much as water lifts once the head under it is 3 over the ground.
#[test]
fn a_blanket_that_would_heave_is_warned_of() {
    for (head, heaves) in [(2.9, false), (3.1, true)] {
        let summary = solve(&json!({
            "materials": {"sand": {"k": 1e-3}, "clay": {"k": 1e-8, "unit_weight": 19.62}},
            "regions": [{"material": "sand", "polygon": rectangle([0.0, -8.0], [20.0, -3.0])}, {"material": "clay", "polygon": rectangle([0.0, -3.0], [20.0, 0.0])}],
            "boundaries": {"river": {"head": head, "line": [[0, -8], [20, -8]]}, "ground": {"head": 0, "line": [[0, 0], [20, 0]]}},
        }));
        assert_eq!(warns(&summary, "under `clay`"), heaves);
    }
}

#[test]
fn a_confined_aquifer_drawn_under_its_base_is_warned_of() {
    let summary = solve(&with(
        &case("plan/island"),
        json!({"flow": "confined", "wells.w": {"at": [0, 0], "radius": 0.25, "pumping": 1}}),
    ));
    assert!(
        warns(&summary, "under the aquifer's base"),
        "{:?}",
        summary.warnings
    );
}

#[test]
fn dry_soil_has_no_gradient_at_all() {
    let probes: serde_json::Map<_, _> = (0..12)
        .map(|step| (format!("p{step}"), json!({"at": [3 + step, 9]})))
        .collect();
    let summary = solve(&json!({
        "materials": {"sand": {"k": 1e-5}},
        "regions": [{"material": "sand", "polygon": rectangle([0.0, 0.0], [20.0, 20.0])}],
        "boundaries": {"leak": {"flux": 1e-6, "line": [[0, 20], [1, 20]]}, "drain": {"seepage": true, "line": [[0, 0], [20, 0]]}},
        "probes": probes,
        "mesh": {"size": 0.25},
    }));
    let gradients: Vec<f64> = summary
        .probes
        .values()
        .map(|probe| probe.gradient.unwrap())
        .map(|[x, y]| x.hypot(y))
        .collect();
    assert!(
        gradients.contains(&0.0) && gradients.iter().all(|&size| size == 0.0 || size > 1e-15),
        "{gradients:?}"
    );
}

//! Confined flow: what any correct finite-element solver must do.

use std::f64::consts::{FRAC_PI_2, PI};

use proptest::prelude::*;
use serde_json::json;

use crate::exact::{floor_with_pile, floor_with_pile_model, quarter_ring_model};
use crate::support::{
    assert_close, case, moved, rectangle, seeded, solution, solve, turned, warns, with,
};

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_linear_field_is_exact_on_any_mesh(
        radii in prop::collection::vec(1.0..9.0_f64, 5..12),
        slope in [-1.0..1.0_f64, 0.1..1.0],
        (across, angle) in (0.01..1.0_f64, 0.0..180.0_f64),
        (size, order) in (0.4..5.0_f64, 1..=2),
    ) {
        let mut ring: Vec<[f64; 2]> = radii.iter().enumerate().map(|(index, &radius)| turned([radius, 0.0], 360.0 * index as f64 / radii.len() as f64)).collect();
        ring.push(ring[0]);
        let head = |[x, y]: [f64; 2]| 50.0 + slope[0] * x + slope[1] * y;
        let summary = solve(&json!({
            "materials": {"soil": {"k": [1, across], "angle": angle}},
            "regions": [{"material": "soil", "polygon": ring}],
            "boundaries": {"all": {"head": ring.iter().map(|&point| head(point)).collect::<Vec<_>>(), "line": ring}},
            "probes": {"p": {"at": [0.3, -0.2]}},
            "sections": {"s": {"line": [[0.1, -0.4], [0.1, 0.5]]}},
            "mesh": {"size": size, "order": order},
        }));
        let [along, over] = turned(slope, -angle);
        let flux = turned([-along, -across * over], angle);
        let probe = summary.probes["p"];
        prop_assert!((probe.head - head([0.3, -0.2])).abs() < 1e-7);
        prop_assert!((0..2).all(|axis| (probe.flux.unwrap()[axis] - flux[axis]).abs() < 1e-7));
        prop_assert!((summary.sections["s"].flow - 0.9 * flux[0]).abs() < 1e-7);
    }
}

#[test]
fn errors_fall_with_the_square_and_fourth_power_of_the_size() {
    let exact = FRAC_PI_2 / 3_f64.ln();
    for (order, ratios) in [(1, 3.6..4.4), (2, 12.0..20.0)] {
        let error = |refine| {
            solve(&with(
                &quarter_ring_model(3.0),
                json!({"mesh": {"size": 0.4, "order": order, "refine": refine}}),
            ))
            .discharge
                / exact
                - 1.0
        };
        let ratio = error(1) / error(2);
        assert!(ratios.contains(&ratio), "{ratio} at order {order}");
    }
}

#[test]
fn a_quarter_metre_mesh_is_within_half_a_percent() {
    for (name, exact) in [
        ("confined/sheet_pile", floor_with_pile(0.0, 0.5)),
        ("confined/floor", floor_with_pile(1.0, 0.0)),
    ] {
        let summary = solve(&with(&case(name), json!({"mesh.size": 0.25})));
        assert_close(summary.discharge, 6e-5 * exact, 0.005);
        assert!(
            summary.imbalance < 1e-8 && summary.error_estimate.is_none() && summary.mesh.order == 1
        );
    }
}

#[test]
fn flow_refracts_at_a_contact_by_the_tangent_law() {
    let summary = solve(&with(
        &floor_with_pile_model(0.5, 0.0),
        json!({
            "materials.lower": {"k": 5},
            "regions.1": {"material": "lower", "polygon": rectangle([-10.5, -1.0], [10.5, -0.4])},
            "probes": {"above": {"at": [0.8, -0.4 + 1e-6]}, "below": {"at": [0.8, -0.4 - 1e-6]}},
        }),
    ));
    let [above, below] =
        ["above", "below"].map(|name| summary.probes[name].flux.map(|[x, y]| x / y).unwrap());
    assert_close(below / above, 5.0, 3e-3);
}

#[test]
fn turning_mirroring_or_shifting_a_model_keeps_its_discharge() {
    let model = with(
        &floor_with_pile_model(0.6, 0.0),
        json!({
            "walls.bent": {"line": [[0.2, 0], [0.1, -0.4], [-0.3, -0.6]]},
            "holes": [{"polygon": rectangle([0.7, -0.7], [1.0, -0.5])}],
            "accuracy": 1e-6,
        }),
    );
    let discharge = solve(&model).discharge;
    let moves: [&dyn Fn([f64; 2]) -> [f64; 2]; 3] = [
        &|point| turned(point, 37.0),
        &|[x, y]| [-x, y],
        &|[x, y]| [x + 612_345.0, y + 4_100_000.0],
    ];
    for to in moves {
        assert_close(solve(&moved(&model, &to)).discharge, discharge, 2e-6);
    }
}

#[test]
fn a_checkerboard_has_the_geometric_mean_at_any_contrast() {
    for tight in [1e-6, 1e-8, 1e-12_f64] {
        let summary = solve(&with(
            &case("confined/checkerboard"),
            json!({"materials.b.k": tight}),
        ));
        let (exact, [lower, upper]) = ((1e-4 * tight).sqrt(), summary.discharge_bounds.unwrap());
        assert_close(summary.discharge, exact, 1e-4);
        assert!(lower <= exact && exact <= upper);
        assert_eq!(warns(&summary, "single point (0, 0)"), tight < 1e-6);
    }
}

#[test]
fn a_sphere_in_a_sphere_has_its_exact_flow() {
    let circle = |radius: f64| json!({"center": [0, 0], "radius": radius});
    let mut model = with(
        &quarter_ring_model(5.0),
        json!({"analysis": "axisymmetric"}),
    );
    model["regions"][0] = json!({"material": "soil", "polygon": rectangle([0.0, 0.0], [6.0, 6.0])});
    model["holes"] = json!([{"circle": circle(1.0)}]);
    // The far sides get the heads of the unbounded solution, 1 / r.
    let rim: Vec<[f64; 2]> = (0..=400)
        .map(|step| f64::from(step) * 0.03)
        .map(|along| [(12.0 - along).min(6.0), along.min(6.0)])
        .collect();
    model["boundaries"]["outer"] = json!({"head": rim.iter().map(|[x, y]| x.hypot(*y).recip()).collect::<Vec<_>>(), "line": rim});
    assert_close(solve(&model).boundaries["inner"].flow, 2.0 * PI, 1e-4);
}

#[test]
fn a_drain_inside_the_soil_takes_water_from_both_sides() {
    let summary = solve(&json!({
        "materials": {"soil": {"k": 2}},
        "regions": [{"material": "soil", "polygon": rectangle([0.0, -3.0], [10.0, 0.0])}],
        "boundaries": {
            "left": {"head": 5, "line": [[0, -3], [0, 0]]},
            "right": {"head": 4, "line": [[10, -3], [10, 0]]},
            "drain": {"head": 1, "line": [[4, -3], [4, 0]]},
        },
    }));
    assert_close(
        summary.boundaries["drain"].flow,
        -6.0 * (4.0 / 4.0 + 3.0 / 6.0),
        1e-8,
    );
    assert_eq!(summary.discharge_bounds, None);
}

#[test]
fn a_limit_on_nodes_stops_refinement_and_says_so() {
    let solution = solution(&with(
        &case("confined/floor"),
        json!({"mesh.max_nodes": 200}),
    ));
    let summary = solution.summary();
    assert!(!summary.converged && summary.mesh.nodes <= 200 && warns(summary, "max_nodes"));
    assert!(summary.error_estimate.unwrap() > 1e-4);
}

#[test]
fn heads_can_be_read_anywhere_in_the_soil() {
    let solution = solution(&quarter_ring_model(3.0));
    assert_close(
        solution.head_at([1.2, 1.6]).unwrap(),
        1.0 - 2_f64.ln() / 3_f64.ln(),
        1e-3,
    );
    assert_eq!(solution.head_at([0.1, 0.1]), None);
}

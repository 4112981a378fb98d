//! The stated errors hold.

use std::f64::consts::{FRAC_PI_2, TAU};

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::exact::{floor_with_pile, floor_with_pile_model, quarter_ring_model};
use crate::support::{case, moved, seeded, solve, turned, with};

/// Adaptive runs, loose and tight, and fixed meshes down to the coarsest.
fn settings() -> impl Strategy<Value = Value> {
    prop_oneof![
        Just(json!({})),
        Just(json!({"accuracy": 0.05})),
        Just(json!({"accuracy": 0.01, "mesh.order": 1})),
        (0.3..30.0, 1..=2)
            .prop_map(|(size, order): (f64, i32)| json!({"mesh": {"size": size, "order": order}})),
    ]
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_exact_discharge_is_inside_the_bounds(
        (half_width, pile) in prop_oneof![(Just(0.0), 0.05..0.95), (0.05..3.0, Just(0.0)), (0.05..3.0, 0.05..0.95)],
        (decades, tilt) in (-3.0..3.0_f64, -90.0..90.0_f64),
        settings in settings(),
    ) {
        let ratio = 10_f64.powf(decades);
        let model = moved(&floor_with_pile_model(half_width, pile), &|[x, y]| turned([x * ratio.sqrt(), y], tilt));
        let summary = solve(&with(&with(&model, json!({"materials.soil": {"k": [ratio, 1], "angle": tilt}})), settings));
        let (exact, [lower, upper]) = (ratio.sqrt() * floor_with_pile(half_width, pile), summary.discharge_bounds.unwrap());
        prop_assert!(lower <= exact && exact <= upper, "{exact} is outside {lower}, {upper}");
        let error = (summary.discharge / exact - 1.0).abs();
        prop_assert!(summary.error_estimate.is_none_or(|estimate| error <= estimate), "{error} against {:?}", summary.error_estimate);
    }

    #[test]
    fn the_bounds_of_a_well_hold(radius in 0.05..20.0_f64, settings in settings()) {
        let model = moved(&case("confined/well_axisymmetric"), &|[x, y]| [if x < 1.0 { radius } else { 30.0 }, y / 5.0]);
        let [lower, upper] = solve(&with(&model, settings)).discharge_bounds.unwrap();
        let exact = TAU * 2e-4 * 3.0 * 6.0 / (30.0 / radius).ln();
        prop_assert!(lower <= exact && exact <= upper, "{exact} is outside {lower}, {upper}");
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn with_circles_the_error_is_at_most_twice_its_estimate(outer in 1.2..500.0_f64, (decades, order) in prop_oneof![(2.0..6.0_f64, Just(2)), (1.5..3.0_f64, Just(1))]) {
        let accuracy = 10_f64.powf(-decades);
        let summary = solve(&with(&quarter_ring_model(outer), json!({"accuracy": accuracy, "mesh.order": order})));
        let (error, estimate) = ((summary.discharge * outer.ln() / FRAC_PI_2 - 1.0).abs(), summary.error_estimate.unwrap());
        prop_assert!(summary.discharge_bounds.is_none() && error <= 2.0 * estimate && estimate <= accuracy, "{error} against {estimate}");
    }

    #[test]
    fn a_tunnels_error_is_at_most_twice_its_estimate(radius in 0.5..18.0_f64, decades in 2.0..4.5_f64) {
        let changes = json!({"holes.0.circle.radius": radius, "boundaries.tunnel.circle.radius": radius, "accuracy": 10_f64.powf(-decades)});
        let far_off = moved(&with(&case("confined/tunnel"), changes), &|[x, y]| if x == 0.0 { [x, y] } else { [20.0 * x, 20.0 * y] });
        let summary = solve(&far_off);
        let error = (summary.discharge * (20.0 / radius).acosh() / (TAU * 1e-5) - 1.0).abs();
        prop_assert!(error <= 2.0 * summary.error_estimate.unwrap(), "{error}");
    }
}

#[test]
fn bounds_hold_across_a_leaky_wall_and_a_bed() {
    let cases = [
        ("confined/leaky_wall", 35.0 / (30.0 / 1e-4 + 0.6 / 1e-7)),
        ("confined/river_bed", 9.0 / (8.0 / 1e-4 + 2e5)),
    ];
    for (name, exact) in cases {
        let [lower, upper] = solve(&case(name)).discharge_bounds.unwrap();
        assert!(
            lower <= exact && exact <= upper && upper - lower < 1e-6 * exact,
            "{name}"
        );
    }
}

#[test]
fn the_sheet_pile_needs_few_unknowns() {
    assert!(solve(&case("confined/sheet_pile")).mesh.unknowns <= 10_000);
}

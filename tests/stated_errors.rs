//! Each requested value comes with an error that holds.

use std::f64::consts::{FRAC_PI_2, TAU};

use phreatic::Summary;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::exact::quarter_ring_model;
use crate::support::{Desk, case, rectangle, seeded, solution, solve, turned, warns, with};

/// Checks that the number at a path is within twice its stated error of the exact one.
#[track_caller]
fn assert_holds(summary: &Summary, path: &str, exact: f64) {
    let value = summary.number(path).unwrap();
    let stated = summary.errors[path];
    assert!(
        (value - exact).abs() <= 2.0 * stated,
        "{path} is {value} ± {stated}, and should be {exact}"
    );
}

fn rectangular_dam(length: f64, height: f64, [upstream, downstream]: [f64; 2]) -> Value {
    json!({
        "materials": {"sand": {"k": 1}},
        "regions": [{"material": "sand", "polygon": rectangle([0.0, 0.0], [length, height])}],
        "boundaries": {
            "up": {"water_level": upstream, "line": [[0, 0], [0, height]]},
            "down": {"water_level": downstream, "line": [[length, 0], [length, height]]},
        },
    })
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_errors_of_radial_flow_hold(
        outer in 3.0..200.0_f64,
        (share, angle) in (0.1..0.9_f64, 5.0..85.0_f64),
        (accuracy, order) in prop_oneof![Just((1e-4, 2)), Just((1e-2, 2)), Just((3e-3, 1))],
    ) {
        let radius = outer.powf(share);
        let (at, outward) = (turned([radius, 0.0], angle), turned([1.0, 0.0], angle));
        let requests = json!({
            "accuracy": accuracy, "mesh.order": order,
            "probes": {"p": {"at": at}}, "sections": {"s": {"line": [[radius, 0], at]}},
        });
        let summary = solve(&with(&quarter_ring_model(outer), requests));
        assert_holds(&summary, "discharge", FRAC_PI_2 / outer.ln());
        assert_holds(&summary, "probes.p.head", 1.0 - share);
        let sign = summary.sections["s"].flow.signum();
        assert_holds(&summary, "sections.s.flow", sign * angle.to_radians() / outer.ln());
        for (axis, outward) in outward.into_iter().enumerate() {
            assert_holds(&summary, &format!("probes.p.flux.{axis}"), outward / (radius * outer.ln()));
        }
    }

    /// Dupuit's and Thiem's well at the middle of an island.
    #[test]
    fn the_errors_around_a_well_hold(radius in 0.05..2.0_f64, distance in 3.0..300.0_f64, angle in 0.0..360.0_f64) {
        let shore = json!({"center": [0, 0], "radius": 400});
        let summary = solve(&json!({
            "analysis": "plan",
            "materials": {"sand": {"k": 10, "base": 0}},
            "regions": [{"material": "sand", "circle": shore}],
            "boundaries": {"shore": {"head": 20, "circle": shore}},
            "wells": {"w": {"at": [0, 0], "radius": radius, "pumping": 800}},
            "probes": {"p": {"at": turned([distance, 0.0], angle)}},
        }));
        let head = |distance: f64| (400.0 - 2.0 * 800.0 / (TAU * 10.0) * (400.0 / distance).ln()).sqrt();
        assert_holds(&summary, "wells.w.head", head(radius));
        assert_holds(&summary, "probes.p.head", head(distance));
    }
}

/// Charny's discharge is exact for any length.
#[test]
fn a_long_shallow_flow_takes_few_nodes() {
    for (length, height) in [(150.0, 6.0), (2000.0, 30.0)] {
        let summary = solve(&rectangular_dam(length, height, [4.0, 1.0]));
        assert_holds(&summary, "discharge", 7.5 / length);
        assert!(summary.mesh.nodes < 50_000, "{}", summary.mesh.nodes);
    }
}

#[test]
fn every_requested_number_has_an_error() {
    let requests = json!({
        "materials.sand.porosity": 0.3, "materials.sand.unit_weight": 20,
        "probes": {"p": {"at": [3, 2]}},
        "sections": {"s": {"line": [[5, 0], [5, 12]]}},
        "uplift": {"base": {"line": [[0, 0], [10, 0]]}},
        "exits": {"toe": {"line": [[10, 0.2], [10, 1.5]], "depth": 0.5}},
        "particles": {"drop": {"at": [0.5, 4]}},
    });
    let summary = solve(&with(&rectangular_dam(10.0, 12.0, [10.0, 2.0]), requests));
    for path in [
        "discharge",
        "boundaries.up.flow",
        "boundaries.down.exit_point.1",
        "probes.p.head",
        "probes.p.pore_pressure",
        "probes.p.gradient.0",
        "probes.p.flux.1",
        "sections.s.flow",
        "uplift.base.force",
        "uplift.base.point.0",
        "exits.toe.gradient",
        "particles.drop.travel_time",
    ] {
        assert!(
            summary
                .errors
                .get(path)
                .is_some_and(|error| *error > 0.0 && error.is_finite()),
            "{path}"
        );
    }
    assert_holds(
        &summary,
        "sections.s.flow",
        summary.sections["s"].flow.signum() * 4.8,
    );
}

#[test]
fn errors_show_in_the_answers_the_report_and_a_sweep() {
    let desk = Desk::with(&with(
        &case("confined/sheet_pile"),
        json!({"probes": {"p": {"at": [3, -2]}}}),
    ));
    assert!(desk.output("solve model.json").contains('±'));
    assert!(desk.read("model.results/report.html").contains('±'));
    let table = desk.output("sweep model.json --errors --vary accuracy=0.01,0.0001");
    assert!(
        table
            .lines()
            .next()
            .unwrap()
            .contains("error,errors.discharge,errors.probes.p.head"),
        "{table}"
    );
}

/// Flow along two layers has one gradient, so the flux shows which soil is read.
#[test]
fn a_probe_on_a_contact_reads_the_upper_soil() {
    let summary = solve(&json!({
        "materials": {"sand": {"k": 1}, "silt": {"k": 0.01}},
        "regions": [
            {"material": "sand", "polygon": rectangle([0.0, 0.0], [10.0, 1.0])},
            {"material": "silt", "polygon": rectangle([0.0, 1.0], [10.0, 2.0])},
        ],
        "boundaries": {
            "left": {"head": 15, "line": [[0, 0], [0, 2]]},
            "right": {"head": 5, "line": [[10, 0], [10, 2]]},
        },
        "probes": {"p": {"at": [4.3, 1]}},
    }));
    assert_holds(&summary, "probes.p.flux.0", 0.01);
}

#[test]
fn a_value_that_cannot_settle_is_named_long_before_the_limit() {
    let model = with(
        &rectangular_dam(10.0, 12.0, [10.0, 2.0]),
        json!({"accuracy": 1e-7}),
    );
    let solution = solution(&model);
    let summary = solution.summary();
    assert!(
        !summary.converged && warns(summary, "Still moving: ") && warns(summary, "`discharge`"),
        "{:?}",
        summary.warnings
    );
    assert!(summary.mesh.nodes < 300_000, "{}", summary.mesh.nodes);
    assert_holds(summary, "discharge", 4.8);
}

/// A head that slopes by s across a strip of unit width lets in (2 s / π) ln tan(π y / 2), which wins over any even outflow at its upper end.
#[test]
fn water_that_turns_in_at_the_end_of_a_sloping_head_counts_to_the_discharge() {
    const PARTS: u32 = 100_000;
    let outflow = 5.0;
    let summary = solve(&json!({
        "flow": "confined",
        "materials": {"sand": {"k": 1}},
        "regions": [{"material": "sand", "polygon": rectangle([0.0, 0.0], [6.0, 1.0])}],
        "boundaries": {
            "river": {"head": [10.0, 10.0 + FRAC_PI_2], "line": [[0, 0], [0, 1]]},
            "hills": {"flux": outflow, "line": [[6, 0], [6, 1]]},
        },
    }));
    let inflow = |part: u32| {
        let y = (f64::from(part) + 0.5) / f64::from(PARTS);
        ((FRAC_PI_2 * y).tan().ln() - outflow).max(0.0) / f64::from(PARTS)
    };
    assert_holds(
        &summary,
        "discharge",
        outflow + (0..PARTS).map(inflow).sum::<f64>(),
    );
}

//! Travel times, on paths that run along edges, through vertices and into stagnation points.

use std::f64::consts::PI;

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{assert_close, rectangle, seeded, solve, warns, with};

const HALF_SIDE: f64 = 500.0;

/// A square confined island with recharge.
fn island(start: [f64; 2]) -> Value {
    let shore = rectangle([-HALF_SIDE; 2], [HALF_SIDE; 2]);
    json!({
        "analysis": "plan", "units": {"time": "day"},
        "materials": {"sand": {"k": 10, "base": -10, "top": 0, "recharge": 0.001, "porosity": 0.3}},
        "regions": [{"material": "sand", "polygon": shore}],
        "boundaries": {"shore": {"head": 20, "polygon": shore}},
        "particles": {"p": {"at": start}},
    })
}

/// The seepage velocity along x, from the Fourier series that falls off away from the sides at ±x.
fn along_x(x: f64, y: f64) -> f64 {
    let term = |n: i32| {
        let wave = f64::from(2 * n + 1) * PI / (2.0 * HALF_SIDE);
        let growth = ((wave * (x - HALF_SIDE)).exp() - (-wave * (x + HALF_SIDE)).exp())
            / (1.0 + (-2.0 * wave * HALF_SIDE).exp());
        (-1.0_f64).powi(n) * 2.0 / (HALF_SIDE * wave * wave) * growth * (wave * y).cos()
    };
    0.001 / (10.0 * 0.3) * (0..400).map(term).sum::<f64>()
}

/// The time to the shore at +x, by the midpoint rule in log x.
fn exact_time([x, mut y]: [f64; 2]) -> f64 {
    const STEPS: u32 = 400;
    let (stride, mut time) = ((HALF_SIDE / x).ln() / f64::from(STEPS), 0.0);
    let slope = |x: f64, y: f64| x * along_x(y, x) / along_x(x, y);
    for step in 0..STEPS {
        let [start, middle] =
            [0.0, 0.5].map(|share| x * (stride * (f64::from(step) + share)).exp());
        let halfway = y + 0.5 * stride * slope(start, y);
        time += stride * middle / along_x(middle, halfway);
        y += stride * slope(middle, halfway);
    }
    time
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_travel_time_is_within_its_promise(x in prop_oneof![Just(125.0), 20.0..450.0], share in prop_oneof![Just(0.0), -0.9..0.9]) {
        let start = [x, share * x];
        assert_close(solve(&island(start)).particles["p"].travel_time.unwrap(), exact_time(start), 1e-3);
    }
}

#[test]
fn a_particle_goes_on_along_edges_and_through_vertices() {
    // The regions' contact makes the path run along edges, on any mesh.
    let strip = json!({
        "materials": {"sand": {"k": 2, "porosity": 0.25}},
        "regions": [{"material": "sand", "polygon": rectangle([0.0, 0.0], [8.0, 1.0])}, {"material": "sand", "polygon": rectangle([0.0, 1.0], [8.0, 2.0])}],
        "boundaries": {"a": {"head": 6, "line": [[0, 0], [0, 2]]}, "b": {"head": 2, "line": [[8, 0], [8, 2]]}},
        "particles": {"contact": {"at": [2, 1]}, "base": {"at": [2, 0]}, "back": {"at": [6, 1], "backward": true}},
    });
    for mesh in [
        json!({}),
        json!({"size": 1}),
        json!({"size": 0.3, "order": 2}),
        json!({"size": 2, "refine": 3}),
    ] {
        for particle in solve(&with(&strip, json!({"mesh": mesh})))
            .particles
            .values()
        {
            assert_close(particle.travel_time.unwrap(), 6.0 * 0.25, 1e-6);
        }
    }
}

#[test]
fn a_particle_that_runs_into_a_stagnation_point_says_so() {
    let summary = solve(&island([250.0, 250.0]));
    let particle = &summary.particles["p"];
    assert!(particle.travel_time.is_none() && warns(&summary, "stagnation point"));
    assert!(
        particle.end.iter().all(|&end| end > 0.97 * HALF_SIDE) && summary.mesh.unknowns < 100_000
    );
}

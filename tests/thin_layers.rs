//! Layers meshed with flat elements give the closed forms, with few nodes however thin they are.

use serde_json::{Value, json};

use crate::support::{assert_close, moved, rectangle, solve, turned};

/// Well-shaped triangles would take more than this in the thickest of these layers alone.
const FEW_NODES: usize = 10_000;

fn assert_discharge(model: &Value, exact: f64, relative: f64) {
    let summary = solve(model);
    assert_close(summary.discharge, exact, relative);
    assert!(summary.mesh.nodes < FEW_NODES, "{:?}", summary.mesh);
}

/// A block 200 by 10 with a layer along its middle, and a head 1 higher on one line than on another.
fn block(thickness: f64, k: f64, [high, low]: [[[f64; 2]; 2]; 2]) -> Value {
    json!({
        "flow": "confined",
        "materials": {"sand": {"k": 1}, "layer": {"k": k}},
        "regions": [
            {"material": "sand", "polygon": rectangle([0.0, 0.0], [200.0, 10.0])},
            {"material": "layer", "polygon": rectangle([0.0, 5.0], [200.0, 5.0 + thickness])}
        ],
        "boundaries": {"high": {"head": 1, "line": high}, "low": {"head": 0, "line": low}}
    })
}

#[test]
fn a_liner_resists_in_series_and_a_seam_conducts_in_parallel() {
    let across = [[[0.0, 10.0], [200.0, 10.0]], [[0.0, 0.0], [200.0, 0.0]]];
    let along = [[[0.0, 0.0], [0.0, 10.0]], [[200.0, 0.0], [200.0, 10.0]]];
    for thickness in [2e-2, 2e-3, 2e-4] {
        let tilted =
            |k: f64, lines| moved(&block(thickness, k, lines), &|point| turned(point, 17.0));
        let sand = 10.0 - thickness;
        assert_discharge(
            &tilted(0.1 * thickness, across),
            200.0 / (sand + 10.0),
            1e-6,
        );
        assert_discharge(
            &tilted(10.0 / thickness, along),
            (sand + 10.0) / 200.0,
            1e-6,
        );
    }
}

/// Between the faces of a wedge the head is linear in the angle, and each ring passes k dr / (r θ).
#[test]
fn a_tapered_blanket_leaks_as_the_logarithm_of_its_taper() {
    for degrees in [0.1_f64, 0.01, 0.001] {
        let [near, far] = [[20.0, 0.0], [200.0, 0.0]];
        let [near_top, far_top] = [near, far].map(|point| turned(point, degrees));
        let model = json!({
            "flow": "confined",
            "materials": {"clay": {"k": 1}},
            "regions": [{"material": "clay", "polygon": [near, far, far_top, near_top]}],
            "boundaries": {
                "top": {"head": 1, "line": [near_top, far_top]},
                "base": {"head": 0, "line": [near, far]}
            }
        });
        assert_discharge(&model, 10_f64.ln() / degrees.to_radians(), 1e-4);
    }
}

/// Each ring round a tunnel resists as the logarithm of its radii, over 2πk.
#[test]
fn a_tunnel_lining_resists_in_series() {
    for thickness in [2e-2_f64, 2e-3] {
        let circle = |radius: f64| json!({"center": [0, 0], "radius": radius});
        let (k, outer) = (0.1 * thickness, 3.0 + thickness);
        let model = json!({
            "flow": "confined",
            "materials": {"rock": {"k": 1}, "lining": {"k": k}},
            "regions": [
                {"material": "rock", "circle": circle(30.0)},
                {"material": "lining", "circle": circle(outer)}
            ],
            "holes": [{"circle": circle(3.0)}],
            "boundaries": {
                "far": {"head": 1, "circle": circle(30.0)},
                "tunnel": {"head": 0, "circle": circle(3.0)}
            }
        });
        let resistance = (30.0 / outer).ln() + (outer / 3.0).ln() / k;
        assert_discharge(&model, std::f64::consts::TAU / resistance, 1e-4);
    }
}

/// Dupuit's discharge is exact for upright layers in series (Charny), wherever the surface lies.
#[test]
fn a_thin_core_passes_charnys_discharge() {
    for thickness in [2e-2, 2e-3] {
        let model = json!({
            "accuracy": 0.01,
            "materials": {"shell": {"k": 1}, "core": {"k": 0.1 * thickness}},
            "regions": [
                {"material": "shell", "polygon": rectangle([0.0, 0.0], [20.0, 10.0])},
                {"material": "core", "polygon": rectangle([10.0, 0.0], [10.0 + thickness, 10.0])}
            ],
            "boundaries": {
                "pool": {"water_level": 9, "line": [[0, 0], [0, 10]]},
                "tail": {"water_level": 2, "line": [[20, 0], [20, 10]]}
            }
        });
        let resistance = 20.0 - thickness + 10.0;
        assert_discharge(&model, (81.0 - 4.0) / (2.0 * resistance), 0.01);
    }
}

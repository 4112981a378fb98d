//! A mesh that cannot fit in the memory is never made.

use std::process::{Command, Output};

use serde_json::{Value, json};

use crate::support::{Desk, assert_close, case, rectangle, with};

/// In kibibytes, as `ulimit` takes it.
const CAP: u32 = 400_000;

/// A square that passes a flow of 1.
fn square(size: f64) -> Value {
    json!({
        "flow": "confined",
        "materials": {"sand": {"k": 1}},
        "regions": [{"material": "sand", "polygon": rectangle([0.0, 0.0], [10.0, 10.0])}],
        "boundaries": {
            "left": {"head": 21, "line": [[0, 0], [0, 10]]},
            "right": {"head": 20, "line": [[10, 0], [10, 10]]}
        },
        "mesh": {"size": size}
    })
}

/// Solves under one of `ulimit`'s caps.
fn solve_capped(flag: &str, model: &Value) -> Output {
    let desk = Desk::with(model);
    let script = format!(
        "ulimit {flag} {CAP} && exec \"$0\" solve model.json --json --write none --threads 1"
    );
    Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_phreatic")])
        .current_dir(desk.path(""))
        .output()
        .unwrap()
}

#[test]
fn a_mesh_too_large_for_the_memory_is_refused_with_a_mend() {
    for flag in ["-v", "-d"] {
        let output = solve_capped(flag, &square(0.005));
        let error = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{error}");
        assert!(
            error.contains("GB of memory") && error.contains("raise `mesh.size`"),
            "{error}"
        );
    }
}

#[test]
fn a_mesh_that_fits_is_solved_under_the_same_cap() {
    let output = solve_capped("-v", &square(0.05));
    assert!(output.status.success(), "{output:?}");
    let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_close(summary["discharge"].as_f64().unwrap(), 1.0, 1e-6);
}

#[test]
fn refinement_stops_before_the_memory_runs_out() {
    let changes = json!({"accuracy": 2e-6, "mesh.max_nodes": 5_000_000});
    let output = solve_capped("-v", &with(&case("unconfined/rectangular_dam"), changes));
    let error = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(3), "{error}");
    assert!(
        error.contains("would not fit in the free memory"),
        "{error}"
    );
}

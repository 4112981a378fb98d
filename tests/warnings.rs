//! What is legal but probably a mistake gets a warning, and what is a hair off gets none.

use serde_json::{Value, json};

use crate::exact::floor_with_pile;
use crate::support::{assert_close, case, rectangle, solution, solve, warns, with};

fn layers(gap: f64) -> Value {
    json!([
        {"material": "soil", "polygon": rectangle([-110.0, -4.0], [110.0, 0.0])},
        {"material": "soil", "polygon": rectangle([-110.0, -10.0], [110.0, -4.0 - gap])},
    ])
}

#[test]
fn doubtful_models_are_warned_of() {
    let doubts = [
        (
            json!({"regions": layers(0.01), "boundaries.base": {"head": 1, "line": [[-110, -10], [110, -10]]}}),
            "sliver gap 0.01 m wide",
        ),
        (
            json!({"walls.w.line": [[0, 0], [0, -9.97]]}),
            "stops 0.03 m short",
        ),
        (json!({"boundaries.downstream.head": 6}), "No water flows"),
        (
            json!({"boundaries.upstream.head": -1}),
            "pressure head is negative",
        ),
        (
            json!({"boundaries.upstream.line": [[-110, -0.05], [-10, -0.05]]}),
            "runs inside the soil",
        ),
        (
            json!({"regions.1": {"material": "soil", "polygon": rectangle([-110.0, -10.0], [110.0, 0.0])}}),
            "Nothing is left of `regions.0`",
        ),
        (
            json!({"boundaries.upstream.line.1.0": 10}),
            "exact flow between them is infinite",
        ),
    ];
    for (changes, words) in doubts {
        let solution = solution(&with(&case("confined/floor"), changes));
        assert!(
            warns(solution.summary(), words),
            "{words}: {:?}",
            solution.summary().warnings
        );
    }
}

#[test]
fn hairline_gaps_and_overlaps_give_the_clean_result() {
    for gap in [2e-4, -2e-4] {
        let summary = solve(&with(
            &case("confined/floor"),
            json!({"regions": layers(gap), "boundaries.upstream.line.0.1": 0.003}),
        ));
        assert_close(summary.discharge, 6e-5 * floor_with_pile(1.0, 0.0), 1e-4);
        assert_eq!(summary.warnings, [""; 0]);
    }
}

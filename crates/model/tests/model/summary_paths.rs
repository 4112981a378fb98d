//! Expectations, and finding names and values.

use phreatic_model::{pick_name, value_at};
use serde_json::json;

use crate::{SECTION, read};

#[test]
fn an_expectation_holds_only_within_its_limits() {
    let expect = read(SECTION, "expect.imbalance.max=1e-8; expect.safety.min=3")
        .unwrap()
        .expect;
    let cases = [
        (
            "3e-5 ± 0.01 %",
            [2.9998e-5, 3.0002e-5],
            [2.9996e-5, 3.0004e-5],
        ),
        ("3 ± 0.5", [2.5, 3.5], [2.49, 3.51]),
        ("from 0.25 to 0.5", [0.25, 0.5], [0.24, 0.51]),
        ("at most 1e-8", [-1.0, 1e-8], [2e-8, f64::INFINITY]),
        ("at least 3", [3.0, 1e9], [2.9, -4.0]),
    ];
    assert_eq!(expect.len(), cases.len());
    for (expectation, (shown, inside, outside)) in expect.iter().zip(cases) {
        assert_eq!(expectation.to_string(), shown);
        assert!(
            inside.into_iter().all(|actual| expectation.holds(actual)),
            "{shown}"
        );
        assert!(
            !outside
                .into_iter()
                .chain([f64::NAN])
                .any(|actual| expectation.holds(actual))
        );
    }
    assert_eq!((expect[0].value(), expect[2].value()), (Some(3e-5), None));
}

#[test]
fn a_path_walks_keys_positions_and_dotted_names() {
    let summary =
        json!({"boundaries": {"face": {"exit_point": null}, "face.2": {"exit_point": [4, 7]}}});
    assert_eq!(
        value_at(&summary, "boundaries.face.2.exit_point.1"),
        Ok(&json!(7))
    );
    for (path, cause) in [
        (
            "boundaries.fcae.flow",
            "`boundaries` has no `fcae`; did you mean `face`?",
        ),
        (
            "boundary.face",
            "the summary has no `boundary`; did you mean `boundaries`?",
        ),
        ("boundaries.face.exit_point.1", "it is null"),
        ("boundaries.face.2.exit_point.2", "from 0 to 1"),
        ("boundaries.", "has no ``"),
    ] {
        let miss = value_at(&summary, path).unwrap_err().to_string();
        assert!(miss.contains(cause), "{miss}");
    }
}

#[test]
fn letter_case_is_forgiven_only_when_one_name_matches() {
    let names = ["Sand", "SAND", "gravel"];
    assert_eq!(pick_name("SAND", names), Ok(1));
    assert_eq!(pick_name("Gravel", names), Ok(2));
    assert_eq!(
        pick_name("sand", names).unwrap_err().mend(),
        "write exactly `Sand` or `SAND`"
    );
    assert_eq!(
        pick_name("gravle", names).unwrap_err().nearest(),
        Some("gravel")
    );
    assert_eq!(
        pick_name("peat", names).unwrap_err().mend(),
        "use `Sand`, `SAND` or `gravel`"
    );
}

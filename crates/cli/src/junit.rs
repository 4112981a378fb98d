//! The JUnit XML that CI servers read: a suite for each model, and a case for each expectation.

use std::path::{Component, Path};

use phreatic_report::escape_xml;

use crate::case::{Case, describe};

/// A test's name, and its kind of fault with a message if it has one.
type Test = (String, Option<(&'static str, String)>);

fn tests(case: &Case) -> Vec<Test> {
    let checked = match &case.outcome {
        Ok(checked) => checked,
        Err(failure) => return vec![("solve".into(), Some(("error", failure.to_string())))],
    };
    let compared = checked.comparisons.iter().map(|comparison| {
        (
            comparison.path.clone(),
            (!comparison.holds).then(|| ("failure", describe(comparison))),
        )
    });
    compared
        .chain((!checked.converged).then(|| {
            (
                "converged".into(),
                Some(("failure", checked.warnings.join(" "))),
            )
        }))
        .collect()
}

fn counts<'a>(tests: impl Iterator<Item = &'a Test> + Clone) -> String {
    let with = |kind: &str| {
        tests
            .clone()
            .filter(|test| test.1.as_ref().is_some_and(|fault| fault.0 == kind))
            .count()
    };
    format!(
        r#"tests="{}" failures="{}" errors="{}""#,
        tests.clone().count(),
        with("failure"),
        with("error")
    )
}

/// Jenkins takes what follows the last dot for the class, and the rest for its package.
fn class_name(model: &Path) -> String {
    let name = |part| match part {
        Component::Normal(name) => Some(name.to_string_lossy().replace('.', "_")),
        _ => None,
    };
    let stem = model.with_extension("");
    stem.components()
        .filter_map(name)
        .collect::<Vec<_>>()
        .join(".")
}

pub(crate) fn report(cases: &[Case]) -> String {
    let suites: Vec<Vec<Test>> = cases.iter().map(tests).collect();
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"phreatic\" {} time=\"{:.3}\">\n",
        counts(suites.iter().flatten()),
        cases.iter().fold(0.0, |sum, case| sum + case.seconds)
    );
    for (case, tests) in cases.iter().zip(&suites) {
        let file = escape_xml(&case.path.display().to_string()).to_string();
        xml += &format!(
            "  <testsuite name=\"{file}\" {} time=\"{:.3}\">\n",
            counts(tests.iter()),
            case.seconds
        );
        let class = escape_xml(&class_name(&case.path)).to_string();
        // One solve serves all of a model's cases, and servers add their times up.
        let seconds = case.seconds / tests.len() as f64;
        for (name, fault) in tests {
            let fault = fault.as_ref().map_or(String::new(), |(kind, message)| {
                format!("<{kind} message=\"{0}\">{0}</{kind}>", escape_xml(message))
            });
            xml += &format!(
                "    <testcase classname=\"{class}\" name=\"{}\" file=\"{file}\" time=\"{seconds:.6}\">{fault}</testcase>\n",
                escape_xml(name)
            );
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

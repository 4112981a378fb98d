//! The JUnit XML that CI servers read: a suite for each model, and a case for each expectation.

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

pub(crate) fn report(cases: &[Case]) -> String {
    let suites: Vec<Vec<Test>> = cases.iter().map(tests).collect();
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"phreatic\" {}>\n",
        counts(suites.iter().flatten())
    );
    for (case, tests) in cases.iter().zip(&suites) {
        let file = escape_xml(&case.path.display().to_string()).to_string();
        xml += &format!(
            "  <testsuite name=\"{file}\" {} time=\"{:.3}\">\n",
            counts(tests.iter()),
            case.seconds
        );
        for (name, fault) in tests {
            let fault = fault.as_ref().map_or(String::new(), |(kind, message)| {
                format!("<{kind} message=\"{0}\">{0}</{kind}>", escape_xml(message))
            });
            xml += &format!(
                "    <testcase classname=\"{file}\" name=\"{}\">{fault}</testcase>\n",
                escape_xml(name)
            );
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

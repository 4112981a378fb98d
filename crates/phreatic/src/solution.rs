use std::fmt;
use std::path::Path;

use phreatic_mesh::Side;
use phreatic_model::value_at;
use serde_json::Value;

use crate::adapt::Run;
use crate::output::{self, answers};
use crate::problem::Problem;
use crate::{Error, Output, Seconds, Summary, Written};

/// A solved model. It displays as a short table of its answers.
pub struct Solution {
    pub(crate) problem: Problem,
    pub(crate) run: Run,
}

/// One entry of the model's `expect`, beside the result.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// Where the value is in the summary.
    pub path: String,
    /// What is wanted, in words.
    pub wanted: String,
    /// The value that is expected, unless only limits are given.
    pub expected: Option<f64>,
    /// The result, unless it is null.
    pub actual: Option<f64>,
    /// Whether the result is as wanted.
    pub holds: bool,
}

impl Summary {
    /// The text of `summary.json`.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.to_value())
    }

    /// The number at a path such as `boundaries.face.exit_point.1`. True and false are 1 and 0.
    pub fn number(&self, path: &str) -> Option<f64> {
        as_number(value_at(&self.to_value(), path).ok()?)
    }

    fn to_value(&self) -> Value {
        // It has only text keys, so this cannot fail.
        serde_json::to_value(self).unwrap_or_default()
    }
}

fn as_number(value: &Value) -> Option<f64> {
    value.as_f64().or(value.as_bool().map(f64::from))
}

impl Solution {
    pub(crate) fn new(problem: Problem, mut run: Run, seconds: Option<Seconds>) -> Self {
        run.results.summary.seconds = seconds;
        Self { problem, run }
    }

    /// The answers.
    pub fn summary(&self) -> &Summary {
        &self.run.results.summary
    }

    /// The total head at a point, if that is in the soil. Only the model's probes are refined for.
    pub fn head_at(&self, point: [f64; 2]) -> Option<f64> {
        let (problem, field) = (&self.problem, &self.run.field);
        let point = Some(problem.local(point)).filter(|point| point.is_finite())?;
        let (triangle, place) = field.locate_steadily(point, problem);
        let slack = Side::of(triangle)
            .map(|side| field.mesh().curve(side).sagitta())
            .into_iter()
            .fold(problem.snap, f64::max);
        (field.locator().nearest(field.mesh(), point).1 <= slack)
            .then(|| field.head(problem, triangle, place))
    }

    /// Compares the summary with the model's `expect`. A path that no summary could have is an error.
    pub fn check(&self) -> Result<Vec<Comparison>, Error> {
        let summary = self.summary().to_value();
        let compare = |expectation: &phreatic_model::Expectation| {
            let path = &expectation.path;
            let ends_at_null = || {
                path.rsplit_once('.')
                    .is_some_and(|(parent, _)| value_at(&summary, parent).is_ok_and(Value::is_null))
            };
            let error = |message: &str, mend: &str| {
                self.problem.error(&format!("expect.{path}"), message, mend)
            };
            let actual = match value_at(&summary, path) {
                Ok(Value::Null) => None,
                Ok(value) => Some(as_number(value).ok_or_else(|| {
                    error(
                        "that is not a number in the summary",
                        "add a key or a list position to the path",
                    )
                })?),
                Err(_) if ends_at_null() => None,
                Err(miss) => return Err(error("the summary has no such value", miss.mend())),
            };
            let holds = actual.is_some_and(|actual| expectation.holds(actual));
            Ok(Comparison {
                path: path.clone(),
                wanted: expectation.to_string(),
                expected: expectation.value(),
                actual,
                holds,
            })
        };
        self.problem.model.expect.iter().map(compare).collect()
    }

    /// Writes results into a folder, which is made if need be.
    ///
    /// No earlier file is replaced until all the new ones are whole.
    pub fn write(&self, folder: impl AsRef<Path>, outputs: &[Output]) -> Result<Written, Error> {
        output::write(self, folder.as_ref(), outputs)
            .map_err(|error| error.after(&self.summary().warnings))
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = answers(self);
        let width = rows
            .iter()
            .map(|row| row.label.chars().count())
            .max()
            .unwrap_or(0);
        if let Some(title) = &self.summary().title {
            writeln!(f, "{title}")?;
        }
        for row in rows {
            let error = if row.error.is_empty() {
                String::new()
            } else {
                format!("  ({})", row.error)
            };
            writeln!(
                f,
                "  {:width$}  {}{error}",
                row.label,
                format!("{} {}", row.value, row.unit).trim_end()
            )?;
        }
        Ok(())
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("summary", self.summary())
            .finish_non_exhaustive()
    }
}

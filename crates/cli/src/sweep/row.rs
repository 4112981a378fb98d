//! One run's results, and the table of them.

use std::collections::BTreeMap;

use phreatic::Summary;
use phreatic_report::{Cell, Table};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::runs::Runs;

const REQUESTS: [&str; 6] = [
    "probes",
    "sections",
    "uplift",
    "exits",
    "particles",
    "wells",
];

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) converged: bool,
    pub(super) discharge: Option<f64>,
    /// Each requested value under its path.
    pub(super) values: serde_json::Map<String, Value>,
    /// The stated error of each number, under its path.
    #[serde(default)]
    pub(super) errors: BTreeMap<String, f64>,
    pub(super) flow_unit: String,
    pub(super) error: String,
    pub(super) warnings: Vec<String>,
}

impl Row {
    pub(super) fn failed(error: &phreatic::Error) -> Self {
        // The file's name would differ between shards that were started in different folders.
        let parts = [
            error.item().map(|item| format!("{item}: ")),
            Some(error.message().into()),
            error.mend().map(|mend| format!("; {mend}")),
        ];
        let warnings = error
            .warnings()
            .iter()
            .map(|warning| format!(" (warning: {warning})"));
        Self {
            error: parts.into_iter().flatten().chain(warnings).collect(),
            ..Self::default()
        }
    }

    pub(super) fn of(summary: &Summary) -> Self {
        let error = if summary.converged {
            String::new()
        } else {
            summary.warnings.join(" ")
        };
        let mut row = Self {
            converged: summary.converged,
            discharge: Some(summary.discharge),
            errors: summary.errors.clone(),
            flow_unit: summary.units.flow.clone(),
            error,
            warnings: summary.warnings.clone(),
            ..Self::default()
        };
        let summary = serde_json::json!(summary);
        REQUESTS
            .into_iter()
            .for_each(|kind| row.add(kind.into(), &summary[kind]));
        row
    }

    fn add(&mut self, path: String, value: &Value) {
        match value {
            Value::Object(items) => items
                .iter()
                .for_each(|(key, item)| self.add(format!("{path}.{key}"), item)),
            Value::Array(items) => items
                .iter()
                .enumerate()
                .for_each(|(index, item)| self.add(format!("{path}.{index}"), item)),
            Value::Null if path.ends_with(".interface") => {}
            _ => drop(self.values.insert(path, value.clone())),
        }
    }
}

/// The paths of all requested values, as the rows first have them.
pub(super) fn requested(rows: &[(usize, Row)]) -> Vec<String> {
    let mut paths = serde_json::Map::new();
    paths.extend(
        rows.iter()
            .flat_map(|(_, row)| row.values.keys())
            .map(|path| (path.clone(), Value::Null)),
    );
    // A point that is null in one run has no column of its own beside those of its coordinates.
    paths
        .keys()
        .filter(|path| !paths.contains_key(&format!("{path}.0")))
        .cloned()
        .collect()
}

pub(super) fn csv_of(runs: &Runs, rows: &[(usize, Row)], states_errors: bool) -> String {
    let truth = |value: bool| Cell::Text(if value { "true" } else { "false" });
    let mut requested = requested(rows);
    requested.retain(|path| !runs.paths().any(|varied| varied == path));
    let mut header: Vec<String> = ["run"]
        .into_iter()
        .chain(runs.paths())
        .chain(["converged", "discharge"])
        .chain(requested.iter().map(String::as_str))
        .chain(["error"])
        .map(str::to_owned)
        .collect();
    let stated: Vec<&str> = ["discharge"]
        .into_iter()
        .chain(requested.iter().map(String::as_str))
        .filter(|&path| states_errors && rows.iter().any(|(_, row)| row.errors.contains_key(path)))
        .collect();
    let error_names: Vec<String> = stated.iter().map(|path| format!("errors.{path}")).collect();
    for name in runs.remark_names() {
        let mut name = name.clone();
        // A remark must not pass for a result.
        while header.contains(&name) || error_names.contains(&name) {
            name += " (remark)";
        }
        header.push(name);
    }
    header.extend(error_names);
    let write = || {
        let mut table = Table::new(Vec::new(), header)?;
        for (run, row) in rows {
            let varied = runs.values(*run).map(|value| {
                value
                    .parse()
                    .ok()
                    .filter(|number: &f64| number.is_finite())
                    .map_or(Cell::Text(value), Cell::Number)
            });
            let values = requested.iter().map(|path| match row.values.get(path) {
                Some(Value::Bool(value)) => truth(*value),
                Some(Value::String(text)) => Cell::Text(text),
                other => other.and_then(Value::as_f64).into(),
            });
            let outcome = [truth(row.converged), row.discharge.into()];
            table.row(
                [Cell::Number((run + 1) as f64)]
                    .into_iter()
                    .chain(varied)
                    .chain(outcome)
                    .chain(values)
                    .chain([Cell::Text(&row.error)])
                    .chain(runs.remarks(*run).iter().map(|remark| Cell::Text(remark)))
                    .chain(
                        stated
                            .iter()
                            .map(|&path| row.errors.get(path).copied().into()),
                    ),
            )?;
        }
        table.finish()
    };
    // Writing to memory cannot fail.
    String::from_utf8_lossy(&write().unwrap_or_default()).into_owned()
}

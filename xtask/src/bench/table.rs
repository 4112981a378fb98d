//! Markdown tables of figures and targets, printed a row at a time.

use anyhow::{Result, ensure};

#[derive(Clone, Copy)]
pub(super) enum Target {
    AtLeast(f64),
    AtMost(f64),
    ForTheRecord,
}

pub(super) fn start(name: &str) {
    println!(
        "\n## {name}\n\n| measure | ours | against | figure | target | met |\n|---|---|---|---|---|---|"
    );
}

/// A figure that stands alone.
pub(super) fn figure(measure: &str, figure: f64, target: Target) {
    row(measure, ["", ""].map(String::from), figure, target);
}

/// How many times as fast as the other we are.
pub(super) fn speedup(measure: &str, ours: f64, other: f64, target: Target) {
    row(
        &format!("{measure}, times as fast"),
        seconds([ours, other]),
        other / ours,
        target,
    );
}

/// Our time as a multiple of the other.
pub(super) fn cost(measure: &str, ours: f64, other: f64, target: Target) {
    row(
        &format!("{measure}, times as long"),
        seconds([ours, other]),
        ours / other,
        target,
    );
}

/// Shows the relative difference of two answers, and fails if it is too large.
pub(super) fn agreement(measure: &str, ours: f64, other: f64, allowed: f64) -> Result<()> {
    let (values, difference) = ([ours, other], (ours / other - 1.0).abs());
    let measure = format!("{measure}, relative difference");
    row(
        &measure,
        values.map(|value| format!("{value:.5e}")),
        difference,
        Target::AtMost(allowed),
    );
    ensure!(difference <= allowed, "{measure}: {ours} against {other}");
    Ok(())
}

fn row(measure: &str, [ours, other]: [String; 2], figure: f64, target: Target) {
    let verdict = |is_met| if is_met { "yes" } else { "**no**" };
    let (target, verdict) = match target {
        Target::AtLeast(least) => (format!("≥ {}", rounded(least)), verdict(figure >= least)),
        Target::AtMost(most) => (format!("≤ {}", rounded(most)), verdict(figure <= most)),
        Target::ForTheRecord => (String::new(), ""),
    };
    println!(
        "| {measure} | {ours} | {other} | {} | {target} | {verdict} |",
        rounded(figure)
    );
}

fn seconds(times: [f64; 2]) -> [String; 2] {
    times.map(|time| format!("{} s", rounded(time)))
}

/// About three significant digits.
fn rounded(value: f64) -> String {
    match value {
        ..1e-3 => format!("{value:.1e}"),
        ..100.0 => {
            let shift = 10f64.powf(2.0 - value.log10().floor());
            ((value * shift).round() / shift).to_string()
        }
        _ => format!("{value:.0}"),
    }
}

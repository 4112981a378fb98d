//! Running commands and taking medians of what they report.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The program's exit status when it gives an answer that has not converged.
const NOT_CONVERGED: i32 = 3;

/// The runs of one command: the seconds of the whole process, and the JSON that it printed, if any.
#[derive(Default)]
pub(super) struct Runs {
    seconds: Vec<f64>,
    answers: Vec<Value>,
    has_stalled: bool,
}

/// Runs the commands one after another, again and again, so that a slow spell hits them alike.
pub(super) fn in_turn<const N: usize>(
    repeats: usize,
    mut commands: [Command; N],
) -> Result<[Runs; N]> {
    let mut runs = std::array::from_fn(|_| Runs::default());
    for _ in 0..repeats {
        for (command, runs) in commands.iter_mut().zip(&mut runs) {
            runs.add(command)?;
        }
    }
    Ok(runs)
}

pub(super) fn repeat(repeats: usize, command: Command) -> Result<Runs> {
    in_turn(repeats, [command]).map(|[runs]| runs)
}

/// Runs a command once under GNU time, for its largest resident set.
pub(super) fn with_peak_bytes(command: &Command) -> Result<(Runs, f64)> {
    let report = tempfile::NamedTempFile::new()?;
    let mut timed = Command::new("/usr/bin/time");
    timed
        .args(["--quiet", "--format", "%M", "--output"])
        .arg(report.path());
    timed.arg(command.get_program()).args(command.get_args());
    timed.envs(
        command
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    let runs = repeat(1, timed)?.converged(&format!("{command:?}"))?;
    let kilobytes: f64 = std::fs::read_to_string(report)?
        .trim()
        .parse()
        .context("GNU time gave no size")?;
    Ok((runs, 1024.0 * kilobytes))
}

impl Runs {
    fn add(&mut self, command: &mut Command) -> Result<()> {
        let start = Instant::now();
        let output = command
            .output()
            .with_context(|| format!("cannot start {command:?}"))?;
        self.seconds.push(start.elapsed().as_secs_f64());
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let has_stalled = output.status.code() == Some(NOT_CONVERGED);
        ensure!(
            output.status.success() || has_stalled,
            "{command:?} ended with {}\n{}",
            output.status,
            String::from_utf8_lossy(&output.stderr)
        );
        self.has_stalled |= has_stalled || answer["converged"] == false;
        self.answers.push(answer);
        Ok(())
    }

    /// The median time of the whole process.
    pub(super) fn seconds(&self) -> f64 {
        median(self.seconds.clone())
    }

    /// The median of the number at a JSON pointer.
    pub(super) fn get(&self, pointer: &str) -> Result<f64> {
        let numbers = self.answers.iter().map(|answer| {
            (answer.pointer(pointer).and_then(Value::as_f64))
                .with_context(|| format!("no number {pointer} in {answer}"))
        });
        Ok(median(numbers.collect::<Result<_>>()?))
    }

    pub(super) fn has_converged(&self) -> bool {
        !self.has_stalled
    }

    /// Fails unless every run converged, since the time to a wrong answer means nothing.
    pub(super) fn converged(self, what: &str) -> Result<Self> {
        ensure!(self.has_converged(), "{what} did not converge");
        Ok(self)
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

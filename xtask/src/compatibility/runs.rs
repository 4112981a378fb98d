//! The commands of a release's `runs.json`: keeping what they give, and trying them again.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::compare::{self, Likeness};
use super::folders;
use crate::program::Program;

/// Holds a folder for each run, with what the release wrote.
pub(super) const KEPT: &str = "results";
/// The folder that a run writes into, unless it names another.
const OUT: &str = "out";
/// Marks a file of which only the first bytes are kept, which tell its format.
const START: &str = "start";
const START_BYTES: usize = 4;

pub(super) struct Run {
    pub name: String,
    arguments: Vec<String>,
    status: i64,
    out: String,
    /// The file name under which its standard output is kept, if that is for programs to read.
    printed: Option<String>,
    likeness: Likeness,
}

pub(super) fn listed(release: &Path) -> Result<Vec<Run>> {
    let file = release.join("runs.json");
    let text = fs::read(&file).with_context(|| file.display().to_string())?;
    let runs: serde_json::Map<String, Value> = serde_json::from_slice(&text)?;
    let run = |(name, run): (String, Value)| {
        let command = run["command"]
            .as_str()
            .with_context(|| format!("{name} has no command"))?;
        let likeness = match run["numbers"].as_str() {
            None => Likeness::Form,
            Some("close") => Likeness::Close,
            Some("same") => Likeness::Same,
            Some(other) => anyhow::bail!("{name}: numbers are close or same, not {other}"),
        };
        Ok(Run {
            arguments: command.split(' ').map(String::from).collect(),
            status: run["status"].as_i64().unwrap_or(0),
            out: run["out"].as_str().unwrap_or(OUT).into(),
            printed: run["printed"].as_str().map(String::from),
            likeness,
            name,
        })
    };
    runs.into_iter().map(run).collect()
}

impl Run {
    /// Runs the command in a copy of the release's folder, and gives the folder of its results.
    fn perform(&self, program: &Program, desk: &Path) -> Result<PathBuf> {
        let out = desk.join(&self.out);
        if out.exists() {
            fs::remove_dir_all(&out)?;
        }
        let mut command = program.command();
        let ran = command.current_dir(desk).args(&self.arguments).output()?;
        ensure!(
            ran.status.code().map(i64::from) == Some(self.status),
            "`phreatic {}` ended with {}, not {}\n{}",
            self.arguments.join(" "),
            ran.status,
            self.status,
            String::from_utf8_lossy(&ran.stderr)
        );
        fs::create_dir_all(&out)?;
        if let Some(name) = &self.printed {
            fs::write(out.join(name), ran.stdout)?;
        }
        Ok(out)
    }

    pub(super) fn keep(&self, program: &Program, desk: &Path) -> Result<()> {
        let (out, kept) = (
            self.perform(program, desk)?,
            desk.join(KEPT).join(&self.name),
        );
        for file in folders::entries(&out)?.iter().filter(|file| file.is_file()) {
            fs::create_dir_all(&kept)?;
            let (mut target, mut bytes) = (kept.join(file.strip_prefix(&out)?), fs::read(file)?);
            match compare::ending(file) {
                "json" | "msh" | "vtp" | "vtu" | "xml" => {}
                "csv" | "mtx" => {
                    let first_line = bytes.split_inclusive(|&byte| byte == b'\n').next();
                    bytes.truncate(first_line.map_or(0, <[u8]>::len));
                }
                _ => {
                    target.add_extension(START);
                    bytes.truncate(START_BYTES);
                }
            }
            fs::write(target, bytes)?;
        }
        Ok(())
    }

    pub(super) fn check(&self, program: &Program, desk: &Path) -> Result<()> {
        let (out, kept) = (
            self.perform(program, desk)?,
            desk.join(KEPT).join(&self.name),
        );
        if !kept.exists() {
            ensure!(self.printed.is_none(), "its results were not kept");
            return Ok(());
        }
        for file in folders::entries(&kept)? {
            let (mut name, is_start) = (
                file.strip_prefix(&kept)?.to_owned(),
                compare::ending(&file) == START,
            );
            if is_start {
                name.set_extension("");
            }
            let label = name.display().to_string();
            let new = fs::read(out.join(&name)).with_context(|| format!("{label} is missing"))?;
            let old = fs::read(&file)?;
            if is_start {
                ensure!(new.starts_with(&old), "{label} is in another format");
            } else {
                let (old, new) = (str::from_utf8(&old)?, str::from_utf8(&new)?);
                compare::files(compare::ending(&name), old, new, self.likeness).context(label)?;
            }
        }
        Ok(())
    }
}

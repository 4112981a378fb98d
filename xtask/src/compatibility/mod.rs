//! Holds this checkout to its two promises: programs and scripts written against a release keep
//! working, and its model and result files keep opening. `releases/README.md` has the layout.

mod build;
mod compare;
mod folders;
mod runs;

use anyhow::{Context, Result, ensure};

use crate::program::{Program, root};
use build::Build;

const RELEASES: &str = "releases";

pub(crate) fn check() -> Result<()> {
    let build = Build::of_workspace()?;
    let mut releases = folders::entries(&root().join(RELEASES))?;
    releases.retain(|entry| entry.is_dir());
    ensure!(!releases.is_empty(), "no release is kept in {RELEASES}/");
    let (mut passed, mut failed) = (0, 0);
    for release in &releases {
        let mut record = |name: &str, outcome: Result<()>| match outcome {
            Ok(()) => passed += 1,
            Err(error) => {
                let release = release.strip_prefix(root()).unwrap_or(release);
                println!("{}, {name}: {error:#}", release.display());
                failed += 1;
            }
        };
        let desk = folders::scratch_copy(release)?;
        record("api.rs", build.run_program("api.rs", desk.path()));
        for run in runs::listed(release)? {
            record(&run.name, run.check(&build.program, desk.path()));
        }
    }
    println!("compatibility: {passed} passed, {failed} failed");
    ensure!(failed == 0, "a promise of an earlier release is broken");
    Ok(())
}

/// Writes the results of a new release's folder with that release's program.
pub(crate) fn keep(name: &str) -> Result<()> {
    let release = root().join(RELEASES).join(name);
    let results = release.join(runs::KEPT);
    ensure!(
        !results.exists(),
        "{} is there already, and a release's results never change",
        results.display()
    );
    let (program, desk) = (Program::build()?, folders::scratch_copy(&release)?);
    for run in runs::listed(&release)? {
        run.keep(&program, desk.path()).context(run.name)?;
    }
    folders::copy(&desk.path().join(runs::KEPT), &results)
}

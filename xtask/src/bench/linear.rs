//! The linear solver: its time beside PETSc's, its use of the memory bus, and its iterations.

use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::json;

use super::measure::{in_turn, repeat};
use super::setup::{Bench, FLOOR, MILLION};
use super::table::Target::{AtMost, ForTheRecord};
use super::{machine, peers, table};
use crate::program::run;

/// An estimate of the bytes that one iteration reads and writes, for each unknown.
///
/// Conjugate gradients make four passes: r·z (16), the new direction (24), the product (7 entries
/// of 12, and 28 for the row's start, sum and vectors) and the update (56).
///
/// A multigrid row with m couplings is passed three times, forward, for the residual and backward,
/// at 6m + 11 each. Its weights are read twice (24), and its vectors cost 88. The finest level has
/// m = 6. The coarser ones are taken to have a third as many rows in all, with m = 16.
const BYTES_PER_UNKNOWN: f64 = {
    const fn level(couplings: f64) -> f64 {
        3.0 * (6.0 * couplings + 11.0) + 24.0 + 88.0
    }
    (16.0 + 24.0 + 7.0 * 12.0 + 28.0 + 56.0) + level(6.0) + level(16.0) / 3.0
};

/// A block of gravel under the floor, and a tongue of it that reaches the upstream bed.
const CONTRAST: [&str; 2] = [
    r#"materials.gravel={"k": 1e8}"#,
    r#"regions=[
        {"material": "soil", "polygon": [[-60, -10], [60, -10], [60, 0], [-60, 0]]},
        {"material": "gravel", "polygon": [[-15, -7], [25, -8], [20, -3], [-12, -2]]},
        {"material": "gravel", "polygon": [[-50, 0], [-40, -6], [-20, -6], [-45, 0]]}]"#,
];
/// Elements at the toe a hundred times smaller than those of a million uniform nodes.
const GRADED: &str = r#"regions=[
    {"material": "soil", "polygon": [[-60, -10], [60, -10], [60, 0], [-60, 0]]},
    {"material": "soil", "polygon": [[9.95, -0.05], [10.05, -0.05], [10.05, 0], [9.95, 0]], "size": 0.000372}]"#;
const ANISOTROPY: &str = r#"materials.soil={"k": [100, 1], "angle": 30}"#;

pub(super) fn solve(bench: &Bench) -> Result<()> {
    let folder = bench.scratch.path();
    repeat(1, imported(bench, &[], "matrix,csv")?)?;
    run(bench.peers.python("matrix_arrays.py").arg(folder))?;
    let commands = [
        imported(bench, &[], "none")?,
        peers::petsc(folder, "gamg")?,
        peers::petsc(folder, "hypre")?,
    ];
    let [ours, gamg, hypre] = in_turn(bench.repeats, commands)?;
    let (seconds, iterations) = (ours.get("/seconds/solve")?, ours.get("/iterations")?);
    let unknowns = ours.get("/mesh/unknowns")?;
    table::figure("unknowns", unknowns, ForTheRecord);
    table::figure("our iterations", iterations, AtMost(25.0));
    let mut fastest = f64::INFINITY;
    for (name, petsc) in [("GAMG", gamg), ("hypre", hypre)] {
        let (other, difference) = (petsc.get("/seconds")?, petsc.get("/difference")?);
        let name = format!(
            "PETSc with {name} ({} iterations)",
            petsc.get("/iterations")?
        );
        table::cost(&name, seconds, other, ForTheRecord);
        table::figure("largest difference in head, m", difference, AtMost(1e-6));
        ensure!(difference <= 1e-6, "the heads of {name} differ from ours");
        fastest = fastest.min(other);
    }
    table::cost("the faster of the two", seconds, fastest, AtMost(0.33));

    // The time includes the set-up and the bytes do not, so the iterations alone do better.
    let (used, available) = (
        BYTES_PER_UNKNOWN * unknowns * iterations / seconds,
        machine::bandwidth(),
    );
    table::figure(
        "memory bandwidth of a triad, GB/s",
        available / 1e9,
        ForTheRecord,
    );
    table::figure(
        "estimated bytes an iteration and unknown",
        BYTES_PER_UNKNOWN,
        ForTheRecord,
    );
    table::figure(
        "share of the bandwidth, set-up time included, %",
        100.0 * used / available,
        ForTheRecord,
    );
    Ok(())
}

pub(super) fn iterations(bench: &Bench) -> Result<()> {
    let floor = |nodes, changes: &[&str]| bench.floor(nodes, changes, "none");
    for (name, command, most) in [
        ("uniform", floor(MILLION / 100, &[]), 25.0),
        ("uniform", floor(MILLION / 10, &[]), 25.0),
        ("uniform", floor(MILLION, &[]), 25.0),
        ("contrast of 1e8", floor(MILLION, &CONTRAST), 60.0),
        // Our own mesher would stretch the mesh, and so take the anisotropy away.
        (
            "100:1 anisotropy at 30°, imported mesh",
            imported(bench, &[ANISOTROPY], "none")?,
            60.0,
        ),
        ("graded mesh", floor(MILLION / 2, &[GRADED]), 60.0),
        (
            "quadratic elements",
            floor(MILLION / 4, &["mesh.order=2"]),
            60.0,
        ),
    ] {
        let runs = repeat(1, command)?.converged(name)?;
        let measure = format!("{name}, {} unknowns", runs.get("/mesh/unknowns")?);
        table::figure(&measure, runs.get("/iterations")?, AtMost(most));
    }
    Ok(())
}

/// Solves the floor on Triangle's million nodes, with nodes and cells in random order.
fn imported(bench: &Bench, changes: &[&str], write: &str) -> Result<Command> {
    let mesh = format!(
        "mesh={}",
        json!({"file": bench.mesh_file(MILLION, "shuffled")?})
    );
    Ok(bench.solve(FLOOR, &[&[mesh.as_str()], changes].concat(), write))
}

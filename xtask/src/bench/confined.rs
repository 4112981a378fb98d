//! The flat floor on our own mesh: the whole process, its assembly, and ten times the size.

use std::process::Command;

use anyhow::Result;

use super::measure::{Runs, in_turn, repeat, with_peak_bytes};
use super::setup::{Bench, DEFAULT_RESULTS, MILLION};
use super::table::Target::{AtLeast, AtMost, ForTheRecord};
use super::table::{self, Target};

pub(super) fn whole(bench: &Bench) -> Result<()> {
    let [ours, written, skfem] = in_turn(
        bench.repeats,
        [
            bench.floor(MILLION, &[], "none"),
            bench.floor(MILLION, &[], DEFAULT_RESULTS),
            peer(bench, "floor_skfem.py"),
        ],
    )?;
    table::figure("our nodes", ours.get("/mesh/nodes")?, ForTheRecord);
    table::figure("Triangle's nodes", skfem.get("/nodes")?, ForTheRecord);
    table::cost(
        "default results against none",
        written.seconds(),
        ours.seconds(),
        AtMost(3.0),
    );
    let drawing = std::fs::metadata(bench.scratch.path().join("flownet.svg"))?;
    table::figure(
        "size of the SVG, MB",
        drawing.len() as f64 / 1e6,
        AtMost(3.0),
    );

    // The meshes differ, and the error of each is first order in its element size.
    let allowed = 2e-3 * (bench.shrink as f64).sqrt();
    let compare = |name: &str, peer: Runs, target: Target| {
        table::speedup(name, ours.seconds(), peer.seconds(), target);
        table::agreement(
            "discharge",
            ours.get("/discharge")?,
            peer.get("/discharge")?,
            allowed,
        )
    };
    compare("Triangle + scikit-fem + PyAMG", skfem, AtLeast(15.0))?;
    for (name, script) in [
        ("Triangle + NGSolve", "floor_ngsolve.py"),
        ("Triangle + XSLOPE", "floor_xslope.py"),
    ] {
        compare(name, repeat(1, peer(bench, script))?, ForTheRecord)?;
    }
    Ok(())
}

pub(super) fn assembly(bench: &Bench) -> Result<()> {
    let [two, mut one] = [(); 2].map(|()| bench.floor(MILLION, &[], "none"));
    one.args(["--threads", "1"]);
    let mut ngsolve = peer(bench, "floor_ngsolve.py");
    ngsolve.arg("assemble");
    let [two, one, ngsolve] = in_turn(bench.repeats, [two, one, ngsolve])?;
    let ours = two.get("/seconds/assemble")?;
    table::speedup("NGSolve", ours, ngsolve.get("/seconds")?, AtLeast(15.0));
    table::speedup(
        "two threads against one",
        ours,
        one.get("/seconds/assemble")?,
        AtLeast(1.6),
    );
    Ok(())
}

pub(super) fn scale(bench: &Bench) -> Result<()> {
    let small = repeat(bench.repeats, bench.floor(MILLION, &[], "none"))?;
    let (large, peak) = with_peak_bytes(&bench.floor(10 * MILLION, &[], "none"))?;
    let nodes = large.get("/mesh/nodes")?;
    table::figure("nodes", nodes, ForTheRecord);
    table::cost(
        "ten times the nodes",
        large.seconds(),
        small.seconds(),
        AtMost(13.0),
    );
    table::figure("iterations", large.get("/iterations")?, AtMost(25.0));
    table::figure("peak memory, bytes a node", peak / nodes, AtMost(500.0));
    table::agreement(
        "discharge",
        large.get("/discharge")?,
        small.get("/discharge")?,
        1e-3,
    )
}

fn peer(bench: &Bench, script: &str) -> Command {
    let mut command = bench.peers.python(script);
    command.arg((MILLION / bench.shrink).to_string());
    command
}

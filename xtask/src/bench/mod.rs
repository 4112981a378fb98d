//! Timing the program beside its peers.

mod cases;
mod confined;
mod linear;
mod machine;
mod measure;
mod peers;
mod read;
mod table;
mod unconfined;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use tempfile::TempDir;

use crate::program::{Program, root};
use peers::Peers;

type Part = fn(&Bench) -> Result<()>;

const PARTS: [(&str, Part); 8] = [
    ("whole", confined::whole),
    ("solve", linear::solve),
    ("assembly", confined::assembly),
    ("iterations", linear::iterations),
    ("scale", confined::scale),
    ("unconfined", unconfined::run),
    ("cases", cases::run),
    ("read", read::run),
];

/// The option that only tries the benchmark out, with small meshes and no repeats.
const QUICK: &str = "--quick";
const MILLION: usize = 1_000_000;
const FLOOR: &str = "xtask/peers/million_nodes.json";
/// The element size that gives `FLOOR` a million nodes.
const FLOOR_SIZE: f64 = 0.0372;
/// The value of `--write` that a user gets by default.
const DEFAULT_RESULTS: &str = "json,vtk,svg,html";

/// Runs the named parts, or all. A missed target is only printed; answers that differ are an error.
pub(crate) fn run(arguments: &[&str]) -> Result<()> {
    let known = PARTS.map(|(name, _)| name);
    let names: Vec<_> = arguments.iter().filter(|&&name| name != QUICK).collect();
    ensure!(
        names.iter().all(|name| known.contains(name)),
        "cargo xtask bench [{QUICK}] [NAME...], where the names are {}",
        known.join(", ")
    );
    let bench = Bench::new(arguments.contains(&QUICK))?;
    println!("{}", machine::describe());
    if bench.shrink > 1 {
        println!(
            "\nA quick run, with 1/{} of the nodes. The targets are for full size.",
            bench.shrink
        );
    }
    let mut failed = Vec::new();
    for (name, part) in PARTS {
        if names.is_empty() || names.contains(&&name) {
            table::start(name);
            let start = Instant::now();
            if let Err(error) = part(&bench) {
                eprintln!("error: {error:#}");
                failed.push(name);
            }
            eprintln!("{name} took {:.0} s", start.elapsed().as_secs_f64());
        }
    }
    ensure!(failed.is_empty(), "failed: {}", failed.join(", "));
    Ok(())
}

/// What every part needs.
struct Bench {
    program: Program,
    peers: Peers,
    scratch: TempDir,
    /// Divides the number of nodes of every large mesh.
    shrink: usize,
    repeats: usize,
}

impl Bench {
    fn new(is_quick: bool) -> Result<Self> {
        let (shrink, repeats) = if is_quick { (50, 1) } else { (1, 3) };
        Ok(Self {
            program: Program::build()?,
            peers: Peers::install()?,
            scratch: tempfile::tempdir()?,
            shrink,
            repeats,
        })
    }

    fn phreatic(&self, task: &str, file: impl AsRef<Path>) -> Command {
        let mut command = self.program.command();
        // Unlike `--threads`, this leaves a part free to ask for another number.
        command.env("RAYON_NUM_THREADS", "2");
        command.args([task, "--quiet"]).arg(root().join(file));
        command
    }

    /// Solves a model with these `PATH=VALUE` changes, and writes these results to `self.scratch`.
    fn solve(&self, model: impl AsRef<Path>, changes: &[&str], write: &str) -> Command {
        let mut command = self.phreatic("solve", model);
        command.args(["--json", "--timings", "--write", write]);
        command.arg("--out").arg(self.scratch.path());
        command.args(changes.iter().flat_map(|change| ["--set", change]));
        command
    }

    /// The change that sets this element size, or a larger one in a quick run.
    fn size(&self, size: f64) -> String {
        format!("mesh.size={}", size * (self.shrink as f64).sqrt())
    }

    /// Solves the floor on our own mesh with about this many nodes.
    fn floor(&self, nodes: usize, changes: &[&str], write: &str) -> Command {
        let size = self.size(FLOOR_SIZE * (MILLION as f64 / nodes as f64).sqrt());
        self.solve(FLOOR, &[&[size.as_str()], changes].concat(), write)
    }

    /// One of the Gmsh files of the floor that floor_meshes.py makes.
    fn mesh_file(&self, nodes: usize, name: &str) -> Result<PathBuf> {
        let folder = self.peers.meshes(nodes / self.shrink)?;
        Ok(folder.join(format!("{name}.msh")))
    }
}

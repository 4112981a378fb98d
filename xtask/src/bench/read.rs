//! Reading Gmsh files: the whole of `phreatic info` against meshio's read alone.

use anyhow::{Result, ensure};

use super::measure::{in_turn, repeat};
use super::setup::{Bench, MILLION};
use super::table;
use super::table::Target::{AtLeast, AtMost};

pub(super) fn run(bench: &Bench) -> Result<()> {
    for format in ["2.2 text", "2.2 binary", "4.1 text", "4.1 binary"] {
        let files = [
            bench.mesh_file(MILLION, format)?,
            bench.mesh_file(MILLION / 10, format)?,
        ];
        let commands = files.each_ref().map(|file| {
            let mut info = bench.phreatic("info", file);
            info.arg("--json");
            info
        });
        let [large, small] = in_turn(bench.repeats, commands)?;
        let mut meshio = bench.peers.python("read_meshio.py");
        meshio.arg(&files[0]);
        // meshio needs many seconds for each of the other formats.
        let meshio = repeat(
            if format == "4.1 binary" {
                bench.repeats
            } else {
                1
            },
            meshio,
        )?;
        for count in ["/nodes", "/cells"] {
            ensure!(
                large.get(count)? == meshio.get(count)?,
                "{format}: meshio counts other {count}"
            );
        }
        let measure = format!("meshio, {format}, {} nodes", large.get("/nodes")?);
        table::speedup(
            &measure,
            large.seconds(),
            meshio.get("/seconds")?,
            AtLeast(3.0),
        );
        table::cost(
            "ten times the nodes",
            large.seconds(),
            small.seconds(),
            AtMost(13.0),
        );
    }
    Ok(())
}

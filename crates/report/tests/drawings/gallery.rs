//! Sample output to look at: `cargo test -p phreatic-report -- --ignored`.
//!
//! Its heads are exact, so the browser test passes on it with a tolerance of 5e-5.

use std::{fs, io, path::Path};

use phreatic_report::*;

use crate::scenes::*;

#[test]
#[ignore = "writes samples to the target folder's tmp/gallery"]
fn write_gallery() -> io::Result<()> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("gallery");
    fs::create_dir_all(&folder)?;
    let (pile, report) = (sheet_pile(400), pile_report(270));
    let drawings = [
        ("pile", flow_net_svg(&pile)),
        ("floor", flow_net_svg(&floor())),
        ("dam", flow_net_svg(&kozeny_dam())),
        ("well", flow_net_svg(&well_by_river())),
        ("mesh", mesh_svg(&pile, &pile_field(150).mesh)),
    ];
    for (name, svg) in drawings {
        fs::write(folder.join(name).with_extension("png"), png_from_svg(&svg)?)?;
        fs::write(folder.join(name).with_extension("svg"), svg)?;
    }
    let probes =
        pile_probes().map(|(probe, head)| (probe.name, serde_json::json!({ "head": head })));
    let summary = serde_json::json!({ "probes": serde_json::Map::from_iter(probes) });
    fs::write(folder.join("summary.json"), summary.to_string())?;
    fs::write(folder.join("report.html"), report_html(&pile, &report)?)
}

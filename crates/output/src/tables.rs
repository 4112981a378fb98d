//! Tables for spreadsheets and slope-stability programs.

use std::io::{self, Write};

use phreatic_report::{Cell, Scene, Table};

use crate::fields::nodal_fields;
use phreatic_analysis::Run;

pub(crate) fn nodes(out: impl Write, run: &Run, stream: Option<&[f64]>) -> io::Result<()> {
    let (space, fields) = (&run.field.space, nodal_fields(run));
    let columns: Vec<(&str, &[f64])> = fields
        .iter()
        .map(|(name, values)| (*name, &values[..]))
        .chain(stream.map(|stream| ("stream_function", stream)))
        .collect();
    let mut table = Table::new(
        out,
        ["x", "y"]
            .into_iter()
            .chain(columns.iter().map(|column| column.0)),
    )?;
    for node in 0..space.node_count() {
        table.row(
            run.field
                .problem
                .world(space.position(node))
                .into_iter()
                .chain(columns.iter().map(|column| column.1[node])),
        )?;
    }
    table.flush()
}

pub(crate) fn phreatic_line(out: impl Write, scene: &Scene) -> io::Result<()> {
    let mut table = Table::new(out, ["x", "y", "line"])?;
    for (number, line) in (1..).zip(&scene.phreatic_lines) {
        line.iter()
            .try_for_each(|&[x, y]| table.row([x, y, f64::from(number)]))?;
    }
    table.flush()
}

pub(crate) fn uplift(out: impl Write, scene: &Scene) -> io::Result<()> {
    let mut table = Table::new(out, ["name", "distance", "x", "y", "pore_pressure"])?;
    for uplift in &scene.uplifts {
        let (mut distance, mut last) = (0.0, None::<[f64; 3]>);
        for sample in &uplift.samples {
            let [x, y] = sample.at;
            distance += last.map_or(0.0, |last| (x - last[0]).hypot(y - last[1]));
            if last.replace([x, y, sample.pressure]) != Some([x, y, sample.pressure]) {
                table.row(
                    std::iter::once(Cell::Text(&uplift.name))
                        .chain([distance, x, y, sample.pressure].map(Cell::Number)),
                )?;
            }
        }
    }
    table.flush()
}

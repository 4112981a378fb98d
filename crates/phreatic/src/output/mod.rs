//! The result files.

mod answers;
mod fields;
mod flow_lines;
mod frame;
mod net;
mod page;
mod scene;
mod staging;
mod tables;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use phreatic_report::{flow_net_svg, png_from_svg, report_html};
use rayon::prelude::*;

pub(crate) use answers::answers;
pub(crate) use fields::grid_of;
pub(crate) use page::triangles_of;
pub(crate) use scene::bare_scene;
pub(crate) use staging::Staging;
pub use staging::discard_unfinished;

use crate::flow::linear_system;
use crate::{Error, Solution, Summary};

/// A kind of result file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// `summary.json`.
    Json,
    /// `field.vtu` and `flownet.vtp`, for ParaView.
    Vtk,
    /// `flownet.svg`.
    Svg,
    /// `flownet.png`.
    Png,
    /// `report.html`.
    Html,
    /// `nodes.csv`, and `phreatic_line.csv` and `uplift.csv` where they apply.
    Csv,
    /// `matrix.mtx` and `rhs.mtx`. Only confined flow in a section is one linear system.
    Matrix,
}

/// What [`Solution::write`] wrote.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Written {
    /// The files.
    pub files: Vec<PathBuf>,
    /// The summary as written: with timings, it has the time that writing took.
    pub summary: Summary,
}

pub(crate) fn write(
    solution: &Solution,
    folder: &Path,
    outputs: &[Output],
) -> Result<Written, Error> {
    let (start, mut summary) = (Instant::now(), solution.summary().clone());
    if outputs.is_empty() {
        return Ok(Written {
            files: Vec::new(),
            summary,
        });
    }
    let staging = Staging::new(folder)?;
    let mut drawn: Vec<Output> = [
        Output::Vtk,
        Output::Html,
        Output::Svg,
        Output::Png,
        Output::Csv,
    ]
    .into();
    drawn.retain(|output| outputs.contains(output));
    if !drawn.is_empty() {
        let drawing = Drawing::of(solution);
        drawn
            .par_iter()
            .map(|&output| drawing.write(&staging, output))
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<(), _>>()?;
    }
    if outputs.contains(&Output::Matrix) {
        match linear_system(&solution.problem, &solution.run.field) {
            Some(system) => {
                staging.write("matrix.mtx", |out| system.write_matrix(out))?;
                staging.write("rhs.mtx", |out| system.write_rhs(out))?;
            }
            None => summary.warnings.push(
                "No matrix is written: only confined flow in a section is one linear system."
                    .into(),
            ),
        }
    }
    if let Some(seconds) = &mut summary.seconds {
        seconds.write = start.elapsed().as_secs_f64();
    }
    if outputs.contains(&Output::Json) {
        staging.write("summary.json", |out| {
            out.write_all(summary.to_json().as_bytes())
        })?;
    }
    Ok(Written {
        files: staging.publish()?,
        summary,
    })
}

/// A solution with its flow net.
struct Drawing<'a> {
    solution: &'a Solution,
    scene: phreatic_report::Scene,
    /// The stream function at each node, where there is one.
    stream: Option<Vec<f64>>,
}

impl<'a> Drawing<'a> {
    fn of(solution: &'a Solution) -> Self {
        let mut scene = scene::solved_scene(solution);
        let stream = net::draw(solution, &mut scene);
        Self {
            solution,
            scene,
            stream,
        }
    }

    fn write(&self, staging: &Staging, output: Output) -> Result<(), Error> {
        let Self {
            solution,
            scene,
            stream,
        } = self;
        match output {
            Output::Vtk => {
                staging.write("flownet.vtp", |out| fields::write_net(out, solution, scene))?;
                staging.write("field.vtu", |out| {
                    fields::write_field(out, solution, stream.clone())
                })
            }
            Output::Svg => staging.write("flownet.svg", |out| {
                out.write_all(flow_net_svg(scene).as_bytes())
            }),
            Output::Png => staging.write("flownet.png", |out| {
                out.write_all(&png_from_svg(&flow_net_svg(scene))?)
            }),
            Output::Html => staging.write("report.html", |out| {
                out.write_all(report_html(scene, &page::report(solution))?.as_bytes())
            }),
            Output::Csv => tables::write(staging, solution, scene, stream.as_deref()),
            Output::Json | Output::Matrix => Ok(()),
        }
    }
}

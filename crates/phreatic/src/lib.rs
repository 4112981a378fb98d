//! A finite-element solver for steady seepage, which states the error of its answers.
//!
//! A [`Model`] is read from a model file or built in code. Solving it refines the mesh until the
//! model's accuracy is met, and gives a [`Solution`] with its [`Summary`] of answers.
//!
//! ```
//! use phreatic::Model;
//!
//! // A sheet pile driven halfway through 10 m of sand, with 6 m of water on one side.
//! let model = Model::builder()
//!     .material("sand", 1e-5)
//!     .region("sand", &[[-100.0, -10.0], [100.0, -10.0], [100.0, 0.0], [-100.0, 0.0]])
//!     .wall("pile", &[[0.0, 0.0], [0.0, -5.0]])
//!     .head("upstream", 6.0, &[[-100.0, 0.0], [0.0, 0.0]])
//!     .head("downstream", 0.0, &[[0.0, 0.0], [100.0, 0.0]])
//!     .build()?;
//! let solution = model.solve()?;
//!
//! let summary = solution.summary();
//! let [lower, upper] = summary.discharge_bounds.expect("the flow runs between two heads");
//! assert!(summary.converged && lower < 3e-5 && 3e-5 < upper);
//! # Ok::<(), phreatic::Error>(())
//! ```
//!
//! [`Solution::write`] writes the flow net, the report and the files for ParaView.

mod adapt;
mod builder;
mod clock;
mod error;
mod flow;
mod info;
mod meshed;
mod meshing;
mod model;
mod output;
mod problem;
mod results;
mod solution;
mod summary;

pub use builder::ModelBuilder;
pub use clock::{Progress, Seconds, Stage};
pub use error::{Error, ErrorKind};
pub use info::{FileInfo, GroupInfo};
pub use meshed::{MeshQuality, Meshed};
pub use model::{Model, Options, schema};
pub use output::{Output, Written, discard_unfinished};
pub use solution::{Comparison, Solution};
pub use summary::{
    BoundaryResult, Budget, Exchange, ExitResult, MeshSize, ParticleResult, ProbeResult,
    SectionResult, Summary, Units, UpliftResult, WellResult,
};

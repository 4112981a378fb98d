//! A finite-element solver for steady seepage that states its error.

mod adapt;
mod clock;
mod error;
mod flow;
mod meshed;
mod meshing;
mod model;
mod output;
mod problem;
mod results;
mod solution;
mod summary;

pub use clock::{Progress, Seconds, Stage};
pub use error::{Error, ErrorKind};
pub use meshed::{MeshQuality, Meshed};
pub use model::{Model, Options};
pub use output::{Output, Written, discard_unfinished};
pub use solution::{Comparison, Solution};
pub use summary::{
    BoundaryResult, Budget, Exchange, ExitResult, MeshSize, ParticleResult, ProbeResult,
    SectionResult, Summary, Units, UpliftResult, WellResult,
};

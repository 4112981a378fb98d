//! Where the time goes, and telling a caller how far the work has come.

use std::sync::Mutex;
use std::time::Instant;

use serde::Serialize;

pub(crate) struct Clock<'a> {
    seconds: Mutex<Seconds>,
    listener: Option<&'a (dyn Fn(&Progress) + Sync)>,
}

impl<'a> Clock<'a> {
    pub(crate) fn new(listener: Option<&'a (dyn Fn(&Progress) + Sync)>) -> Self {
        Self {
            seconds: Mutex::default(),
            listener,
        }
    }

    /// Does a piece of work on a system of this size, and counts its time toward a stage.
    pub(crate) fn time<T>(&self, stage: Stage, unknowns: usize, work: impl FnOnce() -> T) -> T {
        if let Some(listener) = self.listener {
            listener(&Progress { stage, unknowns });
        }
        let start = Instant::now();
        let result = work();
        if let Ok(mut seconds) = self.seconds.lock() {
            *seconds.of(stage) += start.elapsed().as_secs_f64();
        }
        result
    }

    pub(crate) fn seconds(&self) -> Seconds {
        self.seconds
            .lock()
            .map(|seconds| *seconds)
            .unwrap_or_default()
    }
}

/// A part of the work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Reading and checking the model and the files that it names.
    Read,
    /// Making and refining meshes.
    Mesh,
    /// Building the equations.
    Assemble,
    /// Solving them.
    Solve,
    /// Working out flows, errors and requested values.
    Post,
}

/// What a solve is about to do.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// The part of the work. Adaptive refinement goes through them again and again.
    pub stage: Stage,
    /// The size of the system at hand, or 0 before there is one.
    pub unknowns: usize,
}

/// The seconds spent on each part of the work.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// See [`Stage::Read`].
    pub read: f64,
    /// See [`Stage::Mesh`].
    pub mesh: f64,
    /// See [`Stage::Assemble`].
    pub assemble: f64,
    /// See [`Stage::Solve`].
    pub solve: f64,
    /// See [`Stage::Post`].
    pub post: f64,
    /// Drawing the flow net and writing the files.
    pub write: f64,
}

impl Seconds {
    fn of(&mut self, stage: Stage) -> &mut f64 {
        match stage {
            Stage::Read => &mut self.read,
            Stage::Mesh => &mut self.mesh,
            Stage::Assemble => &mut self.assemble,
            Stage::Solve => &mut self.solve,
            Stage::Post => &mut self.post,
        }
    }
}

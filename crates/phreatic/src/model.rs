use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use phreatic_import::{Format, Seep2d};
use phreatic_mesh::Mesh;
use phreatic_model::Document;

use crate::clock::Clock;
use crate::error::OrBadInput;
use crate::flow::Solver;
use crate::meshing::first_mesh;
use crate::problem::{Problem, document_of};
use crate::{Error, Meshed, ModelBuilder, Progress, Solution, Stage, adapt};

/// A dam, levee, weir or aquifer, as a model file describes it.
///
/// It is checked when it is solved, so it may be incomplete while it is being changed.
#[derive(Debug, Clone)]
pub struct Model {
    document: Document,
    seep2d: Option<Arc<Seep2d>>,
}

/// How to solve. Work runs on the current [rayon](https://docs.rs/rayon) pool.
#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    timings: bool,
    listener: Option<&'a (dyn Fn(&Progress) + Sync)>,
}

impl<'a> Options<'a> {
    /// Adds [`seconds`](crate::Summary::seconds) to the summary.
    pub fn timings(self, timings: bool) -> Self {
        Self { timings, ..self }
    }

    /// Calls `listener` as each piece of the work starts.
    pub fn progress(self, listener: &'a (dyn Fn(&Progress) + Sync)) -> Self {
        Self {
            listener: Some(listener),
            ..self
        }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("timings", &self.timings)
            .finish_non_exhaustive()
    }
}

impl Model {
    /// Reads a model file, or a SEEP2D `.s2d` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if Format::of(path) == Some(Format::Seep2d) {
            let file = phreatic_import::read_seep2d(path).or_bad_input()?;
            return Ok(Self {
                document: document_of(&file, path)
                    .map_err(|error| error.after(&file.mesh.warnings))?,
                seep2d: Some(Arc::new(file)),
            });
        }
        Ok(Self {
            document: Document::open(path).or_bad_input()?,
            seep2d: None,
        })
    }

    /// Reads the text of a model file. Its paths are relative to the current folder.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self {
            document: Document::parse(text, "model", "").or_bad_input()?,
            seep2d: None,
        })
    }

    /// Starts a model in code.
    pub fn builder() -> ModelBuilder {
        ModelBuilder::new()
    }

    pub(crate) fn from_value(value: serde_json::Value) -> Result<Self, Error> {
        Ok(Self {
            document: Document::from_value(value, "model", "").or_bad_input()?,
            seep2d: None,
        })
    }

    /// Changes or adds the value at a path such as `walls.pile.line.1.1`.
    ///
    /// The value is JSON, or else plain text such as `5 ft/day`. `null` removes the item.
    pub fn set(&mut self, path: &str, value: impl fmt::Display) -> Result<(), Error> {
        let outcome = self.document.set(path, &value.to_string());
        outcome
            .or_bad_input()
            .map_err(|error| error.after(self.file_warnings()))
    }

    /// A SEEP2D file is read when the model is opened, and other files when it is solved.
    fn file_warnings(&self) -> &[String] {
        self.seep2d.as_ref().map_or(&[], |file| &file.mesh.warnings)
    }

    /// The model as the text of a model file, with all changes and without comments.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.document.to_value())
    }

    /// The summary paths that the model's `expect` has values for.
    pub fn expectations(&self) -> Result<Vec<String>, Error> {
        Ok(self
            .document
            .model()
            .or_bad_input()
            .map_err(|error| error.after(self.file_warnings()))?
            .expect
            .into_iter()
            .map(|expectation| expectation.path)
            .collect())
    }

    /// The mesh files and drawings that its results depend on. An invalid model has none.
    pub fn named_files(&self) -> Vec<PathBuf> {
        let named = self
            .document
            .model()
            .into_iter()
            .flat_map(|model| [model.mesh.file, model.drawing.map(|drawing| drawing.file)])
            .flatten();
        let with_partner = |path: PathBuf| {
            if Format::of(&path) == Some(Format::Triangle) {
                ["node", "ele"]
                    .map(|ending| path.with_extension(ending))
                    .into()
            } else {
                vec![path]
            }
        };
        named.flat_map(with_partner).collect()
    }

    /// Solves to the model's accuracy.
    ///
    /// A run that falls short is no error: see [`converged`](crate::Summary::converged).
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_with(Options::default())
    }

    /// As [`Model::solve`], with timings or progress.
    pub fn solve_with(&self, options: Options) -> Result<Solution, Error> {
        let clock = Clock::new(options.listener);
        let (problem, mesh) = self.prepare(&clock)?;
        let run = adapt::run(
            &Solver {
                problem: &problem,
                clock: &clock,
                order: problem.order(),
            },
            mesh,
        )
        .map_err(|error| error.after(&problem.warnings))?;
        Ok(Solution::new(
            problem,
            run,
            options.timings.then(|| clock.seconds()),
        ))
    }

    /// Makes the mesh that the model gives, or that adaptive refinement would start from.
    pub fn mesh(&self) -> Result<Meshed, Error> {
        let (problem, mesh) = self.prepare(&Clock::new(None))?;
        Ok(Meshed::new(problem, mesh))
    }

    fn prepare(&self, clock: &Clock) -> Result<(Problem, Mesh), Error> {
        let (problem, mesh) = clock.time(Stage::Read, 0, || {
            Problem::new(&self.document, self.seep2d.as_deref())
        })?;
        let mesh = clock
            .time(Stage::Mesh, 0, || first_mesh(&problem, mesh))
            .map_err(|error| error.after(&problem.warnings))?;
        Ok((problem, mesh))
    }
}

/// The JSON Schema of the model file, with descriptions that an editor can show.
pub fn schema() -> String {
    format!("{:#}\n", phreatic_model::schema())
}

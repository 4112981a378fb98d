//! What the user sees: answers on standard output, and progress, warnings and errors on standard error.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource};
use phreatic::ErrorKind;

use crate::status::Status;

/// A longer line of a model is not worth quoting.
const LONGEST_EXCERPT: usize = 200;

/// Why a command stopped.
#[derive(Debug)]
pub(crate) enum Failure {
    Model(phreatic::Error),
    Other { message: String, mend: String },
}

impl Failure {
    pub(crate) fn new(message: impl Into<String>, mend: impl Into<String>) -> Self {
        Self::Other {
            message: message.into(),
            mend: mend.into(),
        }
    }

    pub(crate) fn reading(path: &Path, cause: impl Display) -> Self {
        Self::new(
            format!("{}: cannot be read: {cause}", path.display()),
            "check the path",
        )
    }

    pub(crate) fn writing(path: &Path, cause: impl Display) -> Self {
        Self::new(
            format!("{}: cannot be written: {cause}", path.display()),
            "check the folder's permissions and free space",
        )
    }
}

impl From<phreatic::Error> for Failure {
    fn from(error: phreatic::Error) -> Self {
        Self::Model(error)
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Model(error) => error.fmt(f),
            Self::Other { message, mend } => write!(f, "{message}; {mend}"),
        }
    }
}

/// Replaces a file whole or not at all.
pub(crate) fn replace_file(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let replace = || {
        std::fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new()
            .prefix(".unfinished-")
            .make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(bytes)?;
        file.persist(path).map_err(|failure| failure.error)
    };
    replace()
        .map(drop)
        .map_err(|cause| Failure::writing(path, cause))
}

pub(crate) struct Terminal {
    is_quiet: bool,
}

impl Terminal {
    pub(crate) fn new(is_quiet: bool) -> Self {
        Self { is_quiet }
    }

    /// Prints what the command is for. A reader that has stopped reading is no failure.
    pub(crate) fn print(&self, text: impl Display) -> Result<Status, Failure> {
        let mut out = io::stdout().lock();
        match write!(out, "{text}").and_then(|()| out.flush()) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::writing(Path::new("standard output"), cause))
            }
            _ => Ok(Status::Done),
        }
    }

    /// Prints for people, unless they asked for quiet.
    pub(crate) fn tell(&self, text: impl Display) -> Result<Status, Failure> {
        self.print(if self.is_quiet {
            String::new()
        } else {
            harmless(&text.to_string())
        })
    }

    /// Says what is going on, on standard error.
    pub(crate) fn note(&self, text: impl Display) {
        if !self.is_quiet {
            to_stderr(format_args!("{text}\n"));
        }
    }

    /// Says how an input was understood. This shows even when quiet, since it may be a misreading.
    pub(crate) fn remark(&self, notes: impl IntoIterator<Item = impl Display>) {
        notes
            .into_iter()
            .for_each(|note| to_stderr(format_args!("note: {note}\n")));
    }

    pub(crate) fn warn(&self, warnings: impl IntoIterator<Item = impl Display>) {
        warnings
            .into_iter()
            .for_each(|warning| to_stderr(format_args!("warning: {warning}\n")));
    }

    /// Shows a failure, and gives the status that it calls for.
    pub(crate) fn fail(&self, failure: &Failure) -> Status {
        let Failure::Model(error) = failure else {
            to_stderr(format_args!("error: {failure}\n"));
            return Status::BadInput;
        };
        // Results are written after their warnings are shown.
        if error.kind() != ErrorKind::Output {
            self.warn(error.warnings());
        }
        to_stderr(format_args!(
            "error: {error:#}\n{}",
            excerpt(error).unwrap_or_default()
        ));
        if error.kind() == ErrorKind::Solver {
            Status::NotConverged
        } else {
            Status::BadInput
        }
    }

    /// A bar for a known number of steps, or else a spinner. It only shows on a terminal.
    pub(crate) fn progress(&self, steps: Option<usize>) -> ProgressBar {
        if self.is_quiet || !io::stderr().is_terminal() {
            return ProgressBar::hidden();
        }
        let template = if steps.is_some() {
            "{bar:30} {pos}/{len} {msg} ({eta} left)"
        } else {
            "{spinner} {msg} ({elapsed})"
        };
        let style = ProgressStyle::with_template(template)
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let bar = ProgressBar::new(steps.unwrap_or(0) as u64)
            .with_style(style)
            .with_finish(indicatif::ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(120));
        bar
    }
}

fn to_stderr(text: fmt::Arguments) {
    // There is nowhere left to report that standard error is closed.
    let _ = io::stderr().write_all(harmless(&text.to_string()).as_bytes());
}

/// Names come from files, and must not steer the terminal.
fn harmless(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', " ")
}

/// The lines of the model that an error points at.
fn excerpt(error: &phreatic::Error) -> Option<String> {
    let (text, span) = error.excerpt()?;
    let first_line = text[span.clone()].lines().next().unwrap_or_default();
    let mut shown = text.lines().skip(error.line()?.saturating_sub(2)).take(3);
    if shown.any(|line| line.len() > LONGEST_EXCERPT) {
        return None;
    }
    let diagnostic = MietteDiagnostic::new("").with_label(LabeledSpan::underline(
        span.start..span.start + first_line.len(),
    ));
    let report = miette::Report::new(diagnostic)
        .with_source_code(NamedSource::new(error.file(), text.to_owned()));
    let mut drawn = String::new();
    GraphicalReportHandler::new_themed(GraphicalTheme::unicode_nocolor())
        .with_context_lines(1)
        .render_report(&mut drawn, report.as_ref())
        .ok()?;
    // The message stands on a line of its own above, where it is not wrapped and can be searched for.
    Some(
        drawn
            .lines()
            .skip_while(|line| !line.contains('╭'))
            .flat_map(|line| [line, "\n"])
            .collect(),
    )
}

use std::ops::Range;
use std::path::Path;
use std::{fmt, io};

/// Why a model cannot be read, solved or written: where, what is wrong, and how to mend it.
///
/// It displays with its [warnings](Error::warnings), each on a further line. `{:#}` leaves them out.
#[derive(Clone, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    details: phreatic_model::Error,
    warnings: Vec<String>,
}

/// What sort of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The model, or a file that it names, is at fault.
    Input,
    /// A result cannot be written.
    Output,
    /// The equations could not be solved at all.
    Solver,
    /// The caller [cancelled](crate::Options::cancel) the run.
    Cancelled,
}

impl Error {
    pub(crate) fn writing(path: &Path, cause: &io::Error) -> Self {
        let mend = "check the folder's permissions and free space, or choose another folder";
        Self {
            kind: ErrorKind::Output,
            details: phreatic_model::Error::in_file(
                path,
                None,
                format!("cannot be written: {cause}"),
                mend,
            ),
            warnings: Vec::new(),
        }
    }

    /// Bad input. `From` would make the inner crates part of this crate's interface.
    pub(crate) fn input(error: impl Into<phreatic_site::Error>) -> Self {
        let phreatic_site::Error { details, warnings } = error.into();
        Self {
            kind: ErrorKind::Input,
            details,
            warnings,
        }
    }

    /// The failure of a run of this file, which had these warnings.
    pub(crate) fn running(
        error: phreatic_analysis::Error,
        file: &str,
        warnings: Vec<String>,
    ) -> Self {
        let in_file =
            |message: String, mend: &str| phreatic_model::Error::in_file(file, None, message, mend);
        let (kind, details) = match error {
            phreatic_analysis::Error::Input(error) => (ErrorKind::Input, error.details),
            phreatic_analysis::Error::Solver(cause) => {
                let mend = "look for conductivities or sizes that are many orders of magnitude from the rest";
                (
                    ErrorKind::Solver,
                    in_file(format!("the equations cannot be solved: {cause}"), mend),
                )
            }
            phreatic_analysis::Error::Cancelled => (
                ErrorKind::Cancelled,
                in_file("the run was cancelled".into(), ""),
            ),
        };
        Self {
            kind,
            details,
            warnings,
        }
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault.
    pub fn file(&self) -> &str {
        self.details.file()
    }

    /// The item at fault, such as `materials.sand.k`.
    pub fn item(&self) -> Option<&str> {
        self.details.item()
    }

    /// The line at fault, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.details.line()
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        self.details.message()
    }

    /// What to do about it.
    pub fn mend(&self) -> Option<&str> {
        self.details.mend()
    }

    /// What was found doubtful in the model and its files before the failure. It is often the cause.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The text of the model file, and the bytes of it that are at fault.
    pub fn excerpt(&self) -> Option<(&str, Range<usize>)> {
        self.details.source_text().zip(self.details.span())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.details.fmt(f)?;
        let shown = if f.alternate() { &[] } else { self.warnings() };
        shown
            .iter()
            .try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl std::error::Error for Error {}

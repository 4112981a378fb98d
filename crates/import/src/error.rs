//! The one error type of every reader.

use std::fmt;
use std::path::{Path, PathBuf};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be read: where, what is wrong, and how to mend it.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    path: PathBuf,
    line: Option<usize>,
    message: String,
    mend: String,
}

impl Error {
    /// The file at fault.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The line at fault, counting from 1. Binary data has none.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What the user can do about it.
    pub fn mend(&self) -> &str {
        &self.0.mend
    }

    #[cold]
    pub(crate) fn new(message: impl Into<String>, mend: impl Into<String>) -> Self {
        Self(Box::new(Details {
            path: PathBuf::new(),
            line: None,
            message: message.into(),
            mend: mend.into(),
        }))
    }

    /// A fault that no program writes on purpose.
    pub(crate) fn damaged(message: impl Into<String>) -> Self {
        Self::new(message, "save the file again from the program that made it")
    }

    pub(crate) fn cut_short(wanted: &str) -> Self {
        Self::new(
            format!("the file ends where {wanted} should be"),
            "it is cut short: copy or save it again",
        )
    }

    /// A last number with nothing after it may have lost digits.
    pub(crate) fn unterminated() -> Self {
        Self::new(
            "the file ends in the middle of a line, so its last number may be cut short",
            "copy or save it again, or add a line break at the end if it is whole",
        )
    }

    pub(crate) fn unexpected(wanted: &str, found: &str) -> Self {
        let message = format!("expected {wanted}, found {}", quote(found));
        if found.contains(',') && found.replace(',', ".").parse::<f64>().is_ok() {
            Self::new(message, "write a decimal point, not a decimal comma")
        } else {
            Self::new(message, "correct it, or save the file again")
        }
    }

    pub(crate) fn unreadable(cause: std::io::Error) -> Self {
        Self::new(
            format!("cannot read the file: {cause}"),
            "check its name, its folder and its permissions",
        )
    }

    /// Sets the line, unless a more exact one is known.
    pub(crate) fn at_line(mut self, line: impl Into<Option<usize>>) -> Self {
        self.0.line = self.0.line.or(line.into());
        self
    }

    /// Sets the file, unless one is known.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        if self.0.path.as_os_str().is_empty() {
            self.0.path = path.to_owned();
        }
        self
    }
}

/// Text from a file, made short and printable.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let start: String = text.chars().take(LONGEST).collect();
    let ellipsis = if start.len() < text.len() { "..." } else { "" };
    format!("{start:?}{ellipsis}")
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path().display())?;
        if let Some(line) = self.line() {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}; {}", self.message(), self.mend())
    }
}

impl std::error::Error for Error {}

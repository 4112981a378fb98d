/// Bad input, with what was found doubtful before it.
#[derive(Debug, Clone, PartialEq)]
pub struct Error {
    /// Where it is, what is wrong, and how to mend it.
    pub details: phreatic_model::Error,
    /// These are often the cause.
    pub warnings: Vec<String>,
}

impl Error {
    /// The same error, with the warnings that were given before it.
    #[must_use]
    pub fn after(self, warnings: &[String]) -> Self {
        Self {
            warnings: warnings.to_vec(),
            ..self
        }
    }
}

impl From<phreatic_model::Error> for Error {
    fn from(details: phreatic_model::Error) -> Self {
        Self {
            details,
            warnings: Vec::new(),
        }
    }
}

impl From<phreatic_import::Error> for Error {
    fn from(error: phreatic_import::Error) -> Self {
        phreatic_model::Error::in_file(error.path(), error.line(), error.message(), error.mend())
            .into()
    }
}

/// The arm that matching on another crate's open enum needs. The crates are released together.
pub fn unknown_variant(variant: impl std::fmt::Debug) -> ! {
    unreachable!("{variant:?} is not in this version of the model")
}

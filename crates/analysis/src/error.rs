/// Why a run gives no answer at all.
#[derive(Debug)]
#[expect(clippy::exhaustive_enums, reason = "the front must handle each")]
pub enum Error {
    /// The model is at fault.
    Input(phreatic_site::Error),
    /// The linear equations cannot be solved.
    Solver(phreatic_solve::Error),
    /// The caller stopped it.
    Cancelled,
}

impl From<phreatic_site::Error> for Error {
    fn from(error: phreatic_site::Error) -> Self {
        Self::Input(error)
    }
}

/// Why a table cannot be used.
#[derive(Debug, PartialEq)]
pub(super) struct Fault {
    pub(super) line: u64,
    pub(super) message: String,
    pub(super) mend: String,
}

impl Fault {
    pub(super) fn new(line: u64, message: impl Into<String>, mend: impl Into<String>) -> Self {
        Self {
            line,
            message: message.into(),
            mend: mend.into(),
        }
    }
}

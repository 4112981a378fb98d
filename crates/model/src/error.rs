//! Errors that name the file, the item and the mend.

use std::{fmt, ops::Range, sync::Arc};

/// Bad input: where it is, what is wrong, and how to mend it.
#[derive(Clone, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Default, PartialEq)]
struct Details {
    file: String,
    item: String,
    line: Option<usize>,
    column: Option<usize>,
    excerpt: Option<(Arc<str>, Range<usize>)>,
    message: String,
    mend: String,
}

impl Error {
    /// An error in any file, such as a mesh or a table. Lines count from 1, and `mend` may be empty.
    pub fn in_file(
        file: impl AsRef<std::path::Path>,
        line: Option<usize>,
        message: impl Into<String>,
        mend: impl Into<String>,
    ) -> Self {
        Self(Box::new(Details {
            file: file.as_ref().display().to_string(),
            line,
            message: message.into(),
            mend: mend.into(),
            ..Details::default()
        }))
    }

    pub(crate) fn about(mut self, item: impl Into<String>) -> Self {
        self.0.item = item.into();
        self
    }

    pub(crate) fn with_mend(mut self, mend: &str) -> Self {
        self.0.mend = mend.into();
        self
    }

    /// Marks only the first line of the span, since an item may run over thousands.
    pub(crate) fn pointing_at(mut self, text: &Arc<str>, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let end = text.ceil_char_boundary(span.end.max(start));
        let span = start
            ..text[start..end]
                .find('\n')
                .map_or(end, |newline| start + newline);
        let (line, column) = line_and_column(text, span.start);
        self.0.line = Some(line);
        self.0.column = Some(column);
        self.0.excerpt = Some((Arc::clone(text), span));
        self
    }

    /// The file's name, as it was given.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The path of the item in the model, such as `materials.sand.k`.
    pub fn item(&self) -> Option<&str> {
        Some(self.0.item.as_str()).filter(|item| !item.is_empty())
    }

    /// The line, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The column in characters, counting from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn mend(&self) -> Option<&str> {
        Some(self.0.mend.as_str()).filter(|mend| !mend.is_empty())
    }

    /// The whole text of the file, present exactly when [`Error::span`] is.
    pub fn source_text(&self) -> Option<&str> {
        self.0.excerpt.as_ref().map(|(text, _)| &**text)
    }

    /// The bytes of [`Error::source_text`] that are at fault.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.excerpt.as_ref().map(|(_, span)| span.clone())
    }
}

/// The line and column of a byte offset, both counting from 1.
fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let start_of_line = before.rfind('\n').map_or(0, |newline| newline + 1);
    (
        before.matches('\n').count() + 1,
        before[start_of_line..].chars().count() + 1,
    )
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.file())?;
        for position in [self.line(), self.column()].into_iter().flatten() {
            write!(f, ":{position}")?;
        }
        if let Some(item) = self.item() {
            write!(f, ": {item}")?;
        }
        write!(f, ": {}", self.message())?;
        match self.mend() {
            Some(mend) => write!(f, "; {mend}"),
            None => Ok(()),
        }
    }
}

// A derived form would print the whole file.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

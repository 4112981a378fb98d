//! Markup, into which plain text only gets escaped.

use std::fmt::{self, Display};

use crate::escape_xml;

#[derive(Default)]
pub(super) struct Html(String);

impl Html {
    /// Markup that this crate made, and that holds no user's text unescaped.
    pub(super) fn trusted(markup: impl Into<String>) -> Self {
        Self(markup.into())
    }

    /// This markup if the condition holds, and else none.
    pub(super) fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::default() }
    }
}

impl Display for Html {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl<Text: AsRef<str>> From<Text> for Html {
    fn from(text: Text) -> Self {
        Self(escape_xml(text.as_ref()))
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<Parts: IntoIterator<Item = Html>>(parts: Parts) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

/// Fills the slots of a template, as `format!` does, with [`Html`] or with text, which is escaped.
///
/// `concat!` stops a slot from capturing a variable, which would not be escaped.
macro_rules! html {
    ($template:expr $(, $slot:ident = $value:expr)* $(,)?) => {
        Html::trusted(format!(concat!($template) $(, $slot = Html::from($value))*))
    };
}
pub(super) use html;

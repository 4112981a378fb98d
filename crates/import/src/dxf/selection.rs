//! Which layers of a drawing are asked for.

use std::collections::HashSet;

use super::encoding::unescape;

/// The layers to read.
#[derive(Debug, Clone)]
pub struct Selection {
    keys: HashSet<String>,
    reads_others: bool,
}

/// How much it matters what is on a layer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Need {
    Unused,
    /// It is read, and what cannot be followed is left out with a warning.
    IfReadable,
    Named,
}

/// What tells layers and blocks apart. CAD programs ignore the letter case, yet `ß` is not `ss`.
pub(super) fn key(name: &str) -> String {
    unescape(name).trim().to_lowercase()
}

impl Selection {
    /// The layers with these names in any letter case. With `reads_others`, also what can be
    /// followed on the rest.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>, reads_others: bool) -> Self {
        let keys = names.into_iter().map(|name| key(name.as_ref()));
        Self {
            keys: keys.filter(|key| !key.is_empty()).collect(),
            reads_others,
        }
    }

    pub(super) fn need(&self, layer: &str) -> Need {
        match self.keys.contains(&key(layer)) {
            true => Need::Named,
            false if self.reads_others => Need::IfReadable,
            false => Need::Unused,
        }
    }

    /// Whether each name that depends on the encoding occurs in a text.
    pub(super) fn is_named_in(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        self.keys
            .iter()
            .all(|key| key.is_ascii() || text.contains(key))
    }
}

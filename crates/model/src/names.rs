//! Finding a name in a list, forgiving its letter case and suggesting the near miss.

use std::fmt;

use crate::text::quoted;

/// Why a name or path was not found. It displays as its message and its mend.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NoMatch {
    pub(crate) message: String,
    pub(crate) mend: String,
    nearest: Option<String>,
}

impl NoMatch {
    pub(crate) fn new(message: impl Into<String>, mend: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            mend: mend.into(),
            nearest: None,
        }
    }

    /// The name that was probably meant, if one is close.
    pub fn nearest(&self) -> Option<&str> {
        self.nearest.as_deref()
    }

    /// "did you mean \`sand\`?", or else the names to choose from.
    pub fn mend(&self) -> &str {
        &self.mend
    }
}

impl fmt::Display for NoMatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.message, self.mend)
    }
}

impl std::error::Error for NoMatch {}

/// The position of `wanted` among `names`: the exact name, or else the only one that differs just
/// in letter case or surrounding spaces.
pub fn pick_name(
    wanted: &str,
    names: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<usize, NoMatch> {
    let names: Vec<_> = names.into_iter().collect();
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    position(wanted, &names).ok_or_else(|| no_match(wanted, &names))
}

/// As [`pick_name`], without the cost of explaining a miss.
pub(crate) fn position(wanted: &str, names: &[&str]) -> Option<usize> {
    names
        .iter()
        .position(|name| *name == wanted)
        .or_else(|| match alike(wanted, names)[..] {
            [only] => Some(only),
            _ => None,
        })
}

fn fold(name: &str) -> String {
    name.trim().to_lowercase()
}

fn alike(wanted: &str, names: &[&str]) -> Vec<usize> {
    let wanted = fold(wanted);
    (0..names.len())
        .filter(|&index| fold(names[index]) == wanted)
        .collect()
}

pub(crate) fn no_match(wanted: &str, names: &[&str]) -> NoMatch {
    let alike: Vec<&str> = alike(wanted, names)
        .into_iter()
        .map(|index| names[index])
        .collect();
    if !alike.is_empty() {
        let message = format!("{} could mean more than one name", quoted(wanted));
        return NoMatch::new(message, format!("write exactly {}", choices(&alike)));
    }
    let nearest = nearest(wanted, names);
    let mend = match nearest {
        Some(name) => format!("did you mean {}?", quoted(name)),
        None if names.is_empty() => "there are none to choose from".into(),
        None => format!("use {}", choices(names)),
    };
    NoMatch {
        message: format!("there is no {}", quoted(wanted)),
        mend,
        nearest: nearest.map(str::to_owned),
    }
}

/// The closest name, if at most about a third of its letters differ or one starts the other.
fn nearest<'a>(wanted: &str, names: &[&'a str]) -> Option<&'a str> {
    // The distance takes quadratic time, and nobody mistypes a name this long by hand.
    let short = |name: &str| fold(name).chars().take(100).collect::<String>();
    let wanted = short(wanted);
    let distance_if_close = |name: &'a str| {
        let folded = short(name);
        let distance = strsim::osa_distance(&wanted, &folded);
        let is_prefix = wanted.len().min(folded.len()) >= 3
            && (wanted.starts_with(&folded) || folded.starts_with(&wanted));
        let allowed = (wanted.len().max(folded.len()) + 1) / 3;
        (distance <= allowed || is_prefix).then_some((distance, name))
    };
    let close = names.iter().copied().filter_map(distance_if_close);
    close
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// "`a`, `b` or `c`".
pub(crate) fn choices(names: &[&str]) -> String {
    const MOST: usize = 25;
    let mut shown: Vec<String> = names.iter().take(MOST).map(|name| quoted(name)).collect();
    if names.len() > MOST {
        shown.push(format!("one of {} more", names.len() - MOST));
    }
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

//! Dotted paths such as `walls.pile.line.1.1`, whose names may themselves hold dots.

use serde_json::Value;

use crate::{
    names::{NoMatch, no_match, position},
    text::quoted,
};

/// No path through a model or summary comes near this many parts.
pub(crate) const MOST_PARTS: usize = 32;

/// The first part of a path, and what follows its dot.
pub(crate) fn split_first(path: &str) -> (&str, Option<&str>) {
    path.split_once('.')
        .map_or((path, None), |(first, rest)| (first, Some(rest)))
}

/// The longest key that starts the path, and what follows it. Exact spellings come first.
pub(crate) fn split_key<'p>(path: &'p str, keys: &[&str]) -> Option<(usize, Option<&'p str>)> {
    let dots = path.match_indices('.').map(|(dot, _)| dot).take(MOST_PARTS);
    let ends: Vec<usize> = dots.chain([path.len()]).collect();
    let longest = |find: &dyn Fn(&str) -> Option<usize>| {
        ends.iter()
            .rev()
            .find_map(|&end| Some((find(&path[..end])?, path.get(end + 1..))))
    };
    longest(&|start| keys.iter().position(|key| *key == start))
        .or_else(|| longest(&|start| position(start, keys)))
}

/// What comes before `rest` in `path`, for a message.
pub(crate) fn walked(path: &str, rest: &str, root: &str) -> String {
    match path[..path.len() - rest.len()].strip_suffix('.') {
        Some(walked) => quoted(walked),
        None => root.to_owned(),
    }
}

/// How to mend a position that a list of this length does not have.
pub(crate) fn positions_mend(length: usize) -> String {
    match length {
        0 => "the list is empty".into(),
        _ => format!("its positions run from 0 to {}", length - 1),
    }
}

/// The value at a path of keys and list positions, such as `boundaries.face.exit_point.1`.
pub fn value_at<'v>(summary: &'v Value, path: &str) -> Result<&'v Value, NoMatch> {
    let (mut value, mut remaining) = (summary, Some(path));
    while let Some(rest) = remaining {
        (value, remaining) = step(value, rest).map_err(|mut miss| {
            let parent = walked(path, rest, "the summary");
            miss.message = format!("{parent} has no {}", quoted(split_first(rest).0));
            miss
        })?;
    }
    Ok(value)
}

fn step<'v, 'p>(value: &'v Value, path: &'p str) -> Result<(&'v Value, Option<&'p str>), NoMatch> {
    let (first, rest) = split_first(path);
    match value {
        Value::Object(entries) => {
            let keys: Vec<&str> = entries.keys().map(String::as_str).collect();
            let (index, rest) = split_key(path, &keys).ok_or_else(|| no_match(first, &keys))?;
            Ok((&entries[keys[index]], rest))
        }
        Value::Array(values) => {
            let found = first
                .parse()
                .ok()
                .and_then(|index: usize| values.get(index));
            Ok((
                found.ok_or_else(|| NoMatch::new("", positions_mend(values.len())))?,
                rest,
            ))
        }
        Value::Null => Err(NoMatch::new("", "it is null in this result")),
        _ => Err(NoMatch::new(
            "",
            "it is a single value, so end the path there",
        )),
    }
}

//! Whether a new result file still has all that a reader of the kept one relies on. It may have more.

use std::collections::BTreeSet;
use std::path::Path;
use std::slice;

use anyhow::{Context, Result, bail, ensure};
use roxmltree::{Document, Node};
use serde_json::Value;

/// How much of a JSON file must agree.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    /// The keys and the types of their values, as on a coarse mesh that a later mesher makes otherwise.
    Form,
    /// Also the answers, as far as two refined meshes agree.
    Close,
    /// Also the mesh, and the answers to the accuracy of the equations, as for a mesh from a file.
    Same,
}

/// The differences allowed, as shares of the value.
const CLOSE: f64 = 0.02;
const SAME: f64 = 1e-6;
/// A smaller difference is rounding.
const NOISE: f64 = 1e-12;
/// These say how a run went, and a better method changes them.
const OF_THE_METHOD: [&str; 6] = [
    "discharge_bounds",
    "error_estimate",
    "imbalance",
    "iterations",
    "seconds",
    "warnings",
];

pub(super) fn ending(file: &Path) -> &str {
    let ending = file.extension().and_then(|ending| ending.to_str());
    ending.unwrap_or_default()
}

pub(super) fn files(ending: &str, old: &str, new: &str, likeness: Likeness) -> Result<()> {
    let names: fn(&str) -> Result<BTreeSet<String>> = match ending {
        "json" => return values("", &old.parse()?, &new.parse()?, likeness),
        "csv" => |text| Ok(columns(text)),
        "msh" => |text| Ok(gmsh_version_and_groups(text)),
        "mtx" => |text| Ok(text.lines().take(1).map(String::from).collect()),
        "vtp" | "vtu" | "xml" => xml_names,
        _ => bail!("files that end in {ending} cannot be compared"),
    };
    let lost = Vec::from_iter(&names(old)? - &names(new)?);
    ensure!(lost.is_empty(), "it has lost {}", lost.join(", "));
    Ok(())
}

fn values(path: &str, old: &Value, new: &Value, likeness: Likeness) -> Result<()> {
    let below = |key: &str| format!("{path}.{key}").trim_start_matches('.').to_owned();
    let likeness = match path {
        "version" => Likeness::Same,
        "mesh" if likeness == Likeness::Close => Likeness::Form,
        _ if OF_THE_METHOD.contains(&path) => Likeness::Form,
        _ => likeness,
    };
    let agrees = match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            return old.iter().try_for_each(|(key, old)| {
                let new = new
                    .get(key)
                    .with_context(|| format!("it has lost {}", below(key)))?;
                values(&below(key), old, new, likeness)
            });
        }
        (Value::Array(before), Value::Array(now))
            if before.iter().all(Value::is_f64) && path != "warnings" =>
        {
            numbers_agree(before, now, likeness)
        }
        (Value::Array(old), Value::Array(new)) => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                values(&below(&index.to_string()), old, new, likeness)?;
            }
            old.len() == new.len() || path == "warnings"
        }
        // A later release may know what this one left open.
        (Value::Null, _) => true,
        _ if old.is_f64() => numbers_agree(slice::from_ref(old), slice::from_ref(new), likeness),
        _ if new.is_f64() => false,
        _ if likeness == Likeness::Form => {
            std::mem::discriminant(old) == std::mem::discriminant(new)
        }
        _ => old == new,
    };
    ensure!(agrees, "{path} was {old}, and is {new}");
    Ok(())
}

/// A vector or a point is measured against its largest part.
fn numbers_agree(old: &[Value], new: &[Value], likeness: Likeness) -> bool {
    let [before, now] =
        [old, new].map(|values| Vec::from_iter(values.iter().filter_map(Value::as_f64)));
    let size = before.iter().fold(0.0, |size, part| part.abs().max(size));
    let allowed = match likeness {
        Likeness::Form => f64::INFINITY,
        Likeness::Close => CLOSE * size + NOISE,
        Likeness::Same => SAME * size + NOISE,
    };
    [new.len(), now.len()] == [old.len(); 2]
        && (before.iter().zip(&now)).all(|(before, now)| (now - before).abs() <= allowed)
}

/// The headings, none of which has a comma, and their order.
fn columns(text: &str) -> BTreeSet<String> {
    let headings = Vec::from_iter(text.lines().next().unwrap_or_default().split(','));
    let mut names = BTreeSet::new();
    for (index, heading) in headings.iter().enumerate() {
        names.insert(heading.to_string());
        names.extend(
            headings[..index]
                .iter()
                .map(|earlier| format!("{earlier} before {heading}")),
        );
    }
    names
}

fn gmsh_version_and_groups(text: &str) -> BTreeSet<String> {
    let head = text.lines().take_while(|&line| line != "$Nodes");
    let is_count = |line: &&str| line.parse::<usize>().is_ok();
    head.filter(|line| !is_count(line))
        .map(String::from)
        .collect()
}

/// Each element by its place, with the names of its attributes. VTK's arrays go by name and width.
fn xml_names(text: &str) -> Result<BTreeSet<String>> {
    let document = Document::parse(text)?;
    let mut names = BTreeSet::new();
    for element in document.descendants().filter(Node::is_element) {
        let mut tags = Vec::from_iter(element.ancestors().map(|node| node.tag_name().name()));
        tags.reverse();
        let place = tags.join("/");
        if element.has_tag_name("DataArray") {
            let name = element.attribute("Name").unwrap_or_default();
            let width = element.attribute("NumberOfComponents").unwrap_or("1");
            names.insert(format!("{place} {name} of width {width}"));
        } else {
            names.extend(
                element
                    .attributes()
                    .map(|own| format!("{place}/@{}", own.name())),
            );
        }
    }
    Ok(names)
}

#[cfg(test)]
mod tests {
    use super::Likeness::{Close, Form, Same};
    use super::*;

    #[test]
    fn a_file_may_gain_but_not_lose() {
        let array = |name: &str| format!(r#"<DataArray Name="{name}"/>"#);
        let [head, both] = [array("head"), array("head") + &array("flux")]
            .map(|arrays| format!("<PointData>{arrays}</PointData>"));
        for (ending, less, more) in [
            (
                "json",
                r#"{"a": {"b": 1}}"#,
                r#"{"a": {"b": 1, "c": null}}"#,
            ),
            ("csv", "x,y\n1,2", "x,head,y\n"),
            ("vtu", &head, &both),
            ("xml", "<a/>", "<a b=''/>"),
            (
                "msh",
                "1\n2 1 \"a\"\n$Nodes\n5 0 0",
                "2\n2 1 \"a\"\n1 2 \"b\"\n$Nodes",
            ),
        ] {
            assert!(files(ending, less, more, Form).is_ok(), "{ending}");
            assert!(files(ending, more, less, Form).is_err(), "{ending}");
        }
        assert!(files("csv", "x,y", "y,x", Form).is_err());
    }

    #[test]
    fn values_agree_as_closely_as_asked() {
        for (old, new, passes) in [
            ("1.0", "1.0000001", [true; 3]),
            ("1.0", "1.01", [true, true, false]),
            ("1.0", "1.1", [true, false, false]),
            ("true", "false", [true, false, false]),
            ("1.0", "null", [false; 3]),
            ("1", "1.5", [false; 3]),
            ("[1.0, 2.0]", "[1.0, 2.0, 0.0]", [false; 3]),
            (r#"{"version": 1}"#, r#"{"version": 2}"#, [false; 3]),
            (r#"{"iterations": 1}"#, r#"{"iterations": 2}"#, [true; 3]),
            (r#"{"mesh": 1}"#, r#"{"mesh": 2}"#, [true, true, false]),
        ] {
            let outcomes =
                [Form, Close, Same].map(|likeness| files("json", old, new, likeness).is_ok());
            assert_eq!(outcomes, passes, "{old} {new}");
        }
    }
}

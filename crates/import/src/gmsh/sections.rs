//! Finds the sections that hold the mesh, and passes over all else, as Gmsh does.

use crate::error::Result;
use crate::scanner::Scanner;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    MeshFormat,
    PhysicalNames,
    Entities,
    PartitionedEntities,
    Nodes,
    ParametricNodes,
    Elements,
    /// Only version 1 has this.
    OldNodes,
}

const NAMES: [(&str, Section); 8] = [
    ("MeshFormat", Section::MeshFormat),
    ("PhysicalNames", Section::PhysicalNames),
    ("Entities", Section::Entities),
    ("PartitionedEntities", Section::PartitionedEntities),
    ("Nodes", Section::Nodes),
    ("ParametricNodes", Section::ParametricNodes),
    ("Elements", Section::Elements),
    ("NOD", Section::OldNodes),
];

/// Moves past the heading of the next section that is read, and gives it with its end mark.
pub(super) fn next(scanner: &mut Scanner) -> Result<Option<(Section, String)>> {
    while scanner.has_more()? {
        let word = scanner.word("a section")?;
        let Some(name) = word.strip_prefix('$').filter(|name| !is_end(name)) else {
            scanner.rest_of_line()?;
            continue;
        };
        // A user's own section may have any name, such as `$Nodes to watch`.
        let goes_on = scanner
            .next_on_line()?
            .is_some_and(|byte| !byte.is_ascii_digit());
        let known = NAMES
            .iter()
            .find(|(known, _)| !goes_on && known.eq_ignore_ascii_case(name));
        match known {
            Some(&(known, section)) => return Ok(Some((section, format!("$End{known}")))),
            None => {
                // Past its ASCII, the name may no longer be the file's own bytes.
                let start: String = name.chars().take_while(char::is_ascii).collect();
                skip(scanner, &format!("$End{start}"))?;
            }
        }
    }
    Ok(None)
}

fn is_end(name: &str) -> bool {
    let ended = name.strip_prefix("End");
    NAMES.iter().any(|&(known, _)| ended == Some(known))
}

/// Moves past the line that has the end mark.
pub(super) fn skip(scanner: &mut Scanner, end: &str) -> Result<()> {
    scanner.skip_past(end)?;
    scanner.rest_of_line().map(drop)
}

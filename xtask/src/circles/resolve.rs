//! Follows paths through modules and re-exports to the file that defines the item.

use std::path::PathBuf;

use super::graph::Graph;
use super::outline::{Outline, Segments};

/// Ends the search where names lead back to themselves, as in `use rayon::{self}` or mutual globs.
const MOST_REEXPORTS: usize = 6;

enum Found {
    Module(Segments),
    /// The module that defines an item, and its name there.
    Item(Segments, String),
}

/// For each file, the files that it imports, each with one item that it takes from there.
pub(super) fn imports(outline: &Outline) -> Graph<PathBuf> {
    let mut graph = Graph::new();
    for (place, module) in &outline.0 {
        for path in &module.named {
            if let Some(Found::Item(home, name)) = follow(outline, place, path, false, 0)
                && let home = &outline.0[&home].file
                && *home != module.file
            {
                let imported = graph.entry(module.file.clone()).or_default();
                imported.entry(home.clone()).or_insert(name);
            }
        }
    }
    graph
}

/// What a path in the module at `place` names. `goes_on` says that more segments will follow it.
fn follow(
    outline: &Outline,
    place: &[String],
    path: &[String],
    goes_on: bool,
    depth: usize,
) -> Option<Found> {
    let mut place = place.to_vec();
    for (index, segment) in path.iter().enumerate() {
        match segment.as_str() {
            "crate" => place.clear(),
            "super" => drop(place.pop()),
            "self" => {}
            name => match look_up(
                outline,
                &place,
                name,
                goes_on || index + 1 < path.len(),
                depth,
            )? {
                Found::Module(module) => place = module,
                item => return Some(item),
            },
        }
    }
    Some(Found::Module(place))
}

/// A module and a function may share a name. Only the module can have more segments after it.
fn look_up(
    outline: &Outline,
    place: &[String],
    name: &str,
    goes_on: bool,
    depth: usize,
) -> Option<Found> {
    let module = outline.0.get(place).filter(|_| depth <= MOST_REEXPORTS)?;
    let child = || {
        let child = [place, &[name.into()]].concat();
        outline
            .0
            .contains_key(&child)
            .then_some(Found::Module(child))
    };
    let defined =
        || (module.defined.contains(name)).then(|| Found::Item(place.into(), name.into()));
    let aliased = || {
        let mut aliases = module.aliases.iter().filter(|(alias, _)| alias == name);
        aliases.find_map(|(_, path)| follow(outline, place, path, goes_on, depth + 1))
    };
    let globbed = || {
        module.globs.iter().find_map(|glob| {
            let path = [glob.as_slice(), &[name.into()]].concat();
            // The glob's own first segment is not looked for in globs.
            (glob.first()? != name).then(|| follow(outline, place, &path, goes_on, depth + 1))?
        })
    };
    (child().filter(|_| goes_on))
        .or_else(defined)
        .or_else(aliased)
        .or_else(child)
        .or_else(globbed)
}

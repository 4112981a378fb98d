//! Finds files of one crate that import each other in a circle.
//!
//! A file imports the file that defines an item which it names. Declaring a module or re-exporting
//! from it is no import. Method calls and test modules are not followed.

mod graph;
mod outline;
mod resolve;
mod tokens;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::program::root;
use outline::Outline;

/// Checks every crate.
pub(crate) fn check() -> Result<()> {
    let mut folders = vec![PathBuf::from("xtask")];
    for entry in std::fs::read_dir(root().join("crates"))? {
        folders.push(Path::new("crates").join(entry?.file_name()));
    }
    folders.sort();
    let read = |file: &Path| std::fs::read_to_string(root().join(file)).ok();
    let mut count = 0;
    for folder in &folders {
        let tops = ["src/lib.rs", "src/main.rs"].map(|top| folder.join(top));
        for top in tops.iter().filter(|top| root().join(top).exists()) {
            for circle in circles(top, &read).with_context(|| top.display().to_string())? {
                println!("{circle}");
                count += 1;
            }
        }
    }
    ensure!(count == 0, "files import each other in {count} circles");
    println!("No circles in {} crates.", folders.len());
    Ok(())
}

/// Each circle of the crate that starts at `top`, as a line for each import.
fn circles(top: &Path, read: &dyn Fn(&Path) -> Option<String>) -> Result<Vec<String>> {
    let imports = resolve::imports(&Outline::of_crate(top, read)?);
    let describe = |circle: Vec<&PathBuf>| {
        let lines = circle.windows(2).map(|pair| {
            let (item, [from, to]) = (&imports[pair[0]][pair[1]], [pair[0], pair[1]]);
            format!("{} takes {item} from {}\n", from.display(), to.display())
        });
        lines.collect()
    };
    Ok(graph::circles(&imports).into_iter().map(describe).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(files: &[(&str, &str)]) -> Vec<String> {
        let read = |path: &Path| {
            let file = files.iter().find(|(name, _)| path == Path::new(name));
            file.map(|(_, text)| text.to_string())
        };
        circles(Path::new("lib.rs"), &read).unwrap()
    }

    fn count_with(b: &str) -> usize {
        found(&[
            ("lib.rs", "mod a; mod b; pub use a::A; pub use b::B as Bee;"),
            (
                "a.rs",
                "use crate::Bee; pub struct A; pub const fn make() {}",
            ),
            ("b.rs", &format!("pub struct B; {b}")),
        ])
        .len()
    }

    #[test]
    fn every_way_of_naming_an_item_closes_a_circle() {
        for b in [
            "use crate::A;",
            "use super::{a::{self, A as Other}};",
            "use crate::a; fn f() { a::make() }",
            "use crate::a::*; fn f() { make() }",
            "use crate::*; fn f(_: A) {}",
            "fn f() { println!(\"{}\", crate::A::new()) }",
            "fn f(x:crate::A) {}",
            "fn f() { 0..crate::A::COUNT }",
            "mod inner { use super::super::A; }",
        ] {
            assert_eq!(count_with(b), 1, "{b}");
        }
    }

    #[test]
    fn comments_strings_tests_and_other_crates_do_not() {
        for b in [
            "/// [`crate::A`]\nconst TEXT: &str = \"use crate::A;\";",
            "#[cfg(test)] mod tests { use crate::A; }",
            "use other::A; fn f() -> impl Sized + use<> { other::a::make() }",
            "use crate::a::*; fn f() { value.make() }",
        ] {
            assert_eq!(count_with(b), 0, "{b}");
        }
    }

    #[test]
    fn a_parent_that_calls_its_child_must_not_lend_it_anything() {
        let with = |parent| {
            found(&[
                ("lib.rs", "mod p;"),
                ("p/mod.rs", parent),
                ("p/run.rs", "use super::Shared; pub fn run() {}"),
            ])
        };
        let reexporting = "mod run; pub use run::run; struct Shared;";
        assert!(with(reexporting).is_empty());
        let circle = "p/mod.rs takes run from p/run.rs\np/run.rs takes Shared from p/mod.rs\n";
        for parent in [
            "mod run; struct Shared; fn f() { run::run() }",
            "mod run; pub use run::run; struct Shared; fn f() { run() }",
        ] {
            assert_eq!(with(parent), [circle]);
        }
    }

    #[test]
    fn a_long_circle_is_listed_once() {
        let circles = found(&[
            ("lib.rs", "mod a; mod b; mod c;"),
            ("a.rs", "use crate::b::B; pub struct A;"),
            ("b.rs", "use crate::c::C; pub trait B {}"),
            ("c.rs", "use crate::a::A; pub type C = ();"),
        ]);
        assert_eq!(
            Vec::from_iter(circles.iter().map(|circle| circle.lines().count())),
            [3]
        );
    }
}

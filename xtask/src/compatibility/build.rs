//! The workspace's dev build, and compiling a kept program against it.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::program::{Program, built, root, run};

/// The crates that a kept program may use.
const LIBRARIES: [&str; 2] = ["phreatic", "serde"];

pub(super) struct Build {
    pub program: Program,
    /// Tells rustc where the libraries are.
    library_options: Vec<OsString>,
}

impl Build {
    pub(super) fn of_workspace() -> Result<Self> {
        // With the examples, cargo picks the same features as for the tests, and so reuses their build.
        let messages = built(&["--workspace", "--locked", "--bin", "phreatic", "--examples"])?;
        let mut library_options = Vec::new();
        for name in LIBRARIES {
            // Only the metadata is sure to lie beside that of the library's own dependencies.
            let metadata = artifact(&messages, name, "rmeta")?;
            let (mut library, mut folder) = (
                OsString::from(format!("{name}=")),
                OsString::from("dependency="),
            );
            library.push(metadata.with_extension("rlib"));
            folder.push(metadata.parent().context("a library has no folder")?);
            library_options.extend(["--extern".into(), library, "-L".into(), folder]);
        }
        Ok(Self {
            program: Program::among(&messages)?,
            library_options,
        })
    }

    /// Compiles a source file of this folder, and runs it there.
    pub(super) fn run_program(&self, source: &str, folder: &Path) -> Result<()> {
        let (source, compiler) = (folder.join(source), std::env::var_os("RUSTC"));
        let program = source.with_extension(std::env::consts::EXE_EXTENSION);
        run(Command::new(compiler.unwrap_or("rustc".into()))
            .current_dir(root())
            .args(["--edition", "2024", "--cap-lints", "allow", "-o"])
            .args([&program, &source])
            .args(&self.library_options))?;
        run(Command::new(program).current_dir(folder))
    }
}

fn artifact<'a>(messages: &'a [Value], name: &str, ending: &str) -> Result<&'a Path> {
    (messages.iter())
        .filter(|message| message["target"]["name"] == name)
        .filter_map(|message| message["filenames"].as_array())
        .flatten()
        .filter_map(|file| file.as_str().map(Path::new))
        .rfind(|file| file.extension().is_some_and(|found| found == ending))
        .with_context(|| format!("cargo built no library {name}"))
}

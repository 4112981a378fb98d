//! Files are written out of sight, and moved into place together once all are whole.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use phreatic_output::File;
use rayon::prelude::*;
use tempfile::TempDir;

use crate::Error;

pub(crate) struct Staging {
    folder: PathBuf,
    hidden: TempDir,
}

fn prefix() -> String {
    format!(".unfinished-{}-", std::process::id())
}

/// Removes what this process is still writing into a result folder. Call it before exiting on Ctrl-C.
pub fn discard_unfinished(folder: impl AsRef<Path>) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    for entry in entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(&prefix()))
    {
        // A file may be started while the first try is under way.
        let _ = fs::remove_dir_all(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
    }
}

impl Staging {
    pub(crate) fn new(folder: &Path) -> Result<Self, Error> {
        let hidden = fs::create_dir_all(folder).and_then(|()| {
            tempfile::Builder::new()
                .prefix(&prefix())
                .tempdir_in(folder)
        });
        Ok(Self {
            folder: folder.into(),
            hidden: hidden.map_err(|cause| Error::writing(folder, &cause))?,
        })
    }

    /// Writes files side by side. Of several failures, the first is given.
    pub(crate) fn write(&self, files: Vec<File>) -> Result<(), Error> {
        let outcomes: Vec<_> = files
            .into_par_iter()
            .with_max_len(1)
            .map(|file| self.write_one(&file))
            .collect();
        outcomes.into_iter().collect()
    }

    fn write_one(&self, File { name, fill, .. }: &File) -> Result<(), Error> {
        let write = || {
            if self.folder.join(name).is_dir() {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            let mut out =
                BufWriter::with_capacity(1 << 16, fs::File::create(self.hidden.path().join(name))?);
            fill(&mut out)?;
            out.flush()
        };
        write().map_err(|cause| Error::writing(&self.folder.join(name), &cause))
    }

    /// Moves the files into the folder, and gives their paths.
    pub(crate) fn publish(self) -> Result<Vec<PathBuf>, Error> {
        let listed = fs::read_dir(self.hidden.path()).and_then(|entries| {
            entries
                .map(|entry| Ok(entry?.file_name()))
                .collect::<io::Result<Vec<_>>>()
        });
        let mut names = listed.map_err(|cause| Error::writing(&self.folder, &cause))?;
        // Whoever sees a new summary finds the other new files in place.
        names.sort_by_key(|name| (name == "summary.json", name.clone()));
        let publish = |name| {
            let path = self.folder.join(&name);
            fs::rename(self.hidden.path().join(&name), &path)
                .map_err(|cause| Error::writing(&path, &cause))
                .map(|()| path)
        };
        names.into_iter().map(publish).collect()
    }
}

//! Rows kept on disk, each under a digest of all that it depends on.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use phreatic::Model;
use sha2::{Digest, Sha256};

use super::row::Row;
use crate::terminal::{Failure, replace_file};

pub(super) struct Store {
    folder: PathBuf,
    /// The digest of each file that a model names, taken once.
    files: Mutex<HashMap<PathBuf, Vec<u8>>>,
}

impl Store {
    pub(super) fn open(out: &Path) -> Result<Self, Failure> {
        let folder = out.join("rows");
        std::fs::create_dir_all(&folder).map_err(|cause| Failure::writing(out, cause))?;
        Ok(Self {
            folder,
            files: Mutex::default(),
        })
    }

    fn path_of(&self, model: &Model) -> PathBuf {
        let mut digest = Sha256::new()
            .chain_update(env!("CARGO_PKG_VERSION"))
            .chain_update(model.to_json());
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        for file in model.named_files() {
            digest.update(files.entry(file).or_insert_with_key(|file| {
                std::fs::read(file).map_or(Vec::new(), |bytes| Sha256::digest(bytes).to_vec())
            }));
        }
        let name = u128::from_be_bytes(digest.finalize().as_chunks().0[0]);
        self.folder.join(format!("{name:032x}.json"))
    }

    /// The row of this very model, unless it is missing or damaged.
    pub(super) fn load(&self, model: &Model) -> Option<Row> {
        serde_json::from_slice(&std::fs::read(self.path_of(model)).ok()?).ok()
    }

    pub(super) fn save(&self, model: &Model, row: &Row) -> Result<(), Failure> {
        replace_file(
            &self.path_of(model),
            serde_json::json!(row).to_string().as_bytes(),
        )
    }
}

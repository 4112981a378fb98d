//! What every fuzz target does: write the input to a file, read it, and check the result.

#[path = "../../tests/readers/invariants.rs"]
mod invariants;

use std::fs;
use std::sync::LazyLock;

use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

/// For Triangle, a `|` parts the `.node` file from the `.ele` file.
pub fn read(extension: &str, mut bytes: &[u8]) {
    let path = FOLDER.path().join("input").with_extension(extension);
    if extension == "ele" {
        let mut files = bytes.splitn(2, |&byte| byte == b'|');
        fs::write(
            path.with_extension("node"),
            files.next().unwrap_or_default(),
        )
        .unwrap();
        bytes = files.next().unwrap_or_default();
    }
    fs::write(&path, bytes).unwrap();
    invariants::check_file(&path);
}

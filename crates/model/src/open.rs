//! From a file to a document, and from that to its model.

use std::{fs::File, io::Read, path::Path};

use crate::{Document, Error, Model, decode, read, text};

/// Room for about a million vertices.
const MOST_MEBIBYTES: usize = 32;
const MOST_BYTES: usize = MOST_MEBIBYTES << 20;

impl Document {
    /// Reads a model file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| {
                Error::in_file(
                    path,
                    None,
                    format!("cannot be read: {cause}"),
                    "check the path",
                )
            })?;
        check_size(path, bytes.len())?;
        let text = decode(&bytes).map_err(|cause| {
            Error::in_file(
                path,
                None,
                cause.to_string(),
                "save the model as UTF-8 text",
            )
        })?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let parsed = Self::parse(&text, path.display().to_string(), folder);
        let Some(warning) = text::code_page_warning(&bytes, "model") else {
            return parsed;
        };
        let mut document = parsed.map_err(|error| error.with_mend(&warning))?;
        document.warning = Some(warning);
        Ok(document)
    }

    /// Reads a model's text. Errors call it `name`, and its paths are relative to `folder`.
    pub fn parse(
        text: &str,
        name: impl Into<String>,
        folder: impl AsRef<Path>,
    ) -> Result<Self, Error> {
        let name = name.into();
        check_size(Path::new(&name), text.len())?;
        let document = Self::of_text(text, name, folder.as_ref())?;
        read::check_version(&document)?;
        document.without_repeats()
    }

    /// Validates the document, and converts every number to the model's units.
    pub fn model(&self) -> Result<Model, Error> {
        let mut model = read::model(self)?;
        model.warnings.extend(self.warning.clone());
        Ok(model)
    }
}

fn check_size(file: &Path, bytes: usize) -> Result<(), Error> {
    if bytes <= MOST_BYTES {
        return Ok(());
    }
    let message = format!("the model is larger than the limit of {MOST_MEBIBYTES} MiB");
    Err(Error::in_file(
        file,
        None,
        message,
        "keep large geometry in a mesh file or drawing that the model names",
    ))
}

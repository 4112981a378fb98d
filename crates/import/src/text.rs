//! Opening files, and turning their bytes into text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::limits;

/// Opens a file past its byte-order mark. UTF-16 comes out as UTF-8, anything else as it is.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>> {
    let metadata = path.metadata().map_err(Error::unreadable)?;
    if !metadata.is_file() {
        return Err(Error::new("this is not a file", "give the name of a file"));
    }
    limits::FILE_BYTES.check(metadata.len())?;
    let mut file = File::open(path).map_err(Error::unreadable)?;
    let mut start = read_all(file.by_ref().take(3))?;
    match Encoding::for_bom(&start) {
        None if start.is_empty() => Err(Error::damaged("the file is empty")),
        None => Ok(Box::new(Cursor::new(start).chain(file))),
        Some((encoding, _)) if encoding == UTF_8 => Ok(Box::new(file)),
        Some((encoding, _)) => {
            file.read_to_end(&mut start).map_err(Error::unreadable)?;
            Ok(Box::new(Cursor::new(
                encoding.decode(&start).0.into_owned(),
            )))
        }
    }
}

pub(crate) fn read_all(mut source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map_err(Error::unreadable)?;
    Ok(bytes)
}

/// UTF-8 where the bytes are valid as such, and otherwise Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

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

fn read_all(mut source: impl Read) -> Result<Vec<u8>> {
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

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    read_all(open(path)?)
}

/// One line of a text, without its line break.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) number: usize,
    pub(crate) text: &'a str,
    /// Only the last line can lack a line break.
    pub(crate) terminated: bool,
}

/// Splits at Unix, Windows and old Macintosh line breaks.
pub(crate) fn lines(mut rest: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).map_while(move |number| {
        if rest.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', rest.as_bytes());
        let (text, after) = rest.split_at(end.unwrap_or(rest.len()));
        rest = after
            .strip_prefix("\r\n")
            .or(after.get(1..))
            .unwrap_or_default();
        Some(Line {
            number,
            text,
            terminated: end.is_some(),
        })
    })
}

pub(crate) fn parse<T: std::str::FromStr>(word: &str, wanted: &str) -> Result<T> {
    word.parse().map_err(|_| Error::unexpected(wanted, word))
}

/// A real number that is neither infinite nor NaN.
pub(crate) fn parse_finite(word: &str, wanted: &str) -> Result<f64> {
    let value = word.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| Error::unexpected(wanted, word))
}

/// The integer that a real number holds exactly, if it holds one.
pub(crate) fn whole(value: f64) -> Option<i64> {
    const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;
    (value.abs() < LARGEST_EXACT && value as i64 as f64 == value).then_some(value as i64)
}

//! Text as people save it.

use std::fmt;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Why some bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotText(String);

impl fmt::Display for NotText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NotText {}

/// Decodes UTF-8, UTF-16 or Windows-1252, drops a byte-order mark and makes every line end `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, NotText> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(NotText("the file is in UTF-32, which is not read".into()));
        }
        // Models and tables start in ASCII, which UTF-16 pads with zero bytes.
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => from_utf16(UTF_16LE, bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => from_utf16(UTF_16BE, bytes)?,
        _ => from_utf8_or_1252(bytes),
    };
    if text.contains('\0') {
        return Err(NotText("the file holds binary data, not text".into()));
    }
    Ok(tidy(&text))
}

fn from_utf16(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, NotText> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(String::from)
        .ok_or_else(|| NotText("the file is binary data or damaged UTF-16".into()))
}

/// Byte by byte, since a file that went through two editors may hold both.
fn from_utf8_or_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// What to tell the user if [`decode`] probably garbled a file, which is a `kind` such as "model".
pub fn code_page_warning(bytes: &[u8], kind: &str) -> Option<String> {
    seems_another_code_page(bytes).then(|| {
        format!(
            "save the {kind} as UTF-8: it seems to be in a code page other than Windows-1252, \
             which garbles its names"
        )
    })
}

/// Whether [`decode`] probably took another code page for Windows-1252. Western languages hardly
/// ever have three accented letters in a row, and other scripts have little else.
fn seems_another_code_page(bytes: &[u8]) -> bool {
    let is_foreign = |run: &[u8]| run.len() >= 3 && str::from_utf8(run).is_err();
    !bytes.contains(&0) && bytes.split(u8::is_ascii).any(is_foreign)
}

/// Drops byte-order marks and the end-of-file mark of DOS, and makes every line end `\n`.
pub(crate) fn tidy(text: &str) -> String {
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A user's text for a message: in backticks, on one line, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown = String::new();
    for letter in text.chars().take(LONGEST) {
        if letter.is_control() || matches!(letter, '\u{200b}'..='\u{200f}' | '\u{feff}') {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    let more = if text.chars().nth(LONGEST).is_some() {
        "..."
    } else {
        ""
    };
    format!("`{shown}{more}`")
}

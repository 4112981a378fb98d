//! The embedded font, and fitting text with its widths.
//!
//! Arimo has the widths of Arial, Helvetica and Liberation Sans, so a layout holds in any viewer.

use std::sync::LazyLock;

use ttf_parser::Face;

use super::style::Lettering;

pub(crate) const FAMILY: &str = "Arimo, Arial, 'Liberation Sans', Helvetica, sans-serif";

/// Regular and bold.
static FACES: LazyLock<[Option<Face>; 2]> = LazyLock::new(|| {
    let files: [&[u8]; 2] = [
        include_bytes!("../../fonts/Arimo-Regular.ttf"),
        include_bytes!("../../fonts/Arimo-Bold.ttf"),
    ];
    files.map(|file| Face::parse(file, 0).ok())
});

pub(crate) fn face(bold: bool) -> Option<&'static Face<'static>> {
    FACES[usize::from(bold)].as_ref()
}

/// Each character's width. One that the font lacks counts as a full square, as in Chinese.
fn advances(text: &str, lettering: Lettering) -> impl Iterator<Item = f64> {
    let face = face(lettering.bold);
    let ems = move |character| {
        let face = face?;
        let advance = face.glyph_hor_advance(face.glyph_index(character)?)?;
        Some(f64::from(advance) / f64::from(face.units_per_em()))
    };
    text.chars()
        .map(move |character| lettering.size * ems(character).unwrap_or(1.0))
}

pub(crate) fn width(text: &str, lettering: Lettering) -> f64 {
    advances(text, lettering).sum()
}

/// The longest start of `text` that fits.
fn start_within(text: &str, lettering: Lettering, mut room: f64) -> &str {
    let overflow = text
        .char_indices()
        .zip(advances(text, lettering))
        .find(|(_, advance)| {
            room -= advance;
            room < -1e-6
        });
    overflow.map_or(text, |((index, _), _)| &text[..index])
}

/// `text`, cut short with an ellipsis if it is wider than `room`.
pub(crate) fn fit(text: &str, lettering: Lettering, room: f64) -> String {
    if start_within(text, lettering, room).len() == text.len() {
        text.into()
    } else {
        format!("{}…", start_within(text, lettering, room - lettering.size))
    }
}

/// `text` broken at spaces into at most four lines.
pub(crate) fn wrap(text: &str, lettering: Lettering, room: f64) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text.trim();
    while lines.len() < 3 {
        let start = start_within(rest, lettering, room);
        if start.len() == rest.len() {
            break;
        }
        let (line, tail) = rest.split_at(start.rfind(' ').unwrap_or(start.len()));
        lines.push(line.into());
        rest = tail.trim_start();
    }
    lines.extend((!rest.is_empty()).then(|| fit(rest, lettering, room)));
    lines
}

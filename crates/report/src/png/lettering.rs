//! The outline of a line of text. The embedded font has no kerning, ligatures or loose accents, so
//! its letters simply follow each other.

use std::io;

use roxmltree::Node;
use tiny_skia::{Path, PathBuilder, Transform};
use ttf_parser::{GlyphId, OutlineBuilder};
use unicode_normalization::UnicodeNormalization;

use super::attributes::lengths;
use super::style::Style;
use crate::draw::font;

/// The box that stands for a letter that the font lacks.
const MISSING: GlyphId = GlyphId(0);

pub(super) fn text(element: Node, style: &Style) -> io::Result<Option<Path>> {
    let [x, y] = lengths(element, ["x", "y"])?;
    let face = font::face(style.is_bold)
        .ok_or_else(|| io::Error::other("the embedded font cannot be read"))?;
    let words = Vec::from_iter(element.text().unwrap_or_default().split_ascii_whitespace());
    let mut line = Line::default();
    for letter in words
        .join(" ")
        .nfc()
        .filter(|&letter| !is_invisible(letter))
    {
        let glyph = (face.glyph_index(letter))
            .or_else(|| face.glyph_index(' ').filter(|_| letter.is_whitespace()))
            .unwrap_or(MISSING);
        face.outline_glyph(glyph, &mut line);
        line.width += f32::from(face.glyph_hor_advance(glyph).unwrap_or(0));
    }
    let scale = style.font_size / f32::from(face.units_per_em());
    let left = x - style.anchor * line.width * scale;
    let placed = Transform::from_row(scale, 0.0, 0.0, -scale, left, y);
    Ok(line
        .outline
        .finish()
        .and_then(|line| line.transform(placed)))
}

/// Soft hyphens, joiners, marks of direction and variation selectors.
fn is_invisible(letter: char) -> bool {
    matches!(
        letter,
        '\u{ad}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}'
            | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}'
    )
}

/// The letters so far, in the font's units.
#[derive(Default)]
struct Line {
    outline: PathBuilder,
    width: f32,
}

impl OutlineBuilder for Line {
    fn move_to(&mut self, x: f32, y: f32) {
        self.outline.move_to(self.width + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.outline.line_to(self.width + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.outline.quad_to(self.width + x1, y1, self.width + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let [x1, x2, x] = [x1, x2, x].map(|x| self.width + x);
        self.outline.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.outline.close();
    }
}

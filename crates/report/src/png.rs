//! Drawings as PNG images.

use std::io;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};

use crate::draw::font;

/// About 300 dots per inch across an A4 page.
const MAGNIFICATION: f32 = 2.25;

/// Renders a drawing from this crate as a PNG file, with the embedded font alone.
///
/// The font has Latin, Greek and Cyrillic letters. Others appear as boxes.
pub fn png_from_svg(svg: &str) -> io::Result<Vec<u8>> {
    let resolvers = Resolvers {
        font: &EmbeddedFont,
        ..Resolvers::default()
    };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers).map_err(io::Error::other)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * MAGNIFICATION) as u32);
    let mut image = Pixmap::new(width, height)
        .ok_or_else(|| io::Error::other("the drawing has no usable size"))?;
    resvg::render(
        &tree,
        Transform::from_scale(MAGNIFICATION, MAGNIFICATION),
        &mut image.as_mut(),
    );
    image.encode_png().map_err(io::Error::other)
}

/// The key is 1 for bold and 0 for regular.
struct EmbeddedFont;

impl FontResolver for EmbeddedFont {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        Some(FontKey(u64::from(font.weight() > 500)))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        Some(FontData::new(font::file(key.0 == 1), 0))
    }
}

//! Drawings as PNG images.
//!
//! This paints the few elements that our own drawings have, since a general SVG renderer with text
//! shaping takes minutes to compile. Anything else is an error, so nothing is left out unseen.

mod attributes;
mod encode;
mod lettering;
mod painter;
mod shapes;
mod style;

use std::io;

use roxmltree::Document;
use tiny_skia::Transform;

use attributes::size;
use painter::{Painter, blank};

/// About 300 dots per inch across an A4 page.
const MAGNIFICATION: f32 = 2.25;

/// Renders a drawing from this crate as a PNG file, with the embedded font alone.
///
/// The font has Latin, Greek and Cyrillic letters. Others appear as boxes.
pub fn png_from_svg(svg: &str) -> io::Result<Vec<u8>> {
    let document = Document::parse(svg).map_err(io::Error::other)?;
    let root = document.root_element();
    let [width, height] = size(root)?.map(|side| (side * MAGNIFICATION) as u32);
    let mut image = blank(width, height)?;
    Painter::new(Transform::from_scale(MAGNIFICATION, MAGNIFICATION)).paint(root, &mut image)?;
    Ok(encode::png_file(&image))
}

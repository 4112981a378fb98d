//! The style that an SVG element has, and hands down to its children.

use std::io;

use roxmltree::Node;
use tiny_skia::{Color, FillRule, LineJoin, Stroke, StrokeDash};

use super::attributes::{colour, number, numbers, unsupported};

/// Attributes that are read with the element that has them, or that do not show.
const NOT_STYLE: [&str; 18] = [
    "aria-label",
    "class",
    "cx",
    "cy",
    "d",
    "font-family",
    "height",
    "id",
    "opacity",
    "patternUnits",
    "r",
    "role",
    "rx",
    "transform",
    "viewBox",
    "width",
    "x",
    "y",
];
/// SVG's default, in pixels.
const FONT_SIZE: f32 = 16.0;

#[derive(Clone, Copy)]
pub(super) enum Ink<'a> {
    None,
    Solid(Color),
    /// The `id` of a pattern.
    Pattern(&'a str),
}

impl<'a> Ink<'a> {
    fn parse(text: &'a str) -> io::Result<Self> {
        let pattern = text
            .strip_prefix("url(#")
            .and_then(|id| id.strip_suffix(')'));
        match pattern {
            Some(id) => Ok(Self::Pattern(id)),
            None if text == "none" => Ok(Self::None),
            None => colour(text).map(Self::Solid),
        }
    }
}

#[derive(Clone)]
pub(super) struct Style<'a> {
    pub fill: Ink<'a>,
    pub fill_opacity: f32,
    pub fill_rule: FillRule,
    pub stroke: Ink<'a>,
    pub stroke_opacity: f32,
    pub pen: Stroke,
    pub is_smooth: bool,
    pub font_size: f32,
    pub is_bold: bool,
    /// The share of a text's width that lies before its point.
    pub anchor: f32,
}

impl Default for Style<'_> {
    fn default() -> Self {
        Self {
            fill: Ink::Solid(Color::BLACK),
            fill_opacity: 1.0,
            fill_rule: FillRule::Winding,
            stroke: Ink::None,
            stroke_opacity: 1.0,
            pen: Stroke::default(),
            is_smooth: true,
            font_size: FONT_SIZE,
            is_bold: false,
            anchor: 0.0,
        }
    }
}

impl<'a> Style<'a> {
    /// This style, changed by an element's own attributes.
    pub(super) fn within(&self, element: Node<'a, '_>) -> io::Result<Self> {
        let mut style = self.clone();
        for attribute in element.attributes() {
            style.set(attribute.name(), attribute.value())?;
        }
        Ok(style)
    }

    fn set(&mut self, name: &str, value: &'a str) -> io::Result<()> {
        match (name, value) {
            ("fill", _) => self.fill = Ink::parse(value)?,
            ("fill-opacity", _) => self.fill_opacity = number(value)?,
            ("fill-rule", "evenodd") => self.fill_rule = FillRule::EvenOdd,
            ("stroke", _) => self.stroke = Ink::parse(value)?,
            ("stroke-opacity", _) => self.stroke_opacity = number(value)?,
            ("stroke-width", _) => self.pen.width = number(value)?,
            ("stroke-linejoin", "round") => self.pen.line_join = LineJoin::Round,
            // Twice over, since an odd list swaps its dashes and gaps on the second pass.
            ("stroke-dasharray", _) => {
                self.pen.dash = StrokeDash::new(numbers(value)?.repeat(2), 0.0)
            }
            ("shape-rendering", "crispEdges") => self.is_smooth = false,
            ("font-size", _) => self.font_size = number(value)?,
            ("font-weight", "bold") => self.is_bold = true,
            ("text-anchor", "middle") => self.anchor = 0.5,
            ("text-anchor", "end") => self.anchor = 1.0,
            _ if NOT_STYLE.contains(&name) => {}
            _ => return Err(unsupported(&format!("{name}=\"{value}\""))),
        }
        Ok(())
    }
}

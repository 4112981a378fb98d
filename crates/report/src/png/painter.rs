//! Walks an SVG document and paints its elements.

use std::io;

use roxmltree::Node;
use tiny_skia::{
    FillRule, FilterQuality, Mask, Paint, Path, Pattern, Pixmap, PixmapPaint, Shader, SpreadMode,
    Transform,
};

use super::attributes::{lengths, number, size, transform, unsupported};
use super::style::{Ink, Style};
use super::{lettering, shapes};

/// What an element inherits from those around it.
#[derive(Clone)]
pub(super) struct Painter<'a> {
    style: Style<'a>,
    to_pixels: Transform,
    clip: Option<&'a Mask>,
    /// A pattern within a pattern could name itself.
    is_in_pattern: bool,
}

impl<'a> Painter<'a> {
    pub(super) fn new(to_pixels: Transform) -> Self {
        Self {
            style: Style::default(),
            to_pixels,
            clip: None,
            is_in_pattern: false,
        }
    }

    pub(super) fn paint(&self, element: Node<'a, '_>, image: &mut Pixmap) -> io::Result<()> {
        let own = element.attribute("transform").map(transform).transpose()?;
        let painter = Self {
            style: self.style.within(element)?,
            to_pixels: self.to_pixels.pre_concat(own.unwrap_or_default()),
            ..*self
        };
        let Some(opacity) = element.attribute("opacity") else {
            return painter.paint_opaque(element, image);
        };
        let mut layer = blank(image.width(), image.height())?;
        painter.paint_opaque(element, &mut layer)?;
        let faint = PixmapPaint {
            opacity: number(opacity)?,
            ..PixmapPaint::default()
        };
        image.draw_pixmap(0, 0, layer.as_ref(), &faint, Transform::identity(), None);
        Ok(())
    }

    fn paint_opaque(&self, element: Node<'a, '_>, image: &mut Pixmap) -> io::Result<()> {
        let outline = match element.tag_name().name() {
            "defs" => return Ok(()),
            "svg" if element.parent_element().is_some() => return self.viewport(element, image),
            "svg" | "g" => return self.children(element, image),
            "path" => shapes::path(element)?,
            "rect" => shapes::rectangle(element)?,
            "circle" => shapes::circle(element)?,
            "text" => lettering::text(element, &self.style)?,
            other => return Err(unsupported(other)),
        };
        if let Some(outline) = outline {
            self.shape(element, &outline, image)?;
        }
        // A `tspan`, for one, is refused here.
        self.children(element, image)
    }

    fn children(&self, parent: Node<'a, '_>, image: &mut Pixmap) -> io::Result<()> {
        let mut elements = parent.children().filter(Node::is_element);
        elements.try_for_each(|element| self.paint(element, image))
    }

    /// An inner `svg`, whose content is cut off at its edge.
    fn viewport(&self, element: Node<'a, '_>, image: &mut Pixmap) -> io::Result<()> {
        let ([x, y], Some(frame)) = (lengths(element, ["x", "y"])?, shapes::rectangle(element)?)
        else {
            return Ok(());
        };
        let mut clip = match self.clip {
            Some(outer) => outer.clone(),
            None => everywhere(image)?,
        };
        clip.intersect_path(&frame, FillRule::Winding, true, self.to_pixels);
        let inside = Painter {
            to_pixels: self.to_pixels.pre_translate(x, y),
            clip: Some(&clip),
            ..self.clone()
        };
        inside.children(element, image)
    }

    fn shape(&self, element: Node, outline: &Path, image: &mut Pixmap) -> io::Result<()> {
        let Self {
            style,
            to_pixels,
            clip,
            ..
        } = self;
        let bounds = outline.bounds();
        if bounds.width() > 0.0 && bounds.height() > 0.0 {
            self.with_ink(element, style.fill, style.fill_opacity, |paint| {
                image.fill_path(outline, paint, style.fill_rule, *to_pixels, *clip);
            })?;
        }
        self.with_ink(element, style.stroke, style.stroke_opacity, |paint| {
            image.stroke_path(outline, paint, &style.pen, *to_pixels, *clip);
        })
    }

    fn with_ink(
        &self,
        element: Node,
        ink: Ink,
        opacity: f32,
        draw: impl FnOnce(&Paint),
    ) -> io::Result<()> {
        let (tile, to_user);
        let mut shader = match ink {
            Ink::None => return Ok(()),
            Ink::Solid(colour) => Shader::SolidColor(colour),
            Ink::Pattern(id) => {
                (tile, to_user) = self.tile(element, id)?;
                let (spread, quality) = (SpreadMode::Repeat, FilterQuality::Bicubic);
                Pattern::new(tile.as_ref(), spread, quality, 1.0, to_user)
            }
        };
        shader.apply_opacity(opacity);
        draw(&Paint {
            shader,
            anti_alias: self.style.is_smooth,
            ..Paint::default()
        });
        Ok(())
    }

    /// One tile of a pattern at the image's resolution, and the way from its pixels to the drawing.
    fn tile(&self, user: Node, id: &str) -> io::Result<(Pixmap, Transform)> {
        let pattern = (user.document().descendants())
            .find(|node| node.attribute("id") == Some(id))
            .filter(|node| node.attribute("patternUnits") == Some("userSpaceOnUse"))
            .filter(|_| !self.is_in_pattern)
            .ok_or_else(|| unsupported(id))?;
        let ([x, y], [width, height]) = (lengths(pattern, ["x", "y"])?, size(pattern)?);
        let (scale, _) = self.to_pixels.get_scale();
        let [columns, rows] = [width, height].map(|side| (side * scale).round());
        let mut tile = blank(columns as u32, rows as u32)?;
        let painter = Painter {
            style: Style::default().within(pattern)?,
            is_in_pattern: true,
            ..Painter::new(Transform::from_scale(columns / width, rows / height))
        };
        painter.children(pattern, &mut tile)?;
        let to_user = Transform::from_row(width / columns, 0.0, 0.0, height / rows, x, y);
        Ok((tile, to_user))
    }
}

pub(super) fn blank(width: u32, height: u32) -> io::Result<Pixmap> {
    Pixmap::new(width, height).ok_or_else(no_size)
}

fn everywhere(image: &Pixmap) -> io::Result<Mask> {
    let mut mask = Mask::new(image.width(), image.height()).ok_or_else(no_size)?;
    mask.invert();
    Ok(mask)
}

fn no_size() -> io::Error {
    io::Error::other("the drawing has no usable size")
}

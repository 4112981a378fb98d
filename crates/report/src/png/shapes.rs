//! The outlines of paths, rectangles and circles. A shape with no extent has none.

use std::f32::consts::SQRT_2;
use std::io;

use roxmltree::Node;
use tiny_skia::{Path, PathBuilder, Point, Rect};

use super::attributes::{lengths, numbers, size, unsupported};

/// How far along its tangents a cubic has its control points to follow a quarter circle.
const QUARTER_CIRCLE: f32 = 4.0 / 3.0 * (SQRT_2 - 1.0);

/// Path data made of straight lines.
pub(super) fn path(element: Node) -> io::Result<Option<Path>> {
    let mut rest = element.attribute("d").unwrap_or_default().trim_start();
    let (mut outline, mut start, mut at) = (PathBuilder::new(), Point::zero(), Point::zero());
    while !rest.is_empty() {
        let (command, tail) = rest.split_at_checked(1).ok_or_else(|| unsupported(rest))?;
        let arguments;
        (arguments, rest) = tail.split_at(tail.find(char::is_alphabetic).unwrap_or(tail.len()));
        if matches!(command, "Z" | "z") {
            outline.close();
            at = start;
            continue;
        }
        let per_point = if matches!(command, "H" | "h" | "V" | "v") {
            1
        } else {
            2
        };
        for (index, values) in numbers(arguments)?.chunks(per_point).enumerate() {
            at = match (command, values) {
                ("M" | "L", &[x, y]) => Point::from_xy(x, y),
                ("m" | "l", &[x, y]) => at + Point::from_xy(x, y),
                ("H", &[x]) => Point::from_xy(x, at.y),
                ("h", &[x]) => at + Point::from_xy(x, 0.0),
                ("V", &[y]) => Point::from_xy(at.x, y),
                ("v", &[y]) => at + Point::from_xy(0.0, y),
                _ => return Err(unsupported(&format!("{command}{arguments}"))),
            };
            if index == 0 && matches!(command, "M" | "m") {
                outline.move_to(at.x, at.y);
                start = at;
            } else {
                outline.line_to(at.x, at.y);
            }
        }
    }
    Ok(outline.finish())
}

pub(super) fn circle(element: Node) -> io::Result<Option<Path>> {
    let [x, y, radius] = lengths(element, ["cx", "cy", "r"])?;
    Ok(PathBuilder::from_circle(x, y, radius))
}

pub(super) fn rectangle(element: Node) -> io::Result<Option<Path>> {
    let ([x, y, radius], [width, height]) = (lengths(element, ["x", "y", "rx"])?, size(element)?);
    let radius = radius.min(width.min(height) / 2.0);
    let rectangle = Rect::from_xywh(x, y, width, height).filter(|_| width.min(height) > 0.0);
    Ok(if radius > 0.0 {
        rectangle.and_then(|rectangle| rounded(rectangle, radius))
    } else {
        rectangle.map(PathBuilder::from_rect)
    })
}

fn rounded(rectangle: Rect, radius: f32) -> Option<Path> {
    // Each corner, with the direction in which the outline reaches it.
    let corners = [
        (rectangle.right(), rectangle.top(), [1.0, 0.0]),
        (rectangle.right(), rectangle.bottom(), [0.0, 1.0]),
        (rectangle.left(), rectangle.bottom(), [-1.0, 0.0]),
        (rectangle.left(), rectangle.top(), [0.0, -1.0]),
    ];
    let control = radius * (1.0 - QUARTER_CIRCLE);
    let mut outline = PathBuilder::new();
    outline.move_to(rectangle.left() + radius, rectangle.top());
    for (x, y, [dx, dy]) in corners {
        outline.line_to(x - radius * dx, y - radius * dy);
        outline.cubic_to(
            x - control * dx,
            y - control * dy,
            x - control * dy,
            y + control * dx,
            x - radius * dy,
            y + radius * dx,
        );
    }
    outline.close();
    outline.finish()
}

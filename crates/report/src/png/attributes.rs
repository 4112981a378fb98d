//! The values of SVG attributes: numbers, colours and transforms.

use std::io;

use roxmltree::Node;
use tiny_skia::{Color, Transform};

pub(super) fn unsupported(what: &str) -> io::Error {
    io::Error::other(format!("`{what}` cannot be painted in a PNG file"))
}

pub(super) fn number(text: &str) -> io::Result<f32> {
    let value = text.parse().ok().filter(|value: &f32| value.is_finite());
    value.ok_or_else(|| unsupported(text))
}

/// Numbers between spaces or commas. A minus sign also starts a new one.
pub(super) fn numbers(text: &str) -> io::Result<Vec<f32>> {
    let spaced = text.replace(',', " ").replace('-', " -");
    spaced.split_ascii_whitespace().map(number).collect()
}

/// Lengths of an element, which are zero where they are not given.
pub(super) fn lengths<const N: usize>(element: Node, names: [&str; N]) -> io::Result<[f32; N]> {
    let mut lengths = [0.0; N];
    for (length, name) in lengths.iter_mut().zip(names) {
        *length = element.attribute(name).map_or(Ok(0.0), number)?;
    }
    Ok(lengths)
}

/// The width and height of an element. A `viewBox` may only repeat them.
pub(super) fn size(element: Node) -> io::Result<[f32; 2]> {
    let [width, height] = lengths(element, ["width", "height"])?;
    match element.attribute("viewBox") {
        Some(view) if numbers(view)? != [0.0, 0.0, width, height] => Err(unsupported(view)),
        _ => Ok([width, height]),
    }
}

/// `#rgb` or `#rrggbb`.
pub(super) fn colour(text: &str) -> io::Result<Color> {
    let digit = |digit: char| Some(digit.to_digit(16)? as u8);
    let digits: Option<Vec<u8>> = text
        .strip_prefix('#')
        .and_then(|digits| digits.chars().map(digit).collect());
    let channels = match digits.as_deref() {
        Some(&[red, green, blue]) => [[red; 2], [green; 2], [blue; 2]],
        Some(&[r, red, g, green, b, blue]) => [[r, red], [g, green], [b, blue]],
        _ => return Err(unsupported(text)),
    };
    let [red, green, blue] = channels.map(|[high, low]| high << 4 | low);
    Ok(Color::from_rgba8(red, green, blue, u8::MAX))
}

/// One `translate` or `rotate`.
pub(super) fn transform(text: &str) -> io::Result<Transform> {
    let (kind, arguments) = (text.strip_suffix(')'))
        .and_then(|call| call.split_once('('))
        .ok_or_else(|| unsupported(text))?;
    match (kind, numbers(arguments)?.as_slice()) {
        ("translate", &[x, y]) => Ok(Transform::from_translate(x, y)),
        ("rotate", &[degrees]) => Ok(Transform::from_rotate(degrees)),
        _ => Err(unsupported(text)),
    }
}

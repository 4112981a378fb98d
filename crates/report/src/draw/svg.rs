//! SVG elements as text. Styles are attributes, which word processors keep.

use std::fmt::{self, Display};

use super::style::{Lettering, Pen};
use crate::{Point, escape_xml};

/// A length printed to a hundredth of a pixel.
pub(crate) struct Px(pub f64);

impl Display for Px {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let hundredths = (self.0 * 100.0).round() as i64;
        let sign = if hundredths < 0 { "-" } else { "" };
        match (
            hundredths.unsigned_abs() / 100,
            hundredths.unsigned_abs() % 100,
        ) {
            (whole, 0) => write!(out, "{sign}{whole}"),
            (whole, part) => write!(out, "{sign}{whole}.{part:02}"),
        }
    }
}

/// Path data for lines, each followed by `ending`.
struct PathData<'a, Line> {
    lines: &'a [Line],
    ending: &'static str,
}

impl<Line: AsRef<[Point]>> Display for PathData<'_, Line> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for line in self
            .lines
            .iter()
            .map(AsRef::as_ref)
            .filter(|line| line.len() > 1)
        {
            for (index, &[x, y]) in line.iter().enumerate() {
                write!(
                    out,
                    "{}{} {}",
                    if index == 0 { 'M' } else { ' ' },
                    Px(x),
                    Px(y)
                )?;
            }
            out.write_str(self.ending)?;
        }
        Ok(())
    }
}

/// The attributes of a pen.
impl Display for Pen {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            r#"stroke="{}" stroke-width="{}""#,
            self.colour, self.width
        )?;
        if self.dashes.is_empty() {
            Ok(())
        } else {
            write!(out, r#" stroke-dasharray="{}""#, self.dashes)
        }
    }
}

fn path(data: PathData<impl AsRef<[Point]>>, attributes: impl Display) -> String {
    if data.lines.is_empty() {
        String::new()
    } else {
        format!("<path {attributes} d=\"{data}\"/>\n")
    }
}

pub(crate) fn stroke(lines: &[impl AsRef<[Point]>], pen: Pen) -> String {
    path(
        PathData { lines, ending: "" },
        format_args!(r#"fill="none" {pen}"#),
    )
}

/// Closed shapes with any further attributes, such as a pen.
pub(crate) fn shape(rings: &[impl AsRef<[Point]>], fill: &str, attributes: impl Display) -> String {
    path(
        PathData {
            lines: rings,
            ending: "Z",
        },
        format_args!(r#"fill="{fill}" {attributes}"#),
    )
}

pub(crate) fn circle([x, y]: Point, radius: f64, fill: &str, pen: Pen) -> String {
    format!(
        r#"<circle cx="{}" cy="{}" r="{radius}" fill="{fill}" {pen}/>"#,
        Px(x),
        Px(y)
    )
}

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Start,
    Middle,
    End,
}

/// One line of text, with the middle of its capitals at the height of `at`.
pub(crate) fn text(words: &str, at: Point, align: Align, lettering: Lettering) -> String {
    let anchor = match align {
        Align::Start => "",
        Align::Middle => r#" text-anchor="middle""#,
        Align::End => r#" text-anchor="end""#,
    };
    let weight = if lettering.bold {
        r#" font-weight="bold""#
    } else {
        ""
    };
    format!(
        "<text x=\"{}\" y=\"{}\" font-size=\"{}\" fill=\"{}\"{anchor}{weight}>{}</text>\n",
        Px(at[0]),
        Px(at[1] + 0.35 * lettering.size),
        lettering.size,
        lettering.colour,
        escape_xml(words)
    )
}

/// A group that the report page can find by its class.
pub(crate) fn layer(class: &str, content: &str) -> String {
    if content.is_empty() {
        String::new()
    } else {
        format!("<g class=\"{class}\">\n{content}</g>\n")
    }
}

pub(crate) fn shifted([x, y]: Point, content: &str) -> String {
    format!(
        "<g transform=\"translate({} {})\">{content}</g>\n",
        Px(x),
        Px(y)
    )
}

/// `content` with its x axis turned to point along a vector.
pub(crate) fn turned([dx, dy]: [f64; 2], content: &str) -> String {
    format!(
        r#"<g transform="rotate({})">{content}</g>"#,
        Px(dy.atan2(dx).to_degrees())
    )
}

/// A symbol or label tied to a point. It keeps its size when the report page zooms.
pub(crate) fn pin([x, y]: Point, content: &str) -> String {
    format!(
        "<g class=\"pin\" transform=\"translate({} {})\">{content}</g>\n",
        Px(x),
        Px(y)
    )
}

/// An arrowhead around the origin that points along x.
pub(crate) fn arrowhead(colour: &str) -> String {
    shape(
        &[[[5.0, 0.0], [-4.5, 3.3], [-2.5, 0.0], [-4.5, -3.3]]],
        colour,
        "",
    )
}

//! Reads drawings back with an XML parser.

use phreatic_report::Point;
use roxmltree::{Document, Node};

pub(crate) fn parse(svg: &str) -> Document<'_> {
    Document::parse(svg).expect("the drawing is well-formed XML")
}

pub(crate) fn class<'a>(
    document: &'a Document,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'a>> {
    let groups = document
        .descendants()
        .filter(move |node| node.attribute("class") == Some(name));
    groups.flat_map(|group| group.descendants())
}

pub(crate) fn texts(svg: &str) -> Vec<String> {
    let document = parse(svg);
    let elements = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    elements
        .filter_map(|node| node.text().map(String::from))
        .collect()
}

pub(crate) fn numbers(text: &str) -> Vec<f64> {
    let words =
        text.split(|character: char| !(character.is_ascii_digit() || "-.".contains(character)));
    words.filter_map(|word| word.parse().ok()).collect()
}

pub(crate) fn attribute(node: Node, name: &str) -> f64 {
    numbers(node.attribute(name).unwrap())[0]
}

/// The points of a path, in the plot's pixels.
pub(crate) fn points(path: Node) -> Vec<Point> {
    numbers(path.attribute("d").unwrap())
        .chunks(2)
        .map(|pair| [pair[0], pair[1]])
        .collect()
}

/// Model coordinates as someone with a ruler would read them off the axes.
pub(crate) struct Axes {
    /// The first and last tick of each axis, as pixel and value.
    ends: [[(f64, f64); 2]; 2],
}

impl Axes {
    pub(crate) fn read(document: &Document) -> Self {
        let marks = points(
            class(document, "ticks")
                .find(|node| node.has_tag_name("path"))
                .unwrap(),
        );
        let labels = class(document, "ticks").filter(|node| node.has_tag_name("text"));
        let mut ticks = [Vec::new(), Vec::new()];
        for (mark, label) in marks.chunks(2).zip(labels) {
            let axis = usize::from(mark[0][1] == mark[1][1]);
            ticks[axis].push((mark[0][axis], label.text().unwrap().parse().unwrap()));
        }
        Self {
            ends: ticks.map(|ticks| [ticks[0], ticks[ticks.len() - 1]]),
        }
    }

    /// Model units per pixel.
    pub(crate) fn scale(&self) -> [f64; 2] {
        self.ends
            .map(|[first, last]| (last.1 - first.1) / (last.0 - first.0))
    }

    pub(crate) fn model(&self, pixel: Point) -> Point {
        [0, 1].map(|axis| {
            self.ends[axis][0].1 + (pixel[axis] - self.ends[axis][0].0) * self.scale()[axis]
        })
    }
}

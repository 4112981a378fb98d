//! Typing small drawings, and measuring what they enclose.

use phreatic_import::{Drawing, Layer, Polyline, Selection, read_layers};

use crate::*;

/// The widest gap that the tests close.
pub(crate) const GAP: f64 = 1e-3;

/// The polygon's area, and the circular segment on each side.
pub(crate) fn enclosed(outline: &Polyline) -> f64 {
    let side = |(i, bulge): (usize, &f64)| {
        let (a, b) = (
            outline.vertices[i],
            outline.vertices[(i + 1) % outline.vertices.len()],
        );
        let angle = 4.0 * bulge.atan();
        let radius = (b[0] - a[0]).hypot(b[1] - a[1]) / (2.0 * (angle / 2.0).sin());
        let cap = if angle == 0.0 {
            0.0
        } else {
            radius * radius * (angle - angle.sin())
        };
        (a[0] * b[1] - a[1] * b[0] + cap) / 2.0
    };
    outline
        .bulges
        .iter()
        .enumerate()
        .map(side)
        .sum::<f64>()
        .abs()
}

#[track_caller]
pub(crate) fn assert_areas(layer: &Layer, expected: &[f64], tolerance: f64) {
    let mut areas: Vec<_> = layer
        .area(GAP)
        .unwrap()
        .outlines
        .iter()
        .map(enclosed)
        .collect();
    areas.sort_by(f64::total_cmp);
    assert_eq!(areas.len(), expected.len(), "{areas:?}");
    areas
        .iter()
        .zip(expected)
        .for_each(|(&found, &area)| assert_near(found, area, tolerance * area));
}

/// A file from words in place of lines.
pub(crate) fn file_of(blocks: &str, entities: &str) -> String {
    let words = format!(
        "0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 EOF"
    );
    words.split_whitespace().collect::<Vec<_>>().join("\r\n")
}

/// The layer 0 of a drawing in words.
pub(crate) fn typed(blocks: &str, entities: &str) -> Result<Drawing, Error> {
    read_named(file_of(blocks, entities), "0")
}

pub(crate) fn read_named(file: impl AsRef<[u8]>, layer: &str) -> Result<Drawing, Error> {
    read_layers(
        &Scratch::new().write("a.dxf", file),
        &Selection::new([layer], false),
    )
}

pub(crate) fn polyline(points: &[[f64; 2]], closed: bool) -> String {
    let vertices: String = points
        .iter()
        .map(|[x, y]| format!("10 {x} 20 {y} "))
        .collect();
    format!("0 LWPOLYLINE 70 {} {vertices}", u8::from(closed))
}

pub(crate) fn corners([left, bottom, right, top]: [f64; 4]) -> [[f64; 2]; 4] {
    [[left, bottom], [right, bottom], [right, top], [left, top]]
}

pub(crate) fn rectangle(sides: [f64; 4]) -> String {
    polyline(&corners(sides), true)
}

/// Loose lines from each point to the next.
pub(crate) fn lines(points: &[[i32; 2]]) -> String {
    let line = |pair: &[[i32; 2]]| {
        format!(
            "0 LINE 10 {} 20 {} 11 {} 21 {} ",
            pair[0][0], pair[0][1], pair[1][0], pair[1][1]
        )
    };
    points.windows(2).map(line).collect()
}

pub(crate) fn square(x: i32, y: i32, side: i32) -> String {
    lines(&[
        [x, y],
        [x + side, y],
        [x + side, y + side],
        [x, y + side],
        [x, y],
    ])
}

pub(crate) fn drawn(entities: &[&str]) -> Layer {
    typed("", &entities.join(" ")).unwrap().layers.remove(0)
}

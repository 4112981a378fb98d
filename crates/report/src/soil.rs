//! How soils and walls look, in the flow net and the mesh drawing alike.

use crate::draw::geometry::{between, encloses};
use crate::draw::legend::{self, Key};
use crate::draw::style::{INK, Pen};
use crate::draw::svg;
use crate::draw::window::Window;
use crate::{Point, Polyline, Scene};

/// Light enough for lines to read on them, and alternating in tone for grey print.
const FILLS: [&str; 8] = [
    "#f5ecd2", "#ddd2bf", "#dfe9d3", "#e6c9b6", "#e4e2e8", "#c9d3bd", "#f3dfdb", "#d8d29f",
];
/// Path data for one tile of a faint texture. The first soil is plain.
const TEXTURES: [&str; 7] = [
    "",
    "M2.3 3h1.4M8.3 9h1.4",
    "M2 10l3-3",
    "M1 3h4M7 9h4",
    "M4 6h4M6 4v4",
    "M3 4l2 3 2-3",
    "M3 1v4M9 7v4",
];
pub(crate) const OUTLINE: Pen = Pen::solid("#5d5445", 0.9);
const WALL: Pen = Pen::solid(INK, 4.0);
const LEAKY_WALL: Pen = Pen::dashed(INK, 4.0, "7 2.5");

pub(crate) fn fill(soil: usize) -> &'static str {
    FILLS[soil % FILLS.len()]
}

pub(crate) fn texture_definitions(soils: usize) -> String {
    let patterns = TEXTURES.iter().enumerate().take(soils).skip(1).map(|(index, tile)| {
        format!(
            "<pattern id=\"texture{index}\" width=\"12\" height=\"12\" patternUnits=\"userSpaceOnUse\">\
             <path d=\"{tile}\" fill=\"none\" stroke=\"#6b604d\" stroke-opacity=\"0.35\"/></pattern>\n"
        )
    });
    format!("<defs>{}</defs>\n", String::from_iter(patterns))
}

/// Rings in a soil's colour and texture, with their outline.
pub(crate) fn textured(soil: usize, rings: &[impl AsRef<[Point]>]) -> String {
    let coloured = svg::shape(
        rings,
        fill(soil),
        format_args!(r#"fill-rule="evenodd" {OUTLINE}"#),
    );
    match soil % TEXTURES.len() {
        0 => coloured,
        texture => {
            coloured
                + &svg::shape(
                    rings,
                    &format!("url(#texture{texture})"),
                    r#"fill-rule="evenodd""#,
                )
        }
    }
}

/// A key for each soil, with the sample that `paint` makes of its index and an outline.
pub(crate) fn keys(scene: &Scene, paint: impl Fn(usize, &[[Point; 4]]) -> String) -> Vec<Key> {
    let key = |(index, soil): (usize, &crate::Soil)| {
        let separator = if soil.caption.is_empty() { "" } else { ": " };
        Key::new(
            paint(index, &[legend::patch()]),
            format!("{}{separator}{}", soil.name, soil.caption),
        )
    };
    scene.soils.iter().enumerate().map(key).collect()
}

/// The walls in pixels, with their pen and meaning, for each kind that the scene has.
pub(crate) fn walls(scene: &Scene, window: &Window) -> Vec<(Vec<Polyline>, Pen, &'static str)> {
    let kind = |(leaky, pen, meaning)| {
        let walls = scene.walls.iter().filter(|wall| wall.leaky == leaky);
        let lines = window.lines(walls.flat_map(|wall| &wall.lines));
        (!lines.is_empty()).then_some((lines, pen, meaning))
    };
    [
        (false, WALL, "Impervious wall"),
        (true, LEAKY_WALL, "Leaky wall"),
    ]
    .into_iter()
    .filter_map(kind)
    .collect()
}

/// The draughtsman's break, for an edge that runs along x.
pub(crate) fn break_symbol() -> String {
    let zigzag = [
        [-15.0, 0.0],
        [-5.0, 0.0],
        [-2.5, -6.0],
        [2.5, 6.0],
        [5.0, 0.0],
        [15.0, 0.0],
    ];
    svg::stroke(&[[[-5.0, 0.0], [5.0, 0.0]]], Pen::solid("#fff", 2.0))
        + &svg::stroke(&[zigzag], Pen::solid(INK, 1.1))
}

/// Break symbols wherever the edge of the plot cuts through soil, given in pixels.
pub(crate) fn breaks(soils: &[Vec<Polyline>], window: &Window) -> String {
    const SAMPLES: u32 = 100;
    let corners = window.plot.corners();
    let mut drawn = String::new();
    for side in 0..4 {
        let (start, end) = (corners[side], corners[(side + 1) % 4]);
        let samples: Vec<_> = (0..SAMPLES)
            .map(|index| between(start, end, (f64::from(index) + 0.5) / f64::from(SAMPLES)))
            .map(|at| (at, soils.iter().any(|rings| encloses(rings, at))))
            .collect();
        for run in samples
            .chunk_by(|a, b| a.1 == b.1)
            .filter(|run| run[0].1 && run.len() > 3)
        {
            let along = [end[0] - start[0], end[1] - start[1]];
            drawn += &svg::shifted(run[run.len() / 2].0, &svg::turned(along, &break_symbol()));
        }
    }
    drawn
}

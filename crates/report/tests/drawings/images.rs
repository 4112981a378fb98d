//! PNG files, decoded by the `png` crate and measured against the geometry of their drawings.

use std::f64::consts::PI;
use std::io::Cursor;

use phreatic_report::*;

use crate::scenes::*;

/// Pixels to one unit of a drawing.
const MAGNIFICATION: f64 = 2.25;

struct Image {
    width: usize,
    pixels: Vec<[u8; 4]>,
}

impl Image {
    fn of(svg: &str) -> Self {
        let file = Cursor::new(png_from_svg(svg).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        reader.finish().unwrap();
        Self {
            width: frame.width as usize,
            pixels: bytes.as_chunks().0.to_vec(),
        }
    }

    fn at(&self, point: [f64; 2]) -> [u8; 4] {
        let [column, row] = point.map(|value| (value * MAGNIFICATION) as usize);
        self.pixels[row * self.width + column]
    }

    /// The area that is covered, and its centroid.
    fn ink(&self) -> (f64, [f64; 2]) {
        let (mut area, mut moments) = (0.0, [0.0; 2]);
        for (index, &[.., alpha]) in self.pixels.iter().enumerate() {
            let cover = f64::from(alpha) / 255.0;
            area += cover;
            moments[0] += cover * ((index % self.width) as f64 + 0.5);
            moments[1] += cover * ((index / self.width) as f64 + 0.5);
        }
        let centroid = moments.map(|moment| moment / area / MAGNIFICATION);
        (area / MAGNIFICATION.powi(2), centroid)
    }
}

fn sheet(content: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="120" height="80">{content}</svg>"#)
}

#[test]
fn shapes_cover_their_area_in_their_place() {
    let square = r#"<path d="M0 0h40v40h-40z"/>"#;
    let cases = [
        (
            r#"<circle cx="50" cy="30" r="20"/>"#,
            400.0 * PI,
            [50.0, 30.0],
        ),
        (
            r#"<rect x="8" y="4" width="40" height="40" rx="12"/>"#,
            1600.0 - 144.0 * (4.0 - PI),
            [28.0, 24.0],
        ),
        (r#"<path d="M0 60l60-60V60Z"/>"#, 1800.0, [40.0, 40.0]),
        (
            r#"<path fill-rule="evenodd" d="M0 0 40 0 40 40 0 40ZM8 8H32V32H8Z"/>"#,
            1600.0 - 576.0,
            [20.0, 20.0],
        ),
        (
            r##"<path stroke="#000" stroke-width="8" stroke-dasharray="12 8" d="M0 20 100 20"/>"##,
            5.0 * 12.0 * 8.0,
            [46.0, 20.0],
        ),
        (
            &format!(
                r#"<g transform="translate(60 8)"><g transform="rotate(90)">{square}</g></g>"#
            ),
            1600.0,
            [40.0, 28.0],
        ),
        (
            &format!(r#"<svg width="20" height="32">{square}</svg>"#),
            640.0,
            [10.0, 16.0],
        ),
        (
            &format!(r#"<g opacity="0.4">{square}{square}</g>"#),
            0.4 * 1600.0,
            [20.0, 20.0],
        ),
        (
            r#"<defs><pattern id="a" width="12" height="12" patternUnits="userSpaceOnUse">
               <rect width="4" height="12"/></pattern></defs>
               <rect fill="url(#a)" width="48" height="40"/>"#,
            4.0 * 4.0 * 40.0,
            [20.0, 20.0],
        ),
    ];
    for (content, area, centroid) in cases {
        let (covered, [x, y]) = Image::of(&sheet(content)).ink();
        assert!((covered / area - 1.0).abs() < 0.01, "{content}: {covered}");
        let miss = (x - centroid[0]).hypot(y - centroid[1]);
        assert!(miss < 0.25, "{content}: {x} {y}");
    }
}

#[test]
fn colours_are_those_named() {
    let image = Image::of(&sheet(
        r##"<rect width="40" height="40" fill="#0d4a80"/>
            <rect x="40" width="40" height="40" fill="#f00" fill-opacity="0.2"/>"##,
    ));
    assert_eq!(image.at([20.0, 20.0]), [0x0d, 0x4a, 0x80, 255]);
    assert_eq!(image.at([60.0, 20.0]), [255, 0, 0, 51]);
}

fn lettered(words: &str, attributes: &str) -> Image {
    Image::of(&sheet(&format!(
        r#"<text x="60" y="50" font-size="40" {attributes}>{words}</text>"#
    )))
}

#[test]
fn text_stands_on_its_baseline_by_its_anchor() {
    // H is symmetric. In Helvetica's metrics it is 0.722 em wide and 0.718 em tall.
    let (width, height) = (2.0 * 0.722 * 40.0, 0.718 * 40.0);
    for (anchor, middle) in [
        ("", 60.0 + width / 2.0),
        (r#"text-anchor="middle""#, 60.0),
        (r#"text-anchor="end""#, 60.0 - width / 2.0),
    ] {
        let (_, [x, y]) = lettered("HH", anchor).ink();
        assert!((x - middle).abs() < 0.3, "{anchor}: {x}");
        assert!((y - (50.0 - height / 2.0)).abs() < 1.0, "{anchor}: {y}");
    }
    assert!(lettered("H", r#"font-weight="bold""#).ink().0 > 1.3 * lettered("H", "").ink().0);
}

#[test]
fn texts_that_read_alike_look_alike() {
    for (one, other) in [
        ("e\u{301}", "é"),
        (" a &#10; b", "a b"),
        ("a\u{ad}\u{200e}b", "ab"),
        ("&lt;", "&#60;"),
    ] {
        assert!(
            lettered(one, "").pixels == lettered(other, "").pixels,
            "{one}"
        );
    }
    assert!(lettered("水", "").ink().0 > 0.0);
}

#[test]
fn what_cannot_be_painted_is_refused() {
    for content in [
        r#"<ellipse rx="4"/>"#,
        r#"<path d="M0 0C1 1 2 2 3 0"/>"#,
        r#"<path d="M0 0 1"/>"#,
        r#"<path d="é"/>"#,
        r#"<g stroke-linecap="square"/>"#,
        r#"<g transform="skewX(10)"/>"#,
        r#"<g fill="teal"/>"#,
        r#"<circle r="NaN"/>"#,
        r#"<text>a<tspan>b</tspan></text>"#,
        r#"<svg width="4" height="4" viewBox="0 0 8 8"/>"#,
        r#"<defs><pattern id="a" width="4" height="4" patternUnits="userSpaceOnUse">
           <circle r="2" fill="url(#a)"/></pattern></defs><circle r="9" fill="url(#a)"/>"#,
    ] {
        assert!(png_from_svg(&sheet(content)).is_err(), "{content}");
    }
}

#[test]
fn every_kind_of_drawing_is_painted_on_white_paper() {
    let mut stamped = kozeny_dam();
    stamped.not_converged = true;
    stamped.soils = vec![stamped.soils[0].clone(); 8];
    for svg in [
        flow_net_svg(&stamped),
        flow_net_svg(&floor()),
        flow_net_svg(&well_by_river()),
        mesh_svg(&sheet_pile(20), &pile_field(150).mesh),
    ] {
        let image = Image::of(&svg);
        assert_eq!(image.at([1.0, 1.0]), [255; 4]);
        assert!(image.pixels.iter().all(|pixel| pixel[3] == 255));
        assert!(image.pixels.iter().any(|pixel| pixel[0] < 64));
    }
}

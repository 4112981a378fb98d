//! Encodings, broken text, unused layers and the plane of the section.

use std::f64::consts::PI;

use phreatic_import::read_drawing;

use crate::dxf_support::*;
use crate::*;

const DISC: &str = "0 CIRCLE 10 0 20 0 40 1";

fn with_layer(version: &str, page: &str, name: &[u8]) -> Vec<u8> {
    let header = format!(
        "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\n{version}\n9\n$DWGCODEPAGE\n3\n{page}\n0\nENDSEC\n"
    );
    let file = header + &file_of("", &format!("{DISC} 8 NAME"));
    let (before, after) = file.split_once("NAME").unwrap();
    [before.as_bytes(), name, after.as_bytes()].concat()
}

#[test]
fn the_version_says_whether_the_code_page_counts() {
    let cases: [(&str, &str, &[u8], &str); 9] = [
        ("AC1015", "ANSI_936", b"\xc9\xb0", "砂"),
        ("AC1015", "gb2312", b"\xc9\xb0\xcd\xc1", "砂土"),
        ("AC1018", "ANSI_932", b"\x8d\xbb", "砂"),
        ("AC1009", "dos850", b"B\x94schung", "Böschung"),
        ("AC1015", "ANSI_1250", b"j\xedl \xe8", "jíl č"),
        ("AC1021", "ANSI_936", b"\xc9\xb0", "ɰ"),
        ("AC1015", "ANSI_1252", "Böschung".as_bytes(), "Böschung"),
        ("AC1015", "ANSI_1252", br"\M+5C9B0\U+571F", "砂土"),
        ("AC1032", "ANSI_1252", b"B\xf6schung", "Böschung"),
    ];
    for (version, page, bytes, name) in cases {
        let path = with_layer(version, page, bytes);
        let drawing = read_drawing(&Scratch::new().write("a.dxf", path)).unwrap();
        assert_eq!(drawing.layers[0].name, name);
    }
}

#[test]
fn an_old_file_in_utf_8_is_told_by_the_layer_that_is_asked_for() {
    let file = with_layer("AC1015", "ANSI_936", "砂土".as_bytes());
    assert_eq!(read_named(file, "砂土").unwrap().layers[0].name, "砂土");
}

#[test]
fn layers_differ_by_more_than_letter_case() {
    let file = file_of(
        "",
        &format!("{DISC} 8 MASSE {DISC} 8 Maße 0 CIRCLE 8 masse 10 5 20 0 40 1"),
    );
    let drawing = read_named(file, "Masse").unwrap();
    assert_areas(&drawing.layers[0], &[PI, PI], 1e-14);
    assert_eq!(
        (drawing.layers.len(), drawing.other_layers),
        (1, vec!["Maße".to_owned()])
    );
}

#[test]
fn a_line_break_in_a_text_is_passed_over() {
    for text in [
        "crest\n",
        "crest\nlevel",
        "crest\n12",
        "crest\n12\nm",
        "a\r\n\r\nb\r\n0",
        "1\n2\n3\n4",
    ] {
        let file =
            file_of("", &format!("0 TEXT 1 WORDS 100 AcDbText {DISC}")).replace("WORDS", text);
        assert_areas(&read_named(file, "0").unwrap().layers[0], &[PI], 1e-14);
    }
}

#[test]
fn nothing_on_an_unused_layer_matters() {
    let blocks = "0 BLOCK 2 loop 0 INSERT 2 loop 10 0 20 0 0 BLOCK 2 tree 0 CIRCLE 10 0 20 0 40 1";
    let faults = [
        "0 SPLINE 71 3 10 0 20 0",
        "0 LINE 10 0 20 0,5",
        "0 LINE 10 1e99 20 0 11 0 21 0",
        "0 CIRCLE 10 0 20 0 40 900 220 1 230 0",
        "0 HATCH 91 7",
        "0 INSERT 2 missing 10 0 20 0",
        "0 INSERT 2 loop 10 0 20 0",
        "0 INSERT 2 tree 10 0 20 0 70 30000 71 30000",
    ];
    for fault in faults {
        let drawing = typed(blocks, &format!("{fault} 8 junk {DISC}")).unwrap();
        assert_areas(&drawing.layers[0], &[PI], 1e-14);
        assert_eq!((drawing.layers.len(), drawing.warnings.len()), (1, 0));
    }
}

#[test]
fn a_block_on_an_unused_layer_may_draw_on_a_used_one() {
    let blocks = format!("0 BLOCK 2 a 0 INSERT 2 b 10 0 20 0 0 BLOCK 2 b {DISC} 8 soil");
    let read = |insert| read_named(file_of(&blocks, insert), "soil");
    assert_areas(
        &read("0 INSERT 8 junk 2 a 10 0 20 0").unwrap().layers[0],
        &[PI],
        1e-14,
    );
    assert_refused(
        read("0 INSERT 8 junk 2 a 10 0"),
        Some(6),
        "no group code 20",
    );
}

#[test]
fn reading_every_layer_warns_of_what_is_left_out() {
    let file = file_of("", &format!("0 HATCH 8 junk 91 7 {DISC}"));
    let drawing = read_drawing(&Scratch::new().write("a.dxf", file)).unwrap();
    assert!(
        drawing.warnings[0].contains("\"junk\": 1 left out"),
        "{:?}",
        drawing.warnings
    );
}

#[test]
fn a_section_may_stand_in_the_x_z_plane() {
    let diameter = "0 LINE 10 2 20 7 30 5 11 4 21 7 31 5";
    let block = "0 BLOCK 2 b 0 ARC 10 0 20 0 40 1 50 0 51 180";
    let arcs = [
        "0 ARC 10 3 20 5 40 1 50 0 51 180 220 -1 230 0",
        "0 ARC 10 -3 20 5 40 1 50 0 51 180 220 1 230 0",
        "0 INSERT 2 b 10 3 20 5 30 -7 220 -1 230 0",
    ];
    for arc in arcs {
        let frame = rectangle([-99.0, -99.0, 99.0, 99.0]);
        let drawing = typed(block, &format!("{arc} {diameter} {frame} 8 frame")).unwrap();
        let half = &drawing.layers[0].area(GAP).unwrap().outlines[0];
        assert_near(enclosed(half), PI / 2.0, 1e-14);
        // It runs anticlockwise, so the arc of the upper half starts on the right.
        let arc = half.bulges.iter().position(|&bulge| bulge > 0.0).unwrap();
        assert_eq!(
            (half.vertices[arc], drawing.warnings.len()),
            ([4.0, 5.0], 0)
        );
    }
}

#[test]
fn a_level_line_lies_in_the_plane_of_the_other_layers() {
    let entities =
        "0 LINE 10 0 20 0 30 5 11 9 21 0 31 5 0 LINE 8 side 10 0 20 0 30 0 11 0 21 0 31 5";
    assert_eq!(
        typed("", entities).unwrap().layers[0].paths[0].vertices,
        [[0.0, 5.0], [9.0, 5.0]]
    );
}

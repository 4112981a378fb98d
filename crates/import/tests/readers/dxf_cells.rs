//! The areas between open lines.

use std::f64::consts::PI;

use phreatic_import::{Cell, Layer};

use crate::dxf_support::*;
use crate::*;

const REACH: f64 = 0.01;

/// A box 40 by 6, with a line at y = 2 from outside it to `end`, and more.
fn cell(end: f64, more: &str, point: [f64; 2]) -> Option<Cell> {
    let stratum = polyline(&[[-3.0, 2.0], [20.0, 2.0], [end, 2.0]], false);
    let layer = drawn(&[&rectangle([0.0, 0.0, 40.0, 6.0]), &stratum, more]);
    Layer::cells(&[&layer], GAP, REACH).unwrap().around(point)
}

fn areas(cell: &Cell) -> Vec<f64> {
    cell.outlines.iter().map(enclosed).collect()
}

#[test]
fn a_line_parts_an_area_if_it_overshoots_or_falls_just_short() {
    for end in [45.0, 40.2, 40.0, 39.9995, 39.992] {
        let lower = cell(end, "", [5.0, 1.0]).unwrap();
        // Closing a gap moves the side of the box, which is 2 high, by up to that gap.
        assert_near(areas(&lower)[0], 80.0, GAP);
        assert_eq!(lower.loose_ends, [], "{end}");
        assert!(matches!(&lower.neighbours[..], [upper] if upper.inside[1] == 4.0));
    }
}

#[test]
fn a_line_that_falls_well_short_is_reported() {
    let both = cell(39.9, "", [5.0, 1.0]).unwrap();
    assert_eq!(areas(&both), [240.0]);
    assert!(
        matches!(both.loose_ends[..], [end] if (end.at, end.nearest) == ([39.9, 2.0], [40.0, 2.0]))
    );
}

#[test]
fn a_lens_is_an_island_even_if_a_line_ties_it_to_the_rim() {
    let lens = format!("0 CIRCLE 10 9 20 4 40 1 {}", lines(&[[0, 4], [8, 4]]));
    let mut upper = areas(&cell(40.0, &lens, [20.0, 4.0]).unwrap());
    upper.sort_by(f64::total_cmp);
    assert_near(upper[0], PI, 1e-12);
    assert_near(upper[1], 160.0, 1e-12);
    assert_near(areas(&cell(40.0, &lens, [9.0, 4.0]).unwrap())[0], PI, 1e-12);
}

#[test]
fn a_point_outside_or_on_a_line_has_no_area() {
    assert_eq!(cell(40.0, "", [5.0, 7.0]).unwrap().outlines, []);
    assert_eq!(cell(40.0, "", [5.0, 2.0]), None);
}

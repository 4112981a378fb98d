//! Shapes that overlap, repeat, nest and nearly close.

use std::f64::consts::PI;

use crate::dxf_support::*;
use crate::*;

const CORE: [f64; 4] = [0.0, 0.0, 4.0, 5.0];

fn hatch(sides: [f64; 4]) -> String {
    let vertices = corners(sides)
        .map(|[x, y]| format!("10 {x} 20 {y} "))
        .concat();
    format!("0 HATCH 91 1 92 2 72 0 73 1 93 4 {vertices} 97 0 75 0")
}

#[test]
fn overlapping_shapes_unite() {
    let halves = [[0.0, 0.0, 4.0, 3.0], [0.0, 2.5, 4.0, 5.0]].map(rectangle);
    assert_areas(&drawn(&[&halves[0], &halves[1]]), &[20.0], 1e-14);
    let discs = drawn(&["0 CIRCLE 10 0 20 0 40 2", "0 CIRCLE 10 2 20 2 40 2"]);
    assert_areas(&discs, &[4.0 + 6.0 * PI], 1e-12);
}

#[test]
fn a_shape_counts_once_however_it_is_repeated() {
    let core = rectangle(CORE);
    let copies = [
        lines(&[[0, 0], [4, 0], [4, 2], [4, 5], [0, 5], [0, 0]]),
        lines(&[[1, 0], [3, 0]]),
        rectangle([1e-4, 1e-4, 4.0 - 1e-4, 5.0 - 1e-4]),
        hatch(CORE),
    ];
    for copy in &copies {
        let layer = drawn(&[&core, copy]);
        assert_areas(&layer, &[20.0], 1e-14);
        assert_eq!(layer.area(GAP).unwrap().covered, []);
    }
    let (disc, turned) = (
        "0 CIRCLE 10 2 20 2 40 1",
        "0 ARC 10 2 20 2 40 1 50 17 51 377",
    );
    assert_areas(&drawn(&[&core, disc, turned]), &[PI, 20.0], 1e-12);
}

#[test]
fn a_shape_well_within_another_is_a_hole_and_may_have_an_island() {
    let shapes = [CORE, [1.0, 1.0, 3.0, 4.0], [1.5, 2.0, 2.5, 3.0]].map(rectangle);
    let layer = drawn(&shapes.each_ref().map(String::as_str));
    assert_areas(&layer, &[1.0, 6.0, 20.0], 1e-14);
    let nests = layer.area(GAP).unwrap().nests;
    assert!(matches!(&nests[..], [nest] if nest.is_hole && nest.inner.area() == 6.0));
    let holes = [[1.0, 1.0, 3.0, 3.0], [2.0, 2.0, 3.5, 4.0]].map(rectangle);
    assert_areas(
        &drawn(&[&shapes[0], &holes[0], &holes[1]]),
        &[6.0, 20.0],
        1e-14,
    );
}

#[test]
fn a_shape_along_the_edge_of_another_is_no_hole_and_is_reported() {
    let layer = drawn(&[&rectangle(CORE), &rectangle([1.0, 3.0, 2.0, 5.0])]);
    assert_areas(&layer, &[20.0], 1e-14);
    let covered = layer.area(GAP).unwrap().covered;
    assert_eq!(covered.iter().map(enclosed).collect::<Vec<_>>(), [2.0]);
}

#[test]
fn a_patch_of_hatch_is_no_hole() {
    let layer = drawn(&[&rectangle(CORE), &hatch([1.0, 1.0, 2.0, 2.0])]);
    assert_areas(&layer, &[20.0], 1e-14);
    assert_eq!(layer.area(GAP).unwrap().covered, []);
}

#[test]
fn small_gaps_and_overshoots_are_closed() {
    let open = |gap: f64| {
        polyline(
            &[[0.0, 5.0], [0.0, 0.0], [4.0, 0.0], [4.0, 5.0], [gap, 5.0]],
            false,
        )
    };
    assert_areas(&drawn(&[&open(0.5 * GAP)]), &[20.0], 1e-14);
    assert_areas(&drawn(&[&open(-0.1)]), &[20.0], 1e-14);
    assert_refused(drawn(&[&open(2.0 * GAP)]).area(GAP), None, "open at (0, 5)");
    assert_refused(drawn(&[&open(-3.0)]).area(GAP), None, "open at (-3, 5)");
}

#[test]
fn a_membrane_that_is_thinner_than_a_gap_stays() {
    let membrane = rectangle([0.0, 0.0, 4.0, 0.5 * GAP]);
    assert_areas(&drawn(&[&membrane]), &[2.0 * GAP], 1e-12);
}

/// The area of loops that run one way round the soil and the other way round its holes.
fn net_area(loops: &[phreatic_import::Polyline], origin: [f64; 2]) -> f64 {
    let sides = loops.iter().flat_map(|ring| {
        let corners = ring
            .vertices
            .iter()
            .map(move |[x, y]| [x - origin[0], y - origin[1]]);
        corners.clone().zip(corners.cycle().skip(1))
    });
    sides.map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum()
}

#[test]
fn random_hatches_cover_the_squares_that_they_lie_on() {
    const SIZE: i32 = 8;
    const SURVEY_GRID: [f64; 2] = [512_000.0, 5_400_000.0];
    let mut random = fastrand::Rng::with_seed(1904);
    for round in 0..300 {
        let (sin, cos) = (6.0 * random.f64()).sin_cos();
        // Every second drawing has corners that miss each other by a part of the gap.
        let slip = f64::from(round % 2) * 0.3 * GAP;
        let (mut squares, mut entities) = (std::collections::HashSet::new(), String::new());
        for _ in 0..random.usize(2..9) {
            let [left, bottom] = [0; 2].map(|_| random.i32(0..SIZE));
            let [right, top] = [left, bottom].map(|low| random.i32(low + 1..=SIZE));
            squares.extend((left..right).flat_map(|x| (bottom..top).map(move |y| [x, y])));
            entities += "0 HATCH 91 1 92 2 93 4 ";
            for [x, y] in corners([left, bottom, right, top].map(f64::from)) {
                let turned = [x * cos - y * sin, x * sin + y * cos];
                let [x, y] = [0, 1].map(|i| SURVEY_GRID[i] + turned[i] + slip * random.f64());
                entities += &format!("10 {x} 20 {y} ");
            }
        }
        let area = drawn(&[&entities]).area(GAP).unwrap();
        assert_near(
            net_area(&area.outlines, SURVEY_GRID),
            squares.len() as f64,
            1e-6 + 100.0 * slip,
        );
    }
}

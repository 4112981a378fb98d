use std::f64::consts::PI;

use phreatic_import::{Drawing, Layer, read_drawing};

use crate::dxf_support::*;
use crate::*;

fn shapes() -> Drawing {
    read_drawing(&sample("shapes.dxf")).unwrap()
}

fn layer(name: &str) -> Layer {
    shapes()
        .layers
        .into_iter()
        .find(|layer| layer.name == name)
        .unwrap()
}

#[test]
fn each_way_of_drawing_encloses_its_area() {
    assert_areas(&layer("slot"), &[8.0 + PI / 2.0], 1e-14);
    assert_areas(&layer("mirrored"), &[8.0 + PI / 2.0], 1e-14);
    assert_areas(&layer("Böschung 土"), &[4.0 * PI], 1e-14);
    assert_areas(&layer("loose"), &[0.75 * PI], 1e-14);
    assert_areas(&layer("blocks"), &[PI, PI], 1e-14);
    assert_areas(&layer("ellipse"), &[3.0 * PI], 1e-4);
    assert_areas(&layer("spline"), &[PI / 4.0], 1e-4);
    assert_areas(&layer("stretched"), &[0.75 * PI], 1e-4);
}

#[test]
fn an_ellipse_saved_with_few_decimals_is_whole() {
    for end in ["6.283", "6.2832", "6.28319"] {
        let ellipse = format!("0 ELLIPSE 10 0 20 0 11 2 21 0 40 0.5 41 0 42 {end}");
        assert_areas(&drawn(&[&ellipse]), &[2.0 * PI], 1e-4);
    }
}

#[test]
fn mirrors_and_inserts_move_the_vertices() {
    assert_eq!(layer("mirrored").paths[0].vertices[2], [-4.0, 2.0]);
    let circles: Vec<_> = layer("blocks")
        .paths
        .into_iter()
        .map(|path| path.vertices)
        .collect();
    assert_eq!(
        circles,
        [[[10.0, 3.0], [10.0, 1.0]], [[15.0, 3.0], [15.0, 1.0]]]
    );
}

#[test]
fn only_annotation_is_dropped_without_a_word() {
    let drawing = shapes();
    assert_eq!(
        (drawing.metres_per_unit, drawing.layers.len()),
        (Some(0.001), 8)
    );
    let subjects = ["ELLIPSE", "SPLINE", "SOLID left out", "CIRCLE"];
    assert_eq!(drawing.warnings.len(), subjects.len());
    assert!(
        drawing
            .warnings
            .iter()
            .zip(subjects)
            .all(|(warning, words)| warning.contains(words))
    );
}

#[test]
fn a_chain_runs_the_way_its_first_line_was_drawn() {
    let layer = drawn(&[
        &lines(&[[1, 0], [2, 0]]),
        &lines(&[[3, 1], [2, 0]]),
        &lines(&[[1, 0], [0, 1]]),
    ]);
    assert_eq!(layer.paths.len(), 1);
    assert_eq!(
        layer.paths[0].vertices,
        [[0.0, 1.0], [1.0, 0.0], [2.0, 0.0], [3.0, 1.0]]
    );
}

#[test]
fn lines_that_share_edges_or_meet_in_junctions_give_their_outline() {
    let big = square(0, 0, 4);
    assert_areas(&drawn(&[&big, &square(4, 0, 4)]), &[32.0], 0.0);
    assert_areas(&drawn(&[&big, &square(4, 0, 2)]), &[20.0], 0.0);
    assert_areas(
        &drawn(&[&big, &lines(&[[4, 1], [6, 1], [6, 3], [4, 3]])]),
        &[20.0],
        0.0,
    );
    assert_areas(
        &drawn(&[&big, &lines(&[[1, 0], [1, 4]]), &square(2, 1, 1)]),
        &[1.0, 16.0],
        0.0,
    );
    assert_areas(
        &drawn(&[&big, &lines(&[[1, 0], [1, 6], [3, 6], [3, 0]])]),
        &[20.0],
        0.0,
    );
    assert_areas(
        &drawn(&[&big, &lines(&[[0, 0], [4, 4]]), &square(4, 4, 1)]),
        &[1.0, 16.0],
        0.0,
    );
    assert_areas(&drawn(&[&big, &big]), &[16.0], 0.0);
}

#[test]
fn arcs_take_part_in_junctions() {
    let circle = "0 CIRCLE 10 0 20 0 40 2";
    let tangents = lines(&[[0, 2], [3, 2], [3, -2], [0, -2]]);
    assert_areas(&drawn(&[circle, &tangents]), &[12.0 + 2.0 * PI], 1e-12);
    let corner = lines(&[[-2, 0], [0, 0], [0, 3], [3, 3], [3, 0], [0, 0]]);
    assert_areas(&drawn(&[circle, &corner]), &[9.0 + 3.0 * PI], 1e-12);
    let second = "0 CIRCLE 10 2 20 2 40 2";
    assert_areas(
        &drawn(&[circle, second, &lines(&[[2, 0], [0, 2]])]),
        &[4.0 + 6.0 * PI],
        1e-12,
    );
}

#[test]
fn an_unclear_area_is_refused_with_its_place() {
    let open = drawn(&[&lines(&[[0, 0], [4, 0], [4, 4], [0, 4], [0, 1]])]);
    assert_refused(
        open.area(GAP),
        None,
        "a.dxf: layer \"0\": the outline is open at (0, 0)",
    );
    let (outer, hole) = (square(0, 0, 6), "0 CIRCLE 10 3 20 3 40 1");
    let tied = drawn(&[&outer, hole, &lines(&[[0, 3], [2, 3]])]);
    assert_refused(tied.area(GAP), None, "bounds no area");
    let crossed = drawn(&[&outer, hole, &lines(&[[0, 3], [6, 3]])]);
    assert_refused(crossed.area(GAP), None, "whether it is a hole");
}

#[test]
fn what_cannot_be_followed_is_refused_by_name() {
    assert_refused(
        typed("", "0 SPLINE 11 0 21 0"),
        Some(6),
        "SPLINE has neither control points nor two fit points",
    );
    assert_refused(
        typed("", "0 CIRCLE 10 0 20 0 40 1 220 1 230 1"),
        Some(6),
        "x-y plane",
    );
    assert_refused(typed("", "0 LINE 10 0 20 0,5"), Some(10), "decimal comma");
    assert_refused(
        typed("", "0 INSERT 2 pile 10 0 20 0"),
        Some(6),
        "\"pile\" is inserted but not",
    );
}

#[test]
fn blocks_cannot_multiply_without_bound() {
    let insert = "0 INSERT 2 a 10 0 20 0";
    assert_refused(
        typed(&format!("0 BLOCK 2 A {insert}"), insert),
        Some(24),
        "nesting",
    );
    let array = format!("{insert} 70 30000 71 30000");
    assert_refused(typed("0 BLOCK 2 a", &array), Some(6), "past the limit");
}

#[test]
fn random_networks_of_lines_enclose_what_a_flood_cannot_reach() {
    const SIZE: i32 = 7;
    let mut random = fastrand::Rng::with_seed(1863);
    for _ in 0..200 {
        // Growing from neighbour to neighbour keeps the lines connected.
        let mut squares = vec![[3, 3]];
        let around = |[x, y]: [i32; 2]| [[x + 1, y], [x - 1, y], [x, y + 1], [x, y - 1]];
        let on_board = |place: &[i32; 2], margin: i32| {
            place.iter().all(|x| (-margin..SIZE + margin).contains(x))
        };
        for _ in 0..random.usize(1..120) {
            let next = around(squares[random.usize(..squares.len())])[random.usize(..4)];
            squares.extend(Some(next).filter(|next| on_board(next, 0) && !squares.contains(next)));
        }
        let mut flooded = vec![[-1, -1]];
        let mut reached = 0;
        while let Some(&place) = flooded.get(reached) {
            let open = |next: &[i32; 2]| {
                on_board(next, 1) && !squares.contains(next) && !flooded.contains(next)
            };
            flooded.extend(around(place).into_iter().filter(open).collect::<Vec<_>>());
            reached += 1;
        }
        let entities: String = squares.iter().map(|&[x, y]| square(x, y, 1)).collect();
        let dry = (SIZE + 2).pow(2) - reached as i32;
        assert_areas(&drawn(&[&entities]), &[dry.into()], 0.0);
    }
}

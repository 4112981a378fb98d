//! Polygons that cross themselves.

use phreatic_model::{Error, Model, Place};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::{BOX, assert_refused, document, seeded};

fn with_polygon(polygon: Value) -> Result<Model, Error> {
    let mut document = document(BOX);
    document.set_value("regions.0.polygon", polygon)?;
    document.model()
}

#[test]
fn the_place_of_a_crossing_is_named() {
    assert_refused(
        BOX,
        "regions.0.polygon=[[0, 0], [4, 2], [4, 0], [0, 2]]",
        "itself at (2, 1)",
    );
    for flat in [
        "[]",
        "[[0, 0], [1, 1], [0, 0]]",
        "[[0, 0], [0.1, 0.3], [0.3, 0.9]]",
    ] {
        assert_refused(BOX, &format!("regions.0.polygon={flat}"), "no area");
    }
}

/// Every edge is long and overlaps all the others in x and y, which defeats bounding boxes.
#[test]
fn one_crossing_is_found_among_a_hundred_thousand_edges() {
    let teeth = (0..100_000).map(|index| [index % 2 * 1_000_000, index % 2 * 1_000_000 + index]);
    let mut ring: Vec<[i32; 2]> = teeth.chain([[-1, 200_000], [-1, 0]]).collect();
    let model = with_polygon(json!(ring)).unwrap();
    assert!(matches!(&model.regions[0].place, Place::Polygon(ring) if ring.len() == 100_002));
    ring[50_001][1] += 3;
    assert!(
        with_polygon(json!(ring))
            .unwrap_err()
            .message()
            .contains("crosses")
    );
}

type Corner = [i32; 2];

fn turn(a: Corner, b: Corner, c: Corner) -> i32 {
    ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).signum()
}

fn lies_on([a, b]: [Corner; 2], point: Corner) -> bool {
    turn(a, b, point) == 0 && a.min(b) <= point && point <= a.max(b)
}

/// Tries every vertex against every edge, and every pair of edges, in whole numbers.
fn is_simple(ring: &[Corner]) -> bool {
    let count = ring.len();
    let edge = |index: usize| [ring[index], ring[(index + 1) % count]];
    let separates = |[a, b]: [Corner; 2], [c, d]: [Corner; 2]| turn(a, b, c) * turn(a, b, d) < 0;
    (0..count).all(|i| {
        (0..count).all(|j| {
            let touches = j != i && j != (i + 1) % count && lies_on(edge(i), ring[j]);
            !(touches || separates(edge(i), edge(j)) && separates(edge(j), edge(i)))
        })
    })
}

proptest! {
    #![proptest_config(seeded(20_000))]

    // A small grid gives many vertical, collinear and touching edges.
    #[test]
    fn the_sweep_agrees_with_trying_every_pair(
        mut ring in prop::collection::vec([-3..4, -3..4], 3..12),
        nearly_star_shaped: bool,
    ) {
        if nearly_star_shaped {
            let bearing = |&[x, y]: &Corner| f64::from(y).atan2(f64::from(x));
            ring[1..].sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
        }
        ring.dedup();
        if ring.first() == ring.last() {
            ring.pop();
        }
        prop_assert_eq!(with_polygon(json!(ring)).is_ok(), ring.len() >= 3 && is_simple(&ring));
    }
}

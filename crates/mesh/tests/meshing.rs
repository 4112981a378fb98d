//! Meshes of drawn shapes are valid, keep their areas and are well shaped.

use std::f64::consts::{PI, TAU};

use glam::DMat2;
use phreatic_mesh::{Circle, Curve, Locator, Mesh, Metric, Point, Sketch};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The angle that the manual promises, in degrees.
const LEAST_ANGLE: f64 = 26.0;

fn ring(points: &[Point]) -> Vec<Curve> {
    (0..points.len())
        .map(|i| Curve::straight(points[i], points[(i + 1) % points.len()]))
        .collect()
}

fn rectangle(left: f64, bottom: f64, right: f64, top: f64) -> Vec<Curve> {
    ring(&[[left, bottom], [right, bottom], [right, top], [left, top]].map(Point::from))
}

fn shoelace(points: &[Point]) -> f64 {
    ring(points)
        .iter()
        .map(|edge| 0.5 * edge.from.perp_dot(edge.to))
        .sum()
}

fn mesh_of(sketch: Sketch, metrics: &[Metric], size: f64) -> Mesh {
    let (mut mesh, _) = sketch.triangulate(1e-7).unwrap();
    mesh.slit(|_| true);
    assert!(mesh.refine(metrics, &|_, _| size, 200_000));
    assert_valid(&mesh);
    mesh
}

fn assert_valid(mesh: &Mesh) {
    for side in mesh.sides() {
        assert!(mesh.area(side.triangle()) > 0.0);
        assert!(mesh.fan(mesh.start(side)).any(|member| member == side));
        match mesh.twin(side) {
            None => assert!(mesh.is_seam(side)),
            Some(twin) => {
                let [from, to] = mesh.ends(side);
                assert_eq!((mesh.twin(twin), mesh.ends(twin)), (Some(side), [to, from]));
                assert_eq!(mesh.labels(side), mesh.labels(twin));
                assert!(
                    mesh.is_seam(side) || mesh.zone(side.triangle()) == mesh.zone(twin.triangle())
                );
            }
        }
    }
}

fn zone_area(mesh: &Mesh, zone: usize) -> f64 {
    (0..mesh.triangle_count())
        .filter(|&t| mesh.zone(t) == zone)
        .map(|t| mesh.area(t))
        .sum()
}

/// A polygon that every ray from its middle leaves once, so it never crosses itself.
fn star() -> impl Strategy<Value = Vec<Point>> {
    (
        prop::collection::vec((0.05..0.95, 0.5..10.0), 4..24),
        -4.0..4.0,
        -4.0..4.0,
    )
        .prop_map(|(spokes, x, y): (Vec<(f64, f64)>, _, _)| {
            let step = TAU / spokes.len() as f64;
            let spoke = |(i, &(turn, radius)): (usize, &(f64, f64))| {
                Point::new(x, y) + radius * Point::from_angle(step * (i as f64 + turn))
            };
            spokes.iter().enumerate().map(spoke).collect()
        })
}

fn metric() -> impl Strategy<Value = Metric> {
    (0.0..3.0, 0.0..PI).prop_map(|(decades, angle): (f64, f64)| {
        let turn = DMat2::from_angle(angle);
        Metric::rounding(
            turn * DMat2::from_diagonal(Point::new(10f64.powf(decades), 1.0)) * turn.transpose(),
        )
    })
}

/// The corners between seams under 60°, each with the length of its longer seam.
fn sharp_corners(mesh: &Mesh, metric: Metric) -> Vec<(Point, f64)> {
    let seams: Vec<[Point; 2]> = mesh
        .seam_sides()
        .map(|side| mesh.ends(side))
        .flat_map(|[a, b]| [[a, b], [b, a]])
        .collect();
    let mut corners = Vec::new();
    for [at, first] in &seams {
        for [_, second] in seams.iter().filter(|[from, to]| from == at && to != first) {
            let (u, v) = (metric.apply(first - at), metric.apply(second - at));
            if u.angle_to(v).abs() < PI / 3.0 {
                corners.push((*at, u.length().max(v.length())));
            }
        }
    }
    corners
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(150) })]

    #[test]
    fn painted_polygons_keep_their_areas(under in star(), over in star(), metrics in [metric(), metric(), metric()], size in 0.5..5.0) {
        let mut sketch = Sketch::default();
        sketch.paint(rectangle(-15.0, -15.0, 15.0, 15.0), Some(0));
        sketch.paint(ring(&under), Some(1));
        sketch.paint(ring(&over), Some(2));
        sketch.line(Curve::straight(under[0], over[2]), 7);
        let mesh = mesh_of(sketch, &metrics, size).halved();
        assert_valid(&mesh);
        let areas = [0, 1, 2].map(|zone| zone_area(&mesh, zone));
        prop_assert!((areas[2] - shoelace(&over)).abs() < 1e-6);
        prop_assert!(areas[1] < shoelace(&under) + 1e-6 && areas[1] + areas[2] > shoelace(&under) - 1e-6);
        prop_assert!((areas.iter().sum::<f64>() - 900.0).abs() < 1e-6);
        let wall: f64 = mesh.seam_sides().filter(|&side| mesh.labels(side) == [7]).map(|side| mesh.curve(side).chord()).sum();
        prop_assert!((wall - 2.0 * under[0].distance(over[2])).abs() < 1e-6);
    }

    #[test]
    fn angles_meet_the_limit_away_from_sharp_corners(polygon in star(), metric in prop_oneof![Just(Metric::ROUND), metric()], size in 0.2..5.0) {
        let sketch = || {
            let mut sketch = Sketch::default();
            sketch.paint(ring(&polygon), Some(0));
            sketch
        };
        let sharp = sharp_corners(&sketch().triangulate(1e-7).unwrap().0, metric);
        let mesh = mesh_of(sketch(), &[metric], size);
        prop_assert!((zone_area(&mesh, 0) - shoelace(&polygon)).abs() < 1e-8);
        for triangle in 0..mesh.triangle_count() {
            let in_wedge = sharp.iter().any(|&(corner, reach)| metric.apply(mesh.centroid(triangle) - corner).length() < 0.5 * reach);
            prop_assert!(in_wedge || metric.least_angle(mesh.corners(triangle)) > LEAST_ANGLE - 1e-6);
            prop_assert!(mesh.size(triangle) < 1.25 * size);
        }
    }

    #[test]
    fn circles_stay_round(x in -12.0..12.0, y in -12.0..12.0, radius in 0.01..6.0, metric in metric()) {
        let circle = Circle::new(Point::new(x, y), radius);
        let mut sketch = Sketch::default();
        sketch.paint(rectangle(-10.0, -10.0, 10.0, 10.0), Some(0));
        sketch.paint(circle.arcs(12), None);
        let mesh = mesh_of(sketch, &[metric], 1.0);
        for curve in mesh.seam_sides().map(|side| mesh.curve(side)).filter(|curve| curve.arc.is_some()) {
            prop_assert!((curve.from.distance(circle.center) - radius).abs() < 1e-7, "{curve:?}");
            prop_assert!(curve.chord() < 2.5 * metric.apply(Point::X).length().max(metric.apply(Point::Y).length()));
        }
    }
}

#[test]
fn the_mean_edge_is_the_size_asked_for() {
    let mut sketch = Sketch::default();
    sketch.paint(rectangle(0.0, 0.0, 120.0, 10.0), Some(0));
    let mesh = mesh_of(sketch, &[Metric::ROUND], 0.3);
    let equilateral = 1200.0 / (0.3 * 0.3 * 3f64.sqrt() / 4.0);
    assert!(
        (mesh.triangle_count() as f64 / equilateral - 1.0).abs() < 0.05,
        "{}",
        mesh.triangle_count() as f64 / equilateral
    );
}

#[test]
fn hairline_gaps_close() {
    let mut sketch = Sketch::default();
    sketch.paint(rectangle(0.0, 0.0, 10.0, 5.0), Some(0));
    sketch.paint(rectangle(2.0, 5.000_000_03, 10.000_000_02, 8.0), Some(1));
    let mesh = mesh_of(sketch, &[Metric::ROUND; 2], 1.0);
    assert!(mesh.pieces(|_| false).iter().all(|&piece| piece == 0));
    assert!(mesh.points().len() < 200);
}

#[test]
fn a_wall_across_the_mesh_parts_it() {
    let mut sketch = Sketch::default();
    sketch.paint(rectangle(0.0, 0.0, 10.0, 5.0), Some(0));
    sketch.line(
        Curve::straight(Point::new(4.0, -1.0), Point::new(6.0, 6.0)),
        0,
    );
    let mesh = mesh_of(sketch, &[Metric::ROUND], 1.0);
    assert_eq!(mesh.pieces(|_| false).iter().max(), Some(&1));
    assert_eq!(mesh.pieces(|_| true).iter().max(), Some(&0));
}

#[test]
fn points_are_found_inside_and_out() {
    let mut sketch = Sketch::default();
    sketch.paint(rectangle(0.0, 0.0, 10.0, 5.0), Some(0));
    let mesh = mesh_of(sketch, &[Metric::ROUND], 0.3);
    let locator = Locator::new(&mesh);
    for triangle in 0..mesh.triangle_count() {
        assert_eq!(
            locator.nearest(&mesh, mesh.centroid(triangle)),
            (triangle, 0.0)
        );
    }
    assert!((locator.nearest(&mesh, Point::new(13.0, 9.0)).1 - 5.0).abs() < 1e-12);
}

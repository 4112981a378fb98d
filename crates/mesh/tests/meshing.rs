//! Meshes of drawn shapes are valid, keep their areas and are well shaped.

use std::f64::consts::{PI, TAU};

use glam::DMat2;
use phreatic_mesh::{Circle, Curve, Locator, Mesh, Metric, Point, Side, Sketch};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The angle that the manual promises, in degrees.
const LEAST_ANGLE: f64 = 26.0;
/// The same for the largest angle of a flat triangle.
const LARGEST_FLAT_ANGLE: f64 = 120.0 + 1e-6;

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

/// The angle that faces a side after the stretch, in degrees.
fn facing_angle(mesh: &Mesh, metric: Metric, side: Side) -> f64 {
    let [u, v] = mesh
        .ends(side)
        .map(|end| metric.apply(end - mesh.apex(side)));
    u.perp_dot(v).atan2(u.dot(v)).to_degrees()
}

fn largest_angle(mesh: &Mesh, metric: Metric, triangle: usize) -> f64 {
    let angles = Side::of(triangle).map(|side| facing_angle(mesh, metric, side));
    angles.into_iter().fold(0.0, f64::max)
}

/// Whether two seams that run opposite ways pass within half the triangle's length of it.
fn lies_in_a_neck(mesh: &Mesh, metric: Metric, triangle: usize) -> bool {
    let stretched = |side: Side| {
        let [from, to] = mesh.ends(side).map(|end| metric.apply(end));
        Curve::straight(from, to)
    };
    let length = Side::of(triangle)
        .map(|side| stretched(side).chord())
        .into_iter()
        .fold(0.0, f64::max);
    let near: Vec<Point> = mesh
        .seam_sides()
        .map(stretched)
        .filter(|seam| seam.distance(metric.apply(mesh.centroid(triangle))) <= 0.5 * length)
        .map(|seam| (seam.to - seam.from).normalize())
        .collect();
    near.iter().any(|a| near.iter().any(|b| a.dot(*b) < -0.89))
}

/// Layers across a block or within it, one on another. Each has a thickness at each station.
#[derive(Debug, Clone)]
struct Strata {
    stations: Vec<Point>,
    layers: Vec<Vec<f64>>,
}

impl Strata {
    const LENGTH: f64 = 100.0;

    /// The mesh, and each layer's area.
    fn mesh(&self, thinness: f64, metrics: &[Metric], size: f64) -> (Mesh, Vec<f64>) {
        let mut sketch = Sketch::default();
        sketch.paint(rectangle(0.0, -15.0, Self::LENGTH, 15.0), Some(0));
        let (mut bottom, mut areas) = (self.stations.clone(), Vec::new());
        for (zone, layer) in (1..).zip(&self.layers) {
            let raised =
                |(point, thickness): (&Point, &f64)| point + Point::Y * thickness * thinness;
            let top: Vec<Point> = bottom.iter().zip(layer).map(raised).collect();
            let outline: Vec<Point> = bottom.iter().chain(top.iter().rev()).copied().collect();
            sketch.paint(ring(&outline), Some(zone));
            areas.push(shoelace(&outline));
            bottom = top;
        }
        (mesh_of(sketch, metrics, size), areas)
    }
}

/// Gently bent lenses that taper to nothing at both ends.
fn lenses() -> impl Strategy<Value = Strata> {
    (3..6_usize).prop_flat_map(|count| {
        let stations = prop::collection::vec((0.1..0.9, -0.3..0.3), count).prop_map(
            move |places: Vec<(f64, f64)>| {
                let station = |(i, &(x, y)): (usize, &(f64, f64))| {
                    Point::new(Strata::LENGTH * (i as f64 + x) / count as f64, y)
                };
                places.iter().enumerate().map(station).collect()
            },
        );
        let layer = prop::collection::vec(0.3..1.0, count - 2)
            .prop_map(|inner| [vec![0.0], inner, vec![0.0]].concat());
        (stations, prop::collection::vec(layer, 1..4))
            .prop_map(|(stations, layers)| Strata { stations, layers })
    })
}

/// Straight layers that dip across the whole block, each thicker at one end.
fn beds() -> impl Strategy<Value = Strata> {
    (
        -5.0..5.0,
        prop::collection::vec(prop::collection::vec(0.3..1.0, 2), 1..4),
    )
        .prop_map(|(rise, layers): (f64, _)| Strata {
            stations: vec![Point::new(0.0, -rise), Point::new(Strata::LENGTH, rise)],
            layers,
        })
}

/// As in layered ground: up to 30 times as pervious along the bedding, which is about level.
fn bedded() -> impl Strategy<Value = Vec<Metric>> {
    let metric = (1.0..30.0, -0.05..0.05).prop_map(|(ratio, angle): (f64, f64)| {
        let turn = DMat2::from_angle(angle);
        Metric::rounding(turn * DMat2::from_diagonal(Point::new(ratio, 1.0)) * turn.transpose())
    });
    prop_oneof![
        Just(vec![Metric::ROUND; 4]),
        prop::collection::vec(metric, 4)
    ]
}

/// No link's conductance is negative: the angles that face an edge in one zone are not obtuse together.
fn assert_links_conduct(mesh: &Mesh, metrics: &[Metric]) {
    let angle = |side: Side| facing_angle(mesh, metrics[mesh.zone(side.triangle())], side);
    for side in mesh.sides() {
        let beyond = mesh
            .twin(side)
            .filter(|_| !mesh.is_seam(side))
            .map_or(90.0, angle);
        assert!(
            angle(side) + beyond < 180.01,
            "{} and {beyond} at {:?}",
            angle(side),
            mesh.ends(side)
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(100) })]

    #[test]
    fn thin_layers_keep_their_areas_and_have_no_large_angles(strata in prop_oneof![lenses(), beds()], decades in 0.0..3.0, metrics in bedded(), size in 1.0..8.0) {
        let (mesh, areas) = strata.mesh(0.1_f64.powf(decades), &metrics, size);
        for (zone, area) in (1..).zip(areas) {
            prop_assert!((zone_area(&mesh, zone) / area - 1.0).abs() < 1e-7);
        }
        assert_links_conduct(&mesh, &metrics);
        for triangle in 0..mesh.triangle_count() {
            let angle = largest_angle(&mesh, metrics[mesh.zone(triangle)], triangle);
            prop_assert!(angle < 180.0 - 2.0 * LEAST_ANGLE + 1e-6, "{angle} at {:?}", mesh.corners(triangle));
            prop_assert!(mesh.size(triangle) < 1.25 * size);
        }
    }

    #[test]
    fn thinner_layers_take_hardly_more_nodes(strata in prop_oneof![lenses(), beds()], metrics in bedded()) {
        let [thick, thin] = [0.1, 0.001].map(|thinness| strata.mesh(thinness, &metrics, 2.0).0.points().len());
        prop_assert!(thin < 2 * thick, "{thin} and {thick}");
    }

    #[test]
    fn a_thin_layer_gets_small_elements_only_where_they_are_asked_for(strata in beds(), along in 0.2..0.8) {
        let metrics = [Metric::ROUND; 4];
        let (mut mesh, _) = strata.mesh(0.01, &metrics, 4.0);
        let (before, spot) = (mesh.points().len(), strata.stations[0].lerp(strata.stations[1], along));
        let size = |corners: [Point; 3], _| 1e-4 + 0.5 * corners.map(|corner| corner.distance(spot)).into_iter().fold(f64::INFINITY, f64::min);
        prop_assert!(mesh.refine(&metrics, &size, 200_000));
        assert_valid(&mesh);
        assert_links_conduct(&mesh, &metrics);
        prop_assert!(mesh.size(Locator::new(&mesh).nearest(&mesh, spot + 1e-5 * Point::Y).0) < 3e-4);
        prop_assert!(mesh.points().len() < before + 2000);
    }

    #[test]
    fn refining_again_leaves_flat_triangles_even_halved_ones(strata in lenses(), metrics in bedded()) {
        let (mesh, _) = strata.mesh(0.01, &metrics, 4.0);
        for mut mesh in [mesh.halved(), mesh] {
            let before = mesh.points().len();
            prop_assert!(mesh.refine(&metrics, &|_, _| f64::INFINITY, 200_000));
            assert_valid(&mesh);
            prop_assert!(mesh.points().len() < before + before / 2, "{} from {before}", mesh.points().len());
        }
    }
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
    fn angles_meet_the_limit_away_from_sharp_corners_and_thin_layers(polygon in star(), metric in prop_oneof![Just(Metric::ROUND), metric()], size in 0.2..5.0) {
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
            let is_flat = largest_angle(&mesh, metric, triangle) <= LARGEST_FLAT_ANGLE && lies_in_a_neck(&mesh, metric, triangle);
            prop_assert!(in_wedge || is_flat || metric.least_angle(mesh.corners(triangle)) > LEAST_ANGLE - 1e-6);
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
fn a_thin_ring_takes_nodes_as_the_root_of_its_thinness() {
    let skewed = Metric::rounding(DMat2::from_diagonal(Point::new(5.0, 1.0)));
    for (metric, thickness) in [(Metric::ROUND, 1e-2), (Metric::ROUND, 1e-4), (skewed, 1e-3)] {
        let mut sketch = Sketch::default();
        sketch.paint(rectangle(-10.0, -10.0, 10.0, 10.0), Some(0));
        sketch.paint(Circle::new(Point::ZERO, 1.0 + thickness).arcs(32), Some(1));
        sketch.paint(Circle::new(Point::ZERO, 1.0).arcs(20), None);
        let metrics = [Metric::ROUND, metric];
        let mesh = mesh_of(sketch, &metrics, 2.0);
        assert_links_conduct(&mesh, &metrics);
        let count = mesh.points().len();
        assert!(
            (count as f64) < 200.0 / thickness.sqrt(),
            "{count} at {thickness}"
        );
    }
}

#[test]
fn halving_leaves_no_lineage_in_a_very_flat_mesh() {
    let lineage = |height: f64| {
        let mut sketch = Sketch::default();
        sketch.paint(rectangle(0.0, 0.0, 10.0, height), Some(0));
        mesh_of(sketch, &[Metric::ROUND], 1.0).halved().lineage()
    };
    assert!(!lineage(1.0).is_empty());
    assert!(lineage(0.01).is_empty());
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

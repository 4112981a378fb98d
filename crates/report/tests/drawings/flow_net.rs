//! What the flow net shows, measured against its own axes.

use phreatic_report::*;
use roxmltree::Node;

use crate::reading::*;
use crate::scenes::*;

/// Where the water's corners are, in model coordinates.
fn water(scene: &Scene) -> Vec<Point> {
    let svg = flow_net_svg(scene);
    let document = parse(&svg);
    let axes = Axes::read(&document);
    let bodies = class(&document, "water")
        .filter(|node| node.attribute("fill").is_some_and(|fill| fill != "none"));
    bodies
        .flat_map(points)
        .map(|pixel| axes.model(pixel))
        .collect()
}

fn highest(points: impl IntoIterator<Item = Point>) -> f64 {
    points
        .into_iter()
        .map(|point| point[1])
        .fold(f64::MIN, f64::max)
}

#[test]
fn both_axes_have_one_scale() {
    let mut tall = sheet_pile(50);
    tall.frame = Some([
        [SURVEY[0] - 2.0, SURVEY[1] - 14.0],
        [SURVEY[0] + 2.0, SURVEY[1]],
    ]);
    for scene in [sheet_pile(50), floor(), kozeny_dam(), well_by_river(), tall] {
        let [across, down] = Axes::read(&parse(&flow_net_svg(&scene))).scale();
        assert!(
            (across / -down - 1.0).abs() < 2e-4,
            "{}: {across} and {down}",
            scene.title
        );
    }
}

#[test]
fn flow_lines_lie_on_their_ellipses_in_survey_coordinates() {
    let svg = flow_net_svg(&sheet_pile(2000));
    let document = parse(&svg);
    let axes = Axes::read(&document);
    let drawn = points(
        class(&document, "flow-lines")
            .find(|node| node.has_tag_name("path"))
            .unwrap(),
    );
    assert!((100..1000).contains(&drawn.len()), "{} points", drawn.len());
    for [x, y] in drawn.into_iter().map(|pixel| axes.model(pixel)) {
        let to_focus = |depth: f64| (x - SURVEY[0]).hypot(y - SURVEY[1] + depth);
        let channel =
            ((to_focus(4.0) + to_focus(-4.0)) / 8.0).acosh() * 12.0 / std::f64::consts::PI;
        assert!(
            (channel - channel.round()).abs() < 3e-3,
            "({x}, {y}) is in channel {channel}"
        );
    }
}

fn transform(node: Node) -> Vec<f64> {
    numbers(node.attribute("transform").unwrap())
}

#[test]
fn each_label_sits_on_its_own_equipotential() {
    let svg = flow_net_svg(&sheet_pile(400));
    let document = parse(&svg);
    let axes = Axes::read(&document);
    let pins: Vec<_> = class(&document, "equipotentials")
        .filter(|node| node.attribute("class") == Some("pin"))
        .collect();
    assert_eq!(pins.len(), 11);
    for pin in pins {
        let [x, y] = axes.model([transform(pin)[0], transform(pin)[1]]);
        let to_focus = |depth: f64| (x - SURVEY[0]).hypot(y - SURVEY[1] + depth);
        let stream = ((to_focus(4.0) + to_focus(-4.0)) / 8.0).acosh();
        let angle = ((SURVEY[0] - x) / 4.0 / stream.sinh()).acos();
        let exact = SURVEY[1] + 3.0 - 3.0 * angle / std::f64::consts::PI;
        let label = pin
            .descendants()
            .find(|node| node.has_tag_name("text"))
            .unwrap();
        assert!((label.text().unwrap().parse::<f64>().unwrap() - exact).abs() < 2e-3);
    }
}

#[test]
fn labels_of_crowded_lines_do_not_overlap() {
    let mut scene = blank("");
    scene.soils = vec![Soil::new(
        "sand",
        "",
        vec![rectangle([0.0, 0.0], [100.0, 20.0])],
    )];
    let level_line = |y: f64| Contour::new(1000.0 + y, vec![[0.0, y], [100.0, y]]);
    scene.equipotentials = (1..20).map(f64::from).map(level_line).collect();
    let svg = flow_net_svg(&scene);
    let document = parse(&svg);
    let boxes: Vec<_> = class(&document, "equipotentials")
        .filter(|node| node.has_tag_name("rect"))
        .map(|rect| {
            let pin = rect
                .ancestors()
                .find(|node| node.attribute("class") == Some("pin"))
                .unwrap();
            (
                transform(pin),
                [attribute(rect, "width"), attribute(rect, "height")],
            )
        })
        .collect();
    assert!(boxes.len() >= 10, "only {} labels", boxes.len());
    for (index, (at, size)) in boxes.iter().enumerate() {
        for (other, _) in &boxes[..index] {
            assert!((0..2).any(|axis| (at[axis] - other[axis]).abs() >= size[axis]));
        }
    }
}

#[test]
fn arrows_point_downstream() {
    let svg = flow_net_svg(&kozeny_dam());
    let document = parse(&svg);
    let turns = class(&document, "flow-lines")
        .filter_map(|node| node.attribute("transform")?.strip_prefix("rotate"));
    let angles: Vec<f64> = turns.flat_map(numbers).collect();
    assert!(
        angles.len() >= 2 && angles.iter().all(|angle| (0.0..90.0).contains(angle)),
        "{angles:?}"
    );
}

#[test]
fn water_stands_to_each_level_and_leaves_the_floor_dry() {
    let corners = water(&floor());
    assert!((highest(corners.iter().copied().filter(|point| point[0] < 0.0)) - 6.0).abs() < 0.01);
    assert!((highest(corners.iter().copied().filter(|point| point[0] > 0.0)) - 1.0).abs() < 0.01);
    assert!(
        corners
            .iter()
            .all(|point| point[0].abs() > 7.99 && point[1] > -0.01)
    );
}

#[test]
fn water_lies_outside_a_vertical_face() {
    let mut scene = blank("");
    scene.soils = vec![Soil::new(
        "fill",
        "",
        vec![rectangle([0.0, 0.0], [10.0, 12.0])],
    )];
    scene.boundaries = vec![Boundary::new(
        "lake",
        BoundaryKind::WaterLevel,
        Some(9.0),
        vec![vec![[0.0, 12.0], [0.0, 0.0]]],
    )];
    let corners = water(&scene);
    assert!(
        corners.iter().all(|point| point[0] < 0.01) && corners.iter().any(|point| point[0] < -0.5)
    );
    assert!((highest(corners) - 9.0).abs() < 0.01);
}

#[test]
fn water_in_a_tunnel_stays_under_its_roof() {
    let turn = |share: f64| (std::f64::consts::TAU * share).sin_cos();
    let tunnel = curve(64, |share| {
        [4.0 * turn(share).1, -20.0 - 4.0 * turn(share).0]
    });
    let mut scene = blank("");
    scene.soils = vec![Soil::new(
        "rock",
        "",
        vec![rectangle([-40.0, -40.0], [40.0, 0.0]), tunnel.clone()],
    )];
    scene.boundaries = vec![head("tunnel", 5.0, tunnel)];
    assert!((highest(water(&scene)) + 16.0).abs() < 0.2);
}

#[test]
fn a_level_far_above_is_named_and_does_not_shrink_the_soil() {
    let mut scene = floor();
    let scale = |scene: &Scene| Axes::read(&parse(&flow_net_svg(scene))).scale()[0];
    scene.boundaries[0].level = Some(900.0);
    assert!((scale(&scene) / scale(&floor()) - 1.0).abs() < 1e-3);
    assert!(texts(&flow_net_svg(&scene)).contains(&"upstream: 900 m".into()));
}

#[test]
fn printed_bounds_are_rounded_outward() {
    let line = "Discharge 7.2583e-5 m²/s, proven to lie between 7.2578e-5 and 7.2588e-5";
    assert!(texts(&flow_net_svg(&sheet_pile(10))).contains(&line.into()));
}

#[test]
fn a_cut_model_and_a_failed_run_say_so() {
    let mut scene = kozeny_dam();
    let says = |scene: &Scene, words: &str| texts(&flow_net_svg(scene)).contains(&words.into());
    assert!(!says(&scene, "NOT CONVERGED") && !says(&scene, "Soil continues"));
    scene.not_converged = true;
    scene.frame = Some([[-10.0, 0.0], [14.0, 9.0]]);
    assert!(says(&scene, "NOT CONVERGED") && says(&scene, "Soil continues"));
    assert!(
        report_html(&scene, &Report::default())
            .unwrap()
            .contains("Not converged")
    );
}

#[test]
fn the_png_has_its_lettering_without_system_fonts() {
    let image = |title| png_from_svg(&flow_net_svg(&blank(title))).unwrap();
    assert!(image("Плотина").starts_with(b"\x89PNG"));
    // Missing letters would all be drawn alike, or not at all.
    assert_ne!(image("Плотина"), image("Перепад"));
    assert_ne!(image("ab"), image("ba"));
}

//! Large input gives files of bounded size.

use phreatic_report::*;

use crate::reading::*;
use crate::scenes::*;

#[test]
fn a_million_rough_contour_points_stay_under_3_mb() {
    let mut scene = sheet_pile(45_000);
    for contour in scene.equipotentials.iter_mut().chain(&mut scene.flow_lines) {
        contour
            .line
            .iter_mut()
            .step_by(2)
            .for_each(|point| point[1] += 0.01);
    }
    assert!(flow_net_svg(&scene).len() < 3_000_000);
}

#[test]
fn a_huge_mesh_says_how_many_triangles_it_leaves_out() {
    let mut mesh = Triangles::default();
    for (x, y) in (0..400).flat_map(|x| (0..300).map(move |y| (f64::from(x), f64::from(y)))) {
        let first = mesh.points.len() as u32;
        mesh.points.extend(rectangle([x, y], [x + 1.0, y + 1.0]));
        mesh.corners
            .extend([[first, first + 1, first + 2], [first, first + 2, first + 3]]);
    }
    let svg = mesh_svg(&blank(""), &mesh);
    assert!(svg.len() < 3_000_000);
    assert!(texts(&svg).contains(&"240000 triangles too small to draw".into()));
}

#[test]
fn a_small_mesh_is_drawn_whole_in_a_colour_for_each_soil() {
    let mesh = Triangles::new(
        rectangle([0.0, 0.0], [4.0, 2.0]),
        vec![[0, 1, 2], [0, 2, 3]],
        vec![0, 1],
    );
    let svg = mesh_svg(&blank(""), &mesh);
    let document = parse(&svg);
    let axes = Axes::read(&document);
    let paths: Vec<_> = class(&document, "plot")
        .filter(|node| node.has_tag_name("path"))
        .collect();
    assert_ne!(paths[0].attribute("fill"), paths[1].attribute("fill"));
    for (path, corners) in paths.into_iter().zip(&mesh.corners) {
        let drawn = points(path)
            .into_iter()
            .map(|pixel| axes.model(pixel).map(f64::round));
        assert_eq!(
            Vec::from_iter(drawn),
            corners.map(|corner| mesh.points[corner as usize])
        );
    }
}

#[test]
fn the_largest_field_keeps_its_mesh_within_10_mb_and_repeats_exactly() {
    let (scene, mut report) = (sheet_pile(400), pile_report(273));
    let page = report_html(&scene, &report).unwrap();
    assert!(page.len() < 10_000_000 && page.contains(r#"name="mesh""#));
    assert!(page == report_html(&scene, &report).unwrap());

    report.field.edges = report.field.edges.repeat(5);
    let page = report_html(&scene, &report).unwrap();
    assert!(page.len() < 10_000_000 && page.contains("The mesh is too large"));
}

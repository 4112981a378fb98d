//! Charts, measured against their own axes.

use phreatic_report::*;

use crate::reading::*;

fn chart(x: Scale, y: Scale, points: &[(f64, Option<f64>)]) -> String {
    let mut chart = Chart::default();
    (chart.x, chart.y) = (ChartAxis::new("depth", x), ChartAxis::new("discharge", y));
    chart.series = vec![Series::new("run", points.into())];
    charts_svg(std::slice::from_ref(&chart))
}

fn dots(svg: &str) -> Vec<Point> {
    let document = parse(svg);
    let circles = class(&document, "series").filter(|node| node.has_tag_name("circle"));
    circles
        .map(|dot| [attribute(dot, "cx"), attribute(dot, "cy")])
        .collect()
}

#[test]
fn points_read_back_and_a_failed_run_breaks_the_line() {
    let given = [
        (-9.0, Some(1.2e-5)),
        (-7.0, Some(2.1e-5)),
        (-5.0, None),
        (-3.0, Some(4e-5)),
        (-1.0, Some(6.5e-5)),
    ];
    let svg = chart(Scale::Linear, Scale::Linear, &given);
    let document = parse(&svg);
    let axes = Axes::read(&document);
    assert_eq!(dots(&svg).len(), 4);
    for (dot, (x, y)) in dots(&svg)
        .into_iter()
        .zip(given.iter().filter_map(|&(x, y)| Some((x, y?))))
    {
        let read = axes.model(dot);
        assert!((read[0] - x).abs() < 1e-3 && (read[1] / y - 1.0).abs() < 1e-3);
    }
    let line = class(&document, "series")
        .find_map(|node| node.attribute("d"))
        .unwrap();
    assert_eq!(line.matches('M').count(), 2);
}

#[test]
fn a_log_scale_spaces_equal_ratios_evenly_and_skips_zero() {
    let names = ["clay", "silt", "sand", "void"].map(String::from);
    let given = [
        (0.0, Some(1e-9)),
        (1.0, Some(1e-6)),
        (2.0, Some(1e-3)),
        (3.0, Some(0.0)),
    ];
    let svg = chart(Scale::Categories(names.to_vec()), Scale::Log, &given);
    let [a, b, c] = dots(&svg)[..] else {
        panic!("three points have a logarithm")
    };
    assert!(a[1] > b[1] && (a[1] - 2.0 * b[1] + c[1]).abs() < 0.03);
    assert!(
        names
            .iter()
            .chain([&"1e-6".into()])
            .all(|name| texts(&svg).contains(name))
    );
}

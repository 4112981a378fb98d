//! The lines in `flownet.vtp`.

use std::f64::consts::FRAC_PI_2;

use serde_json::{Value, json};
use vtkio::model::{Attribute, DataSet, Piece, Vtk};

use crate::exact::{floor_with_pile_model, quarter_ring_model};
use crate::support::{Desk, assert_close, case, rectangle, with};

const EQUIPOTENTIAL: f64 = 0.0;
const FLOW_LINE: f64 = 1.0;
const PHREATIC_LINE: f64 = 2.0;

struct Line {
    kind: f64,
    value: f64,
    points: Vec<[f64; 2]>,
}

impl Line {
    fn ends(&self) -> [[f64; 2]; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }
}

fn net_of(model: &Value) -> Vec<Line> {
    let desk = Desk::with(model);
    desk.output("solve model.json --write vtk");
    let DataSet::PolyData { mut pieces, .. } = Vtk::import(desk.path("model.results/flownet.vtp"))
        .unwrap()
        .data
    else {
        panic!("no polylines")
    };
    let Piece::Inline(piece) = pieces.remove(0) else {
        panic!("no piece")
    };
    let array = |name: &str| match piece.data.cell.iter().find(|array| array.name() == name) {
        Some(Attribute::DataArray(array)) => array.data.clone().cast_into::<f64>().unwrap(),
        _ => panic!("no {name}"),
    };
    let (kinds, values, points) = (
        array("kind"),
        array("value"),
        piece.points.cast_into::<f64>().unwrap(),
    );
    let (_, offsets) = piece.lines.unwrap().into_xml();
    let starts = std::iter::once(&0).chain(&offsets);
    let line = |(index, (&start, &end)): (usize, (&u64, &u64))| {
        let points = points[3 * start as usize..3 * end as usize]
            .chunks(3)
            .map(|point| [point[0], point[1]])
            .collect();
        Line {
            kind: kinds[index],
            value: values[index],
            points,
        }
    };
    starts.zip(&offsets).enumerate().map(line).collect()
}

fn of_kind(net: &[Line], kind: f64) -> Vec<&Line> {
    net.iter().filter(|line| line.kind == kind).collect()
}

/// In radial flow a cell is square when its angle is the logarithm of the ratio of its radii.
#[test]
fn the_cells_of_an_isotropic_net_are_square() {
    let net = net_of(&quarter_ring_model(12.0));
    let spacing = |kind: f64, coordinate: fn(&[f64; 2]) -> f64| {
        let lines = of_kind(&net, kind);
        assert!(
            lines.len() > 3
                && lines.iter().all(|line| line
                    .points
                    .iter()
                    .all(|point| (coordinate(point) - coordinate(&line.points[0])).abs() < 2e-3))
        );
        lines
            .windows(2)
            .map(|pair| (coordinate(&pair[1].points[0]) - coordinate(&pair[0].points[0])).abs())
            .collect::<Vec<_>>()
    };
    let (radial, around) = (
        spacing(EQUIPOTENTIAL, |[x, y]| x.hypot(*y).ln()),
        spacing(FLOW_LINE, |[x, y]| y.atan2(*x)),
    );
    radial
        .iter()
        .chain(&around)
        .for_each(|&side| assert_close(side, 12_f64.ln() / 10.0, 0.01));
}

#[test]
fn drops_and_channels_can_be_chosen() {
    let net = net_of(&with(
        &quarter_ring_model(3.0),
        json!({"flow_net": {"drops": 4, "channels": 3}}),
    ));
    assert_eq!(
        of_kind(&net, EQUIPOTENTIAL)
            .iter()
            .map(|line| line.value)
            .collect::<Vec<_>>(),
        [0.25, 0.5, 0.75]
    );
    let mut angles: Vec<f64> = of_kind(&net, FLOW_LINE)
        .iter()
        .map(|line| line.points[0][1].atan2(line.points[0][0]) / FRAC_PI_2)
        .collect();
    angles.sort_by(f64::total_cmp);
    assert!(
        angles.len() == 2
            && (angles[0] - 1.0 / 3.0).abs() < 1e-3
            && (angles[1] - 2.0 / 3.0).abs() < 1e-3,
        "{angles:?}"
    );
}

#[test]
fn flow_lines_run_from_bed_to_bed_around_walls_and_holes() {
    let net = net_of(&with(
        &floor_with_pile_model(1.0, 0.2),
        json!({
            "materials.lens": {"k": 8},
            "regions.1": {"material": "lens", "polygon": rectangle([-1.5, -0.8], [-0.6, -0.5])},
            "walls.buried": {"line": [[0.3, -0.3], [0.4, -0.7]]},
            "walls.leaky": {"line": [[-0.3, 0], [-0.3, -1]], "thickness": 0.1, "k": 0.2},
            "holes": [{"polygon": rectangle([0.7, -0.6], [0.9, -0.4])}],
            "flow_net.channels": 9,
        }),
    ));
    let lines = of_kind(&net, FLOW_LINE);
    assert_eq!(lines.len(), 8);
    for line in lines {
        let [start, end] = line.ends();
        assert!(
            start[0] < -1.0 && end[0] > 1.0 && start[1].abs().max(end[1].abs()) < 1e-9,
            "{start:?} to {end:?}"
        );
        assert!(
            !line
                .points
                .iter()
                .any(|[x, y]| (0.701..0.899).contains(x) && (-0.599..-0.401).contains(y))
        );
    }
}

#[test]
fn flow_lines_into_a_tunnel_are_circles_through_its_focus() {
    let focus = (20.0_f64.powi(2) - 4.0_f64.powi(2)).sqrt();
    let net = net_of(&case("confined/tunnel"));
    let near: Vec<&Line> = of_kind(&net, FLOW_LINE)
        .into_iter()
        .filter(|line| (2.0..100.0).contains(&line.points[0][0].abs()))
        .collect();
    assert!(near.len() > 12);
    for line in near {
        let start = line.points[0][0];
        let center = (start * start - focus * focus) / (2.0 * start);
        line.points
            .iter()
            .for_each(|[x, y]| assert_close((x - center).hypot(*y), center.hypot(focus), 0.01));
    }
}

/// Kozeny's free surface is the parabola y² = 4 (1 − x). Heads are good to 1 % of their 10 m range.
#[test]
fn the_net_of_a_dam_stays_under_kozenys_parabola() {
    let net = net_of(&case("unconfined/horizontal_drain"));
    let above = |[x, y]: [f64; 2]| (y * y - 4.0 * (1.0 - x)) / (2.0 * y).hypot(4.0);
    let [surface] = of_kind(&net, PHREATIC_LINE)[..] else {
        panic!("not one phreatic line")
    };
    assert!(surface.points.iter().all(|&point| above(point).abs() < 0.1));
    assert!(
        net.iter()
            .flat_map(|line| &line.points)
            .all(|&point| above(point) < 0.05)
    );
}

#[test]
fn pervious_shells_have_no_false_eddies() {
    let net = net_of(&case("unconfined/core_and_shells"));
    let lines = of_kind(&net, FLOW_LINE);
    assert!(
        lines.len() > 3
            && lines
                .iter()
                .all(|line| line.ends().map(|end| end[0].round()) == [0.0, 36.0])
    );
}

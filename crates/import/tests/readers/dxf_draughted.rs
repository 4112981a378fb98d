//! Hatches, clipped blocks and fitted splines, as ezdxf writes them.

use std::f64::consts::PI;

use phreatic_import::{Drawing, Layer, read_drawing};

use crate::dxf_support::*;
use crate::*;

fn read(name: &str) -> Drawing {
    read_drawing(&sample(&format!("drawings/{name}.dxf"))).unwrap()
}

fn layer(name: &str) -> Layer {
    let mut layers = read("draughted").layers.into_iter();
    layers.find(|layer| layer.name == name).unwrap()
}

#[test]
fn a_hatch_has_the_islands_of_its_style_and_none_for_text() {
    assert_areas(&layer("normal"), &[16.0, 36.0, 64.0], 1e-14);
    assert_areas(&layer("outer"), &[36.0, 64.0], 1e-14);
    assert_areas(&layer("ignore"), &[64.0], 1e-14);
    assert_areas(&layer("outlined"), &[PI, 16.0], 1e-14);
}

#[test]
fn curved_edges_run_either_way() {
    assert_areas(&layer("bump"), &[32.0 + 2.0 * PI], 1e-14);
    assert_areas(&layer("dent"), &[32.0 - 2.0 * PI], 1e-14);
    // A sector of an ellipse has the area a b t / 2, where tan t = (a / b) tan 45°.
    assert_areas(&layer("oval bump"), &[2_f64.atan()], 1e-4);
    assert_areas(&layer("oval dent"), &[2_f64.atan()], 1e-4);
    assert_areas(&layer("spline edge"), &[PI / 4.0], 1e-4);
}

#[test]
fn edges_in_any_order_are_joined_and_a_missing_one_is_reported() {
    let edges = "72 1 10 0 20 0 11 4 21 0 72 1 10 0 20 3 11 4 21 3 72 1 10 4 20 0 11 4 21 3";
    let drawing = typed("", &format!("0 HATCH 91 1 92 1 93 3 {edges} 75 0")).unwrap();
    assert_areas(&drawing.layers[0], &[12.0], 1e-14);
    assert!(drawing.warnings[0].contains("HATCH with a gap"));
    let short = typed("", &format!("0 HATCH 91 1 92 1 93 4 {edges} 75 0"));
    assert_refused(short, Some(6), "3 of its 4 edges");
}

#[test]
fn clips_cut_areas_and_lines() {
    let quarter = layer("quarter");
    assert_areas(&quarter, &[4.0 * 3.0 * PI / 4.0], 1e-12);
    let turns: Vec<f64> = quarter
        .paths
        .iter()
        .map(|path| path.bulges.iter().map(|it| 4.0 * it.atan()).sum())
        .collect();
    assert_eq!(turns.len(), 2);
    turns
        .iter()
        .for_each(|turn| assert_near(turn.abs(), PI / 2.0, 1e-12));
    assert_areas(&layer("clip off"), &[PI, 4.0 * PI], 1e-14);
    assert_areas(&layer("inverted"), &[9.0 * PI / 4.0], 1e-12);
}

#[test]
fn a_clip_is_saved_where_its_block_once_was() {
    let entities = "0 INSERT 102 {ACAD_XDICTIONARY 360 A 102 } 2 b 10 50 20 0 0 ENDSEC \
        0 SECTION 2 OBJECTS 0 DICTIONARY 5 a 3 ACAD_FILTER 360 B 0 DICTIONARY 5 B 3 SPATIAL 360 C \
        0 SPATIAL_FILTER 5 C 10 100 20 0 10 102 20 6 71 1 72 1 40 9";
    let matrices = [
        [0.5, 0.0, 0.0, -50.0, 0.0, 0.5, 0.0, 0.0, 0.0, 0.0, 0.5, 0.0],
        [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0],
    ];
    let values: String = matrices
        .as_flattened()
        .iter()
        .map(|value| format!(" 40 {value}"))
        .collect();
    let drawing = typed(
        &format!("0 BLOCK 2 b {}", square(0, 0, 4)),
        &format!("{entities}{values}"),
    );
    assert_areas(&drawing.unwrap().layers[0], &[3.0], 1e-14);
}

#[test]
fn a_spline_through_fit_points_is_the_one_that_ezdxf_finds() {
    for ends in ["free", "held"] {
        let controlled = layer(&format!("{ends} control")).area(GAP).unwrap();
        assert_areas(
            &layer(&format!("{ends} fit")),
            &[enclosed(&controlled.outlines[0])],
            1e-4,
        );
    }
}

#[test]
fn a_closed_spline_through_points_of_a_circle_is_round() {
    let point = |step: i32| (f64::from(step) * PI / 12.0).sin_cos();
    let points: String = (0..24)
        .map(point)
        .map(|(y, x)| format!("11 {x} 21 {y} "))
        .collect();
    assert_areas(&drawn(&[&format!("0 SPLINE 70 1 {points}")]), &[PI], 1e-4);
}

#[test]
fn a_binary_file_is_the_same_as_its_text() {
    let contents = |name| {
        let layers = read(name).layers.into_iter();
        layers
            .map(|layer| (layer.area(GAP).unwrap(), layer.name, layer.paths))
            .collect::<Vec<_>>()
    };
    assert_eq!(contents("draughted_binary"), contents("draughted"));
    let old = read("release_12_binary").layers.remove(0);
    assert_eq!(old.name, "Песок");
    assert_areas(&old, &[4.0 * PI], 1e-14);
}

#[test]
fn damaged_copies_are_refused_or_valid() {
    const MUTANTS: usize = 40;
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1982));
    for name in ["draughted.dxf", "draughted_binary.dxf"] {
        let whole = fs::read(sample("drawings").join(name)).unwrap();
        let cut = scratch.write(name, &whole[..whole.len() - 9]);
        assert!(read_drawing(&cut).unwrap_err().mend().contains("cut short"));
        let is_accepted = |_: &usize| {
            let mut bytes = whole.clone();
            damage::mutate(&mut bytes, &mut random);
            invariants::check_file(&scratch.write(name, bytes))
        };
        assert_ne!((0..MUTANTS).filter(is_accepted).count(), 0);
    }
}

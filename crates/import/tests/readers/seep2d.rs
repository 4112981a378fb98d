use phreatic_import::{Seep2d, UnsaturatedLaw, read_seep2d};

use crate::*;

fn edited(from: &str, to: &str) -> Result<Seep2d, Error> {
    let text = sample_text("ground.s2d");
    assert!(text.contains(from));
    read_seep2d(&Scratch::new().write("a.s2d", text.replacen(from, to, 1)))
}

#[test]
fn every_field_is_read() {
    let problem = read_seep2d(&sample("ground.s2d")).unwrap();
    assert_eq!(problem.mesh, read_ground("ground.s2d"));
    assert_eq!(
        (problem.title.as_str(), problem.axisymmetric),
        ("Two soils", true)
    );
    assert_eq!(
        (problem.water_unit_weight, problem.unsaturated_law),
        (9.81, UnsaturatedLaw::Step)
    );
    let materials: Vec<_> = problem
        .materials
        .iter()
        .map(|m| (m.number, [m.k1, m.k2, m.angle, m.a, m.b]))
        .collect();
    assert_eq!(
        materials,
        [
            (1, [2e-3, 1e-3, 30.0, 0.001, 0.0]),
            (2, [5.0, 4.0, 0.0, 0.01, -1.0])
        ]
    );
    assert_eq!(problem.fluxes, [([5, 8], 0.25)]);
}

#[test]
fn skipped_nodes_take_a_condition_only_with_the_fill_flag() {
    let problem = read_seep2d(&sample("ground.s2d")).unwrap();
    assert_eq!(
        [problem.mesh.nodes[1], problem.mesh.nodes[7]],
        [[2.0, 0.0], [2.0, -3.0]]
    );
    assert_eq!(problem.fixed_heads, [(0, 106.0), (1, 107.0), (2, 108.0)]);
    assert_eq!(problem.exit_face, [6]);
}

#[test]
fn a_repeated_node_makes_a_triangle() {
    let mesh = edited("    8    9    6    2", "    8    9    9    2")
        .unwrap()
        .mesh;
    assert_eq!(
        (mesh.cell_count, mesh.triangles.len(), area(&mesh, 2)),
        (4, 7, 6.0)
    );
}

#[test]
fn materials_are_numbered_by_their_order() {
    let problem = edited("    2            5.0", "    7            5.0").unwrap();
    assert_eq!(problem.materials[1].number, 2);
    assert!(problem.mesh.warnings[0].contains("material 7 is read as material 2"));
}

#[test]
fn faults_point_at_their_line() {
    assert_refused(edited("AXSY", "AXIS"), Some(2), "PLNE or AXSY");
    assert_refused(edited("9.81    0", "9.81    2"), Some(3), "van Genuchten");
    assert_refused(edited("30.0", "30,0"), Some(3), "columns 36 to 50");
    assert_refused(edited(" 5.0", "-5.0"), Some(4), "greater than 0");
    assert_refused(edited("    4 0  0", "    2 0  0"), Some(7), "out of order");
    assert_refused(
        edited("    6    2\n", "    6    3\n"),
        Some(14),
        "a material from 1 to 2",
    );
}

//! Models whose geometry comes from other files.

use std::f64::consts::TAU;
use std::fmt::Write;

use serde_json::{Value, json};

use crate::exact::floor_with_pile;
use crate::support::{Desk, assert_close, case, root, with};

fn discharge(desk: &Desk, arguments: &str) -> f64 {
    desk.json(&format!("solve {arguments} --json --write none"))["discharge"]
        .as_f64()
        .unwrap()
}

#[test]
fn the_gmsh_dam_agrees_with_the_drawn_one() {
    let solve = |name: &str, accuracy: Option<f64>| {
        let mut model = phreatic::Model::open(root().join("examples").join(name)).unwrap();
        accuracy
            .into_iter()
            .for_each(|accuracy| model.set("accuracy", accuracy).unwrap());
        model.solve().unwrap().summary().clone()
    };
    let drawn = solve("concrete_dam.json", Some(1e-5));
    let [lower, upper] = solve("concrete_dam_from_gmsh.json", None)
        .discharge_bounds
        .unwrap();
    assert!(lower < drawn.discharge && drawn.discharge < upper && upper < 1.005 * lower);
    assert_close(
        solve("concrete_dam_from_gmsh.json", Some(1e-5)).discharge,
        drawn.discharge,
        2e-5,
    );
}

/// Each is a strip with flow along it, so Darcy's law gives its discharge.
#[test]
fn other_spellings_of_gmsh_and_vtk_files_give_darcys_flow() {
    let folder = root().join("tests/cases/meshes/sound");
    let ran = Desk::new().run_with(&["check", folder.to_str().unwrap()]);
    assert!(ran.out.ends_with("5 passed, 0 failed\n"), "{ran:?}");
    assert!(
        ran.err.lines().count() == 1 && ran.err.contains("10 cell(s) that vtkGhostType hides"),
        "{ran:?}"
    );
}

fn sound_case(name: &str) -> phreatic::Model {
    let path = format!("tests/cases/meshes/sound/{name}/model.json");
    phreatic::Model::open(root().join(path)).unwrap()
}

#[test]
fn a_partitions_own_group_can_be_named() {
    let mut model = sound_case("gmsh_partition_groups");
    let regions = json!([{"material": "a", "group": 7}, {"material": "a", "group": "_part{2}_physical{2}_dim{2}"}]);
    model.set("regions", regions).unwrap();
    assert_close(model.solve().unwrap().summary().discharge, 2.0, 1e-9);
}

#[test]
fn colours_do_not_part_a_model_of_one_soil() {
    let mut model = sound_case("vtk_color_scalars");
    model.set("regions", "null").unwrap();
    model.set("materials.b", "null").unwrap();
    assert_close(model.solve().unwrap().summary().discharge, 2.0, 1e-9);
}

#[test]
fn our_own_meshes_read_back_with_their_walls() {
    let desk = Desk::with(&with(
        &case("confined/floor_survey_coordinates"),
        json!({"mesh.size": 2, "walls.leaky": {"line": [[612_350, 1470], [612_351, 1476]], "thickness": 1, "k": 1e-6}}),
    ));
    let drawn = desk.json("solve model.json --json")["discharge"]
        .as_f64()
        .unwrap();
    desk.output("mesh model.json");
    let by_groups = [
        "walls.cutoff",
        "walls.leaky",
        "boundaries.upstream",
        "boundaries.downstream",
    ]
    .map(|item| {
        format!(
            "--set {item}.line=null --set {item}.group={}",
            item.rsplit('.').next().unwrap()
        )
    });
    for (file, settings) in [
        ("field.vtu", String::new()),
        ("mesh.vtu", "--set walls.cutoff=null".into()),
        ("mesh.msh", String::new()),
        ("mesh.msh", by_groups.join(" ")),
    ] {
        let read_back = discharge(
            &desk,
            &format!(
                r#"model.json --set mesh={{"file":"model.results/{file}"}} --set regions=null {settings}"#
            ),
        );
        assert_close(read_back, drawn, 1e-8);
    }
}

#[test]
fn an_exit_that_starts_within_an_edge_keeps_its_steepest_part() {
    let desk = Desk::with(&with(
        &case("confined/floor"),
        json!({"mesh.size": 4, "accuracy": 1e-4}),
    ));
    desk.output("mesh model.json");
    let [drawn, from_file] = ["", "--set mesh.size=null --set mesh.file=model.results/mesh.msh"].map(|settings| {
        desk.json(&format!("solve model.json --json --write none --set exits.toe.line=[[10.05,0],[20,0]] {settings}"))["exits"]["toe"]["gradient"].as_f64().unwrap()
    });
    assert_close(from_file, drawn, 2e-3);
}

#[test]
fn a_well_is_cut_into_a_mesh_file() {
    let desk = Desk::with(&with(
        &case("plan/island"),
        json!({"wells": null, "mesh.size": 200}),
    ));
    desk.output("mesh model.json");
    let settings = r#"--set mesh={"file":"model.results/mesh.msh"} --set regions=null --set wells.w={"at":[0,0],"radius":0.25,"head":10}"#;
    assert_close(
        discharge(&desk, &format!("model.json {settings}")),
        TAU * 1.5e-3 * 10.0 / 8000_f64.ln(),
        0.005,
    );
}

/// A grid of quadrilaterals, 10 wide and 10 high, as GMS would save it.
fn seep2d_file(law: u8, condition: impl Fn(usize, usize) -> (u8, f64)) -> String {
    const CELLS: usize = 20;
    let mut file = format!(
        "A box\n{:5}{:5}    1    0 PLNE       0.0    F    9810.0{law:5}\n",
        (CELLS + 1).pow(2),
        CELLS.pow(2)
    );
    writeln!(
        file,
        "    1{:15}{:15}{:15}{:15}{:15}",
        3.0, 1.5, 0.0, 1e-6, -0.01
    )
    .unwrap();
    for (number, (row, column)) in
        (1..).zip((0..=CELLS).flat_map(|row| (0..=CELLS).map(move |column| (row, column))))
    {
        let (kind, head) = condition(column, row);
        writeln!(
            file,
            "{number:5} 0{kind:3}{:15.4}{:15.4}{head:15.4}",
            0.5 * column as f64,
            0.5 * row as f64
        )
        .unwrap();
    }
    for cell in 0..CELLS * CELLS {
        let first = cell + cell / CELLS + 1;
        writeln!(
            file,
            "{:5}{first:5}{:5}{:5}{:5}    1",
            cell + 1,
            first + 1,
            first + CELLS + 2,
            first + CELLS + 1
        )
        .unwrap();
    }
    file
}

#[test]
fn seep2d_files_are_solved_directly() {
    let desk = Desk::new();
    desk.write(
        "confined.s2d",
        seep2d_file(0, |column, _| {
            [(1, 15.0), (0, 0.0), (1, 11.0)][column.div_ceil(19)]
        }),
    );
    assert_close(discharge(&desk, "confined.s2d"), 3.0 * 4.0, 1e-9);
    assert_close(
        discharge(
            &desk,
            "confined.s2d --set materials.1.k.0=6 --set mesh.refine=1",
        ),
        6.0 * 4.0,
        1e-9,
    );
    for law in [0, 1] {
        desk.write(
            "dam.s2d",
            seep2d_file(law, |column, row| match (column, row) {
                (0, ..=16) => (1, 8.0),
                (20, ..=4) => (1, 2.0),
                (20, _) => (2, 0.0),
                _ => (0, 0.0),
            }),
        );
        assert_close(
            discharge(&desk, "dam.s2d"),
            3.0 * (64.0 - 4.0) / 20.0,
            0.005,
        );
    }
}

/// Its kind, its layer and its numbered values.
type Entity<'a> = (&'a str, &'a str, &'a [(u32, f64)]);

/// A DXF file in millimetres.
fn drawing(entities: &[Entity]) -> String {
    let mut file = String::from(
        "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n",
    );
    for (kind, layer, values) in entities {
        write!(file, "0\n{kind}\n8\n{layer}\n").unwrap();
        values
            .iter()
            .for_each(|(code, value)| write!(file, "{code}\n{value}\n").unwrap());
    }
    file + "0\nENDSEC\n0\nEOF\n"
}

fn drawn_model(walls: Value) -> Value {
    json!({
        "drawing": "site.dxf",
        "materials": {"soil": {"k": 1}},
        "regions": [{"material": "soil", "group": "soil"}],
        "walls": walls,
        "boundaries": {"in": {"head": 1, "group": "IN"}, "out": {"head": 0, "group": "OUT"}},
    })
}

#[test]
fn a_drawing_of_loose_lines_is_closed_and_scaled() {
    let line = |[x, y, to_x, to_y]: [f64; 4]| {
        [
            (10, 1e3 * x),
            (20, 1e3 * y),
            (11, 1e3 * to_x),
            (21, 1e3 * to_y),
        ]
    };
    let desk = Desk::with(&with(
        &drawn_model(json!({"pile": {"group": "PILE"}})),
        json!({"probes.under.at": [0, -0.8]}),
    ));
    desk.write(
        "site.dxf",
        drawing(&[
            ("LINE", "SOIL", &line([-9.0, 0.0, 9.0, 0.0])),
            ("LINE", "SOIL", &line([-9.0, -1.0, 9.0, -1.0])),
            ("LINE", "SOIL", &line([9.0, -1.0, 9.0, 0.0])),
            ("LINE", "SOIL", &line([-9.0, -1.0, -9.0, 0.0])),
            ("LINE", "PILE", &line([0.0, 2.0, 0.0, -0.3])),
            ("LINE", "IN", &line([-9.0, 0.0, 0.0, 0.0])),
            ("LINE", "OUT", &line([0.0, 0.0, 9.0, 0.0])),
        ]),
    );
    assert_close(
        discharge(&desk, "model.json"),
        floor_with_pile(0.0, 0.3),
        1e-4,
    );
    assert_eq!(
        desk.json("info site.dxf --json")["groups"]
            .as_array()
            .unwrap()
            .len(),
        4
    );
}

#[test]
fn a_drawings_circles_stay_round() {
    let circle = |radius: f64| [(10, 0.0), (20, 0.0), (40, 1e3 * radius)];
    let desk = Desk::with(&drawn_model(json!({})));
    desk.write(
        "site.dxf",
        drawing(&[
            ("CIRCLE", "SOIL", &circle(5.0)),
            ("CIRCLE", "SOIL", &circle(1.0)),
            ("CIRCLE", "IN", &circle(5.0)),
            ("CIRCLE", "OUT", &circle(1.0)),
        ]),
    );
    assert_close(discharge(&desk, "model.json"), TAU / 5_f64.ln(), 1e-4);
}

#[test]
fn info_lists_what_gmsh_saved() {
    let desk = Desk::new();
    std::fs::copy(root().join("meshes/dam.msh"), desk.path("dam.msh")).unwrap();
    let info = desk.json("info dam.msh --json");
    let header = desk
        .read("dam.msh")
        .split("$Nodes\n")
        .nth(1)
        .unwrap()
        .split(' ')
        .nth(1)
        .unwrap()
        .to_owned();
    assert_eq!(
        (info["nodes"].to_string(), &info["extent"]),
        (header, &json!([[-60.0, -20.0], [60.0, 0.0]]))
    );
    assert!(desk.output("info dam.msh").contains("\"silty sand\""));
}

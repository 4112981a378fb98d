//! Sweeps: their rows, resuming and shards.

use crate::exact::{floor_with_pile, floor_with_pile_model};
use crate::support::{Desk, assert_close, case};

const DEPTHS: &str = "sweep model.json --vary walls.pile.line.1.1=-0.2:-0.8:4";

fn pile() -> Desk {
    Desk::with(&floor_with_pile_model(0.0, 0.5))
}

fn column(table: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let index = reader
        .headers()
        .unwrap()
        .iter()
        .position(|header| header == name)
        .unwrap();
    reader
        .records()
        .map(|record| record.unwrap()[index].into())
        .collect()
}

fn kept_rows(desk: &Desk) -> Vec<std::path::PathBuf> {
    std::fs::read_dir(desk.path("out/rows"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect()
}

#[test]
fn every_combination_gets_its_row() {
    let table = pile().output(&format!("{DEPTHS} --vary materials.soil.k=1,2"));
    assert_eq!(
        table.lines().next(),
        Some("run,walls.pile.line.1.1,materials.soil.k,converged,discharge,error")
    );
    assert_eq!(
        column(&table, "walls.pile.line.1.1").join(" "),
        "-0.2 -0.2 -0.4 -0.4 -0.6 -0.6 -0.8 -0.8"
    );
    for (run, discharge) in column(&table, "discharge").iter().enumerate() {
        assert_close(
            discharge.parse().unwrap(),
            (run % 2 + 1) as f64 * floor_with_pile(0.0, 0.2 * (run / 2 + 1) as f64),
            1e-4,
        );
    }
}

#[test]
fn a_failed_run_is_a_row_with_its_error() {
    let desk = Desk::with(&case("confined/sheet_pile"));
    let table = desk.output("sweep model.json --vary materials.sand.k=-1,1e-5");
    assert_eq!(column(&table, "converged"), ["false", "true"]);
    assert!(
        column(&table, "error")[0].contains("materials.sand.k")
            && column(&table, "error")[1].is_empty()
    );
    assert_close(
        column(&table, "probes.below_tip.head")[1].parse().unwrap(),
        3.0,
        1e-4,
    );
    assert_eq!(
        desk.run("sweep model.json --vary materials.sand.kk=1,2")
            .status,
        2
    );
}

#[test]
fn a_sweep_resumes_but_never_from_another_model() {
    let (desk, sweep) = (pile(), format!("{DEPTHS} --out out"));
    let first = desk.output(&sweep);
    let rows = kept_rows(&desk);
    std::fs::remove_file(&rows[0]).unwrap();
    std::fs::write(&rows[1], "{\"conv").unwrap();
    assert_eq!(desk.output(&sweep), first);

    // A mark in a kept row shows that it is read, not solved again.
    std::fs::write(
        &rows[2],
        std::fs::read_to_string(&rows[2])
            .unwrap()
            .replace("\"error\":\"\"", "\"error\":\"kept\""),
    )
    .unwrap();
    assert!(desk.output(&sweep).contains("kept"));
    assert!(
        !desk
            .output(&format!("{sweep} --set boundaries.upstream.head=2"))
            .contains("kept")
    );
}

#[test]
fn a_changed_mesh_file_is_a_changed_model() {
    let desk = pile();
    let sweep = r#"sweep model.json --vary materials.soil.k=1 --out out --set mesh.file=model.results/mesh.msh"#;
    let [coarse, fine] = [1.0, 0.3].map(|size| {
        desk.output(&format!("mesh model.json --set mesh.size={size}"));
        desk.output(sweep)
    });
    assert_ne!(coarse, fine);
}

#[test]
fn shards_join_into_the_table_of_one_process() {
    let desk = pile();
    assert_eq!(
        column(
            &desk.output(&format!("{DEPTHS} --shard 2/3 --out out")),
            "run"
        ),
        ["2"]
    );
    assert!(!desk.path("out/sweep.csv").exists());
    for rank in ["0", "2"] {
        let mut command = desk.command();
        command
            .args(DEPTHS.split(' '))
            .args(["--shard", "auto", "--out", "out"])
            .env("OMPI_COMM_WORLD_RANK", rank)
            .env("OMPI_COMM_WORLD_SIZE", "3");
        assert!(command.output().unwrap().status.success());
    }
    assert_eq!(desk.read("out/sweep.csv"), desk.output(DEPTHS));
    assert_eq!(kept_rows(&desk).len(), 4);
}

#[test]
fn a_table_from_a_spreadsheet_gives_the_plain_result() {
    let desk = pile();
    desk.write(
        "plain.csv",
        "walls.pile.line.1.1,materials.soil.k\n-0.25,1.5\n-0.5,\n",
    );
    desk.write(
        "saved.csv",
        "\u{feff}walls.pile.line.1.1;materials.soil.k\r\n-0,25;1,5\r\n;\r\n\r\n-0,5;\r\n",
    );
    let table = desk.output("sweep model.json --table saved.csv");
    assert_eq!(table, desk.output("sweep model.json --table plain.csv"));
    assert_close(column(&table, "discharge")[1].parse().unwrap(), 0.5, 1e-4);
}

#[test]
fn a_spreadsheet_error_is_a_failed_row_and_no_comment() {
    let desk = pile();
    desk.write("runs.csv", "# depths\nwalls.pile.line.1.1\n#N/A\n-0.5\n");
    let ran = desk.run("sweep model.json --table runs.csv");
    assert_eq!(column(&ran.out, "converged"), ["false", "true"], "{ran:?}");
}

#[test]
fn every_run_with_a_warning_is_named() {
    let desk = pile();
    let ran = desk.run(
        "sweep model.json --set probes.face.at=[0,-0.1] --vary walls.pile.line.1.1=-0.3:-0.7:5",
    );
    assert!(
        ran.err.contains("runs 1, 2, 3, 4, 5: The probe `face`"),
        "{ran:?}"
    );
}

#[test]
fn a_table_may_have_a_title_units_and_remarks() {
    let desk = pile();
    desk.write(
        "runs.csv",
        "Pile study, rev. B\n\ncase,walls.pile.line.1.1,materials.soil.k,discharge\n,cm,m/min,\n\
         =A1,-50,120,high\n\"wet, deep\",-25,60,007\n",
    );
    let ran =
        desk.run("sweep model.json --table runs.csv --vary boundaries.upstream.head=1,1 --quiet");
    assert_eq!(
        column(&ran.out, "case"),
        ["'=A1", "'=A1", "wet, deep", "wet, deep"]
    );
    assert_eq!(column(&ran.out, "discharge (remark)")[2], "007");
    let discharges = column(&ran.out, "discharge");
    assert_close(discharges[0].parse().unwrap(), 1.0, 1e-4);
    assert_close(
        discharges[2].parse().unwrap(),
        floor_with_pile(0.0, 0.25),
        1e-4,
    );
    for words in [
        "line 1 is taken for a title",
        "read in m/min",
        "`case` is no path",
    ] {
        assert!(ran.err.contains(words), "{ran:?}");
    }
}

#[test]
fn a_table_in_another_code_page_is_warned_of() {
    let desk = pile();
    for (remark, is_foreign) in [(&b"\xef\xe5\xf1\xee\xea"[..], true), (b"L\xf6\xdf", false)] {
        desk.write("runs.csv", [b"materials.soil.k,note\n1,", remark].concat());
        let ran = desk.run("sweep model.json --table runs.csv");
        assert_eq!(
            (ran.status, ran.err.contains("other than Windows-1252")),
            (0, is_foreign)
        );
    }
}

#[test]
fn an_interactive_slurm_shell_does_every_run() {
    let desk = pile();
    let mut command = desk.command();
    command
        .args(DEPTHS.split(' '))
        .args(["--shard", "auto"])
        .envs([
            ("SLURM_JOB_ID", "7"),
            ("SLURM_NTASKS", "4"),
            ("SLURM_PROCID", "0"),
            ("SLURM_STEP_ID", "4294967290"),
            ("SLURM_STEP_NUM_TASKS", "1"),
        ]);
    let table = String::from_utf8(command.output().unwrap().stdout).unwrap();
    assert_eq!(column(&table, "run"), ["1", "2", "3", "4"]);
}

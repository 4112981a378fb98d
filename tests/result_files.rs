//! The result files: what they hold, and that they are whole.

use serde_json::{Value, json};

use crate::support::{Desk, case, rectangle, with};

const ALL_FILES: &str = "--write json,vtk,svg,png,html,csv,matrix";

fn listing(desk: &Desk, folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = std::fs::read_dir(desk.path(folder))
        .unwrap()
        .map(Result::unwrap);
    let mut files: Vec<_> = entries
        .map(|entry| {
            (
                entry.file_name().into_string().unwrap(),
                std::fs::read(entry.path()).unwrap_or_default(),
            )
        })
        .collect();
    files.sort();
    files
}

#[test]
fn results_are_the_same_bytes_on_any_number_of_threads() {
    for (name, changes) in [
        ("confined/weir_toe_cutoff", json!({})),
        ("confined/floor", json!({"mesh.size": 0.25})),
        ("unconfined/layered_dam", json!({})),
        ("plan/coast", json!({})),
    ] {
        let desk = Desk::with(&with(&case(name), changes));
        let [one, five] = [1, 5].map(|threads| {
            desk.output(&format!(
                "solve model.json --threads {threads} --out {threads} --write json,vtk,svg,html"
            ));
            listing(&desk, &threads.to_string())
        });
        assert!(
            one == five && one.iter().all(|(_, bytes)| bytes.len() > 500),
            "{name}"
        );
    }
}

#[test]
fn each_output_has_its_files() {
    let desk = Desk::with(&case("confined/weir_toe_cutoff"));
    let printed = desk.json(&format!("solve model.json --json --timings {ALL_FILES}"));
    let names: Vec<String> = listing(&desk, "model.results")
        .into_iter()
        .map(|file| file.0)
        .collect();
    assert_eq!(
        names.join(" "),
        "field.vtu flownet.png flownet.svg flownet.vtp matrix.mtx nodes.csv report.html rhs.mtx summary.json uplift.csv"
    );
    assert_eq!(
        serde_json::from_str::<Value>(&desk.read("model.results/summary.json")).unwrap(),
        printed
    );
    assert!(
        ["read", "mesh", "assemble", "solve", "post", "write"]
            .iter()
            .all(|stage| printed["seconds"][stage].is_f64())
    );
    assert_eq!(
        desk.read("model.results/nodes.csv").lines().count() - 1,
        printed["mesh"]["unknowns"]
    );

    let grid = desk.read("model.results/field.vtu");
    let grid = roxmltree::Document::parse(&grid).unwrap();
    let arrays: Vec<&str> = grid
        .descendants()
        .filter_map(|node| node.attribute("Name"))
        .collect();
    assert!(
        [
            "head",
            "pressure_head",
            "pore_pressure",
            "stream_function",
            "material",
            "flux",
            "gradient"
        ]
        .iter()
        .all(|name| arrays.contains(name))
    );
    assert_eq!(
        desk.output("solve model.json --quiet --write none --out nothing"),
        ""
    );
    assert!(!desk.path("nothing").exists());
}

#[test]
fn a_flow_net_without_lines_has_what_vtk_requires() {
    let desk = Desk::with(&json!({
        "materials": {"sand": {"k": 1}},
        "regions": [{"material": "sand", "polygon": rectangle([0.0, 0.0], [10.0, 2.0])}],
        "boundaries": {"pond": {"head": 20, "line": [[0, 0], [0, 2]]}},
        "mesh": {"size": 2}
    }));
    desk.output("solve model.json --write vtk");
    let net = desk.read("model.results/flownet.vtp");
    let net = roxmltree::Document::parse(&net).unwrap();
    let piece = net.descendants().find(|node| node.has_tag_name("Piece"));
    assert_eq!(piece.unwrap().attribute("NumberOfPoints"), Some("0"));
    let arrays = Vec::from_iter(net.descendants().filter_map(|node| node.attribute("Name")));
    assert!(arrays.contains(&"kind") && arrays.contains(&"value"));
}

#[test]
fn a_run_that_fails_leaves_the_earlier_results_whole() {
    let desk = Desk::with(&case("confined/floor"));
    desk.output("solve model.json");
    std::fs::create_dir(desk.path("model.results/flownet.png")).unwrap();
    let before = listing(&desk, "model.results");
    assert_eq!(
        desk.run("solve model.json --set materials.soil.k=-1")
            .status,
        2
    );
    let ran = desk.run(&format!(
        "solve model.json --set materials.soil.k=2e-5 {ALL_FILES}"
    ));
    assert!(
        ran.status == 2 && ran.err.contains("flownet.png: cannot be written"),
        "{ran:?}"
    );
    assert!(before == listing(&desk, "model.results"));
}

#[cfg(unix)]
#[test]
fn a_run_that_is_stopped_while_writing_leaves_the_earlier_results_whole() {
    let desk = Desk::with(&case("confined/floor"));
    desk.output("solve model.json");
    let before = listing(&desk, "model.results");
    for signal in ["INT", "KILL"] {
        let mut child = desk
            .command()
            .args([
                "solve",
                "model.json",
                "--quiet",
                "--set",
                "mesh.size=0.12",
                "--write",
                "json,vtk,csv,png",
            ])
            .spawn()
            .unwrap();
        while std::fs::read_dir(desk.path("model.results"))
            .unwrap()
            .count()
            == before.len()
        {
            assert!(
                child.try_wait().unwrap().is_none(),
                "it was never seen writing"
            );
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap();
        assert!(!child.wait().unwrap().success());
        let mut after = listing(&desk, "model.results");
        after.retain(|(name, _)| signal == "INT" || !name.starts_with(".unfinished"));
        assert!(before == after, "{signal}");
    }
}

#[test]
fn names_stay_text_in_every_file() {
    let name = "=1+1 </script><b> & \"x\"";
    let mut model = with(
        &case("confined/floor"),
        json!({"title": name, "regions.0.material": name, "materials": {name: {"k": 1e-5}}}),
    );
    model["uplift"][name] = json!({"line": [[-10, 0], [10, 0]]});
    model["probes"][name] = json!({"at": [0, -5]});
    model["expect"][format!("probes.{name}.head")] = json!({"max": 0});
    let desk = Desk::with(&model);
    desk.output(&format!("solve model.json {ALL_FILES}"));
    desk.output("mesh model.json");
    desk.run("check model.json --junit model.results/junit.xml");
    desk.run_with(&[
        "sweep",
        "model.json",
        "--vary",
        &format!("title={name},plain"),
        "--out",
        "model.results",
    ]);
    for file in [
        "flownet.svg",
        "mesh.svg",
        "sweep.svg",
        "field.vtu",
        "mesh.vtu",
        "junit.xml",
    ] {
        let xml = desk.read(&format!("model.results/{file}"));
        let xml = roxmltree::Document::parse(&xml).unwrap();
        let mut texts = xml.descendants().flat_map(|node| {
            node.attributes()
                .map(|attribute| attribute.value())
                .chain(node.text())
        });
        assert!(texts.any(|text| text.contains(name)), "{file}");
    }
    assert!(
        !desk
            .read("model.results/report.html")
            .contains("</script><b>")
    );
    for file in ["uplift.csv", "sweep.csv"] {
        let table = csv::Reader::from_path(desk.path(&format!("model.results/{file}")))
            .unwrap()
            .into_records()
            .next()
            .unwrap()
            .unwrap();
        assert!(
            table.iter().any(|cell| cell == format!("'{name}")),
            "{file}"
        );
    }
}

//! Other ways to write a Gmsh file's version, sections and names.

use crate::*;

fn assert_same(name: &str, change: impl Fn(&str) -> String) {
    let (text, changed) = (sample_text(name), change(&sample_text(name)));
    assert_ne!(text, changed);
    assert_eq!(mesh_from("a.msh", changed).unwrap(), read_ground(name));
}

const OLD: &str = "ground_overlapping_22.msh";
const NEW: &str = "ground_overlapping_41.msh";

#[test]
fn a_version_is_a_number() {
    for version in ["2", "2.1", "2.200000", "2.2000000477", "+2.2e0"] {
        assert_same(OLD, |text| text.replacen("2.2", version, 1));
    }
    for version in ["4.10", "4.0999999", "4.100000e+00"] {
        assert_same(NEW, |text| text.replacen("4.1", version, 1));
    }
    for version in ["4.000000", "3", "4.2", "nan"] {
        let outcome = mesh_from("a.msh", sample_text(NEW).replacen("4.1", version, 1));
        assert_refused(outcome, Some(2), "4.1 or 2.2");
    }
}

#[test]
fn other_sections_and_loose_lines_are_passed_over() {
    for extra in [
        "$my note\n$Nodes\n$Endmy note\n",
        "$Nodes to watch\n3 4\n$EndNodes to watch\n",
        "$Comments by me\n$EndComments\n",
        "$Höhe ü. NN\n$EndHöhe ü. NN\n",
    ] {
        for before in ["$MeshFormat", "$Nodes", "$Elements"] {
            assert_same(NEW, |text| {
                text.replace(before, &format!("{extra}{before}"))
            });
        }
        assert_same(OLD, |text| format!("{text}{extra}"));
    }
    assert_same(OLD, |text| text.replace("$Nodes", "// by hand\n$NODES"));
}

#[test]
fn names_without_a_dimension_are_read() {
    assert_same(OLD, |text| {
        text.replace("2 2 \"fine", "2 \"fine")
            .replace("1 12 \"wall", "12 \"wall")
    });
}

#[test]
fn a_partitioners_groups_are_kept_apart() {
    for name in samples("ground_partition_groups", ".msh") {
        let mesh = read_ground(&name);
        let numbers: Vec<_> = mesh
            .groups
            .iter()
            .filter_map(|group| group.number)
            .collect();
        assert_eq!(numbers, [11, 12, 1, 2]);
        assert!(!mesh.partition_groups.is_empty());
    }
}

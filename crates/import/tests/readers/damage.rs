//! Cut-short and mutated copies of every sample.

use phreatic_import::{read_drawing, read_seep2d};

use crate::*;

const MUTANTS_PER_READER: usize = 3000;
const AWKWARD_WORDS: [&str; 9] = [
    "0",
    "-1",
    "4294967296",
    "99999999999999999",
    "1e308",
    "1e-320",
    "nan",
    "\n",
    " ",
];

/// A folder with the other half of the Triangle pair in it.
fn scratch() -> Scratch {
    let scratch = Scratch::new();
    for name in ["ground.node", "ground.ele"] {
        scratch.write(name, sample_text(name));
    }
    scratch
}

fn check_cut_copies<T: PartialEq>(extension: &str, read: impl Fn(&Path) -> Result<T, Error>) {
    for name in samples("", extension) {
        let (scratch, bytes) = (scratch(), fs::read(sample(&name)).unwrap());
        let path = scratch.write(&name, &bytes);
        let whole = read(&path).unwrap();
        let file = fs::File::options().write(true).open(&path).unwrap();
        for length in (0..bytes.len() as u64).rev() {
            file.set_len(length).unwrap();
            let is_sound = read(&path).map_or(true, |part| part == whole);
            assert!(is_sound, "{name} cut to {length} bytes");
        }
    }
}

#[test]
fn a_cut_short_mesh_is_refused_or_whole() {
    for extension in [".msh", ".vtu", ".node", ".ele"] {
        check_cut_copies(extension, |path| read_mesh(path, None));
    }
}

/// The format has no end mark, so a file cut just before a cell array is a whole one without it.
#[test]
fn a_cut_short_legacy_file_is_refused_or_has_every_cell() {
    check_cut_copies(".vtk", |path| {
        read_mesh(path, None).map(|mesh| (mesh.nodes, mesh.triangles))
    });
}

#[test]
fn a_cut_short_problem_or_drawing_is_refused_or_whole() {
    check_cut_copies(".s2d", read_seep2d);
    check_cut_copies(".dxf", read_drawing);
}

pub(crate) fn mutate(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    let start = random.usize(..bytes.len());
    let end = bytes.len().min(start + random.usize(1..12));
    let digit = bytes[start..]
        .iter()
        .position(u8::is_ascii_digit)
        .map_or(start, |at| start + at);
    match random.u8(..6) {
        0 => bytes[start] = random.u8(..),
        1 => drop(bytes.drain(start..end)),
        2 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
        3 => drop(bytes.splice(digit..=digit, random.choice(AWKWARD_WORDS).unwrap().bytes())),
        _ => bytes[digit] = random.digit(10) as u8,
    }
}

#[test]
fn a_mutated_file_is_refused_or_valid() {
    for extension in [".msh", ".vtu", ".vtk", ".node", ".ele", ".s2d", ".dxf"] {
        let (scratch, names) = (scratch(), samples("", extension));
        let mut random = fastrand::Rng::with_seed(1856);
        let mut accepted = 0;
        for name in names.iter().cycle().take(MUTANTS_PER_READER) {
            let mut bytes = fs::read(sample(name)).unwrap();
            (0..random.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut random));
            accepted += usize::from(invariants::check_file(&scratch.write(name, bytes)));
        }
        assert!(
            (1..MUTANTS_PER_READER).contains(&accepted),
            "{extension}: {accepted} accepted"
        );
    }
}

//! Every public item, trait implementation and auto trait of `phreatic` at 411efaf.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use phreatic::{
    BoundaryResult, Budget, Comparison, Error, ErrorKind, Exchange, ExitResult, FileInfo,
    GroupInfo, MeshQuality, MeshSize, Meshed, Model, ModelBuilder, Options, Output, ParticleResult,
    ProbeResult, Progress, Seconds, SectionResult, Solution, Stage, Summary, Units, UpliftResult,
    WellResult, Written, discard_unfinished, schema,
};
use serde::Serialize;

type Point = [f64; 2];

macro_rules! implement {
    ([$($bounds:tt)+]: $($subject:ty),+) => {{
        fn holds<T: $($bounds)+>() {}
        $(holds::<$subject>();)+
    }};
}

macro_rules! fields {
    ($subject:ty { $($field:ident: $kind:ty),+ $(,)? }) => {
        let _ = |subject: $subject| { $(let _: $kind = subject.$field;)+ };
    };
}

fn traits() {
    implement!([Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static]:
        BoundaryResult, Budget, Comparison, Error, ErrorKind, Exchange, ExitResult, FileInfo,
        GroupInfo, MeshQuality, MeshSize, Meshed, Model, ModelBuilder, Output, ParticleResult,
        ProbeResult, Progress, Seconds, SectionResult, Solution, Stage, Summary, Units,
        UpliftResult, WellResult, Written);
    implement!([Debug + Send + Sync + Unpin + Copy + Default]: Options);
    implement!([Clone]:
        Comparison, Error, FileInfo, GroupInfo, Model, ModelBuilder, ParticleResult, Summary, Units,
        Written);
    implement!([Copy]:
        BoundaryResult, Budget, ErrorKind, Exchange, ExitResult, MeshQuality, MeshSize, Output,
        ProbeResult, Progress, Seconds, SectionResult, Stage, UpliftResult, WellResult);
    implement!([PartialEq + Serialize]:
        BoundaryResult, Budget, Exchange, ExitResult, FileInfo, GroupInfo, MeshQuality, MeshSize,
        ParticleResult, ProbeResult, Seconds, SectionResult, Summary, Units, UpliftResult,
        WellResult);
    implement!([PartialEq]: Comparison, Error);
    implement!([Eq]: ErrorKind, GroupInfo, MeshSize, Output, Stage, Units);
    implement!([Hash]: Output);
    implement!([Default]: Budget, Exchange, MeshSize, Seconds, Summary, Units);
    implement!([Display]: Error, FileInfo, Solution);
    implement!([std::error::Error]: Error);
}

fn structs() {
    fields!(Summary {
        version: u32, title: Option<String>, converged: bool, units: Units, mesh: MeshSize,
        iterations: usize, discharge: f64, discharge_bounds: Option<[f64; 2]>,
        error_estimate: Option<f64>, imbalance: f64, budget: Budget,
        boundaries: BTreeMap<String, BoundaryResult>, probes: BTreeMap<String, ProbeResult>,
        sections: BTreeMap<String, SectionResult>, uplift: BTreeMap<String, UpliftResult>,
        exits: BTreeMap<String, ExitResult>, particles: BTreeMap<String, ParticleResult>,
        wells: BTreeMap<String, WellResult>, warnings: Vec<String>, seconds: Option<Seconds>,
    });
    fields!(Units { length: String, time: String, flow: String, pressure: String, force: String });
    fields!(MeshSize { nodes: usize, elements: usize, order: usize, unknowns: usize });
    fields!(Budget { boundaries: Exchange, wells: Exchange, recharge: Exchange, leakage: Exchange });
    fields!(Exchange { inflow: f64, outflow: f64 });
    fields!(BoundaryResult { flow: f64, exit_point: Option<Point> });
    fields!(ProbeResult {
        head: f64, pressure_head: f64, pore_pressure: f64, gradient: Option<Point>,
        flux: Option<Point>, interface: Option<f64>,
    });
    fields!(SectionResult { flow: f64 });
    fields!(UpliftResult { force: f64, horizontal: f64, point: Option<Point> });
    fields!(ExitResult {
        gradient: Option<f64>, at: Point, factor_of_safety: Option<f64>, singular: bool,
    });
    fields!(ParticleResult { travel_time: Option<f64>, end: Point, reaches: Option<String> });
    fields!(WellResult { pumping: f64, head: f64, dry: bool, salt: bool });
    fields!(Seconds { read: f64, mesh: f64, assemble: f64, solve: f64, post: f64, write: f64 });
    fields!(Progress { stage: Stage, unknowns: usize });
    fields!(Comparison {
        path: String, wanted: String, expected: Option<f64>, actual: Option<f64>, holds: bool,
    });
    fields!(Written { files: Vec<PathBuf>, summary: Summary });
    fields!(MeshQuality {
        nodes: usize, elements: usize, area: f64, least_angle: f64, least_stretched_angle: f64,
        shortest_edge: f64, longest_edge: f64,
    });
    fields!(FileInfo {
        format: String, nodes: usize, cells: usize, extent: Option<[Point; 2]>,
        metres_per_unit: Option<f64>, groups: Vec<GroupInfo>, warnings: Vec<String>,
    });
    fields!(GroupInfo { name: Option<String>, number: Option<i64>, dimension: u8, count: usize });
}

const OUTPUTS: [Output; 7] = [
    Output::Json, Output::Vtk, Output::Svg, Output::Png, Output::Html, Output::Csv, Output::Matrix,
];

/// A caller may cast these, so new variants go last.
fn enums() {
    assert_eq!(OUTPUTS.map(|output| output as u8), [0, 1, 2, 3, 4, 5, 6]);
    let stages = [Stage::Read, Stage::Mesh, Stage::Assemble, Stage::Solve, Stage::Post];
    assert_eq!(stages.map(|stage| stage as u8), [0, 1, 2, 3, 4]);
    let kinds = [ErrorKind::Input, ErrorKind::Output, ErrorKind::Solver];
    assert_eq!(kinds.map(|kind| kind as u8), [0, 1, 2]);
}

fn signatures() {
    type Builder = ModelBuilder;
    let _: fn(Builder, &str, f64) -> Builder = Builder::material;
    let _: fn(Builder, &str, f64, f64, f64) -> Builder = Builder::anisotropic_material;
    let _: fn(Builder, &str, Point) -> Builder = Builder::probe;
    let _: [fn(Builder, &str, &[Point]) -> Builder; 6] = [
        Builder::region, Builder::wall, Builder::seepage, Builder::section, Builder::uplift,
        Builder::exit,
    ];
    let _: [fn(Builder, &str, f64, &[Point]) -> Builder; 3] =
        [Builder::head, Builder::flux, Builder::water_level];
    let _: fn(Builder) -> Result<Model, Error> = Builder::build;

    let _: fn(&str) -> Result<Model, Error> = Model::parse;
    let _: fn() -> Builder = Model::builder;
    let _: fn(&Model) -> String = Model::to_json;
    let _: fn(&Model) -> Result<Vec<String>, Error> = Model::expectations;
    let _: fn(&Model) -> Vec<PathBuf> = Model::named_files;
    let _: fn(&Model) -> Result<Solution, Error> = Model::solve;
    let _: fn(&Model, Options) -> Result<Solution, Error> = Model::solve_with;
    let _: fn(&Model) -> Result<Meshed, Error> = Model::mesh;

    let _: fn(&Solution) -> &Summary = Solution::summary;
    let _: fn(&Solution, Point) -> Option<f64> = Solution::head_at;
    let _: fn(&Solution) -> Result<Vec<Comparison>, Error> = Solution::check;
    let _: fn(&Summary) -> String = Summary::to_json;
    let _: fn(&Summary, &str) -> Option<f64> = Summary::number;

    let _: fn(&Meshed) -> MeshQuality = Meshed::quality;
    let _: fn(&Meshed) -> &str = Meshed::length_unit;
    let _: fn(&Meshed) -> &[String] = Meshed::warnings;

    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: [fn(&Error) -> &str; 2] = [Error::file, Error::message];
    let _: [fn(&Error) -> Option<&str>; 2] = [Error::item, Error::mend];
    let _: fn(&Error) -> Option<usize> = Error::line;
    let _: fn(&Error) -> Option<(&str, Range<usize>)> = Error::excerpt;

    let _: fn() -> String = schema;
}

/// Compiles only while these ask no more of their arguments.
fn generic_signatures<'long: 'short, 'short, Place: AsRef<Path>>(
    place: impl Fn() -> Place,
    value: impl Display,
    listener: &'long (dyn Fn(&Progress) + Sync),
    (mut model, meshed, solution): (Model, Meshed, Solution),
) -> Options<'short> {
    let _: Result<Model, Error> = Model::open(place());
    let _: Result<FileInfo, Error> = FileInfo::read(place());
    let _: Result<(), Error> = model.set("title", value);
    let _: Result<Vec<PathBuf>, Error> = meshed.write(place());
    let _: Result<Written, Error> = solution.write(place(), OUTPUTS.as_slice());
    let () = discard_unfinished(place());
    let options: Options<'long> = Options::default().timings(true).progress(listener);
    options
}

/// Darcy's law in a block 10 m long and 2 m high.
fn main() -> Result<(), Error> {
    enums();
    let mut model = Model::builder()
        .material("sand", 1.0)
        .region("sand", &[[0.0, 0.0], [10.0, 0.0], [10.0, 2.0], [0.0, 2.0]])
        .head("in", 8.0, &[[0.0, 0.0], [0.0, 2.0]])
        .head("out", 3.0, &[[10.0, 0.0], [10.0, 2.0]])
        .probe("middle", [5.0, 1.0])
        .build()?;
    model.set("materials.sand.k", 4.0)?;
    let calls = AtomicUsize::new(0);
    let listener = |_: &Progress| drop(calls.fetch_add(1, Ordering::Relaxed));
    let options = Options::default().timings(true).progress(&listener);
    let solution = Model::parse(&model.to_json())?.solve_with(options)?;
    let is_near = |value: Option<f64>, exact: f64| value.is_some_and(|value| (value - exact).abs() < 1e-6);
    let summary = solution.summary();
    assert!(summary.converged && summary.seconds.is_some() && calls.into_inner() > 0);
    assert!(is_near(Some(summary.discharge), 4.0));
    assert!(is_near(summary.number("probes.middle.head"), 5.5));
    assert!(is_near(solution.head_at([2.0, 1.0]), 7.0));
    assert!(is_near(Some(model.mesh()?.quality().area), 20.0));
    let written = solution.write("from_the_library", &[Output::Json])?;
    assert_eq!(written.files, [Path::new("from_the_library/summary.json")]);
    assert_eq!(Model::open("absent.json").unwrap_err().kind(), ErrorKind::Input);
    Ok(())
}

//! The requested values of one field, and how each should settle.

mod budget;
mod exits;
mod particles;
mod plausibility;
mod probes;
mod seepage;
mod uplift;
mod wells;

use phreatic_assembly::singular_exponent;
use phreatic_mesh::{Point, Side};
use phreatic_report::significant;

pub(crate) use budget::Flows;
pub(crate) use particles::is_outlet;

use crate::flow::{Field, Regime};
use crate::problem::{Owner, Problem, Rule};
use crate::{BoundaryResult, Error, MeshSize, SectionResult, Summary, Units};

/// A summary, with what the drawings and the adaptive loop need beside it.
#[derive(Debug)]
pub(crate) struct Results {
    pub(crate) summary: Summary,
    pub(crate) flows: Flows,
    pub(crate) watched: Vec<Watched>,
    pub(crate) uplifts: Vec<phreatic_report::Uplift>,
    pub(crate) exits: Vec<phreatic_report::ExitProfile>,
    /// Each particle's path, running downstream, in the model's order.
    pub(crate) paths: Vec<Vec<[f64; 2]>>,
}

/// A value that must settle under refinement.
#[derive(Debug, Clone)]
pub(crate) struct Watched {
    /// Its path in the summary.
    pub(crate) path: String,
    /// One or two numbers.
    pub(crate) value: Point,
    /// It has settled once it moves by less than this times the accuracy.
    pub(crate) scale: f64,
    /// Where the mesh matters most to it.
    pub(crate) anchors: Vec<Point>,
    /// Whether it is a gradient, which converges one order more slowly than a head.
    pub(crate) is_gradient: bool,
    /// The error that it is taken to have, even if two meshes agree on it by chance.
    pub(crate) least_error: f64,
    /// For a travel time, the particle and the point of its path at which it all but stops.
    pub(crate) lingering: Option<(usize, usize)>,
}

/// What each kind of result is worked out from, and into.
struct Reading<'a> {
    problem: &'a Problem,
    field: &'a Field,
    /// The highest head less the lowest.
    head_range: f64,
    /// The vertices where the exact gradient is infinite.
    singular: Vec<usize>,
    results: Results,
}

pub(crate) fn measure(problem: &Problem, field: &Field) -> Result<Results, Error> {
    let flows = Flows::of(problem, field);
    let [low, high] = field.head_range(problem);
    let wants_gradients = !(problem.model.probes.is_empty() && problem.model.exits.is_empty())
        && flows.discharge() > 0.0;
    let singular = if wants_gradients {
        field.conditions.singular_corners(problem, field.mesh())
    } else {
        Vec::new()
    };
    let summary = outline(problem, field, &flows);
    let results = Results {
        summary,
        flows,
        watched: Vec::new(),
        uplifts: Vec::new(),
        exits: Vec::new(),
        paths: Vec::new(),
    };
    let singular = singular
        .into_iter()
        .map(|(vertex, _)| vertex)
        .chain(field.conditions.pinch_vertices(problem, field.mesh()))
        .chain(if wants_gradients {
            fed_corners(problem, field)
        } else {
            Vec::new()
        })
        .collect();
    let mut reading = Reading {
        problem,
        field,
        head_range: high - low,
        singular,
        results,
    };
    reading.boundaries();
    reading.sections()?;
    reading.probes();
    reading.uplift();
    reading.exits();
    reading.wells();
    reading.particles()?;
    reading.doubts();
    reading.plausibility();
    Ok(reading.results)
}

/// The square corners where an even head meets a side that water crosses, such as a leaky wall.
/// The two disagree about the gradient along the first, and it grows as a logarithm.
fn fed_corners(problem: &Problem, field: &Field) -> Vec<usize> {
    let (mesh, conditions) = (field.mesh(), &field.conditions);
    let is_even = |side: Side| {
        conditions
            .sides_with(side)
            .any(|condition| matches!(condition.rule, Rule::Head([start, end]) if start == end))
    };
    let is_fed = |side: Side| matches!(field.balance.crossings.get(&side), Some(&[Some(start), Some(end), _]) if start * end > 0.0 && start.abs().min(end.abs()) > 0.6 * start.abs().max(end.abs()));
    let corners = conditions
        .fixed_sides()
        .flat_map(|side| [mesh.start(side), mesh.end(side)])
        .filter(|&vertex| {
            let rim = || {
                mesh.fan(vertex)
                    .flat_map(|side| [side, side.previous()])
                    .filter(|&side| mesh.neighbour(side).is_none())
            };
            rim().any(is_even)
                && rim().any(is_fed)
                && singular_exponent(mesh, vertex, &problem.media, is_even) < 1.001
        });
    corners.collect()
}

fn outline(problem: &Problem, field: &Field, flows: &Flows) -> Summary {
    let (units, mesh) = (&problem.model.units, field.mesh());
    Summary {
        version: 1,
        title: problem.model.title.clone(),
        converged: field.trouble.is_none(),
        units: Units {
            length: units.length().into(),
            time: units.time().into(),
            flow: units.flow(),
            pressure: units.pressure().into(),
            force: units.force().into(),
        },
        mesh: MeshSize {
            nodes: mesh.points().len(),
            elements: mesh.triangle_count(),
            order: field.space.order(),
            unknowns: field.space.node_count(),
        },
        iterations: field.iterations,
        discharge: flows.discharge(),
        discharge_bounds: flows.bounds,
        imbalance: flows.imbalance(),
        budget: flows.budget,
        warnings: field
            .trouble
            .iter()
            .chain(&field.fallbacks)
            .chain(&problem.warnings)
            .cloned()
            .collect(),
        ..Summary::default()
    }
}

impl Reading<'_> {
    fn warn(&mut self, warning: String) {
        self.results.summary.warnings.push(warning);
    }

    fn watch(&mut self, path: String, value: f64, scale: f64, anchors: Vec<Point>) {
        self.results.watched.push(Watched {
            path,
            value: Point::new(value, 0.0),
            scale,
            anchors,
            is_gradient: false,
            least_error: 0.0,
            lingering: None,
        });
    }

    /// Flows settle to the accuracy of the discharge.
    fn flow_scale(&self) -> f64 {
        self.results.flows.discharge() * self.field.change_per_error()
    }

    /// Heads settle to ten times the accuracy of their range.
    fn head_scale(&self) -> f64 {
        10.0 * self.head_range + 1e-6 * self.problem.bounds.size().y
    }

    /// Gradients settle to ten times the accuracy, unless they are too small to matter.
    fn watch_gradient(&mut self, path: String, value: Point, at: Point) {
        let scale = 10.0
            * value
                .length()
                .max(0.01 * self.head_scale() / self.problem.extent());
        self.results.watched.push(Watched {
            path,
            value,
            scale,
            anchors: vec![at],
            is_gradient: true,
            least_error: 0.0,
            lingering: None,
        });
    }

    fn boundaries(&mut self) {
        let discharge = self.results.flows.discharge();
        if self.results.flows.bounds.is_none() {
            self.watch("discharge".into(), discharge, self.flow_scale(), Vec::new());
        }
        for (outlet, name) in self
            .problem
            .outlets
            .iter()
            .enumerate()
            .filter(|(_, outlet)| outlet.well.is_none())
            .map(|(index, outlet)| (index, &outlet.name))
        {
            let result = BoundaryResult {
                flow: self.results.flows.net(outlet),
                exit_point: self.exit_point(outlet),
            };
            self.results.summary.boundaries.insert(name.clone(), result);
            // With two ways in and out, each carries the discharge.
            if self.problem.outlets.len() > 2 || self.problem.is_plan() {
                let (mesh, sides) = (
                    self.field.mesh(),
                    self.field.conditions.of(Owner::Outlet(outlet)),
                );
                let ends = mesh
                    .chain(sides.iter().copied())
                    .into_iter()
                    .flat_map(|run| [mesh.ends(run[0])[0], mesh.ends(run[run.len() - 1])[1]])
                    .take(16)
                    .collect();
                // How a free surface divides its flow between two outlets settles like a force, not like the discharge.
                let is_divided = matches!(self.field.regime, Regime::Unconfined(_))
                    && result.flow.abs() < 0.9 * discharge;
                self.watch(
                    format!("boundaries.{name}.flow"),
                    result.flow,
                    if is_divided {
                        10.0 * discharge
                    } else {
                        self.flow_scale()
                    },
                    ends,
                );
            }
        }
    }

    fn sections(&mut self) -> Result<(), Error> {
        let (problem, field) = (self.problem, self.field);
        for section in &problem.model.sections {
            let (path, line) = (
                format!("sections.{}", section.name),
                section
                    .line
                    .iter()
                    .map(|&point| problem.local(point))
                    .collect::<Vec<_>>(),
            );
            let flows = line.windows(2).filter_map(|ends| {
                field
                    .flux()
                    .across(field.mesh(), field.locator(), [ends[0], ends[1]])
            });
            let flow = flows.reduce(|sum, flow| sum + flow).ok_or_else(|| {
                problem.error(
                    &path,
                    "the line crosses no soil",
                    "check its coordinates against the regions'",
                )
            })?;
            self.results
                .summary
                .sections
                .insert(section.name.clone(), SectionResult { flow });
            self.watch(
                format!("{path}.flow"),
                flow,
                self.flow_scale(),
                vec![line[0], line[line.len() - 1]],
            );
        }
        Ok(())
    }

    fn doubts(&mut self) {
        let (problem, field) = (self.problem, self.field);
        if self.results.flows.discharge() == 0.0 {
            self.warn("No water flows. If some should, give two boundaries different heads, and see that no wall parts them wholly.".into());
        }
        if let (Regime::Confined, Some((point, pressure))) =
            (&field.regime, field.least_pressure(problem))
        {
            let (pressure, unit, place) = (
                significant(pressure, 3),
                problem.model.units.length(),
                problem.place(point),
            );
            self.warn(format!("The pressure head is negative, down to {pressure} {unit} at {place}, yet the soil is taken as saturated. Heads are total heads: pressure head plus y. If the soil can drain, set \"flow\": \"unconfined\"."));
        }
        if self.results.summary.imbalance > 1e-5 && self.results.summary.converged {
            self.results.summary.converged = false;
            self.warn(format!("Inflow and outflow differ by {} %: the conductivities are too far apart to be solved together.", significant(100.0 * self.results.summary.imbalance, 2)));
        }
    }
}

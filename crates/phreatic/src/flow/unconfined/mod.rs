//! Flow in a section that may drain: sharp free surfaces, unsaturated soils, seepage faces and rain.

mod averaged;
mod influence;
mod laws;
mod network;
mod nodes;
mod phase;
mod ports;
mod relax;
mod wetness;

use phreatic_assembly::{Space, element_potential};
use phreatic_mesh::Mesh;
use phreatic_post::Drive;
use rayon::prelude::*;

use network::Section;
use phase::Phase;
use ports::PortKind;
pub(crate) use wetness::Wetness;

use super::field::Balance;
use super::newton::Outcome;
use super::{Field, Regime, Solver, newton};
use crate::Stage;
use crate::clock::Clock;
use crate::meshing::coarsened;
use crate::problem::Conditions;

/// Newton's method finds the free surface from scratch on a mesh this small.
const COARSEST_NODES: usize = 600;

pub(super) fn solve(solver: &Solver, mut mesh: Mesh, earlier: Option<&Field>) -> Field {
    let (problem, count) = (solver.problem, mesh.points().len());
    // Only on a Delaunay mesh does every link carry water downhill, but a file's mesh is tried as it is.
    let is_as_given = problem.model.mesh.file.is_some() && !problem.is_adaptive();
    if is_as_given {
        let field = solve_on(solver, mesh.clone(), earlier);
        if field.trouble.is_none() {
            return field;
        }
    }
    solver.clock.time(Stage::Mesh, count, || {
        if problem.is_adaptive() {
            let most_nodes = problem
                .model
                .mesh
                .max_nodes
                .map_or(usize::MAX, |limit| limit.saturating_sub(2));
            mesh.refine(
                &problem.metrics,
                &|_, _| f64::INFINITY,
                most_nodes.min(count + count / 8),
            );
        }
        mesh.make_delaunay(&problem.metrics);
    });
    let mut field = solve_on(solver, mesh, earlier);
    if is_as_given && field.trouble.is_none() {
        field.fallbacks.push("The flow does not converge on the file's own cells, so some of their edges are flipped. The nodes and soils are as given.".into());
    }
    field
}

fn solve_on(solver: &Solver, mesh: Mesh, earlier: Option<&Field>) -> Field {
    let (problem, clock, count) = (solver.problem, solver.clock, mesh.points().len());
    let coarse = (earlier.is_none() && count > COARSEST_NODES)
        .then(|| clock.time(Stage::Mesh, count, || coarsened(problem, &mesh, 2.0)));
    let coarse = coarse.flatten().map(|coarse| solve(solver, coarse, None));

    let conditions = Conditions::on(problem, &mesh);
    let space = Space::new(mesh, 1, problem.axis());
    let mut section = clock.time(Stage::Assemble, count, || {
        Section::new(problem, &space, &conditions)
    });
    let start = clock.time(Stage::Assemble, count, || {
        section.starting_phases(earlier.or(coarse.as_ref()))
    });
    let mut outcome = newton::solve(&section, start, clock);
    let mut fallbacks = Vec::new();
    if problem.is_seep2d && !problem.is_adaptive() && !outcome.is_still {
        match finish_as_seep2d(&mut section, &outcome, clock) {
            Ok(averaged) => outcome = averaged,
            Err(reason) => fallbacks.push(format!("SEEP2D's scheme is not used, since {reason}. Phreatic's own is, which differs from it by the mesh's error: set `accuracy` to remove that.")),
        }
    }
    if problem.model.mesh.order == Some(2) {
        fallbacks.push("The elements are linear, though `mesh.order` is 2: quadratic ones cannot follow this soil as it falls dry.".into());
    }
    let factors = outcome.factors.take().filter(|_| problem.is_adaptive());
    let influence = factors.map(|factors| influence::influence(&section, &outcome.state, &factors));

    let (balance, wetness) = clock.time(Stage::Post, count, || {
        let potential = |triangle: usize| {
            let zone = space.mesh().zone(triangle);
            let flow = |a, b| {
                if outcome.is_still {
                    0.0
                } else {
                    section.edge_flow(&outcome.state, triangle, [a, b])
                }
            };
            element_potential::<3>(&space, triangle, &problem.media[zone], flow)
        };
        let potentials: Vec<[f64; 3]> = (0..space.mesh().triangle_count())
            .into_par_iter()
            .map(potential)
            .collect();
        let crossings = section.crossings(&outcome.state, outcome.is_still);
        let drive = Drive::new(&space, &problem.media, &crossings, &[], |triangle| {
            std::array::from_fn(|node| potentials[triangle][node % 3])
        });
        (
            Balance::of(&drive, &conditions, &crossings),
            Wetness::new(&section, outcome.state.clone(), influence),
        )
    });
    let heads = space
        .mesh()
        .points()
        .iter()
        .enumerate()
        .map(|(node, point)| point.y + wetness.pressure_head(node))
        .collect();
    let trouble = outcome.stuck_at.map(|node| {
        format!(
            "The flows do not balance near {}.",
            problem.place(space.position(node))
        )
    });
    let trouble = overdrawn(&section, &outcome.state).or(trouble);
    drop(section);
    let mut field = Field::new(
        space,
        conditions,
        balance,
        Regime::Unconfined(wetness),
        heads,
    );
    (field.datum, field.iterations, field.leak, field.trouble) =
        (problem.origin.y, outcome.steps, outcome.leak, trouble);
    field.fallbacks = fallbacks;
    field
}

/// Goes on from the edge scheme's answer to that of SEEP2D's own, or says why not.
fn finish_as_seep2d(
    section: &mut Section,
    outcome: &Outcome<Vec<Phase>>,
    clock: &Clock,
) -> Result<Outcome<Vec<Phase>>, String> {
    let (problem, mesh) = (section.problem, section.space.mesh());
    let mut zones = (0..mesh.triangle_count()).map(|triangle| mesh.zone(triangle));
    if let Some(zone) = zones.find(|&zone| problem.curve(zone).is_none()) {
        let name = &problem.material(zone).name;
        return Err(format!(
            "material {name} has no unsaturated curve, and so a sharp free surface"
        ));
    }
    section.is_averaged = true;
    let averaged = newton::solve(section, outcome.state.clone(), clock);
    section.is_averaged = averaged.stuck_at.is_none();
    section
        .is_averaged
        .then_some(averaged)
        .ok_or("it does not converge on this mesh".into())
}

/// Says which boundary draws more than the soil can give, if one does.
fn overdrawn(section: &Section, phases: &[Phase]) -> Option<String> {
    let (problem, space) = (section.problem, section.space);
    let lack = |node: usize| {
        if let Phase::Starved(surplus, _) = phases[node] {
            -surplus
        } else {
            0.0
        }
    };
    let drawing = section
        .ports
        .iter()
        .filter(|port| matches!(port.kind, PortKind::Inflow(..0.0)) && lack(port.node) > 0.0);
    let port = drawing.max_by(|a, b| lack(a.node).total_cmp(&lack(b.node)))?;
    let name = &problem.outlets[problem.outlet_along(space.mesh(), port.side)?].name;
    let cause = if section.nodes[port.node].curved.is_empty() {
        "the soil there is dry"
    } else {
        "that would take a suction that no soil holds"
    };
    Some(format!(
        "The boundary `{name}` draws more water than reaches it near {}: {cause}. The results are for what the soil gives. Lessen its `flux`, or use `evaporation` for ground that dries out, and `pumping` or a `water_level` for a sump.",
        problem.place(space.position(port.node))
    ))
}

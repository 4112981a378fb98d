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
pub(crate) use wetness::Wetness;

use super::field::Balance;
use super::{Field, Regime, Solver, newton};
use crate::Stage;
use crate::meshing::coarsened;
use crate::problem::Conditions;

/// Newton's method finds the free surface from scratch on a mesh this small.
const COARSEST_NODES: usize = 600;

pub(super) fn solve(solver: &Solver, mut mesh: Mesh, earlier: Option<&Field>) -> Field {
    let (problem, count) = (solver.problem, mesh.points().len());
    // Only on a Delaunay mesh does every link carry water downhill, but a file's mesh is tried as it is.
    if problem.model.mesh.file.is_some() && !problem.is_adaptive() {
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
    solve_on(solver, mesh, earlier)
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
    if problem.is_seep2d && !problem.is_adaptive() && !outcome.is_still {
        section.is_averaged = true;
        let averaged = newton::solve(&section, outcome.state.clone(), clock);
        section.is_averaged = averaged.stuck_at.is_none();
        outcome = if section.is_averaged {
            averaged
        } else {
            outcome
        };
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
        format!("The flows do not balance near {}. See whether a boundary there draws water from soil that has none to give.", problem.place(space.position(node)))
    });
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
    field
}

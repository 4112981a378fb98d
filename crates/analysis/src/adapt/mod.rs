//! Refining the mesh until every requested value is within its accuracy.
//!
//! On each mesh an adjoint says where each value's error comes from, and the next mesh is made to
//! lessen those errors that are too large. How the values move from mesh to mesh confirms them.

mod assessment;
mod flow_errors;
mod gap;
mod history;
mod indicators;
mod refiner;
mod rows;
mod sizes;
mod weighing;

use phreatic_mesh::{Mesh, Point};
use phreatic_report::Round;
use phreatic_site::Problem;

use refiner::Refiner;

use crate::clock::{Clock, Stage};
use crate::error::Error;
use crate::field::Field;
use crate::results::{Flows, measure};
use crate::run::Run;
use crate::solve::Solver;

/// A run that starts from another has elements this many times as large, which leaves room to confirm its errors.
const INHERITED_SIZE: f64 = 2.0;

/// Solves a problem to its accuracy, from its first mesh and any earlier solution of a like problem.
pub fn analyse(
    problem: Problem,
    mut mesh: Mesh,
    earlier: Option<&Field>,
    clock: &Clock,
) -> Result<Run, Error> {
    let solver = Solver::new(problem, clock);
    let (problem, mut refiner) = (&*solver.problem, Refiner::default());
    if let Some(earlier) = earlier.filter(|_| problem.is_adaptive()) {
        clock.time(Stage::Mesh, 0, || {
            inherit_sizes(problem, &mut mesh, earlier)
        });
    }
    let mut run = measured(solver.solve(mesh, earlier)?, clock)?;
    while problem.is_adaptive() {
        let Some(mesh) = refiner.next_mesh(&mut run, clock) else {
            break;
        };
        run = measured(solver.solve(mesh, Some(&run.field))?, clock)?;
    }
    if !problem.pinches.is_empty() && run.field.is_confined() {
        let rough =
            Solver::new(problem.without_pinches(), clock).solve(run.field.mesh().clone(), None)?;
        run.results.summary.discharge_bounds = Flows::of(&rough).bounds;
    }
    Ok(run)
}

fn inherit_sizes(problem: &Problem, mesh: &mut Mesh, earlier: &Field) {
    let size_at = |[a, b, c]: [Point; 3], _| {
        INHERITED_SIZE
            * earlier
                .mesh()
                .size(earlier.locate_from(problem, (a + b + c) / 3.0).0)
    };
    mesh.refine(
        &problem.metrics,
        &size_at,
        problem.room_for_nodes().min(earlier.mesh().points().len()),
    );
}

fn measured(field: Field, clock: &Clock) -> Result<Run, Error> {
    let results = clock.time(Stage::Post, field.space.node_count(), || measure(&field))?;
    let rounds = vec![Round::new(
        field.space.node_count(),
        results.summary.discharge,
        None,
    )];
    Ok(Run {
        field,
        results,
        rounds,
    })
}

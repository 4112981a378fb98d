//! Confined flow in a section: one linear system.

use phreatic_assembly::{Equation, Space, assemble};
use phreatic_post::Drive;
use phreatic_solve::{Enforced, Options, System};
use rayon::prelude::*;

use super::field::{Balance, crossings};
use super::{Field, Regime, Solver};
use crate::problem::{Conditions, Problem};
use crate::{Error, Stage};

pub(super) fn solve(solver: &Solver, space: Space, conditions: Conditions) -> Result<Field, Error> {
    let (problem, clock, unknowns) = (solver.problem, solver.clock, space.node_count());
    // Heads above the lowest one keep their digits in survey coordinates.
    let datum = conditions.boundary_heads().fold(f64::INFINITY, f64::min);
    let equation = conditions.equation(problem, &space, datum);

    let system = clock.time(Stage::Assemble, unknowns, || {
        enforce(&space, &conditions, &equation, datum)
    });
    let solved = clock.time(Stage::Solve, unknowns, || {
        let points: Vec<[f64; 2]> = space
            .mesh()
            .points()
            .par_iter()
            .map(|&point| point.into())
            .collect();
        // A file's mesh may not suit its soil's anisotropy, and then only algebraic levels do well.
        let lineage = if problem.model.mesh.file.is_none() {
            space.mesh().lineage()
        } else {
            Vec::new()
        };
        // The bounds widen by what the residual leaks, so that must be well under the accuracy.
        let leak = if problem.is_adaptive() {
            0.01 * problem.model.accuracy.unwrap_or(1e-4)
        } else {
            1e-4
        };
        let solved = system.solve(
            &Options::default()
                .edge_ends(&space.edge_ends())
                .lineage(&lineage)
                .points(&points)
                .leak(leak),
        );
        drop(system);
        solved.map_err(|cause| Error::solving(problem.document.name(), &cause))
    })?;

    let balance = clock.time(Stage::Post, unknowns, || {
        let head = |node: usize| {
            [
                solved.values[node],
                solved.corrections.get(node).copied().unwrap_or(0.0),
            ]
        };
        let potential = |triangle: usize| {
            let [a, b, c] = space.nodes::<3>(triangle);
            let rise = |node: usize| (head(node)[0] - head(a)[0]) + (head(node)[1] - head(a)[1]);
            if space.order() == 1 {
                [0.0, rise(b), rise(c), 0.0, 0.0, 0.0]
            } else {
                space.six_values(triangle, rise)
            }
        };
        let crossings = crossings(&space, &equation.sides, conditions.fixed_sides(), head);
        Balance::of(
            &Drive::new(
                &space,
                &equation.media,
                &crossings,
                &solved.values,
                potential,
            ),
            &conditions,
            &crossings,
        )
    });
    let mut field = Field::new(space, conditions, balance, Regime::Confined, solved.values);
    (field.datum, field.iterations, field.leak) = (datum, solved.iterations, solved.leak);
    Ok(field)
}

fn enforce(space: &Space, conditions: &Conditions, equation: &Equation, datum: f64) -> Enforced {
    let assembled = assemble(space, equation);
    let known: Vec<(u32, f64)> = conditions
        .given_heads(space)
        .into_iter()
        .map(|(node, head)| (node as u32, head - datum))
        .collect();
    System::new(assembled.matrix, assembled.row_sums, assembled.load).enforce(&known)
}

/// The linear system that a confined field solves, for heads above its datum.
pub(crate) fn linear_system(problem: &Problem, field: &Field) -> Option<Enforced> {
    let equation = matches!(field.regime, Regime::Confined).then(|| {
        field
            .conditions
            .equation(problem, &field.space, field.datum)
    })?;
    Some(enforce(
        &field.space,
        &field.conditions,
        &equation,
        field.datum,
    ))
}

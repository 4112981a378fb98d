//! Horizontal flow in an aquifer (Dupuit and Forchheimer), solved for its discharge potential.

mod aquifers;
mod network;

use phreatic_assembly::{Space, element_potential};
use phreatic_mesh::Mesh;
use phreatic_post::Drive;
use rayon::prelude::*;

pub(crate) use aquifers::{Aquifers, aquifer_at};
use network::{Map, State};

use super::field::{Balance, crossings};
use super::newton::{self, Outcome};
use super::{Field, Regime, Solver};
use crate::Stage;
use crate::problem::{Conditions, Problem};

pub(super) fn solve(solver: &Solver, mesh: Mesh, earlier: Option<&Field>) -> Field {
    let order = earlier.map_or(solver.order, |earlier| earlier.space.order());
    if order == 1 {
        return solve_with(solver, mesh, 1, earlier);
    }
    let field = solve_with(solver, mesh, 2, earlier);
    // Quadratic elements swing about at a shoreline on a sloping base. Linear ones cannot.
    let needs_linear = matches!(&field.regime, Regime::Plan(aquifers) if aquifers.is_stuck || aquifers.dries_on_a_slope(solver.problem, &field));
    if needs_linear {
        solve_with(solver, field.mesh().clone(), 1, None)
    } else {
        field
    }
}

fn solve_with(solver: &Solver, mut mesh: Mesh, order: usize, earlier: Option<&Field>) -> Field {
    let (problem, clock) = (solver.problem, solver.clock);
    if order == 1 && problem.is_adaptive() {
        mesh.make_delaunay(&problem.metrics);
    }
    let mut conditions = Conditions::on(problem, &mesh);
    let space = Space::new(mesh, order, None);
    let count = space.node_count();
    let mut starved = Vec::new();
    let (map, outcome) = loop {
        let map = clock.time(Stage::Assemble, count, || {
            Map::new(problem, &space, &conditions)
        });
        let outcome = newton::solve(&map, map.starting_state(earlier), clock);
        // The driest well is held at the base, and gives what it can. That may save the others.
        match map.driest_well(&conditions, &outcome.state) {
            Some(outlet) => {
                conditions.hold_at_base(problem, space.mesh(), outlet);
                starved.push(outlet);
            }
            None => break (map, outcome),
        }
    };
    let balance = clock.time(Stage::Post, count, || balance(&map, &conditions, &outcome));
    let trouble = trouble(problem, &map, &outcome);
    let aquifers = Aquifers {
        usual_thickness: map.usual_thickness,
        salty: outcome.state.salty,
        starved,
        is_stuck: outcome.stuck_at.is_some(),
    };
    let mut field = Field::new(
        space,
        conditions,
        balance,
        Regime::Plan(aquifers),
        outcome.state.heads,
    );
    (field.iterations, field.leak, field.trouble) = (outcome.steps, outcome.leak, trouble);
    field
}

fn balance(map: &Map, conditions: &Conditions, outcome: &Outcome<State>) -> Balance {
    let (space, state) = (map.space, &outcome.state);
    let potential = |triangle: usize| {
        let zone = space.mesh().zone(triangle);
        let (medium, flow) = (&map.problem.media[zone], |a, b| {
            if outcome.is_still {
                0.0
            } else {
                map.link_flow(state, zone, [a, b]).flow
            }
        });
        if space.order() == 2 {
            return element_potential::<6>(space, triangle, medium, flow);
        }
        let corners = element_potential::<3>(space, triangle, medium, flow);
        std::array::from_fn(|node| corners[node % 3])
    };
    let potentials: Vec<[f64; 6]> = (0..space.mesh().triangle_count())
        .into_par_iter()
        .map(potential)
        .collect();
    let crossings = crossings(
        space,
        &map.equation.sides,
        conditions.fixed_sides(),
        |node| [state.heads[node], 0.0],
    );
    Balance::of(
        &Drive::new(
            space,
            &map.problem.media,
            &crossings,
            &state.heads,
            |triangle| potentials[triangle],
        ),
        conditions,
        &crossings,
    )
}

fn trouble(problem: &Problem, map: &Map, outcome: &Outcome<State>) -> Option<String> {
    let place = |node: usize| problem.place(map.space.position(node));
    let overdrawn = || {
        map.overdrawn_node(&outcome.state).map(|node| format!("The aquifer runs dry near {}, where a flux or a negative recharge takes more water than reaches it.", place(node)))
    };
    overdrawn().or(outcome
        .stuck_at
        .map(|node| format!("The flows do not balance near {}.", place(node))))
}

//! Horizontal flow in an aquifer (Dupuit and Forchheimer), solved for its discharge potential.

mod aquifers;
mod drying;
mod laws;
mod lines;
mod network;
mod salt;

use phreatic_assembly::{Space, element_potential};
use phreatic_mesh::Mesh;
use phreatic_post::Drive;
use rayon::prelude::*;

pub(crate) use aquifers::{Aquifers, aquifer_at};
use network::{Map, State};

use super::field::Balance;
use super::newton::{self, Outcome};
use super::{Field, Regime, Solver};
use crate::Stage;
use crate::problem::{Conditions, Owner, Problem, Rule};

pub(super) fn solve(solver: &Solver, mesh: Mesh, earlier: Option<&Field>) -> Field {
    let order = earlier.map_or(solver.order, |earlier| earlier.space.order());
    let starved = earlier
        .and_then(aquifers_of)
        .map_or(&[][..], |aquifers| &aquifers.starved);
    let mut field = solve_with(solver, mesh, order, earlier, starved.to_vec());
    if starved
        .iter()
        .any(|&outlet| gives_enough(solver.problem, &field, outlet))
    {
        field = solve_with(solver, field.mesh().clone(), order, earlier, Vec::new());
    }
    // Quadratic elements may swing about where the aquifer falls dry. Linear ones cannot.
    if order == 2 && aquifers_of(&field).is_some_and(|aquifers| aquifers.is_stuck) {
        field = solve_with(solver, field.mesh().clone(), 1, earlier, Vec::new());
    }
    if field.space.order() < solver.order {
        field.fallbacks.push(
            "The elements are linear: quadratic ones cannot follow this aquifer as it falls dry."
                .into(),
        );
    }
    field
}

fn aquifers_of(field: &Field) -> Option<&Aquifers> {
    if let Regime::Plan(aquifers) = &field.regime {
        Some(aquifers)
    } else {
        None
    }
}

/// Whether a well that is held at the base gives more than was asked of it.
fn gives_enough(problem: &Problem, field: &Field, outlet: usize) -> bool {
    let given: f64 = field
        .conditions
        .of(Owner::Outlet(outlet))
        .iter()
        .map(|&side| field.flux().outflow(side))
        .sum();
    problem.lines.iter().any(|line| {
        line.owner == Owner::Outlet(outlet)
            && matches!(line.rule, Some(Rule::Pumping(rate)) if given > rate)
    })
}

/// `starved` has the outlets of the wells to hold at the base from the start.
fn solve_with(
    solver: &Solver,
    mut mesh: Mesh,
    order: usize,
    earlier: Option<&Field>,
    mut starved: Vec<usize>,
) -> Field {
    let (problem, clock) = (solver.problem, solver.clock);
    if order == 1 && problem.is_adaptive() {
        mesh.make_delaunay(&problem.metrics);
    }
    let mut conditions = Conditions::on(problem, &mesh);
    let space = Space::new(mesh, order, None);
    let count = space.node_count();
    starved
        .iter()
        .for_each(|&outlet| conditions.hold_at_base(problem, space.mesh(), outlet));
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
    let crossings = map.crossings(conditions, state);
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

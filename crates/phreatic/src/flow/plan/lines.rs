//! Beds, leaky walls and wells in plan. Water passes them over the aquifer's saturated thickness,
//! so they are lumped at nodes and driven by the potential.

use phreatic_assembly::{Equation, Link, SideLaw, SideTerm, Space};
use phreatic_mesh::Side;

use super::aquifer_at;
use crate::problem::{Conditions, Owner, Problem, Rule};

/// A well's rim conducts this many times as well as the soil around it.
const RIM_CONDUCTION: f64 = 1e4;

/// A bed's share at one node of a side.
pub(super) struct Bed {
    pub(super) side: Side,
    /// The node's position among the side's start, end and middle.
    pub(super) slot: usize,
    pub(super) node: usize,
    pub(super) head: f64,
    pub(super) conductance: f64,
}

/// Takes the beds out of an equation, and leaves its leaks only their room in the matrix.
pub(super) fn take_beds(space: &Space, equation: &mut Equation) -> Vec<Bed> {
    let mut beds = Vec::new();
    for term in &mut equation.sides {
        match term.law {
            SideLaw::Bed {
                head: [start, end],
                conductance,
            } => {
                let (heads, shares) = (
                    [start, end, start.midpoint(end)],
                    term.moments(space, [conductance; 3]),
                );
                beds.extend(
                    space
                        .side_nodes(term.side)
                        .enumerate()
                        .map(|(slot, node)| Bed {
                            side: term.side,
                            slot,
                            node,
                            head: heads[slot],
                            conductance: shares[slot],
                        }),
                );
                term.law = SideLaw::Inflow([0.0; 2]);
            }
            SideLaw::Leak(_) => term.law = SideLaw::Leak(0.0),
            _ => {}
        }
    }
    beds
}

fn base_under(problem: &Problem, space: &Space, side: Side) -> f64 {
    aquifer_at(
        problem,
        space.mesh().zone(side.triangle()),
        space.mesh().midpoint(side),
        1.0,
        false,
    )
    .base()
}

/// The links through leaky walls, each with its two faces and its position on the first.
pub(super) fn wall_links(
    problem: &Problem,
    space: &Space,
    conditions: &Conditions,
) -> impl Iterator<Item = ([Side; 2], usize, Link)> {
    let mesh = space.mesh();
    let faces = conditions.leaks.iter().filter_map(|&(side, conductance)| {
        Some((
            [side, mesh.twin(side).filter(|&twin| side < twin)?],
            conductance,
        ))
    });
    faces.flat_map(move |([side, twin], conductance)| {
        // Water passes over the higher of the two bases.
        let over = if base_under(problem, space, side) >= base_under(problem, space, twin) {
            side
        } else {
            twin
        };
        let term = SideTerm::new(side, SideLaw::Leak(conductance));
        let (shares, pairs) = (
            term.moments(space, [conductance; 3]),
            space.side_nodes(side).zip(term.facing_nodes(space)),
        );
        pairs
            .enumerate()
            .filter(|(_, (own, facing))| own != facing)
            .map(move |(slot, pair)| {
                (
                    [side, twin],
                    slot,
                    Link::new(pair.into(), mesh.zone(over.triangle()), shares[slot]),
                )
            })
    })
}

/// The links that give the rim of each pumped well one head.
pub(super) fn well_links(problem: &Problem, space: &Space, conditions: &Conditions) -> Vec<Link> {
    let mut links = Vec::new();
    for outlet in 0..problem.outlets.len() {
        let mut rim = conditions.of(Owner::Outlet(outlet)).to_vec();
        rim.retain(|&side| {
            conditions
                .sides_with(side)
                .any(|condition| matches!(condition.rule, Rule::Pumping(_)))
        });
        let zone_of = |side: &Side| space.mesh().zone(side.triangle());
        let Some(deepest) = rim.iter().min_by(|&&a, &&b| {
            base_under(problem, space, a).total_cmp(&base_under(problem, space, b))
        }) else {
            continue;
        };
        let conductance = RIM_CONDUCTION
            * rim.len() as f64
            * rim
                .iter()
                .map(|side| problem.media[zone_of(side)].mean_conductivity())
                .fold(0.0, f64::max);
        for &side in &rim {
            let mut nodes: Vec<usize> = space.side_nodes(side).collect();
            nodes[1..].reverse();
            links.extend(
                nodes
                    .windows(2)
                    .map(|pair| Link::new([pair[0], pair[1]], zone_of(deepest), conductance)),
            );
        }
    }
    links
}

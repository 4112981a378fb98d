//! Each element's share of the error.

use phreatic_assembly::Element;
use phreatic_mesh::Side;
use rayon::prelude::*;

use crate::results::Flows;
use crate::{Field, Map, Wetness};
use phreatic_site::Rule;

pub(super) struct Gap {
    /// Each triangle's part of `relative`.
    pub(super) shares: Vec<f64>,
    /// The relative error of the discharge, or of the flow's energy where that is not the same.
    pub(super) relative: f64,
}

impl Gap {
    pub(super) fn of(field: &Field, flows: &Flows) -> Self {
        let errors = energy_errors(field);
        if flows.discharge() == 0.0 || is_at_one_head(field) {
            return Self {
                shares: vec![0.0; errors.len()],
                relative: 0.0,
            };
        }
        let mut shares = match (field.wetness(), field.map()) {
            (Some(wetness), _) => with_free_surface(field, wetness, &errors, flows.discharge()),
            (_, map) => as_shares(errors, field, |triangle| {
                map.map_or(1.0, |map| per_thickness(field, map, triangle))
            }),
        };
        let sum: f64 = shares.iter().sum();
        let relative = flows
            .bounds
            .map_or(sum, |[lower, upper]| (upper - lower) / lower)
            .min(1e3);
        shares.iter_mut().for_each(|share| {
            *share = if sum > 0.0 {
                *share / sum * relative
            } else {
                0.0
            }
        });
        Self { shares, relative }
    }

    /// The least factor by which halving the mesh can be trusted to narrow the gap.
    pub(super) fn gain_by_halving(&self, field: &Field) -> f64 {
        let mut remaining = vec![
            if field.space.order() == 2 {
                0.125
            } else {
                0.55
            };
            self.shares.len()
        ];
        for (vertex, exponent) in field
            .conditions
            .singular_corners(&field.problem, field.mesh())
        {
            field.mesh().fan(vertex).for_each(|side| {
                remaining[side.triangle()] =
                    f64::max(remaining[side.triangle()], 1.1 * 0.25_f64.powf(exponent))
            });
        }
        let left: f64 = self
            .shares
            .iter()
            .zip(remaining)
            .map(|(share, remaining)| share * remaining)
            .sum();
        if left > 0.0 {
            self.relative / left
        } else {
            1.0
        }
    }
}

/// Water can pass from recharge straight to leakage. Then all gradients are rounding.
fn is_at_one_head(field: &Field) -> bool {
    let [low, high] = field.head_range();
    high - low <= 1e-12 * high.abs()
}

/// Each triangle's squared error in energy, with what the outline's shape adds.
pub(super) fn energy_errors(field: &Field) -> Vec<f64> {
    let problem = &*field.problem;
    let (mesh, flux) = (field.mesh(), field.flux());
    let mut errors = flux.gaps().to_vec();
    for &side in &field.conditions.seams {
        // The soil between an arc and the element's side is missing, or is too much.
        let (curve, triangle) = (mesh.curve(side), side.triangle());
        let is_followed =
            field.space.order() == 2 && mesh.midpoint(side) != curve.from.midpoint(curve.to);
        let missed = 2.0 / 3.0
            * curve.chord()
            * curve.sagitta()
            * if is_followed {
                (curve.sagitta() / curve.chord()).powi(2)
            } else {
                1.0
            };
        errors[triangle] += flux.energies()[triangle] * missed / mesh.area(triangle);
    }
    // The fan of a pinch is exact as it is, and neither it nor its rim can be refined.
    for &side in field.conditions.seams.iter().filter(|side| {
        problem.zones[mesh.zone(side.triangle())]
            .in_place_of
            .is_some()
    }) {
        mesh.fan(mesh.start(side))
            .for_each(|side| errors[side.triangle()] = 0.0);
    }
    errors
}

fn as_shares(errors: Vec<f64>, field: &Field, weight: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
    let weights: Vec<f64> = (0..errors.len()).into_par_iter().map(&weight).collect();
    let energy: f64 = field
        .flux()
        .energies()
        .iter()
        .zip(&weights)
        .map(|(energy, weight)| energy * weight)
        .sum();
    errors
        .iter()
        .zip(weights)
        .map(|(error, weight)| error * weight / energy)
        .collect()
}

/// In plan the flux's energy is that of the potential. Over the thickness it is that of the head.
fn per_thickness(field: &Field, map: Map, triangle: usize) -> f64 {
    field
        .conducting_share(triangle)
        .max(0.1 * map.usual_thickness())
        .recip()
}

/// An error in the flux counts by how far it moves the discharge, and in saturated soil by its energy too.
fn with_free_surface(field: &Field, wetness: &Wetness, errors: &[f64], discharge: f64) -> Vec<f64> {
    let (mesh, flux) = (field.mesh(), field.flux());
    let lost = |side: Side| {
        field
            .space
            .side_nodes(side)
            .zip(flux.outflow_shares(side))
            .map(|(node, outflow)| -outflow * field.heads[node])
            .sum::<f64>()
    };
    let by_sides: f64 = field
        .conditions
        .sides
        .chunk_by(|a, b| a.side == b.side)
        .map(|on_side| lost(on_side[0].side))
        .sum();
    let energy = by_sides.max(flux.energies().iter().sum());
    let share = |(triangle, &error): (usize, &f64)| {
        let nodes = field.space.nodes::<3>(triangle);
        let by_energy = if nodes.iter().all(|&node| wetness.pressure_head(node) > 0.0) {
            0.5 * error / energy
        } else {
            0.0
        };
        let Some(influence) = wetness.influence.as_ref().filter(|_| error > 0.0) else {
            return by_energy;
        };
        let at = field.space.element::<3>(triangle).at([1.0 / 3.0; 3]);
        let slope = Element::<3>::gradient(&nodes.map(|node| influence[node]), &at);
        let influence_energy =
            at.area * at.width * slope.dot(field.medium(triangle).conductivity * slope);
        by_energy.max(
            (error * influence_energy).sqrt()
                * (error / flux.energies()[triangle].max(error)).sqrt()
                / discharge,
        )
    };
    let mut shares: Vec<f64> = errors.iter().enumerate().map(share).collect();
    // Rain starts to run off somewhere within a side, but the mesh makes it start halfway.
    for condition in &field.conditions.sides {
        let (side, Rule::Rain(rain)) = (condition.side, condition.rule) else {
            continue;
        };
        if wetness.spills(mesh.start(side)) != wetness.spills(mesh.end(side)) {
            let caught = rain
                * field
                    .space
                    .side_rule(side)
                    .iter()
                    .map(|(_, normal)| normal.y.max(0.0))
                    .sum::<f64>();
            shares[side.triangle()] += 0.5 * caught / discharge;
        }
    }
    shares
}

//! Each element's share of the error.

use crate::flow::{Field, Regime};
use crate::problem::Problem;
use crate::results::Flows;

pub(super) struct Gap {
    /// For each triangle, its squared error in energy, as a share of the whole flow's energy.
    pub(super) shares: Vec<f64>,
    /// The relative error of the energy, and so of a discharge between two heads.
    pub(super) relative: f64,
    pub(super) has_free_surface: bool,
}

impl Gap {
    pub(super) fn of(problem: &Problem, field: &Field, flows: &Flows) -> Self {
        let (mesh, flux) = (field.mesh(), field.flux());
        // In plan the flux's energy is that of the potential. Over the thickness it is that of the head.
        let weight = |triangle: usize| {
            if let Regime::Plan(aquifers) = &field.regime {
                field
                    .conducting_share(problem, triangle)
                    .max(0.1 * aquifers.usual_thickness)
                    .recip()
            } else {
                1.0
            }
        };
        let weights: Vec<f64> = (0..mesh.triangle_count()).map(weight).collect();
        let mut shares: Vec<f64> = flux
            .gaps()
            .iter()
            .zip(&weights)
            .map(|(gap, weight)| gap * weight)
            .collect();
        for &side in field.conditions.seams.iter().filter(|_| mesh.has_arcs()) {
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
            shares[triangle] +=
                flux.energies()[triangle] * weights[triangle] * missed / mesh.area(triangle);
        }
        let energy: f64 = flux
            .energies()
            .iter()
            .zip(&weights)
            .map(|(energy, weight)| energy * weight)
            .sum();
        let sum: f64 = shares.iter().sum();
        let relative = match flows.bounds {
            _ if flows.discharge() == 0.0 || sum == 0.0 => 0.0,
            Some([lower, upper]) => ((upper - lower) / lower).min(1e3),
            None => (sum / energy).min(1e3),
        };
        shares.iter_mut().for_each(|share| {
            *share = if sum > 0.0 {
                *share / sum * relative
            } else {
                0.0
            }
        });
        Self {
            shares,
            relative,
            has_free_surface: matches!(field.regime, Regime::Unconfined(_)),
        }
    }

    /// The gap that a mesh may have, in units of the accuracy.
    pub(super) fn allowance(&self, will_be_halved: bool) -> f64 {
        if will_be_halved { 1.8 } else { 1.0 }
    }

    /// The error of a discharge that changed by this share when the mesh was halved.
    pub(super) fn with_change(&self, change: f64) -> f64 {
        self.relative.max(change)
    }
}

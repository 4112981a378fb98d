//! The solution on one mesh, and its values at any place.

use std::sync::OnceLock;

use phreatic_assembly::{Element, Place, SideTerm, Space};
use phreatic_mesh::{Locator, Mesh, Point, Side};
use phreatic_post::{Crossings, Drive, Flux};
use rayon::prelude::*;

use super::plan::Aquifers;
use super::unconfined::Wetness;
use crate::problem::{Conditions, Problem};

type Triangle = Element<6>;

/// Away from a falling stream a sharp soil's wetness dies out by powers of ten. Under this it is dry.
const LEAST_GRADIENT: f64 = 1e-14;

#[derive(Debug)]
pub(crate) struct Field {
    pub(crate) space: Space,
    pub(crate) conditions: Conditions,
    pub(crate) balance: Balance,
    pub(crate) regime: Regime,
    /// At each node, above `datum`.
    pub(crate) heads: Vec<f64>,
    pub(crate) datum: f64,
    /// The steps of conjugate gradients, or of Newton's method.
    pub(crate) iterations: usize,
    /// The sum of the sizes of the equations' residuals.
    pub(crate) leak: f64,
    /// Why it cannot be relied on.
    pub(crate) trouble: Option<String>,
    /// Each way in which it was not solved as the model asks.
    pub(crate) fallbacks: Vec<String>,
    locator: OnceLock<Locator>,
}

#[derive(Debug)]
pub(crate) enum Regime {
    Confined,
    Unconfined(Wetness),
    Plan(Aquifers),
}

/// Where the water goes.
#[derive(Debug)]
pub(crate) struct Balance {
    pub(crate) flux: Flux,
    pub(crate) crossings: Crossings,
    /// For each of the conditions at single nodes.
    pub(crate) point_inflows: Vec<f64>,
}

impl Balance {
    pub(super) fn of(
        drive: &Drive<impl Fn(usize) -> [f64; 6] + Sync>,
        conditions: &Conditions,
        crossings: &Crossings,
    ) -> Self {
        let point_inflows = conditions
            .points
            .iter()
            .map(|&(vertex, ..)| drive.point_inflow(vertex))
            .collect();
        Self {
            flux: drive.equilibrate(),
            crossings: crossings.clone(),
            point_inflows,
        }
    }
}

/// What crosses the sides of a linear equation, with heads in two parts.
pub(super) fn crossings(
    space: &Space,
    terms: &[SideTerm],
    fixed: impl Iterator<Item = Side>,
    head: impl Fn(usize) -> [f64; 2],
) -> Crossings {
    terms
        .iter()
        .map(|term| (term.side, term.inflow(space, &head).map(Some)))
        .chain(fixed.map(|side| (side, [None; 3])))
        .collect()
}

impl Field {
    pub(super) fn new(
        space: Space,
        conditions: Conditions,
        balance: Balance,
        regime: Regime,
        heads: Vec<f64>,
    ) -> Self {
        Self {
            space,
            conditions,
            balance,
            regime,
            heads,
            datum: 0.0,
            iterations: 0,
            leak: 0.0,
            trouble: None,
            fallbacks: Vec::new(),
            locator: OnceLock::new(),
        }
    }

    /// The relative error allowed in the discharge.
    pub(crate) fn accuracy(&self, problem: &Problem) -> f64 {
        problem
            .model
            .accuracy
            .unwrap_or(if matches!(self.regime, Regime::Unconfined(_)) {
                1e-3
            } else {
                1e-4
            })
    }

    /// When the mesh is halved, a flow changes by at least this many times the error that is left.
    pub(crate) fn change_per_error(&self) -> f64 {
        if self.space.order() == 2 { 3.0 } else { 1.0 }
    }

    pub(crate) fn mesh(&self) -> &Mesh {
        self.space.mesh()
    }

    pub(crate) fn flux(&self) -> &Flux {
        &self.balance.flux
    }

    pub(crate) fn locator(&self) -> &Locator {
        self.locator.get_or_init(|| Locator::new(self.mesh()))
    }

    /// The triangle that holds a point, or the nearest, and the point's place in it.
    pub(crate) fn locate(&self, point: Point) -> (usize, Place) {
        let (triangle, _) = self.locator().nearest(self.mesh(), point);
        (triangle, self.space.element::<6>(triangle).place_of(point))
    }

    /// As [`Field::locate`], but a point on an edge counts as lying just left of it, on any mesh.
    pub(crate) fn locate_steadily(&self, point: Point, problem: &Problem) -> (usize, Place) {
        let size = self.mesh().size(self.locate(point).0);
        let nudge = 1e-7 * size + 1e-14 * (point.length() + problem.origin.length());
        let (triangle, _) = self.locate(point + nudge * Point::new(-0.94, 0.34));
        (triangle, self.space.element::<6>(triangle).place_of(point))
    }

    pub(crate) fn point(&self, triangle: usize, place: Place) -> Point {
        self.space.element::<6>(triangle).at(place).point
    }

    /// A field of nodal values at a place.
    pub(crate) fn interpolate(
        &self,
        triangle: usize,
        place: Place,
        field: impl Fn(usize) -> f64,
    ) -> f64 {
        Triangle::value(&self.space.six_values(triangle, field), place)
    }

    pub(crate) fn head(&self, problem: &Problem, triangle: usize, place: Place) -> f64 {
        match &self.regime {
            Regime::Plan(aquifers) => aquifers.head(problem, self, triangle, place),
            _ => self.datum + self.interpolate(triangle, place, |node| self.heads[node]),
        }
    }

    /// In plan, the pressure head on the aquifer's base.
    pub(crate) fn pressure_head(&self, problem: &Problem, triangle: usize, place: Place) -> f64 {
        let point = self.point(triangle, place);
        match &self.regime {
            Regime::Confined => self.head(problem, triangle, place) - problem.elevation(point),
            Regime::Unconfined(wetness) => {
                self.interpolate(triangle, place, |node| wetness.pressure_head(node))
            }
            Regime::Plan(aquifers) => {
                self.head(problem, triangle, place)
                    - aquifers.at(problem, self, triangle, point).base()
            }
        }
    }

    /// The place and size of the lowest pressure head, if it is below zero by more than rounding.
    pub(crate) fn least_pressure(&self, problem: &Problem) -> Option<(Point, f64)> {
        let pressures = self
            .mesh()
            .points()
            .par_iter()
            .zip(&self.heads)
            .with_min_len(4096)
            .map(|(&point, head)| (point, (self.datum - problem.origin.y) + (head - point.y)));
        let [low, high] = self.head_range(problem);
        pressures
            .min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.x.total_cmp(&b.0.x)))
            .filter(|&(_, pressure)| {
                pressure < -1e-6 * (high - low) - 1e-9 * problem.bounds.size().y
            })
    }

    /// The lowest and highest head where there is water.
    pub(crate) fn head_range(&self, problem: &Problem) -> [f64; 2] {
        let is_wet = |node: usize| match &self.regime {
            Regime::Confined => true,
            Regime::Unconfined(wetness) => wetness.flowing[node] >= 0.0,
            Regime::Plan(aquifers) => aquifers.depth(problem, self, node) >= 0.0,
        };
        let heads = (0..self.heads.len())
            .into_par_iter()
            .with_min_len(4096)
            .filter(|&node| is_wet(node))
            .map(|node| [self.datum + self.heads[node]; 2]);
        heads
            .reduce_with(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or([self.datum + self.heads[0]; 2])
    }

    /// The gradient of falling head, and the flow per unit area.
    pub(crate) fn gradient_and_flux(
        &self,
        problem: &Problem,
        triangle: usize,
        place: Place,
    ) -> [Point; 2] {
        let zone = self.mesh().zone(triangle);
        let conductivity = problem.media[zone].conductivity;
        let of_heads = || {
            -Triangle::gradient(
                &self.space.six_values(triangle, |node| self.heads[node]),
                &self.space.element::<6>(triangle).at(place),
            )
        };
        match &self.regime {
            Regime::Confined => {
                let gradient = of_heads();
                [gradient, conductivity * gradient]
            }
            Regime::Unconfined(_) => {
                let flux = self.flux().at(&self.space, triangle, [1.0 / 3.0; 3]);
                let driving = conductivity.inverse() * flux;
                match problem.curve(zone) {
                    Some(_) => [of_heads(), flux],
                    None if driving.length() < LEAST_GRADIENT => [Point::ZERO; 2],
                    None => [driving, flux],
                }
            }
            Regime::Plan(aquifers) => {
                let thickness = aquifers.thickness(problem, self, triangle, place);
                let flux = thickness.map_or(Point::ZERO, |thickness| {
                    self.flux().at(&self.space, triangle, place) / thickness
                });
                [conductivity.inverse() * flux, flux]
            }
        }
    }

    /// What K is multiplied by in a triangle: the aquifer's thickness, or the soil's wetness.
    pub(crate) fn conducting_share(&self, problem: &Problem, triangle: usize) -> f64 {
        let middle = [1.0 / 3.0; 3];
        match (&self.regime, problem.curve(self.mesh().zone(triangle))) {
            (Regime::Unconfined(_), Some(curve)) => {
                curve.at(self.pressure_head(problem, triangle, middle)).kr
            }
            (Regime::Plan(aquifers), _) => aquifers
                .thickness(problem, self, triangle, middle)
                .unwrap_or(aquifers.usual_thickness),
            _ => 1.0,
        }
    }
}

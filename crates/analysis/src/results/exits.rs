//! Exit gradients, and the safety against heave.

use phreatic_assembly::{Element, Place};
use phreatic_mesh::{Point, Side};
use phreatic_model::Exit;
use phreatic_post::column;
use phreatic_report::ExitProfile;

use super::goal::{Basis, Goal, gradient_basis, head_terms};
use super::reading::{LOOSER, Reading};
use crate::ExitResult;
use phreatic_site::{Condition, Owner, Rule};

/// Where each side is looked at. The ends are just inside it, to be on the right face of a wall.
const FRACTIONS: [f64; 7] = [
    1e-7,
    1.0 / 6.0,
    2.0 / 6.0,
    0.5,
    4.0 / 6.0,
    5.0 / 6.0,
    1.0 - 1e-7,
];

/// The state of the soil under one point of an exit line.
struct Sample {
    distance: f64,
    point: Point,
    gradient: f64,
    /// Where it is in the mesh.
    top: (usize, Place),
    /// Where its column ends, and the length of that, if the exit has a depth.
    foot: Option<(usize, Place, f64)>,
    /// The gradient that would lift the soil, if its weight is known.
    critical: Option<f64>,
    /// Whether the soil ends before the depth asked for.
    is_cut_short: bool,
    /// Whether the surface faces up, so that the soil's weight acts against the seepage.
    is_level: bool,
}

impl Reading<'_> {
    pub(super) fn exits(&mut self) {
        for (index, exit) in self.problem.model.exits.iter().enumerate() {
            let sides = self.field.conditions.of(Owner::Exit(index));
            let samples: Vec<Sample> = self
                .stations(sides, &exit.line, &FRACTIONS)
                .into_iter()
                .map(|station| self.sample(station, exit.depth))
                .collect();
            let corner = if exit.depth.is_none() {
                self.singular_exit(sides)
            } else {
                None
            };
            let result = match corner {
                Some(corner) => self.infinite_exit(exit, corner),
                None => self.finite_exit(exit, &samples),
            };
            self.results.summary.exits.insert(exit.name.clone(), result);
            let note = match (corner, exit.depth) {
                (Some(corner), _) => format!(
                    "The exact gradient is infinite at {}, so the peak here depends on the mesh.",
                    self.problem.place(corner)
                ),
                (_, Some(depth)) => format!(
                    "Taken over a depth of {depth} {}.",
                    self.problem.model.units.length()
                ),
                _ => String::new(),
            };
            self.results.exits.push(ExitProfile::new(
                &exit.name,
                samples
                    .iter()
                    .map(|sample| [sample.distance, sample.gradient])
                    .collect(),
                note,
            ));
        }
    }

    fn sample(&self, (distance, side, along): (f64, Side, f64), depth: Option<f64>) -> Sample {
        let (problem, field, triangle) = (self.problem, self.field, side.triangle());
        let place = Element::<6>::on_side(side.corner(), along);
        let at = field.space.element::<6>(triangle).at(place);
        let critical_in = |triangle: usize| {
            Some(
                problem.material(field.mesh().zone(triangle)).unit_weight?
                    / problem.model.water_unit_weight
                    - 1.0,
            )
        };
        let outward = -at.tangents[side.corner()].perp().normalize();
        let is_level = outward.y > 0.98;
        let Some(depth) = depth else {
            let gradient = field.gradient_and_flux(triangle, place)[0].dot(outward);
            return Sample {
                distance,
                point: at.point,
                gradient,
                top: (triangle, place),
                foot: None,
                critical: critical_in(triangle),
                is_cut_short: false,
                is_level,
            };
        };
        let column = column(field.mesh(), side, at.point, depth);
        let (length, last) = (
            column.foot.distance(at.point).max(f64::MIN_POSITIVE),
            column.layers.last().map_or(triangle, |layer| layer.0),
        );
        let foot = field.space.element::<6>(last).place_of(column.foot);
        let rise = field.head(last, foot) - field.head(triangle, place);
        let weight: Option<f64> = column
            .layers
            .iter()
            .map(|&(triangle, part)| {
                Some(critical_in(triangle).or((part < 1e-6 * length).then_some(0.0))? * part)
            })
            .sum();
        Sample {
            distance,
            point: at.point,
            gradient: rise / length,
            top: (triangle, place),
            foot: Some((last, foot, length)),
            critical: weight.map(|weight| weight / length),
            is_cut_short: length < 0.999 * depth,
            is_level,
        }
    }

    /// A corner of the line where water leaves with an infinite gradient.
    fn singular_exit(&self, sides: &[Side]) -> Option<Point> {
        let (field, mesh) = (self.field, self.field.mesh());
        // Where a seepage face meets a pool the head has a kink, and the gradient grows as a logarithm.
        let is_water_line = |vertex: usize| {
            let rules = mesh
                .fan(vertex)
                .flat_map(|side| [side, side.previous()])
                .flat_map(|side| field.conditions.sides_with(side));
            let (pools, faces): (Vec<&Condition>, Vec<&Condition>) =
                rules.partition(|condition| matches!(condition.rule, Rule::Head(_)));
            let seeps = |side: Side| {
                field.wetness().is_some_and(|wetness| {
                    field
                        .space
                        .side_nodes(side)
                        .any(|node| wetness.spills(node))
                })
            };
            !pools.is_empty() && faces.iter().any(|face| seeps(face.side))
        };
        let outflow_at = |vertex: usize| {
            let rim = mesh
                .fan(vertex)
                .flat_map(|side| [side, side.previous()])
                .filter(|&side| mesh.neighbour(side).is_none());
            rim.map(|side| field.flux().outflow(side) / mesh.curve(side).chord())
                .sum::<f64>()
        };
        let corners = sides
            .iter()
            .flat_map(|&side| [mesh.start(side), mesh.end(side)])
            .filter(|vertex| self.singular.contains(vertex) || is_water_line(*vertex));
        let leaving = corners
            .map(|vertex| (vertex, outflow_at(vertex)))
            .filter(|&(_, outflow)| outflow > 0.0);
        leaving
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(vertex, _)| mesh.points()[vertex])
    }

    fn infinite_exit(&mut self, exit: &Exit, corner: Point) -> ExitResult {
        let (name, place) = (&exit.name, self.problem.place(corner));
        self.warn(format!("The exact exit gradient of `{name}` is infinite at the corner {place}. Give the exit a `depth`, to take the gradient over that much soil."));
        ExitResult {
            gradient: None,
            at: self.problem.world(corner),
            factor_of_safety: None,
            singular: true,
        }
    }

    /// What a sample's gradient depends on, and its gain.
    fn exit_goal(&self, sample: &Sample) -> (Goal, f64) {
        let (field, (triangle, place)) = (self.field, sample.top);
        let Some((last, foot, length)) = sample.foot else {
            let (basis, gain) = gradient_basis(field, &[sample.top]);
            return (Goal::new(basis, Some(sample.point)), gain);
        };
        let terms = [
            head_terms(field, last, foot, 1.0),
            head_terms(field, triangle, place, -1.0),
        ]
        .concat();
        (
            Goal::new(Basis::Head(terms), Some(field.point(last, foot))),
            length.recip(),
        )
    }

    fn finite_exit(&mut self, exit: &Exit, samples: &[Sample]) -> ExitResult {
        let steepest = samples.iter().fold(&samples[0], |steepest, sample| {
            if sample.gradient > steepest.gradient {
                sample
            } else {
                steepest
            }
        });
        let lifted = samples
            .iter()
            .filter(|sample| sample.gradient > 1e-6 * steepest.gradient.max(1e-3));
        let factors: Option<Vec<(f64, &Sample)>> = lifted
            .map(|sample| Some((sample.critical? / sample.gradient, sample)))
            .collect();
        let lacks_weight =
            factors.is_none() && samples.iter().any(|sample| sample.critical.is_some());
        let weakest =
            factors.and_then(|factors| factors.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)));
        let (mut goal, gain) = self.exit_goal(steepest);
        goal = goal.with(
            format!("exits.{}.gradient", exit.name),
            steepest.gradient,
            gain,
            self.gradient_scale(steepest.gradient),
        );
        if let Some((factor, sample)) = weakest {
            let (elsewhere, gain) = self.exit_goal(sample);
            if sample.point != steepest.point {
                self.aim(std::mem::replace(&mut goal, elsewhere));
            }
            let gain = gain * factor / sample.gradient;
            goal = goal.with(
                format!("exits.{}.factor_of_safety", exit.name),
                factor,
                gain,
                (LOOSER * factor.abs()).max(gain.abs() * self.gradient_scale(0.0)),
            );
        }
        self.aim(goal);
        if steepest.is_cut_short || weakest.is_some_and(|weakest| weakest.1.is_cut_short) {
            self.warn(format!("The soil under the exit `{}` ends before its `depth`, so the gradient is taken over what there is.", exit.name));
        }
        if lacks_weight {
            self.warn(format!("The exit `{}` has no factor of safety, since one of the soils along it has no `unit_weight`.", exit.name));
        }
        if let Some((_, sample)) = weakest.filter(|weakest| !weakest.1.is_level) {
            let (name, place) = (&exit.name, self.problem.place(sample.point));
            self.warn(format!("The factor of safety of `{name}` is for level ground, but the surface slopes at {place}. A slope fails at a lower gradient: check its stability too."));
        }
        // The sample stands a hair inside its side, and the vertex is what was meant.
        let mesh = self.field.mesh();
        let triangle = self.field.locate(steepest.point).0;
        let at = mesh
            .corners(triangle)
            .into_iter()
            .find(|corner| corner.distance(steepest.point) < 1e-5 * mesh.size(triangle))
            .unwrap_or(steepest.point);
        ExitResult {
            gradient: Some(steepest.gradient + 0.0),
            at: self.problem.world(at),
            factor_of_safety: weakest.map(|weakest| weakest.0),
            singular: false,
        }
    }
}

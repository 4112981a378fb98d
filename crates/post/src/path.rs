//! Following the water through the conservative flux.

use glam::DVec3;
use phreatic_assembly::{Place, Space};
use phreatic_mesh::{Point, Side};

use crate::Flux;
use crate::flux::LocalFlux;

/// The longest step, as a share of a triangle.
const STRIDE: f64 = 0.2;
/// A step this short means that the flow has all but stopped.
const LEAST_STRIDE: f64 = 1e-7;
const MOST_STEPS: usize = 400_000;

/// The way that water takes from a point.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Path {
    /// Its points, each with the time taken to get there.
    pub points: Vec<(Point, f64)>,
    /// Why it ends.
    pub ending: Ending,
}

/// Why a path ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It leaves through this side, or is drawn into it from both sides.
    At(Side),
    /// It comes to where nothing flows.
    Stagnates,
    /// The pore space of this triangle is not known.
    NoStorage(usize),
}

/// Traces paths.
pub struct Tracer<'a> {
    space: &'a Space,
    flux: &'a Flux,
    is_outlet: &'a (dyn Fn(Side) -> bool + Sync),
    storage: &'a (dyn Fn(usize, Place) -> Option<f64> + Sync),
}

/// One step of Runge and Kutta's method, along the path.
struct Step {
    place: DVec3,
    time: f64,
    /// Whether the flux changed little on the way.
    is_smooth: bool,
}

impl<'a> Tracer<'a> {
    /// Paths end at sides that are outlets. `storage` is the volume of moving water per unit of area and width.
    pub fn new(
        space: &'a Space,
        flux: &'a Flux,
        is_outlet: &'a (dyn Fn(Side) -> bool + Sync),
        storage: &'a (dyn Fn(usize, Place) -> Option<f64> + Sync),
    ) -> Self {
        Self {
            space,
            flux,
            is_outlet,
            storage,
        }
    }

    /// The path from a place: with the flow if `direction` is 1, and against it if -1.
    pub fn trace(&self, mut triangle: usize, start: Place, direction: f64) -> Path {
        let mut place = inside(start.into());
        let mut points = vec![(
            self.space.element::<6>(triangle).at(place.into()).point,
            0.0,
        )];
        let (mut time, mut idle, mut ending) = (0.0, 0, Ending::Stagnates);
        for _ in 0..MOST_STEPS {
            if (self.storage)(triangle, place.into()).is_none() {
                return Path {
                    points,
                    ending: Ending::NoStorage(triangle),
                };
            }
            let Some((step, exit)) = self.advance(triangle, place, direction) else {
                break;
            };
            idle = if step.place.distance(place) < 0.1 * LEAST_STRIDE {
                idle + 1
            } else {
                0
            };
            (place, time) = (step.place, time + step.time);
            if idle == 0 {
                points.push((
                    self.space.element::<6>(triangle).at(place.into()).point,
                    time,
                ));
                ending = Ending::Stagnates;
            }
            let Some(side) = exit else { continue };
            if self.space.mesh().is_seam(side) {
                ending = Ending::At(side);
            }
            let Some(twin) = self
                .space
                .mesh()
                .twin(side)
                .filter(|_| !(self.is_outlet)(side) && idle < 50)
            else {
                return Path { points, ending };
            };
            (triangle, place) = (
                twin.triangle(),
                crate::Triangle::on_side(twin.corner(), place[side.corner()]).into(),
            );
        }
        Path {
            points,
            ending: Ending::Stagnates,
        }
    }

    /// One step, cut short at the first side that lets water through.
    fn advance(
        &self,
        triangle: usize,
        place: DVec3,
        direction: f64,
    ) -> Option<(Step, Option<Side>)> {
        let local = self.flux.local(triangle);
        let mut stride = STRIDE;
        let mut step = self.step(triangle, &local, place, stride * direction);
        while !step.is_smooth {
            stride *= 0.5;
            if stride < LEAST_STRIDE {
                return None;
            }
            step = self.step(triangle, &local, place, stride * direction);
        }
        let is_open = |side: &Side| {
            self.space.mesh().neighbour(*side).is_some()
                || self.flux.outflow_shares(*side) != [0.0; 2]
        };
        let reached_at = |side: Side, end: DVec3| {
            let facing = side.previous().corner();
            (end[facing] < 0.0).then(|| place[facing] / (place[facing] - end[facing]))
        };
        let exits = Side::of(triangle)
            .into_iter()
            .filter(is_open)
            .filter_map(|side| Some((reached_at(side, step.place)?, side)));
        let Some((fraction, side)) = exits.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Some((
                Step {
                    place: inside(step.place),
                    ..step
                },
                None,
            ));
        };
        // A path that starts on the side and heads inward leaves later, after a turn.
        let facing = side.previous().corner();
        if fraction < 0.5
            && direction * local.outflows(place.into())[side.corner()] < 0.0
            && stride > 1e-3
        {
            let mut short = self.step(triangle, &local, place, 0.1 * stride * direction);
            if short.place.min_element() >= 0.0 {
                short.place = inside(short.place);
                return Some((short, None));
            }
        }
        stride *= fraction;
        for _ in 0..3 {
            step = self.step(triangle, &local, place, stride * direction);
            let correction = place[facing] / (place[facing] - step.place[facing]);
            stride *= if correction.is_finite() {
                correction.clamp(0.5, 2.0)
            } else {
                1.0
            };
        }
        step.place[facing] = 0.0;
        Some((
            Step {
                place: inside(step.place),
                ..step
            },
            Some(side),
        ))
    }

    fn step(&self, triangle: usize, local: &LocalFlux, from: DVec3, stride: f64) -> Step {
        let element = self.space.element::<6>(triangle);
        let rate = |place: DVec3| {
            let (outflows, at) = (local.outflows(place.into()), element.at(place.into()));
            let (velocity, storage) = (
                -DVec3::new(outflows.y, outflows.z, outflows.x),
                (self.storage)(triangle, place.into()).unwrap_or(0.0),
            );
            (
                velocity / velocity.length(),
                velocity.length(),
                2.0 * at.area * at.width * storage / velocity.length(),
            )
        };
        let first = rate(from);
        let second = rate(from + 0.5 * stride * first.0);
        let third = rate(from + 0.5 * stride * second.0);
        let fourth = rate(from + stride * third.0);
        Step {
            place: from + stride * (first.0 + 2.0 * (second.0 + third.0) + fourth.0) / 6.0,
            time: stride.abs() * (first.2 + 2.0 * (second.2 + third.2) + fourth.2) / 6.0,
            is_smooth: first.0.dot(fourth.0) > 0.95
                && first.0.dot(second.0) > 0.95
                && (0.7..1.4).contains(&(fourth.1 / first.1)),
        }
    }
}

/// The nearest place within the triangle.
fn inside(place: DVec3) -> DVec3 {
    let clamped = place.max(DVec3::ZERO);
    clamped / clamped.element_sum()
}

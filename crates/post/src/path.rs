//! Following the water through the conservative flux.

use std::collections::HashSet;

use glam::DVec3;
use phreatic_assembly::{Place, Space};
use phreatic_mesh::{Point, Side};

use crate::Flux;
use crate::flux::LocalFlux;

/// The longest step, as a share of a triangle.
const STRIDE: f64 = 0.2;
/// A step this short means that the flow has all but stopped.
const LEAST_STRIDE: f64 = 1e-7;
/// A place this near a side, as a share of the triangle, is on it.
const GRAZE: f64 = 1e-8;
/// A point this near the one before, as a share of a triangle, replaces it.
const LEAST_SPACING: f64 = 0.01;
/// The most that a step may turn, as a cosine, and change the speed, as a factor.
const LEAST_COSINE: f64 = 0.97;
const MOST_SPEEDING: f64 = 1.2;
/// More crossings than this with no step between go round and round a vertex.
const MOST_IDLE: usize = 50;
/// The most tries at the length of one step.
const MOST_TRIES: usize = 60;
/// A path lingers where it has slowed to this share of its speed.
const LINGERING: f64 = 0.25;
const MOST_STEPS: usize = 400_000;
/// A coarse mesh's flux may have eddies. A path is looked at this often, and is in one
/// if it has taken this many steps in each of its triangles, or visited each this many times.
const EDDY_STEPS: usize = 1000;
const EDDY_STEPS_EACH: usize = 300;
const EDDY_VISITS: usize = 5;

/// The way that water takes from a point.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Path {
    /// Its points, each with the time taken to get there.
    pub points: Vec<(Point, f64)>,
    /// Each triangle on the way, with the time in it.
    pub stays: Vec<(u32, f64)>,
    /// Why it ends.
    pub ending: Ending,
}

impl Path {
    /// Its last point, and the time to there.
    pub fn end(&self) -> (Point, f64) {
        self.points[self.points.len() - 1]
    }

    /// Where it lingers most, if it all but stops there, as it does beside a stagnation point.
    pub fn lingers_at(&self) -> Option<usize> {
        let speeds = self
            .points
            .windows(2)
            .map(|pair| pair[0].0.distance(pair[1].0) / (pair[1].1 - pair[0].1));
        let slowing = speeds.scan(0.0, |fastest: &mut f64, speed| {
            *fastest = fastest.max(speed);
            Some(speed / *fastest)
        });
        let slowest = (1..).zip(slowing).filter(|(_, share)| *share < LINGERING);
        slowest
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index)
    }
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

enum Move {
    Within(Step),
    Across(Side),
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
        let mesh = self.space.mesh();
        let position =
            |triangle, place: DVec3| self.space.element::<6>(triangle).at(place.into()).point;
        let mut place = inside(start.into());
        let mut points = vec![(position(triangle, place), 0.0)];
        let (mut time, mut stays, mut idle, mut sink) = (0.0, Vec::new(), 0, None);
        for count in 1..=MOST_STEPS {
            if count % EDDY_STEPS == 0 && is_in_eddy(&stays, count) {
                break;
            }
            if (self.storage)(triangle, place.into()).is_none() {
                return Path {
                    points,
                    stays,
                    ending: Ending::NoStorage(triangle),
                };
            }
            let is_short = match self.advance(triangle, place, direction) {
                None => break,
                Some(Move::Within(step)) => {
                    let length = inside(step.place).distance(place);
                    (place, time) = (inside(step.place), time + step.time);
                    match stays.last_mut() {
                        Some((last, stay)) if *last == triangle as u32 => *stay += step.time,
                        _ => stays.push((triangle as u32, step.time)),
                    }
                    if length < LEAST_SPACING && points.len() > 1 && sink.is_none() {
                        points.pop();
                    }
                    points.push((position(triangle, place), time));
                    length < LEAST_STRIDE
                }
                Some(Move::Across(side)) => {
                    let Some(twin) = mesh.twin(side).filter(|_| !(self.is_outlet)(side)) else {
                        return Path {
                            points,
                            stays,
                            ending: Ending::At(side),
                        };
                    };
                    sink = Some(side).filter(|&side| mesh.is_seam(side)).or(sink);
                    (triangle, place) = (
                        twin.triangle(),
                        crate::Triangle::on_side(twin.corner(), place[side.corner()]).into(),
                    );
                    true
                }
            };
            (idle, sink) = if is_short {
                (idle + 1, sink)
            } else {
                (0, None)
            };
            if idle > MOST_IDLE {
                break;
            }
        }
        Path {
            points,
            stays,
            ending: sink
                .filter(|_| idle > MOST_IDLE)
                .map_or(Ending::Stagnates, Ending::At),
        }
    }

    /// One step, cut short at the first side that lets water through, or the crossing of that side.
    ///
    /// A step that only grazes a side stays in its triangle, so that a path can run along edges.
    fn advance(&self, triangle: usize, place: DVec3, direction: f64) -> Option<Move> {
        let local = self.flux.local(triangle);
        let outflows = direction * local.outflows(place.into());
        let is_open = |side: &Side| {
            self.space.mesh().neighbour(*side).is_some()
                || self.flux.outflow_shares(*side) != [0.0; 2]
        };
        let open = || {
            Side::of(triangle)
                .into_iter()
                .filter(is_open)
                .map(|side| (side, side.previous().corner()))
        };
        let leaves_by = |&(side, facing): &(Side, usize)| {
            place[facing] <= GRAZE && outflows[side.corner()] > GRAZE * outflows.length()
        };
        if let Some((side, _)) = open()
            .filter(leaves_by)
            .max_by(|a, b| outflows[a.0.corner()].total_cmp(&outflows[b.0.corner()]))
        {
            return Some(Move::Across(side));
        }
        let mut stride = STRIDE;
        for _ in 0..MOST_TRIES {
            let step = self.step(triangle, &local, place, stride * direction);
            if !step.is_smooth && stride < LEAST_STRIDE {
                return None;
            }
            let share_to_side =
                |(_, facing): (Side, usize)| match (place[facing], step.place[facing]) {
                    (_, end) if end >= -GRAZE => 1.0,
                    (..=GRAZE, _) => 0.5,
                    (start, end) => start / (start - end),
                };
            match open().map(share_to_side).fold(1.0, f64::min) {
                _ if !step.is_smooth => stride *= 0.5,
                1.0 => return Some(Move::Within(step)),
                share => stride *= share,
            }
        }
        None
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
            is_smooth: first.0.dot(fourth.0).min(first.0.dot(second.0)) > LEAST_COSINE
                && (MOST_SPEEDING.recip()..MOST_SPEEDING).contains(&(fourth.1 / first.1)),
        }
    }
}

/// Whether a path has been long in a few triangles, or has come back to most of those that it passed.
fn is_in_eddy(stays: &[(u32, f64)], steps: usize) -> bool {
    let visited: HashSet<u32> = stays.iter().map(|&(triangle, _)| triangle).collect();
    steps > EDDY_STEPS_EACH * visited.len() || stays.len() > EDDY_VISITS * visited.len()
}

/// The nearest place within the triangle.
fn inside(place: DVec3) -> DVec3 {
    let clamped = place.max(DVec3::ZERO);
    clamped / clamped.element_sum()
}

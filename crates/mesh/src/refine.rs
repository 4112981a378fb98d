//! Delaunay refinement (Ruppert's algorithm), each zone in its own metric.
//! Thin layers keep flat triangles.

use std::collections::VecDeque;

use crate::walk::Landing;
use crate::{Mesh, Metric, Point, Side};

/// The least angle, in degrees and in the zone's metric, away from thin layers and sharp corners.
const LEAST_ANGLE: f64 = 26.0;
/// Triangles this much larger than the size asked for are split, so that the mean is that size.
const SIZE_SLACK: f64 = 1.245;
/// Arcs are split until they bow by less than this share of their triangles.
const MOST_BOW: f64 = 0.13;
/// Seams split for shape alone. This bounds what the worst drawing can take.
const MOST_SHAPE_SPLITS: usize = 30_000;
/// Pairing makes no edge shorter than this share of the floor, so it ends too.
const SHORTEST_PAIRED: f64 = 0.25;
/// An arc waits until each part of a triangle beside it would keep this share of the area.
const LEAST_ROOM: f64 = 0.05;
/// An edge this short beside its coordinates has few digits left.
const SHORTEST_EDGE: f64 = 2e-13;

/// The [`Mesh::size`] wanted of a triangle with these corners in this zone.
pub type Sizing<'a> = &'a dyn Fn([Point; 3], usize) -> f64;

impl Mesh {
    /// Adds vertices until the triangles are small enough and well shaped, and renumbers the mesh.
    ///
    /// Gives false if it had to stop at `most_vertices`; the mesh is valid all the same.
    pub fn refine(&mut self, metrics: &[Metric], sizing: Sizing, most_vertices: usize) -> bool {
        self.metrics = metrics.to_vec();
        self.restore_delaunay(metrics, self.wrong_edges(metrics), &mut |_| {});
        let finished = Refiner::new(self, metrics, sizing).run(most_vertices);
        self.renumber();
        finished
    }

    /// Flips edges until the mesh is Delaunay in each zone's metric. The vertices stay, but are renumbered.
    pub fn make_delaunay(&mut self, metrics: &[Metric]) {
        let wrong = self.wrong_edges(metrics);
        if !wrong.is_empty() {
            self.restore_delaunay(metrics, wrong, &mut |_| {});
            self.renumber();
        }
    }

    /// One side of each edge that is not Delaunay.
    fn wrong_edges(&self, metrics: &[Metric]) -> Vec<Side> {
        self.sides()
            .filter(|&side| self.owns_edge(side) && self.flippable(metrics, side).is_some())
            .collect()
    }

    fn flippable(&self, metrics: &[Metric], side: Side) -> Option<Side> {
        let twin = self
            .twin(side)
            .filter(|_| !self.is_seam(side) && !metrics[self.zone(side.triangle())].is_untouched)?;
        let ([from, to], near, far) = (self.ends(side), self.apex(side), self.apex(twin));
        let is_convex =
            || (far - from).perp_dot(near - from) > 0.0 && (near - to).perp_dot(far - to) > 0.0;
        (metrics[self.zone(side.triangle())].breaks_delaunay([from, to], near, far) && is_convex())
            .then_some(twin)
    }

    fn restore_delaunay(
        &mut self,
        metrics: &[Metric],
        mut suspects: Vec<Side>,
        changed: &mut impl FnMut(usize),
    ) {
        while let Some(side) = suspects.pop() {
            changed(side.triangle());
            if let Some(twin) = self.flippable(metrics, side) {
                suspects.extend(self.flip(side, twin));
            }
        }
    }
}

/// Why a seam is split. Shape alone is not reason enough below a vertex's floor.
#[derive(Clone, Copy, PartialEq)]
enum Reason {
    Size,
    Shape,
}

struct Refiner<'a> {
    mesh: &'a mut Mesh,
    metrics: &'a [Metric],
    sizing: Sizing<'a>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    /// Triangles that may have a vertex with no partner across a thin layer. They come first, or
    /// each face would get vertices of its own, and their partners would crowd each other.
    unpaired: Vec<u32>,
    /// For each vertex, the length under which seams beside it are not split for shape. At sharp
    /// corners, and between zones that want different shapes, that would go on for ever.
    floors: Vec<f64>,
    /// For each of the first vertices, whether seams meet there at an angle.
    is_corner: Vec<bool>,
    shape_splits: usize,
}

impl<'a> Refiner<'a> {
    fn new(mesh: &'a mut Mesh, metrics: &'a [Metric], sizing: Sizing<'a>) -> Self {
        let mut floors = vec![f64::INFINITY; mesh.points.len()];
        let mut first_seam = vec![Point::ZERO; mesh.points.len()];
        let mut is_corner = vec![false; mesh.points.len()];
        for (triangle, vertices) in mesh.triangles.iter().enumerate() {
            let longest = metrics[mesh.zone(triangle)].longest_side(mesh.corners(triangle));
            let height = 2.0 * mesh.area(triangle) / longest;
            for &vertex in vertices {
                floors[vertex as usize] = floors[vertex as usize].min(0.2 * height);
            }
        }
        let mut unpaired = Vec::new();
        for side in mesh.seam_sides() {
            let [from, to] = mesh.ends(side);
            let direction = (to - from).normalize();
            for vertex in [mesh.start(side), mesh.end(side)] {
                is_corner[vertex] |= first_seam[vertex].perp_dot(direction).abs() > 1e-5
                    && mesh.curve(side).arc.is_none();
                first_seam[vertex] = direction;
            }
            unpaired.push(side.triangle() as u32);
        }
        let count = mesh.triangle_count();
        let queue = (0..count as u32).collect();
        Self {
            mesh,
            metrics,
            sizing,
            queue,
            queued: vec![true; count],
            unpaired,
            floors,
            is_corner,
            shape_splits: 0,
        }
    }

    fn run(&mut self, most_vertices: usize) -> bool {
        while !(self.unpaired.is_empty() && self.queue.is_empty()) {
            if self.mesh.points.len() >= most_vertices {
                return false;
            }
            if let Some(triangle) = self.unpaired.pop() {
                self.pair(triangle as usize);
            } else if let Some(triangle) = self.queue.pop_front() {
                let triangle = triangle as usize;
                self.queued[triangle] = false;
                if self.improve(triangle) && !std::mem::replace(&mut self.queued[triangle], true) {
                    self.queue.push_back(triangle as u32);
                }
            }
        }
        true
    }

    fn metric(&self, triangle: usize) -> Metric {
        self.metrics[self.mesh.zone(triangle)]
    }

    /// Gives a corner of this triangle its partner across a thin layer, if it lacks one.
    fn pair(&mut self, triangle: usize) {
        let metric = self.metric(triangle);
        for side in Side::of(triangle) {
            if self.mesh.is_seam(side)
                && let Some(fraction) = self.mesh.missing_partner(metric, side)
            {
                let (curve, floor) = (self.mesh.curve(side), self.floor(triangle, Reason::Shape));
                let piece = fraction.min(1.0 - fraction) * (curve.to - curve.from);
                if metric.apply(piece).length() >= SHORTEST_PAIRED * floor
                    && self.may_split(side, piece.length())
                    && self.split_seam_at(side, curve.at(fraction), 0.0, floor)
                {
                    return;
                }
            }
        }
    }

    /// Adds one vertex for the sake of this triangle, if it needs one and can have it.
    fn improve(&mut self, triangle: usize) -> bool {
        let (metric, corners) = (self.metric(triangle), self.mesh.corners(triangle));
        if metric.is_untouched {
            return false;
        }
        for side in Side::of(triangle) {
            let wants_split = self.mesh.seam(side).is_some_and(|seam| {
                metric.encroaches(self.mesh.apex(side), self.mesh.ends(side))
                    || (seam.arc.is_some() && self.mesh.bow(side) > MOST_BOW)
            });
            if wants_split && self.split_seam(side, Reason::Shape, triangle) {
                return true;
            }
        }
        let size = self.mesh.size(triangle);
        let reason = if size > SIZE_SLACK * (self.sizing)(corners, self.mesh.zone(triangle)) {
            Reason::Size
        } else if metric.least_sine_squared(corners) < LEAST_ANGLE.to_radians().sin().powi(2)
            && !self.mesh.follows_layer(metric, triangle)
        {
            Reason::Shape
        } else {
            return false;
        };
        let center = metric.circumcenter(corners);
        if !center.is_finite() || size < SHORTEST_EDGE * corners[0].abs().max_element() + 1e-60 {
            return false;
        }
        self.insert(center, reason, triangle)
    }

    fn insert(&mut self, center: Point, reason: Reason, culprit: usize) -> bool {
        let (home, on_side) = match self.mesh.walk(culprit, center) {
            None => return false,
            Some(Landing::Blocked(side)) => return self.split_seam(side, reason, culprit),
            Some(Landing::Inside(triangle)) => (triangle, None),
            Some(Landing::OnSide(side)) => (side.triangle(), Some(side)),
        };
        if let Some(side) = self.encroached_by(center, home) {
            return self.split_seam(side, reason, culprit);
        }
        let floor = self.floor(culprit, reason);
        let facing = match on_side {
            Some(side) => self.mesh.split_side(side, center),
            None => self.mesh.split_triangle(home, center),
        };
        self.settle(facing, floor, false);
        true
    }

    /// The floor that a vertex added for this triangle inherits.
    fn floor(&self, culprit: usize, reason: Reason) -> f64 {
        let inherited = self.mesh.triangles[culprit]
            .map(|vertex| self.floors[vertex as usize])
            .into_iter()
            .fold(f64::INFINITY, f64::min);
        if reason == Reason::Size {
            inherited.min(0.1 * self.mesh.size(culprit))
        } else {
            inherited
        }
    }

    /// A seam that a new vertex would face at an obtuse angle.
    fn encroached_by(&self, point: Point, home: usize) -> Option<Side> {
        let metric = self.metric(home);
        let mut rim = Side::of(home).to_vec();
        let mut visits = 0;
        while let Some(side) = rim.pop() {
            let ends = self.mesh.ends(side);
            if self.mesh.is_seam(side) {
                if metric.encroaches(point, ends) {
                    return Some(side);
                }
            } else if let Some(twin) = self.mesh.twin(side)
                && metric.breaks_delaunay(ends, point, self.mesh.apex(twin))
                && visits < self.mesh.triangle_count()
            {
                visits += 1;
                rim.extend([twin.next(), twin.previous()]);
            }
        }
        None
    }

    fn split_seam(&mut self, side: Side, reason: Reason, culprit: usize) -> bool {
        let curve = self.mesh.curve(side);
        let length = self.metric(culprit).apply(curve.to - curve.from).length();
        let floor = self.floor(culprit, reason);
        if !self.may_split(side, curve.chord()) {
            return false;
        }
        if reason == Reason::Shape
            && (0.5 * length < floor || self.shape_splits >= MOST_SHAPE_SPLITS)
        {
            return false;
        }
        let point = curve.at(self.split_fraction(side, length));
        let is_split = self.split_seam_at(side, point, LEAST_ROOM, floor);
        self.shape_splits += usize::from(is_split && reason == Reason::Shape);
        is_split
    }

    /// Whether the zones beside a seam may change, and an edge of this length on it has digits left.
    fn may_split(&self, side: Side, length: f64) -> bool {
        let is_untouched = |side: Side| self.metric(side.triangle()).is_untouched;
        !is_untouched(side)
            && !self.mesh.twin(side).is_some_and(is_untouched)
            && length >= SHORTEST_EDGE * self.mesh.ends(side)[0].abs().max_element() + 1e-60
    }

    /// Splits a seam, unless a part of a triangle beside it would have no more than `room` of its area.
    fn split_seam_at(&mut self, side: Side, point: Point, room: f64, floor: f64) -> bool {
        let has_room = |side: Side| {
            let ([from, to], apex) = (self.mesh.ends(side), self.mesh.apex(side));
            (point - from)
                .perp_dot(apex - from)
                .min((to - point).perp_dot(apex - point))
                > 2.0 * room * self.mesh.area(side.triangle())
        };
        if !has_room(side) || !self.mesh.twin(side).is_none_or(has_room) {
            return false;
        }
        let facing = self.mesh.split_side(side, point);
        self.settle(facing, floor, true);
        true
    }

    /// Seams are split at powers of two from a corner, so that those of one wedge do not chase each other.
    fn split_fraction(&self, side: Side, length: f64) -> f64 {
        let is_corner = |vertex: usize| self.is_corner.get(vertex).is_some_and(|&corner| corner);
        let shell = (0.5 * length).log2().round().exp2() / length;
        match (
            is_corner(self.mesh.start(side)),
            is_corner(self.mesh.end(side)),
        ) {
            (true, false) => shell,
            (false, true) => 1.0 - shell,
            _ => 0.5,
        }
    }

    /// Restores the Delaunay property around a new vertex, and queues the triangles that changed.
    fn settle(&mut self, facing: Vec<Side>, floor: f64, is_on_seam: bool) {
        self.floors.resize(self.mesh.points.len(), floor);
        self.queued.resize(self.mesh.triangle_count(), false);
        let (queue, queued, unpaired) = (&mut self.queue, &mut self.queued, &mut self.unpaired);
        self.mesh
            .restore_delaunay(self.metrics, facing, &mut |triangle| {
                if is_on_seam {
                    unpaired.push(triangle as u32);
                }
                if !std::mem::replace(&mut queued[triangle], true) {
                    queue.push_back(triangle as u32);
                }
            });
    }
}

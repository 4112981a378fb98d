use std::f64::consts::TAU;

use crate::{Bounds, Point};

/// A circle.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Circle {
    /// Its middle.
    pub center: Point,
    /// Its radius.
    pub radius: f64,
}

impl Circle {
    /// The circle of that middle and radius.
    pub fn new(center: Point, radius: f64) -> Self {
        Self { center, radius }
    }

    /// The circle through three points that are not in line.
    pub fn through(points: [Point; 3]) -> Self {
        let center = crate::Metric::ROUND.circumcenter(points);
        Self {
            center,
            radius: center.distance(points[0]),
        }
    }

    /// The whole circle as `count` equal arcs, anticlockwise.
    pub fn arcs(self, count: usize) -> Vec<Curve> {
        let at = |step: usize| {
            self.center
                + self.radius * Point::from_angle(TAU * (step % count) as f64 / count as f64)
        };
        (0..count)
            .map(|step| Curve {
                from: at(step),
                to: at(step + 1),
                arc: Some(self),
            })
            .collect()
    }

    /// The point of the circle nearest to `point`.
    pub fn project(self, point: Point) -> Point {
        self.center + (point - self.center).normalize_or(Point::X) * self.radius
    }
}

/// A straight segment, or an arc of less than half a turn.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// Where it starts.
    pub from: Point,
    /// Where it ends.
    pub to: Point,
    /// The circle that it follows, if it is an arc.
    pub arc: Option<Circle>,
}

impl Curve {
    /// A straight segment.
    pub fn straight(from: Point, to: Point) -> Self {
        Self {
            from,
            to,
            arc: None,
        }
    }

    /// The segment or short arcs of a drawing's edge; `bulge` is the tangent of a quarter of its turn.
    pub fn bulging(from: Point, to: Point, bulge: f64) -> Vec<Self> {
        if bulge.abs() < 1e-7 || from == to {
            return vec![Self::straight(from, to)];
        }
        let center = from.midpoint(to) + (to - from).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
        let arc = Some(Circle::new(center, center.distance(from)));
        let turn = 4.0 * bulge.atan();
        let count = (turn.abs() / TAU * 32.0 - 1e-6).ceil().max(1.0) as usize;
        let at = |step: usize| match step {
            0 => from,
            _ if step == count => to,
            _ => {
                center + Point::from_angle(turn * step as f64 / count as f64).rotate(from - center)
            }
        };
        (0..count)
            .map(|step| Self {
                from: at(step),
                to: at(step + 1),
                arc,
            })
            .collect()
    }

    /// The distance between its ends.
    pub fn chord(&self) -> f64 {
        self.from.distance(self.to)
    }

    /// The point a fraction of the way along it.
    pub fn at(&self, fraction: f64) -> Point {
        let on_chord = self.from.lerp(self.to, fraction);
        self.arc.map_or(on_chord, |circle| circle.project(on_chord))
    }

    /// How far along it `point` lies: 0 at its start, 1 at its end, and beyond them outside.
    pub fn fraction(&self, point: Point) -> f64 {
        let along = self.to - self.from;
        match self.arc {
            None => (point - self.from).dot(along) / along.length_squared(),
            Some(Circle { center, .. }) => {
                let ray = point - center;
                if ray.dot(self.from.midpoint(self.to) - center) <= 0.0 {
                    return f64::INFINITY;
                }
                (center - self.from).perp_dot(ray) / along.perp_dot(ray)
            }
        }
    }

    /// Its point nearest to `point`.
    pub fn nearest(&self, point: Point) -> Point {
        match self.fraction(point) {
            fraction if fraction > 0.0 && fraction < 1.0 => self.at(fraction),
            _ if point.distance_squared(self.from) <= point.distance_squared(self.to) => self.from,
            _ => self.to,
        }
    }

    /// The distance from it to `point`.
    pub fn distance(&self, point: Point) -> f64 {
        self.nearest(point).distance(point)
    }

    /// A rectangle that holds it.
    pub fn bounds(&self) -> Bounds {
        Bounds::of([self.from, self.to]).grown(self.sagitta())
    }

    /// How far its middle stands off the chord.
    pub fn sagitta(&self) -> f64 {
        self.at(0.5).distance(self.from.lerp(self.to, 0.5))
    }

    /// The points where the two curves cross, away from their ends.
    pub fn crossings(&self, other: &Self) -> Vec<Point> {
        let mut points = match (self.arc, other.arc) {
            (None, None) => self.meet_line(other).into_iter().collect(),
            (None, Some(circle)) => meet_circle(self.from, self.to - self.from, circle),
            (Some(_), None) => return other.crossings(self),
            (Some(first), Some(second)) => meet_circles(first, second),
        };
        let within =
            |curve: &Self, point| (f64::MIN_POSITIVE..1.0).contains(&curve.fraction(point));
        points.retain(|&point| within(self, point) && within(other, point));
        points
    }

    fn meet_line(&self, other: &Self) -> Option<Point> {
        let (u, v) = (self.to - self.from, other.to - other.from);
        let sine = u.perp_dot(v);
        (sine.abs() > 1e-13 * u.length() * v.length())
            .then(|| self.from + u * (other.from - self.from).perp_dot(v) / sine)
    }
}

fn meet_circle(origin: Point, direction: Point, circle: Circle) -> Vec<Point> {
    let direction = direction.normalize_or_zero();
    let foot = origin + direction * (circle.center - origin).dot(direction);
    let half_chord = (circle.radius.powi(2) - foot.distance_squared(circle.center)).sqrt();
    if half_chord.is_nan() {
        Vec::new()
    } else {
        vec![foot - direction * half_chord, foot + direction * half_chord]
    }
}

fn meet_circles(first: Circle, second: Circle) -> Vec<Point> {
    let between = second.center - first.center;
    if between.length() <= 1e-6 * first.radius {
        return Vec::new();
    }
    let along =
        0.5 + (first.radius.powi(2) - second.radius.powi(2)) / (2.0 * between.length_squared());
    meet_circle(first.center + between * along, between.perp(), first)
}

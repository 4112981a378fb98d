//! A straight segment or a circular arc.

use std::f64::consts::TAU;

pub(crate) type Point = [f64; 2];

/// An arc flatter than this strays from its chord by less than a hairline.
const FLAT_BULGE: f64 = 1e-7;

/// A point in words, for messages.
pub(super) fn place([x, y]: Point) -> String {
    let round = |value: f64| (value * 1e6).round() / 1e6 + 0.0;
    format!("({}, {})", round(x), round(y))
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (b[0] - a[0]).hypot(b[1] - a[1])
}

pub(super) fn bearing(from: Point, to: Point) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0])
}

pub(super) fn towards(from: Point, bearing: f64, length: f64) -> Point {
    [
        from[0] + length * bearing.cos(),
        from[1] + length * bearing.sin(),
    ]
}

#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) start: Point,
    pub(crate) end: Point,
    pub(crate) bulge: f64,
}

impl Segment {
    pub(super) fn straight(start: Point, end: Point) -> Self {
        Self {
            start,
            end,
            bulge: 0.0,
        }
    }

    pub(super) fn chord(self) -> f64 {
        distance(self.start, self.end)
    }

    /// The angle turned through, positive anticlockwise.
    pub(crate) fn sweep(self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// The centre and radius of an arc.
    pub(super) fn circle(self) -> Option<(Point, f64)> {
        (self.bulge.abs() > FLAT_BULGE).then(|| {
            let radius = self.chord() / (2.0 * (self.sweep() / 2.0).sin());
            let inwards = bearing(self.start, self.end) - self.sweep() / 2.0 + TAU / 4.0;
            (towards(self.start, inwards, radius), radius.abs())
        })
    }

    /// The point that is `share` of the way along.
    pub(crate) fn at(self, share: f64) -> Point {
        if self.bulge.abs() <= FLAT_BULGE {
            return [0, 1].map(|i| self.start[i] + share * (self.end[i] - self.start[i]));
        }
        let half = self.sweep() / 2.0;
        let direction = bearing(self.start, self.end) - half * (1.0 - share);
        towards(
            self.start,
            direction,
            self.chord() * (half * share).sin() / half.sin(),
        )
    }

    /// The bearing from the start to the point of the segment that is `reach` away.
    pub(super) fn bearing_at(self, reach: f64) -> f64 {
        let half = self.sweep() / 2.0;
        let turn = (reach / self.chord() * half.sin()).asin();
        (bearing(self.start, self.end) - half + turn).rem_euclid(TAU)
    }

    /// How far along the whole line or circle the foot of `point` is.
    fn share_at(self, point: Point) -> f64 {
        match self.circle() {
            None => {
                let along = |i: usize| (point[i] - self.start[i]) * (self.end[i] - self.start[i]);
                (along(0) + along(1)) / self.chord().powi(2)
            }
            Some((centre, _)) => {
                let turn = bearing(centre, point) - bearing(centre, self.start);
                (turn * self.bulge.signum()).rem_euclid(TAU) / self.sweep().abs()
            }
        }
    }

    /// How far along `point` is, if it is on the segment.
    pub(super) fn locate(self, point: Point, tolerance: f64) -> Option<f64> {
        let share = self.share_at(point);
        ((0.0..=1.0).contains(&share) && distance(self.at(share), point) <= tolerance)
            .then_some(share)
    }

    pub(super) fn nearest(self, point: Point) -> Point {
        match self.share_at(point) {
            share @ 0.0..=1.0 => self.at(share),
            _ if distance(self.start, point) < distance(self.end, point) => self.start,
            _ => self.end,
        }
    }

    /// The bulge of a part that is `share` of its length.
    pub(super) fn bulge_of(self, share: f64) -> f64 {
        (self.bulge.atan() * share).tan()
    }

    /// The angle through which it passes as seen from a point, positive anticlockwise.
    fn angle_from(self, point: Point) -> f64 {
        let [a, b] = [self.start, self.end].map(|p| [p[0] - point[0], p[1] - point[1]]);
        let angle = (a[0] * b[1] - a[1] * b[0]).atan2(a[0] * b[0] + a[1] * b[1]);
        // From within its circle an arc is only ever seen to go one way.
        let goes_back = angle * self.bulge < 0.0;
        match self.circle() {
            Some((centre, radius)) if goes_back && distance(centre, point) < radius => {
                angle + TAU.copysign(self.bulge)
            }
            _ => angle,
        }
    }

    /// How far along it another segment meets it, and where.
    pub(super) fn meetings(
        self,
        other: Self,
        tolerance: f64,
    ) -> impl Iterator<Item = (f64, Point)> {
        let crossings = self.crossings(other, tolerance).into_iter();
        crossings
            .filter(move |&point| other.locate(point, tolerance).is_some())
            .chain([other.start, other.end])
            .filter_map(move |point| Some((self.locate(point, tolerance)?, point)))
    }

    /// The lowest and the highest corner of a box around it.
    pub(super) fn bounds(self, margin: f64) -> [Point; 2] {
        let margin = margin + self.bulge.abs() * self.chord() / 2.0;
        [
            [0, 1].map(|i| self.start[i].min(self.end[i]) - margin),
            [0, 1].map(|i| self.start[i].max(self.end[i]) + margin),
        ]
    }

    /// Its share of the signed area of a loop, measured from `origin`.
    pub(super) fn area_from(self, origin: Point) -> f64 {
        let [a, b] = [self.start, self.end].map(|p| [p[0] - origin[0], p[1] - origin[1]]);
        let cap = self
            .circle()
            .map_or(0.0, |(_, r)| r * r * (self.sweep() - self.sweep().sin()));
        (a[0] * b[1] - a[1] * b[0] + cap) / 2.0
    }

    /// Where the whole lines or circles of two segments cross. Ones that miss or only graze give
    /// points that are not finite.
    pub(super) fn crossings(self, other: Self, tolerance: f64) -> [Point; 2] {
        match (self.circle(), other.circle()) {
            (None, None) => {
                let [before, after] = [self.start, self.end].map(|point| other.offset_of(point));
                [self.at(before / (before - after)), [f64::NAN; 2]]
            }
            (Some(_), None) => other.crossings(self, tolerance),
            (None, Some((centre, radius))) => {
                let normal = bearing(self.start, self.end) - TAU / 4.0;
                circle_and_line(centre, radius, normal, self.offset_of(centre), tolerance)
            }
            (Some((centre, radius)), Some((other_centre, other_radius))) => {
                let apart = distance(centre, other_centre);
                let offset =
                    (apart + (radius - other_radius) * (radius + other_radius) / apart) / 2.0;
                circle_and_line(
                    centre,
                    radius,
                    bearing(centre, other_centre),
                    offset,
                    tolerance,
                )
            }
        }
    }

    /// How far to the left of the chord's line a point is.
    fn offset_of(self, point: Point) -> f64 {
        let [along, to] = [self.end, point].map(|p| [p[0] - self.start[0], p[1] - self.start[1]]);
        (along[0] * to[1] - along[1] * to[0]) / self.chord()
    }
}

/// Whether closed loops go round a point an odd number of times.
pub(super) fn surround(loops: impl Iterator<Item = Segment>, point: Point) -> bool {
    let turns = loops.map(|segment| segment.angle_from(point)).sum::<f64>() / TAU;
    turns.round() % 2.0 != 0.0
}

/// The line is `offset` from the centre, at the bearing `normal`.
fn circle_and_line(
    centre: Point,
    radius: f64,
    normal: f64,
    offset: f64,
    tolerance: f64,
) -> [Point; 2] {
    let spread = if radius - offset.abs() > tolerance {
        (offset / radius).acos()
    } else {
        f64::NAN
    };
    [spread, -spread].map(|turn| towards(centre, normal + turn, radius))
}

use crate::Point;

/// A rectangle along the axes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The lower left corner.
    pub min: Point,
    /// The upper right corner.
    pub max: Point,
}

impl Bounds {
    /// The smallest rectangle that holds the points.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self {
            min: Point::INFINITY,
            max: Point::NEG_INFINITY,
        };
        points.into_iter().fold(empty, |bounds, point| Self {
            min: bounds.min.min(point),
            max: bounds.max.max(point),
        })
    }

    /// The same with a margin all round.
    pub fn grown(self, margin: f64) -> Self {
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    /// Width and height.
    pub fn size(self) -> Point {
        self.max - self.min
    }

    /// The middle.
    pub fn center(self) -> Point {
        self.min.midpoint(self.max)
    }

    /// Whether the two share a point.
    pub fn meets(self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    #[inline]
    pub(crate) fn holds(self, point: Point) -> bool {
        (self.min.cmple(point) & point.cmple(self.max)).all()
    }

    pub(crate) fn distance_squared(self, point: Point) -> f64 {
        (self.min - point)
            .max(point - self.max)
            .max(Point::ZERO)
            .length_squared()
    }

    pub(crate) fn envelope(self) -> rstar::AABB<[f64; 2]> {
        rstar::AABB::from_corners(self.min.into(), self.max.into())
    }
}

//! Finding what is near, and a bound on the work that a drawing may cause.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::segment::Point;
use crate::error::Result;
use crate::limits;

/// Numbered boxes, each given by its lowest and its highest corner.
pub(super) struct Index(RTree<GeomWithData<Rectangle<Point>, usize>>);

impl Index {
    pub(super) fn new(boxes: impl Iterator<Item = [Point; 2]>) -> Self {
        let entry = |(number, [low, high]): (usize, [Point; 2])| {
            GeomWithData::new(Rectangle::from_corners(low, high), number)
        };
        Self(RTree::bulk_load(boxes.enumerate().map(entry).collect()))
    }

    pub(super) fn meeting(&self, [low, high]: [Point; 2]) -> impl Iterator<Item = usize> {
        self.0
            .locate_in_envelope_intersecting(&AABB::from_corners(low, high))
            .map(|entry| entry.data)
    }
}

/// Counts steps, since thousands of shapes on top of each other take quadratic time.
#[derive(Default)]
pub(super) struct Budget(u64);

impl Budget {
    /// The steps that it takes to intersect two segments.
    pub(super) const PAIR: usize = 25;

    pub(super) fn spend(&mut self, steps: usize) -> Result<()> {
        self.0 = self.0.saturating_add(steps as u64);
        limits::AREA_STEPS.check(self.0).map(drop)
    }
}

//! Which closed shapes are holes, and which faces the rest fill.

use super::marks::Fill;

/// A closed route: an outline, or a loop of a fill.
#[derive(Default)]
pub(super) struct Shape {
    /// The position of the fill that it belongs to.
    pub(super) fill: Option<usize>,
    /// The shapes that it lies in without running along their edges.
    pub(super) well_within: Vec<usize>,
    pub(super) is_hole: bool,
    /// Whether it is a loop that is also drawn as an outline.
    pub(super) is_outlined: bool,
    /// The shapes that it lies in, itself included, unless it has no area.
    within: Vec<usize>,
    counts: bool,
}

pub(super) struct Nesting {
    pub(super) shapes: Vec<Shape>,
}

impl Nesting {
    /// From each shape's fill, and the sorted shapes along each edge and over each face.
    pub(super) fn new(
        fill_of: &[Option<usize>],
        fills: &[Fill],
        owners: &[Vec<usize>],
        covers: &[Vec<usize>],
    ) -> Self {
        let shape = |&fill: &Option<usize>| Shape {
            fill,
            ..Shape::default()
        };
        let mut shapes: Vec<_> = fill_of.iter().map(shape).collect();
        for cover in covers {
            for &number in cover {
                let shape = &mut shapes[number];
                if std::mem::replace(&mut shape.counts, true) {
                    shape.within.retain(|other| has(cover, *other));
                } else {
                    shape.within.clone_from(cover);
                }
            }
        }
        for shape in &mut shapes {
            shape.well_within.clone_from(&shape.within);
        }
        for along in owners {
            for &number in along {
                shapes[number]
                    .well_within
                    .retain(|other| !has(along, *other));
            }
        }
        let mut nesting = Self { shapes };
        nesting.drop_copies();
        nesting.find_islands(fills);
        nesting.find_holes();
        nesting
    }

    /// A fill says more than its outline does, so of the two the outline goes.
    fn drop_copies(&mut self) {
        for number in 0..self.shapes.len() {
            let shape = &self.shapes[number];
            let stands_for_it = |&other: &usize| {
                let twin = &self.shapes[other];
                let goes_first = if twin.fill == shape.fill {
                    other < number
                } else {
                    shape.fill.is_none()
                };
                goes_first && has(&twin.within, number)
            };
            let twins: Vec<_> = shape.within.iter().copied().filter(stands_for_it).collect();
            let is_outline = shape.fill.is_none();
            for twin in twins {
                self.shapes[number].counts = false;
                self.shapes[twin].is_outlined |= is_outline;
            }
        }
    }

    fn find_islands(&mut self, fills: &[Fill]) {
        let level = |shape: &Shape| {
            let around = shape.within.iter().map(|&other| &self.shapes[other]);
            around
                .filter(|other| other.counts && other.fill == shape.fill)
                .count()
        };
        let levels: Vec<_> = self.shapes.iter().map(level).collect();
        for (shape, level) in self.shapes.iter_mut().zip(levels) {
            if let Some(fill) = shape.fill {
                shape.counts &= level <= fills[fill].levels;
                shape.is_hole = level % 2 == 0;
            }
        }
    }

    /// An outline is a hole if the innermost shape around it is not one.
    fn find_holes(&mut self) {
        let mut outlines: Vec<_> = self
            .counting()
            .filter(|&n| self.shapes[n].fill.is_none())
            .collect();
        outlines.sort_by_key(|&number| self.shapes[number].well_within.len());
        for number in outlines {
            let around = self.shapes[number]
                .well_within
                .iter()
                .map(|&other| &self.shapes[other]);
            let innermost = around
                .filter(|other| other.counts)
                .max_by_key(|other| (other.well_within.len(), other.within.len(), !other.is_hole));
            self.shapes[number].is_hole = innermost.is_some_and(|other| !other.is_hole);
        }
    }

    /// The shapes that have area and are no copies.
    pub(super) fn counting(&self) -> impl Iterator<Item = usize> {
        (0..self.shapes.len()).filter(|&number| self.shapes[number].counts)
    }

    /// Whether two shapes are the same, or loops of one fill.
    pub(super) fn are_one(&self, a: usize, b: usize) -> bool {
        let (first, second) = (&self.shapes[a], &self.shapes[b]);
        (first.fill.is_some() && first.fill == second.fill)
            || (has(&first.within, b) && has(&second.within, a))
    }

    /// Those of the shapes over a face that fill it.
    pub(super) fn fillers(&self, cover: &[usize]) -> Vec<usize> {
        let over = || {
            cover
                .iter()
                .map(|&number| &self.shapes[number])
                .filter(|shape| shape.counts)
        };
        let fills_it = |&number: &usize| {
            let shape = &self.shapes[number];
            // The islands of one fill do not cut another.
            let cuts = |hole: &Shape| {
                hole.is_hole
                    && hole.fill.and(shape.fill).is_none()
                    && has(&hole.well_within, number)
            };
            let is_odd = || over().filter(|other| other.fill == shape.fill).count() % 2 == 1;
            shape.counts
                && !shape.is_hole
                && !over().any(cuts)
                && (shape.fill.is_none() || is_odd())
        };
        cover.iter().copied().filter(fills_it).collect()
    }
}

fn has(sorted: &[usize], member: usize) -> bool {
    sorted.binary_search(&member).is_ok()
}

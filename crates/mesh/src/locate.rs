use rayon::prelude::*;

use crate::{Bounds, Curve, Mesh, Point, Side};

const BRANCHES: usize = 8;

/// Finds triangles by position: a tree of rectangles over runs of consecutive triangles.
#[derive(Debug)]
pub struct Locator {
    /// Leaves first, the root last.
    levels: Vec<Vec<Bounds>>,
}

impl Locator {
    /// Indexes a mesh. Each query takes that same mesh.
    pub fn new(mesh: &Mesh) -> Self {
        let leaf = |run: &[[u32; 3]]| {
            Bounds::of(
                run.as_flattened()
                    .iter()
                    .map(|&vertex| mesh.points[vertex as usize]),
            )
        };
        let mut levels: Vec<Vec<Bounds>> =
            vec![mesh.triangles.par_chunks(BRANCHES).map(leaf).collect()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(
                level
                    .chunks(BRANCHES)
                    .map(|run| Bounds::of(run.iter().flat_map(|part| [part.min, part.max])))
                    .collect(),
            );
        }
        Self { levels }
    }

    /// The triangle nearest to a point, and its distance: zero if it holds the point.
    pub fn nearest(&self, mesh: &Mesh, point: Point) -> (usize, f64) {
        // Nearly every point is inside, and the search for those skips far more of the tree.
        if let Some(triangle) = self.holder(mesh, self.levels.len(), 0, point) {
            return (triangle, 0.0);
        }
        let mut best = (0, f64::INFINITY);
        self.approach(mesh, self.levels.len(), 0, point, &mut best);
        best
    }

    /// The first triangle under a node of the tree that holds a point.
    fn holder(&self, mesh: &Mesh, level: usize, node: usize, point: Point) -> Option<usize> {
        let Some(below) = level.checked_sub(1) else {
            return children(node, mesh.triangle_count()).find(|&triangle| {
                let [a, b, c] = mesh.corners(triangle);
                let is_left = |from: Point, to: Point| (to - from).perp_dot(point - from) >= 0.0;
                is_left(a, b) & is_left(b, c) & is_left(c, a)
            });
        };
        let boxes = &self.levels[below];
        children(node, boxes.len())
            .filter(|&child| boxes[child].holds(point))
            .find_map(|child| self.holder(mesh, below, child, point))
    }

    /// Improves on `best` from under a node. The nearest rectangles go first, and rule out the rest.
    fn approach(
        &self,
        mesh: &Mesh,
        level: usize,
        node: usize,
        point: Point,
        best: &mut (usize, f64),
    ) {
        let Some(below) = level.checked_sub(1) else {
            for triangle in children(node, mesh.triangle_count()) {
                let distance = distance_to_sides(mesh, triangle, point);
                if (distance, triangle) < (best.1, best.0) {
                    *best = (triangle, distance);
                }
            }
            return;
        };
        let boxes = &self.levels[below];
        let mut order = [(f64::INFINITY, 0); BRANCHES];
        for (entry, child) in order.iter_mut().zip(children(node, boxes.len())) {
            *entry = (boxes[child].distance_squared(point).sqrt(), child);
        }
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (distance, child) in order {
            if distance.is_finite() && distance <= best.1 {
                self.approach(mesh, below, child, point, best);
            }
        }
    }

    /// The triangles that may come within `reach` of a curve, and some others nearby.
    pub fn along(&self, mesh: &Mesh, curve: &Curve, reach: f64) -> Vec<usize> {
        let around = curve.bounds().grown(reach);
        let enter = |bounds: Bounds| {
            bounds.meets(around)
                && curve.distance(bounds.center()) <= 0.51 * bounds.size().length() + reach
        };
        let mut found = Vec::new();
        self.visit(mesh, self.levels.len(), 0, &enter, &mut |triangle| {
            found.push(triangle)
        });
        found
    }

    fn visit(
        &self,
        mesh: &Mesh,
        level: usize,
        node: usize,
        enter: &impl Fn(Bounds) -> bool,
        found: &mut impl FnMut(usize),
    ) {
        let Some(below) = level.checked_sub(1) else {
            return children(node, mesh.triangle_count()).for_each(found);
        };
        for child in children(node, self.levels[below].len()) {
            if enter(self.levels[below][child]) {
                self.visit(mesh, below, child, enter, found);
            }
        }
    }
}

/// Those of a node, on a level that has `count` entries.
fn children(node: usize, count: usize) -> std::ops::Range<usize> {
    node * BRANCHES..count.min((node + 1) * BRANCHES)
}

fn distance_to_sides(mesh: &Mesh, triangle: usize, point: Point) -> f64 {
    Side::of(triangle)
        .map(|side| mesh.ends(side))
        .into_iter()
        .map(|[from, to]| Curve::straight(from, to).distance(point))
        .fold(f64::INFINITY, f64::min)
}

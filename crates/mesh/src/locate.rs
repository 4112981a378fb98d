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
        let mut best = (0, f64::INFINITY);
        // Nearly every point is inside, and the search for those skips far more of the tree.
        for reach in [0.0, f64::INFINITY] {
            let within = std::cell::Cell::new(reach);
            let enter = |bounds: Bounds| bounds.distance_squared(point) <= within.get();
            self.visit(mesh, self.levels.len(), 0, &enter, &mut |triangle| {
                let distance = distance_to(mesh, triangle, point, reach > 0.0);
                if distance < best.1 {
                    best = (triangle, distance);
                    within.set(if distance == 0.0 {
                        -1.0
                    } else {
                        distance * distance
                    });
                }
            });
            if best.1 == 0.0 {
                break;
            }
        }
        best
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
        let children = |count: usize| node * BRANCHES..count.min((node + 1) * BRANCHES);
        let Some(below) = level.checked_sub(1) else {
            return children(mesh.triangle_count()).for_each(found);
        };
        for child in children(self.levels[below].len()) {
            if enter(self.levels[below][child]) {
                self.visit(mesh, below, child, enter, found);
            }
        }
    }
}

fn distance_to(mesh: &Mesh, triangle: usize, point: Point, measure_outside: bool) -> f64 {
    let sides = Side::of(triangle).map(|side| mesh.ends(side));
    if sides
        .iter()
        .all(|&[from, to]| (to - from).perp_dot(point - from) >= 0.0)
    {
        0.0
    } else if measure_outside {
        sides
            .iter()
            .map(|&[from, to]| Curve::straight(from, to).distance(point))
            .fold(f64::INFINITY, f64::min)
    } else {
        f64::INFINITY
    }
}

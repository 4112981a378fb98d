//! The element sizes that the next mesh should have.

use phreatic_mesh::{Mesh, Point};
use rayon::prelude::*;

use super::gap::{Gap, energy_errors};
use crate::Field;
use crate::results::{Results, Watched};
use phreatic_site::Problem;

/// A size this near the present one would leave the element as it is.
const LEAST_SHRINKING: f64 = 0.75;

pub(super) struct Sizes<'a> {
    problem: &'a Problem,
    field: &'a Field,
    /// For each triangle, its next size as a share of its present one.
    ratios: Vec<f64>,
    /// Points that need far smaller elements than those around, each with its size.
    tips: Vec<(Point, f64)>,
}

impl<'a> Sizes<'a> {
    pub(super) fn new(problem: &'a Problem, field: &'a Field) -> Self {
        Self {
            problem,
            field,
            ratios: vec![1.0; field.mesh().triangle_count()],
            tips: Vec::new(),
        }
    }

    /// An element's squared error goes as its size to this power, where the field is smooth.
    fn power(&self) -> f64 {
        2.0 * self.field.space.order() as f64 + 2.0
    }

    fn has_free_surface(&self) -> bool {
        self.field.wetness().is_some()
    }

    /// Spreads the error evenly over the next mesh, aiming at the goal or as near as one round can.
    pub(super) fn close_gap(&mut self, gap: &Gap, goal: f64) {
        if gap.relative <= goal {
            return;
        }
        let (mesh, power) = (self.field.mesh(), self.power());
        let (most_gain, least_ratio) = if self.has_free_surface() {
            (4.0, 0.35)
        } else {
            (10_f64.powf(0.5 * power - 1.0), 0.2)
        };
        let aim = (0.7 * goal).max(gap.relative / most_gain);
        let ratio = |share: f64, even: f64| (even / share).powf(power.recip()).max(least_ratio);
        let predicted = |even: f64| {
            gap.shares
                .iter()
                .map(|&share| {
                    if share > 2.0 * even {
                        share * (even / share).powf(1.0 - 2.0 / power)
                    } else {
                        share
                    }
                })
                .sum::<f64>()
        };
        let (mut low, mut high) = (1e-9 * aim, gap.shares.iter().copied().fold(0.0, f64::max));
        while high > 1.1 * low {
            let middle = (low * high).sqrt();
            if predicted(middle) > aim {
                high = middle
            } else {
                low = middle
            }
        }
        for (triangle, &share) in gap
            .shares
            .iter()
            .enumerate()
            .filter(|&(_, &share)| share > 2.0 * low)
        {
            self.ratios[triangle] = self.ratios[triangle].min(ratio(share, low));
        }
        for (vertex, exponent) in self.field.conditions.singular_corners(self.problem, mesh) {
            let around = || mesh.fan(vertex).map(|side| side.triangle());
            let share = around()
                .map(|triangle| gap.shares[triangle])
                .fold(0.0, f64::max);
            if share > 2.0 * low {
                let size = around()
                    .map(|triangle| mesh.size(triangle))
                    .fold(0.0, f64::max);
                self.tips.push((
                    mesh.points()[vertex],
                    size * (low / share)
                        .powf(0.5 / exponent)
                        .max(if self.has_free_surface() { 0.01 } else { 1e-5 }),
                ));
            }
        }
    }

    /// Refines where an error would show most in the values that moved too far, each by its factor.
    pub(super) fn settle(&mut self, unsettled: &[(Watched, f64)]) {
        let field = self.field;
        let in_head = |(triangle, error): (usize, f64)| {
            (error
                / (field.medium(triangle).mean_conductivity() * field.conducting_share(triangle)))
            .sqrt()
        };
        let errors: Vec<f64> = energy_errors(field)
            .into_par_iter()
            .enumerate()
            .map(in_head)
            .collect();
        unsettled
            .iter()
            .filter(|(watched, _)| !watched.anchors.is_empty())
            .for_each(|(watched, excess)| self.settle_one(&errors, watched, *excess));
    }

    fn settle_one(&mut self, errors: &[f64], watched: &Watched, excess: f64) {
        let (mesh, order) = (self.field.mesh(), self.field.space.order() as f64);
        // An element's error in head, times the error of the value's influence function there.
        let influence = |triangle: usize| {
            let (metric, size) = (
                self.problem.metrics[mesh.zone(triangle)],
                mesh.size(triangle),
            );
            let distance = watched
                .anchors
                .iter()
                .map(|&anchor| metric.apply(mesh.centroid(triangle) - anchor).length())
                .fold(f64::INFINITY, f64::min);
            let nearness = size / distance.max(size);
            errors[triangle]
                * nearness.powi(order as i32 + 1)
                * if watched.is_gradient {
                    nearness / size
                } else {
                    1.0
                }
        };
        let influences: Vec<f64> = (0..mesh.triangle_count())
            .into_par_iter()
            .map(influence)
            .collect();
        let gain = (2.0 * excess).min(30.0);
        let even = influences.iter().copied().fold(0.0, f64::max) / gain;
        for (triangle, &influence) in influences
            .iter()
            .enumerate()
            .filter(|&(_, &influence)| influence > even)
        {
            self.ratios[triangle] =
                self.ratios[triangle].min((even / influence).powf(self.power().recip()).min(0.6));
        }
        let local_power = if watched.is_gradient {
            order
        } else {
            order + 1.0
        };
        for &anchor in &watched.anchors {
            self.tips.push((
                anchor,
                mesh.size(self.field.locate(anchor).0) * gain.powf(-local_power.recip()),
            ));
        }
    }

    /// A gradient needs smaller elements than the discharge does, and a check that fails costs a round.
    /// It varies over about the distance to the nearest singular corner.
    pub(super) fn anticipate_gradients(&mut self, results: &Results, accuracy: f64) {
        let (mesh, order) = (self.field.mesh(), self.field.space.order());
        let mut anchors = results
            .watched
            .iter()
            .filter(|watched| watched.is_gradient && order == 2)
            .map(|watched| watched.anchors[0])
            .peekable();
        let corners = if anchors.peek().is_some() {
            self.field.conditions.singular_corners(self.problem, mesh)
        } else {
            Vec::new()
        };
        for anchor in anchors {
            let reach = corners
                .iter()
                .map(|&(vertex, _)| mesh.points()[vertex].distance(anchor))
                .fold(self.problem.extent(), f64::min);
            self.tips.push((
                anchor,
                (reach * (10.0 * accuracy).sqrt())
                    .max(0.1 * mesh.size(self.field.locate(anchor).0)),
            ));
        }
    }

    /// The phreatic line must be placed as well as heads are, even where the discharge does not depend on it.
    /// An exit point is a node, so the nodes around it must be closer still.
    pub(super) fn resolve_free_surface(&mut self, results: &Results, accuracy: f64) {
        let Some(wetness) = self.field.wetness() else {
            return;
        };
        let (mesh, [low, high]) = (self.field.mesh(), self.field.head_range());
        let size = (20.0 * accuracy * (high - low)).max(1e-3 * self.problem.extent());
        for (triangle, vertices) in mesh.triangles().iter().enumerate() {
            let wet = vertices
                .iter()
                .filter(|&&vertex| wetness.depth[vertex as usize] > 0.0)
                .count();
            if (1..3).contains(&wet) && mesh.size(triangle) > 1.3 * size {
                self.ratios[triangle] =
                    self.ratios[triangle].min((size / mesh.size(triangle)).max(0.35));
            }
        }
        for watched in results
            .watched
            .iter()
            .filter(|watched| watched.path.ends_with("exit_point.1"))
        {
            let present = self
                .field
                .mesh()
                .size(self.field.locate(watched.anchors[0]).0);
            self.tips.push((
                watched.anchors[0],
                (0.3 * accuracy * watched.scale).max(0.2 * present),
            ));
        }
    }

    /// The next mesh, and whether the limit on nodes left room for it.
    pub(super) fn refined(mut self, most_nodes: usize) -> (Mesh, bool) {
        self.tips.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
        let old = self.field.mesh();
        let size_at = |[a, b, c]: [Point; 3], zone: usize| {
            let middle = a + ((b - a) + (c - a)) / 3.0;
            let (triangle, _) = self.field.locator().nearest(old, middle);
            let spread = if self.ratios[triangle] < 1.0 {
                old.size(triangle) * self.ratios[triangle].min(LEAST_SHRINKING)
            } else {
                f64::INFINITY
            };
            let metric = self.problem.metrics[zone];
            let reach = [a, b, c]
                .map(|corner| metric.apply(corner - middle).length())
                .into_iter()
                .fold(0.0, f64::max);
            let width = 2.0
                * [a, b, c]
                    .map(|corner| corner.distance(middle))
                    .into_iter()
                    .fold(0.0, f64::max);
            let nearby = self.tips[self.tips.partition_point(|tip| tip.0.x < middle.x - width)..]
                .iter()
                .take_while(|tip| tip.0.x <= middle.x + width);
            nearby
                .filter(|tip| metric.apply(tip.0 - middle).length() <= 1.2 * reach)
                .map(|tip| tip.1)
                .fold(spread, f64::min)
        };
        let mut mesh = old.clone();
        let has_room = mesh.refine(&self.problem.metrics, &size_at, most_nodes);
        (mesh, has_room)
    }
}

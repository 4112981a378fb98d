//! Points that elements grow away from, in a k-d tree: a size asks only the few that are near.

use phreatic_mesh::{Metric, Point};

/// Points, each with the share of a zone's size that elements have there.
pub(crate) struct Foci {
    /// The middle one of each run parts the rest, by x and by y in turn.
    tree: Vec<(Point, f64)>,
}

/// A triangle that wants a size.
pub(crate) struct Asker {
    pub(crate) corners: [Point; 3],
    pub(crate) metric: Metric,
    /// Its zone's size.
    pub(crate) size: f64,
}

impl Foci {
    pub(crate) fn new(mut tree: Vec<(Point, f64)>) -> Self {
        arrange(&mut tree, 0);
        Self { tree }
    }

    /// The least size that any focus allows, if sizes gain `growth` times the distance from it.
    pub(crate) fn size(&self, asker: &Asker, growth: f64) -> f64 {
        let mut least = asker.size;
        search(&self.tree, 0, asker, growth, &mut least);
        least
    }
}

fn arrange(run: &mut [(Point, f64)], axis: usize) {
    if run.len() > 1 {
        let (before, _, after) =
            run.select_nth_unstable_by(run.len() / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        arrange(before, 1 - axis);
        arrange(after, 1 - axis);
    }
}

fn search(run: &[(Point, f64)], axis: usize, asker: &Asker, growth: f64, least: &mut f64) {
    let (before, rest) = run.split_at(run.len() / 2);
    let Some((&(focus, share), after)) = rest.split_first() else {
        return;
    };
    let [a, b, c] = asker.corners.map(|corner| corner - focus);
    let [p, q, r] = [a, b, c].map(|offset| asker.metric.apply(offset).length_squared());
    // A zone with no size of its own has an infinite one, and no share of that is still none.
    let at_focus = if share > 0.0 { share * asker.size } else { 0.0 };
    *least = least.min(at_focus + growth * p.min(q).min(r).sqrt());
    let (low, high) = (a.min(b).min(c)[axis], a.max(b).max(c)[axis]);
    let (near, far, gap) = if low > 0.0 {
        (after, before, low)
    } else {
        (before, after, -high)
    };
    search(near, 1 - axis, asker, growth, least);
    // The stretch keeps areas, so a strip's width shrinks as its length grows.
    let stretched_gap = gap / asker.metric.apply(Point::AXES[1 - axis]).length();
    if growth * stretched_gap < *least {
        search(far, 1 - axis, asker, growth, least);
    }
}

#[cfg(test)]
mod tests {
    use phreatic_assembly::Tensor;

    use super::*;

    /// Spread evenly over the unit square, in no order.
    fn scattered(index: usize) -> Point {
        (index as f64 * Point::new(0.754_877_666, 0.569_840_291)).fract()
    }

    #[test]
    fn the_tree_finds_what_asking_every_focus_does() {
        let all: Vec<_> = (0..300)
            .map(|i| (scattered(i), 0.01 * scattered(7 * i).x))
            .collect();
        let foci = Foci::new(all.clone());
        let metric = Metric::rounding(Tensor::from_cols_array(&[30.0, 4.0, 4.0, 1.0]));
        for index in 1000..1300 {
            let corners = [Point::ZERO, Point::X, Point::Y].map(|to| scattered(index) + 0.05 * to);
            let allowed = all.iter().flat_map(|&(focus, share)| {
                corners.map(|corner| share + 0.2 * metric.apply(corner - focus).length())
            });
            let asker = Asker {
                corners,
                metric,
                size: 1.0,
            };
            assert!((foci.size(&asker, 0.2) - allowed.fold(1.0, f64::min)).abs() < 1e-15);
        }
    }
}

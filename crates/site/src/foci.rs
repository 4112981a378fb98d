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

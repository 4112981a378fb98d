use std::collections::BTreeMap;

use crate::{Mesh, Point, Side};

/// The same for points that coincide, and for no others.
pub fn key(point: Point) -> [u64; 2] {
    (point + 0.0).to_array().map(f64::to_bits)
}

impl Mesh {
    /// Joins sides end to end into runs. A closed run ends where it starts.
    pub fn chain(&self, sides: impl IntoIterator<Item = Side>) -> Vec<Vec<Side>> {
        let mut leaving: BTreeMap<_, Vec<Side>> = BTreeMap::new();
        let mut surplus: BTreeMap<_, i32> = BTreeMap::new();
        for side in sides {
            let [from, to] = self.ends(side).map(key);
            leaving.entry(from).or_default().push(side);
            *surplus.entry(from).or_default() += 1;
            *surplus.entry(to).or_default() -= 1;
        }
        // Open runs go first, so that none is entered halfway.
        let open = surplus
            .iter()
            .flat_map(|(&start, &count)| std::iter::repeat_n(start, count.max(0) as usize));
        let starts: Vec<_> = open.chain(surplus.keys().copied()).collect();
        let mut runs = Vec::new();
        for mut at in starts {
            let mut run = Vec::new();
            while let Some(side) = leaving.get_mut(&at).and_then(Vec::pop) {
                run.push(side);
                at = key(self.ends(side)[1]);
            }
            if !run.is_empty() {
                runs.push(run);
            }
        }
        runs
    }

    /// The sides as polylines, with arcs drawn smoothly.
    pub fn polylines(&self, sides: impl IntoIterator<Item = Side>) -> Vec<Vec<Point>> {
        let points = |run: Vec<Side>| {
            let mut line = vec![self.ends(run[0])[0]];
            for curve in run.into_iter().map(|side| self.curve(side)) {
                line.extend(
                    curve
                        .arc
                        .iter()
                        .flat_map(|_| [0.25, 0.5, 0.75].map(|fraction| curve.at(fraction))),
                );
                line.push(curve.to);
            }
            line
        };
        self.chain(sides).into_iter().map(points).collect()
    }
}

//! How each node takes its value from the next level.

use super::accumulator::Accumulator;
use super::coarsening::Splitting;
use super::operator::Operator;
use super::rows::{Entry, Rows};

/// The most coarse nodes that one node draws on.
const WIDTH: usize = 4;
/// Weights below this share of a row's largest are dropped.
const NEGLIGIBLE: f32 = 0.1;
/// Weights are whole numbers of 1 / this, so that they add to exactly 1 in single precision.
const QUANTA: f64 = (1 << 22) as f64;

pub(super) struct Interpolation {
    pub(super) weights: Rows,
    pub(super) coarse_count: usize,
}

impl Interpolation {
    /// From linear to quadratic elements. Nodes without couplings, the known ones, stay out.
    pub(super) fn from_corners(operator: &Operator, edge_ends: &[[u32; 2]]) -> Self {
        let corners = operator.len() - edge_ends.len();
        let is_free = |node: usize| !operator.couplings.row(node).is_empty();
        let mut coarse_count = 0;
        let numbers: Vec<Option<u32>> = (0..corners)
            .map(|corner| {
                coarse_count += usize::from(is_free(corner));
                is_free(corner).then(|| coarse_count as u32 - 1)
            })
            .collect();
        let weights = Rows::build(operator.len(), |row, entries| {
            let share =
                |corner: usize, value| numbers[corner].map(|column| Entry { column, value });
            match row.checked_sub(corners) {
                None => entries.extend(share(row, 1.0)),
                Some(edge) if is_free(row) => {
                    entries.extend(
                        edge_ends[edge]
                            .iter()
                            .filter_map(|&end| share(end as usize, 0.5)),
                    );
                }
                Some(_) => {}
            }
        });
        Self {
            weights,
            coarse_count,
        }
    }

    /// Extended interpolation: a strong neighbour that is not coarse is replaced by the mean of
    /// its own strong coarse neighbours and the node itself.
    pub(super) fn extended(operator: &Operator, splitting: &Splitting) -> Self {
        let coarse_count = splitting.coarse_count;
        let strong = |row: usize| {
            operator
                .couplings
                .row(row)
                .iter()
                .filter(move |entry| splitting.is_strong(row, entry))
        };
        let to_coarse = Rows::build(operator.len(), |row, entries| {
            if splitting.coarse_number(row).is_none() {
                entries.extend(strong(row).map(Entry::get).filter_map(|(column, value)| {
                    Some(Entry::new(splitting.coarse_number(column)?, -value))
                }));
            }
        });
        let ground = |row: usize| operator.row_sums[row].max(0.0);
        let workspace = || (Accumulator::new(coarse_count), Vec::new());
        let weights = Rows::build_with(operator.len(), workspace, |(sums, pulls), row, entries| {
            if let Some(number) = splitting.coarse_number(row) {
                return entries.push(Entry::new(number, 1.0));
            }
            let mut to_ground = ground(row);
            for (neighbour, value) in strong(row).map(Entry::get) {
                if let Some(number) = splitting.coarse_number(neighbour) {
                    sums.add([(number, -value)]);
                    continue;
                }
                let onward = to_coarse.row(neighbour).iter().map(Entry::get);
                let total = onward.clone().map(|(_, pull)| pull).sum::<f64>() + ground(neighbour);
                let share = -value / (total - value);
                sums.add(onward.map(|(number, pull)| (number, share * pull)));
                to_ground += share * ground(neighbour);
            }
            pulls.clear();
            sums.drain(|number, pull| pulls.push(Entry::new(number, pull)));
            append_weights(pulls, to_ground, entries);
        });
        Self {
            weights,
            coarse_count,
        }
    }
}

/// Keeps the strongest pulls, as weights that add up to the share that the ground leaves.
fn append_weights(pulls: &mut [Entry], to_ground: f64, weights: &mut Vec<Entry>) {
    let sum = |pulls: &[Entry]| pulls.iter().map(|pull| pull.get().1).sum::<f64>();
    let total = sum(pulls);
    pulls.sort_unstable_by_key(|pull| std::cmp::Reverse(pull.value.to_bits()));
    let matters = |pull: &&Entry| pull.value > NEGLIGIBLE * pulls[0].value;
    let kept = &pulls[..pulls.iter().take(WIDTH).take_while(matters).count()];
    let Some((largest, others)) = kept.split_first() else {
        return;
    };
    let whole = QUANTA * total / (total + to_ground);
    let scale = whole / sum(kept);
    let mut left = (whole + 0.5) as i32;
    for (number, pull) in others.iter().map(Entry::get) {
        let quanta = (scale * pull) as i32;
        left -= quanta;
        weights.push(Entry::new(number, f64::from(quanta) / QUANTA));
    }
    weights.push(Entry::new(largest.get().0, f64::from(left) / QUANTA));
}

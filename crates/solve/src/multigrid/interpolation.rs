//! How each node takes its value from the next level.

use super::accumulator::Accumulator;
use super::coarsening::Splitting;
use super::operator::Operator;
use super::rows::Entry;
use crate::vector::{tabulate, tabulate_with};

/// The most coarse nodes that one node draws on.
pub(super) const WIDTH: usize = 3;
/// Weights are whole numbers of 1 / this, so that a row can add up to exactly 1.
pub(super) const QUANTA: f64 = (1 << 15) as f64;
/// Weights below this share of a row's largest are dropped.
const NEGLIGIBLE: f32 = 0.1;

/// A row of fixed length. Spare entries are zero.
pub(super) type Weights = [Entry; WIDTH];

pub(super) struct Interpolation {
    pub(super) weights: Vec<Weights>,
    pub(super) coarse_count: usize,
}

impl Interpolation {
    /// From a mesh to the one with its edges halved, or from linear to quadratic elements.
    ///
    /// `nodes` has each row's node, and is left with those of the coarse rows. `ends` gives the two
    /// nodes that a new one lies between. Nodes without couplings, the known ones, stay out.
    pub(super) fn from_ends(
        operator: &Operator,
        nodes: &mut Vec<u32>,
        ends: impl Fn(u32) -> Option<[u32; 2]> + Sync,
    ) -> Option<Self> {
        const NONE: u32 = u32::MAX;
        let is_free = |row: usize| !operator.couplings.row(row).is_empty();
        let kept: Vec<u32> = (nodes.iter().enumerate())
            .filter(|&(row, &node)| ends(node).is_none() && is_free(row))
            .map(|(_, &node)| node)
            .collect();
        let mut numbers = vec![NONE; *kept.last()? as usize + 1];
        (0..)
            .zip(&kept)
            .for_each(|(number, &node)| numbers[node as usize] = number);
        let weights = tabulate(operator.len(), |row| {
            let (sources, value) =
                ends(nodes[row]).map_or(([nodes[row], NONE], 1.0), |ends| (ends, 0.5));
            let mut weights = Largest::default();
            for &column in sources
                .iter()
                .filter_map(|&node| numbers.get(node as usize))
                .filter(|&&number| number != NONE)
            {
                weights.offer(Entry {
                    column,
                    value: if is_free(row) { value } else { 0.0 },
                });
            }
            weights.entries()
        });
        *nodes = kept;
        Some(Self {
            weights,
            coarse_count: nodes.len(),
        })
    }

    /// Extended interpolation: a strong neighbour that is not coarse is replaced by the mean of
    /// its own strong coarse neighbours and the node itself.
    pub(super) fn extended(operator: &Operator, splitting: &Splitting) -> Self {
        let coarse_count = splitting.coarse_count;
        let direct = tabulate(operator.len(), |row| Direct::new(operator, splitting, row));
        let workspace = || (Accumulator::new(coarse_count), Vec::new());
        let weights = tabulate_with(operator.len(), workspace, |(sums, strong), row| {
            if splitting.is_coarse(row) {
                return direct[row].shares;
            }
            let mut to_ground = operator.ground(row);
            for (neighbour, value) in splitting
                .strong(operator, row, strong)
                .iter()
                .map(Entry::get)
            {
                let Direct { shares, resistance } = &direct[neighbour];
                // The coupling in series with the neighbour's own way to the coarse nodes.
                let pull = -value / (1.0 - value * resistance);
                sums.add(
                    shares
                        .iter()
                        .map(Entry::get)
                        .map(|(number, share)| (number, pull * share)),
                );
                to_ground += pull * resistance * operator.ground(neighbour);
            }
            let (mut pulls, mut total) = (Largest::default(), 0.0);
            sums.drain(|number, pull| {
                pulls.offer(Entry::new(number, pull));
                total += pull;
            });
            rounded_weights(pulls.entries(), total / (total + to_ground))
        });
        Self {
            weights,
            coarse_count,
        }
    }
}

/// How a node would follow its strong coarse neighbours alone.
struct Direct {
    shares: Weights,
    /// One over the sum of its couplings to them and to the ground. Zero at a coarse node.
    resistance: f64,
}

impl Direct {
    fn new(operator: &Operator, splitting: &Splitting, row: usize) -> Self {
        let mut pulls = Largest::default();
        if splitting.is_coarse(row) {
            pulls.offer(Entry {
                column: splitting.number(row),
                value: 1.0,
            });
            return Self {
                shares: pulls.entries(),
                resistance: 0.0,
            };
        }
        for entry in operator.couplings.row(row) {
            let node = entry.column as usize;
            let counts = splitting.is_strong(row, entry) & splitting.is_coarse(node);
            pulls.offer_if(
                counts,
                Entry {
                    column: splitting.number(node),
                    value: -entry.value,
                },
            );
        }
        let pulls = pulls.entries();
        let resistance = (sum(&pulls) + operator.ground(row)).max(1e-100).recip();
        let shares = pulls.map(|pull| Entry::new(pull.get().0, pull.get().1 * resistance));
        Self { shares, resistance }
    }
}

/// Keeps the largest few of some entries that are not negative, without branching.
#[derive(Default)]
struct Largest([u64; WIDTH]);

impl Largest {
    fn offer(&mut self, entry: Entry) {
        self.offer_if(true, entry);
    }

    #[inline]
    fn offer_if(&mut self, counts: bool, entry: Entry) {
        let key = u64::from(entry.value.to_bits()) << 32 | u64::from(entry.column);
        let mut key = std::hint::select_unpredictable(counts, key, 0);
        for kept in &mut self.0 {
            (*kept, key) = (key.max(*kept), key.min(*kept));
        }
    }

    /// Largest first. Spare entries repeat the first column, so that they bring in no new one.
    #[inline]
    fn entries(&self) -> Weights {
        self.0.map(|key| Entry {
            column: std::hint::select_unpredictable(key >> 32 == 0, self.0[0], key) as u32,
            value: f32::from_bits((key >> 32) as u32),
        })
    }
}

pub(super) fn sum(weights: &Weights) -> f64 {
    weights.iter().map(|weight| weight.get().1).sum()
}

/// Weights in proportion to the pulls, largest first, that add up to `whole`.
fn rounded_weights(mut pulls: Weights, whole: f64) -> Weights {
    let least = NEGLIGIBLE * pulls[0].value;
    if least == 0.0 {
        return Weights::default();
    }
    pulls
        .iter_mut()
        .for_each(|pull| pull.value *= f32::from(pull.value > least));
    let scale = QUANTA * whole / sum(&pulls);
    let mut quanta = pulls.map(|pull| (scale * pull.get().1) as i32);
    quanta[0] += (QUANTA * whole + 0.5) as i32 - quanta.iter().sum::<i32>();
    std::array::from_fn(|k| Entry::new(pulls[k].get().0, f64::from(quanta[k]) / QUANTA))
}

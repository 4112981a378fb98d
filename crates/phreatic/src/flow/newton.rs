//! Newton's method on a network of links.

use phreatic_assembly::{Link, LinkFlow, Matrix, Space};
use phreatic_solve::{Dissection, Lu};
use rayon::prelude::*;

use crate::Stage;
use crate::clock::Clock;

/// The residuals' sizes must add up to less than this share of the flow.
const TOLERANCE: f64 = 1e-9;
const STEPS_BEFORE_RELAXING: usize = 6;
const CAREFUL_STEPS: usize = 30;
const MOST_CUTS: usize = 5;
pub(super) const MOST_STEPS: usize = 300;
/// Once the flows balance, the driest nodes get this many more steps to settle in.
const MOST_POLISHING: usize = 12;

/// A nonlinear problem with one unknown and one balance of flows at each node.
pub(super) trait Network: Sync {
    type State: Clone + Sync;

    fn wiring(&self) -> &Wiring;

    /// Each node's net outflow, and its derivatives by the nodes' unknowns.
    fn linearize(&self, state: &Self::State) -> Linearized;

    /// The state after Newton's step, or after the part of it that can be trusted.
    fn advance(&self, state: &Self::State, step: &[f64]) -> Self::State;

    /// How fast a node's outflow would grow with its unknown if all its links were open.
    fn inertia(&self, state: &Self::State, node: usize) -> f64;

    /// Balances the most nonlinear nodes one at a time, to within `slack` each.
    fn relax(&self, state: Self::State, _slack: f64) -> Self::State {
        state
    }

    fn most_steps(&self) -> usize {
        MOST_STEPS
    }

    /// Whether the states agree, in places where too little flows for the balance to tell.
    fn agree(&self, before: &Self::State, after: &Self::State) -> bool;
}

/// The links, and where they go in the Jacobian.
pub(super) struct Wiring {
    pub(super) links: Vec<Link>,
    pub(super) pattern: Matrix,
    /// For each link, the positions of its two entries off the diagonal.
    slots: Vec<[u32; 2]>,
    diagonal: Vec<u32>,
    dissection: Dissection,
}

pub(super) struct Linearized {
    pub(super) residual: Vec<f64>,
    pub(super) jacobian: Vec<f64>,
    /// The sum of the sizes of all that enters and leaves.
    pub(super) exchanged: f64,
    /// The residual that rounding alone may leave.
    pub(super) rounding: f64,
    /// Whether any link carries a flow that is clearly no rounding, however tight its soil.
    is_moving: bool,
}

impl Wiring {
    pub(super) fn new(space: &Space, links: Vec<Link>, pattern: Matrix) -> Self {
        let points: Vec<[f64; 2]> = (0..space.node_count())
            .map(|node| space.position(node).into())
            .collect();
        let mut wiring = Self {
            dissection: Dissection::new(&pattern, &points),
            links,
            pattern,
            slots: Vec::new(),
            diagonal: Vec::new(),
        };
        let slot = |row: u32, column: u32| wiring.slot(row as usize, column as usize) as u32;
        let slots = wiring
            .links
            .par_iter()
            .map(|&Link { nodes: [a, b], .. }| [slot(a, b), slot(b, a)])
            .collect();
        wiring.diagonal = (0..points.len() as u32)
            .into_par_iter()
            .map(|node| slot(node, node))
            .collect();
        wiring.slots = slots;
        wiring
    }

    /// The position of an entry that the pattern has.
    pub(super) fn slot(&self, row: usize, column: usize) -> usize {
        let span = self.pattern.indptr().outer_inds_sz(row);
        span.start
            + self.pattern.indices()[span].partition_point(|&other| (other as usize) < column)
    }

    pub(super) fn diagonal(&self, node: usize) -> usize {
        self.diagonal[node] as usize
    }

    /// The flows along all links. `law` also gives the size of the terms that each is a difference of.
    pub(super) fn conduct(&self, law: impl Fn(&Link) -> (LinkFlow, f64) + Sync) -> Linearized {
        let flows: Vec<(LinkFlow, f64)> =
            self.links.par_iter().with_min_len(1024).map(&law).collect();
        let mut sum = Linearized {
            residual: vec![0.0; self.diagonal.len()],
            jacobian: vec![0.0; self.pattern.nnz()],
            exchanged: 0.0,
            rounding: 0.0,
            is_moving: false,
        };
        let (mut most_flow, mut most_size) = (0.0_f64, 0.0_f64);
        for ((link, &[ab, ba]), (flow, size)) in self.links.iter().zip(&self.slots).zip(flows) {
            let ([a, b], [by_a, by_b]) = (
                link.nodes.map(|node| node as usize),
                flow.slopes.map(|slope| link.conductance * slope),
            );
            sum.residual[a] += link.conductance * flow.flow;
            sum.residual[b] -= link.conductance * flow.flow;
            sum.jacobian[self.diagonal(a)] += by_a;
            sum.jacobian[ab as usize] += by_b;
            sum.jacobian[ba as usize] -= by_a;
            sum.jacobian[self.diagonal(b)] -= by_b;
            sum.rounding += f64::EPSILON * link.conductance.abs() * size;
            (most_flow, most_size) = (flow.flow.abs().max(most_flow), size.max(most_size));
        }
        Linearized {
            is_moving: most_flow > 1e-4 * most_size,
            ..sum
        }
    }

    /// Takes a node's equation out: whatever its balance lacks comes from outside.
    pub(super) fn hold(&self, sum: &mut Linearized, node: usize) {
        sum.exchanged += std::mem::take(&mut sum.residual[node]).abs();
        sum.jacobian[self.pattern.indptr().outer_inds_sz(node)].fill(0.0);
        sum.jacobian[self.diagonal(node)] = 1.0;
    }
}

pub(super) struct Outcome<State> {
    pub(super) state: State,
    pub(super) steps: usize,
    /// The sum of the residuals' sizes.
    pub(super) leak: f64,
    /// The node that is furthest out of balance, unless it converged.
    pub(super) stuck_at: Option<usize>,
    /// Whether all flows are within rounding of zero.
    pub(super) is_still: bool,
    /// The factors of the last Jacobian.
    pub(super) factors: Option<Lu>,
}

/// Takes Newton's steps until the flows balance.
///
/// Full steps nearly always work, even when the first few make the balance worse. If they are slow,
/// each is followed by relaxing single nodes. If they stop gaining, they are cut until they do gain,
/// and as a last resort the whole network gets some inertia.
pub(super) fn solve<N: Network>(network: &N, start: N::State, clock: &Clock) -> Outcome<N::State> {
    let count = network.wiring().diagonal.len();
    let mut now = clock.time(Stage::Assemble, count, || Iterate::at(network, start));
    let (mut pace, mut agreed, mut factors) = (Pace::default(), false, None);
    while pace.steps < network.most_steps()
        && now.leak.is_finite()
        && !(now.is_balanced() && (agreed || pace.balanced_steps > MOST_POLISHING))
    {
        pace.observe(now.leak, now.is_balanced());
        clock.time(Stage::Solve, count, || {
            drop(factors.take());
            factors = factor(network, &now.state, now.sum.jacobian.clone(), pace.inertia);
            let Some(factors) = &factors else {
                return pace.hold_back();
            };
            let mut step: Vec<f64> = now.sum.residual.iter().map(|residual| -residual).collect();
            factors.solve(&mut step);
            let next = now.stepped(network, step, &pace);
            if !next.leak.is_finite() {
                return pace.hold_back();
            }
            agreed = network.agree(&now.state, &next.state);
            now = next;
        });
    }
    let (stuck_at, is_still) = (
        now.worst_node().filter(|_| !now.is_balanced()),
        now.sum.exchanged <= 4.0 * now.sum.rounding && !now.sum.is_moving,
    );
    Outcome {
        state: now.state,
        steps: pace.steps,
        leak: now.leak,
        stuck_at,
        is_still,
        factors,
    }
}

/// A state with its balance.
struct Iterate<N: Network> {
    state: N::State,
    sum: Linearized,
    leak: f64,
}

impl<N: Network> Iterate<N> {
    fn at(network: &N, state: N::State) -> Self {
        let sum = network.linearize(&state);
        Self {
            leak: sum.residual.iter().map(|residual| residual.abs()).sum(),
            state,
            sum,
        }
    }

    fn is_balanced(&self) -> bool {
        self.leak <= TOLERANCE * self.sum.exchanged + self.sum.rounding
    }

    fn worst_node(&self) -> Option<usize> {
        (0..self.sum.residual.len()).max_by(|&a, &b| {
            self.sum.residual[a]
                .abs()
                .total_cmp(&self.sum.residual[b].abs())
        })
    }

    fn stepped(&self, network: &N, mut step: Vec<f64>, pace: &Pace) -> Self {
        let slack = 0.1 * self.leak.max(TOLERANCE * self.sum.exchanged) / step.len() as f64;
        let mut cuts_left = if pace.is_careful() { MOST_CUTS } else { 0 };
        loop {
            let state = network.advance(&self.state, &step);
            let next = Self::at(
                network,
                if pace.steps > STEPS_BEFORE_RELAXING {
                    network.relax(state, slack)
                } else {
                    state
                },
            );
            if cuts_left == 0 || next.leak < self.leak || next.is_balanced() {
                return next;
            }
            step.iter_mut().for_each(|step| *step *= 0.4);
            cuts_left -= 1;
        }
    }
}

fn factor<N: Network>(
    network: &N,
    state: &N::State,
    mut jacobian: Vec<f64>,
    inertia: f64,
) -> Option<Lu> {
    let wiring = network.wiring();
    // A trace of inertia keeps a pond that nothing reaches at the level that it has.
    let held: Vec<f64> = (0..wiring.diagonal.len())
        .into_par_iter()
        .with_min_len(1024)
        .map(|node| (inertia + 1e-14) * network.inertia(state, node))
        .collect();
    held.iter()
        .enumerate()
        .for_each(|(node, held)| jacobian[wiring.diagonal(node)] += held);
    wiring.dissection.factor(&jacobian).ok()
}

/// How boldly to step.
#[derive(Default)]
struct Pace {
    steps: usize,
    balanced_steps: usize,
    least_leak: Option<f64>,
    steps_without_gain: usize,
    /// How many more steps must each gain.
    careful_steps: usize,
    inertia: f64,
}

impl Pace {
    fn observe(&mut self, leak: f64, is_balanced: bool) {
        self.steps += 1;
        self.balanced_steps += usize::from(is_balanced);
        self.careful_steps = self.careful_steps.saturating_sub(1);
        self.inertia *= 0.5;
        self.steps_without_gain += 1;
        if self.least_leak.is_none_or(|least| leak < 0.7 * least) {
            (self.least_leak, self.steps_without_gain) = (Some(leak), 0);
        }
        if self.steps_without_gain > 0
            && self.steps_without_gain.is_multiple_of(4)
            && self.careful_steps == 0
        {
            self.careful_steps = CAREFUL_STEPS;
        }
        if self.steps_without_gain >= CAREFUL_STEPS {
            (self.inertia, self.least_leak, self.steps_without_gain) = (0.1, None, 0);
        }
    }

    /// After a step that could not be taken at all.
    fn hold_back(&mut self) {
        self.inertia = (100.0 * self.inertia).clamp(1e-6, 1e6);
    }

    fn is_careful(&self) -> bool {
        self.careful_steps > 0
    }
}

/// Compares a Jacobian with central differences. `nudged` moves one node's unknown.
#[cfg(test)]
pub(super) fn assert_jacobian<N: Network>(
    network: &N,
    state: &N::State,
    nudged: impl Fn(&N::State, usize, f64) -> Option<N::State>,
) {
    let (wiring, sum, step) = (network.wiring(), network.linearize(state), 1e-7);
    for (column, rows) in wiring.pattern.outer_iterator().enumerate() {
        let [Some(under), Some(over)] = [-step, step].map(|step| nudged(state, column, step))
        else {
            continue;
        };
        let [under, over] = [under, over].map(|state| network.linearize(&state).residual);
        for (row, _) in rows.iter() {
            let (slope, difference) = (
                sum.jacobian[wiring.slot(row, column)],
                (over[row] - under[row]) / (2.0 * step),
            );
            assert!(
                (slope - difference).abs() < 1e-5 * (1.0 + slope.abs()),
                "{slope} against {difference}"
            );
        }
    }
}

#[cfg(test)]
pub(super) fn laid(model: serde_json::Value) -> (crate::problem::Problem, phreatic_mesh::Mesh) {
    let document = phreatic_model::Document::from_value(model, "model", "").unwrap();
    let (problem, mesh) = crate::problem::Problem::new(&document, None).unwrap();
    let mesh = crate::meshing::first_mesh(&problem, mesh).unwrap();
    (problem, mesh)
}

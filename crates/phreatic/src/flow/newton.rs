//! Newton's method on a network of links.

use phreatic_assembly::{Link, LinkFlow, Matrix, Space};
use phreatic_solve::{Dissection, Lu};
use rayon::prelude::*;

use crate::Stage;
use crate::clock::Clock;

/// The residuals' sizes must add up to less than this share of the flow.
const TOLERANCE: f64 = 1e-9;
const MOST_STEPS: usize = 300;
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

    /// Whether the node's flows are linear in its unknown all through this step.
    fn is_linear(&self, state: &Self::State, node: usize, step: f64) -> bool;

    fn debug(&self, _: &Self::State, _: usize) -> String {
        String::new()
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
        };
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
        }
        sum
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
/// Full steps nearly always work. When they stop gaining, each node whose step keeps changing sign
/// gets a smaller share of it, and if that is not enough the whole network gets some inertia.
pub(super) fn solve<N: Network>(
    network: &N,
    mut state: N::State,
    clock: &Clock,
) -> Outcome<N::State> {
    let count = network.wiring().diagonal.len();
    let (mut pace, mut agreed, mut steps, mut factors) = (Pace::new(count), false, 0, None);
    loop {
        let sum = clock.time(Stage::Assemble, count, || network.linearize(&state));
        let leak: f64 = sum.residual.iter().map(|residual| residual.abs()).sum();
        let is_balanced = leak <= TOLERANCE * sum.exchanged + sum.rounding;
        pace.observe(leak, is_balanced);
        if std::env::var("TRACE").is_ok() {
            let worst = (0..count)
                .max_by(|&a, &b| sum.residual[a].abs().total_cmp(&sum.residual[b].abs()))
                .unwrap();
            eprintln!(
                "  n={count} step {steps} leak {:.2e} damping {:.1e} agreed {agreed} {}",
                leak / sum.exchanged,
                pace.inertia,
                network.debug(&state, worst)
            );
        }
        if (is_balanced && (agreed || pace.balanced_steps > MOST_POLISHING))
            || steps == MOST_STEPS
            || !leak.is_finite()
        {
            let worst =
                (0..count).max_by(|&a, &b| sum.residual[a].abs().total_cmp(&sum.residual[b].abs()));
            return Outcome {
                state,
                steps,
                leak,
                stuck_at: worst.filter(|_| !is_balanced),
                is_still: sum.exchanged <= 4.0 * sum.rounding,
                factors,
            };
        }
        clock.time(Stage::Solve, count, || {
            let mut step: Vec<f64> = sum.residual.iter().map(|residual| -residual).collect();
            drop(factors.take());
            factors = factor(network, &state, sum.jacobian, pace.inertia);
            let Some(factors) = &factors else {
                return pace.inertia = (10.0 * pace.inertia).max(1e-6);
            };
            factors.solve(&mut step);
            pace.restrain(&mut step, |node, step| {
                network.is_linear(&state, node, step)
            });
            let mut next = network.advance(&state, &step);
            if steps >= env("R", 6.0) as usize {
                next = network.relax(next, 0.1 * TOLERANCE * sum.exchanged / count as f64 + env("SL", 0.1) * leak / count as f64);
            }
            agreed = network.agree(&state, &next);
            state = next;
        });
        steps += 1;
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
struct Pace {
    least_leak: f64,
    steps_without_gain: usize,
    balanced_steps: usize,
    is_wary: bool,
    inertia: f64,
    /// For each node, the share of its step that it takes, with the sign of its last step.
    trust: Vec<f32>,
}

impl Pace {
    fn new(count: usize) -> Self {
        Self {
            least_leak: f64::INFINITY,
            steps_without_gain: 0,
            balanced_steps: 0,
            is_wary: false,
            inertia: 0.0,
            trust: vec![1.0; count],
        }
    }

    fn observe(&mut self, leak: f64, is_balanced: bool) {
        self.balanced_steps += usize::from(is_balanced);
        self.inertia *= 0.5;
        self.steps_without_gain += 1;
        if leak < 0.7 * self.least_leak {
            (self.least_leak, self.steps_without_gain) = (leak, 0);
        }
        self.is_wary |= self.steps_without_gain >= env("W", 4.0) as usize;
        if self.steps_without_gain >= env("I", 25.0) as usize {
            (self.inertia, self.least_leak, self.steps_without_gain) = (0.1, f64::INFINITY, 0);
        }
    }

    fn restrain(&mut self, steps: &mut [f64], is_linear: impl Fn(usize, f64) -> bool) {
        for (node, (step, trust)) in steps.iter_mut().zip(&mut self.trust).enumerate() {
            let (turns_back, is_linear) = (*step * f64::from(*trust) < 0.0, is_linear(node, *step));
            let share = if self.is_wary && turns_back && !is_linear {
                (0.5 * trust.abs()).max(0.01)
            } else {
                (1.4 * trust.abs()).min(1.0)
            };
            *trust = share.copysign(*step as f32);
            if !is_linear {
                *step *= f64::from(share);
            }
        }
    }
}

fn env(name: &str, default: f64) -> f64 { std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default) }

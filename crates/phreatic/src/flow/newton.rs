//! Newton's method on a network of links.

use phreatic_assembly::{Link, LinkFlow, Matrix, Space};
use phreatic_solve::Dissection;
use rayon::prelude::*;

use crate::Stage;
use crate::clock::Clock;

/// The residuals' sizes must add up to less than this share of the flow.
const TOLERANCE: f64 = 1e-9;
const MOST_STEPS: usize = 300;

/// A nonlinear problem with one unknown and one balance of flows at each node.
pub(super) trait Network: Sync {
    type State: Clone;

    fn wiring(&self) -> &Wiring;

    /// Each node's net outflow, and its derivatives by the nodes' unknowns.
    fn linearize(&self, state: &Self::State) -> Linearized;

    /// The state after Newton's step, or after the part of it that can be trusted.
    fn advance(&self, state: &Self::State, step: &[f64]) -> Self::State;

    /// How fast a node's outflow would grow with its unknown if all its links were open.
    fn inertia(&self, state: &Self::State, node: usize) -> f64;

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
}

pub(super) fn solve<N: Network>(
    network: &N,
    mut state: N::State,
    clock: &Clock,
) -> Outcome<N::State> {
    let wiring = network.wiring();
    let count = wiring.diagonal.len();
    let (mut best, mut since_best, mut damping, mut agreed) = (f64::INFINITY, 0, 0.0_f64, false);
    let mut previous = f64::INFINITY;
    for steps in 0.. {
        let mut sum = clock.time(Stage::Assemble, count, || network.linearize(&state));
        let leak: f64 = sum.residual.iter().map(|residual| residual.abs()).sum();
        if std::env::var("TRACE").is_ok() {
            eprintln!(
                "  n={count} step {steps} leak {:.2e} rounding {:.1e} damping {damping:.1e} agreed {agreed}",
                leak / sum.exchanged,
                sum.rounding / sum.exchanged
            );
        }
        let is_balanced = leak <= TOLERANCE * sum.exchanged + sum.rounding;
        if (is_balanced && agreed) || steps == MOST_STEPS || !leak.is_finite() {
            let worst =
                (0..count).max_by(|&a, &b| sum.residual[a].abs().total_cmp(&sum.residual[b].abs()));
            return Outcome {
                state,
                steps,
                leak,
                stuck_at: worst.filter(|_| !is_balanced),
                is_still: sum.exchanged <= 4.0 * sum.rounding,
            };
        }
        (best, since_best) = if leak < 0.9 * best {
            (leak, 0)
        } else {
            (best, since_best + 1)
        };
        if since_best >= 8 {
            (damping, best, since_best) = ((4.0 * damping).max(1e-2), leak, 0);
        } else {
            damping *= (leak / previous).min(1.0).max(0.1) * 0.7;
        }
        previous = leak;
        for node in 0..count {
            sum.jacobian[wiring.diagonal(node)] +=
                (damping + 1e-14) * network.inertia(&state, node);
        }
        clock.time(Stage::Solve, count, || {
            match wiring.dissection.factor(&sum.jacobian) {
                Ok(factors) => {
                    let mut step: Vec<f64> =
                        sum.residual.iter().map(|residual| -residual).collect();
                    factors.solve(&mut step);
                    let next = network.advance(&state, &step);
                    agreed = network.agree(&state, &next);
                    state = next;
                }
                Err(_) => damping = (10.0 * damping).max(1e-6),
            }
        });
    }
    unreachable!()
}

use std::collections::VecDeque;

use phreatic_assembly::Place;
use phreatic_mesh::{Mesh, Side};

use crate::{Flux, Triangle};

/// ψ, with flux (∂ψ/∂y, −∂ψ/∂x). Its least value is zero.
#[derive(Debug)]
pub struct StreamFunction {
    /// ψ at each triangle's first corner.
    starts: Vec<f64>,
    has_cut: bool,
}

impl StreamFunction {
    /// Adds up the flows through sides. `crosses` says which slits pass on all that reaches them.
    /// Water that appears or vanishes inside the outline leaves a cut, across which ψ jumps.
    pub fn new(mesh: &Mesh, flux: &Flux, crosses: impl Fn(Side) -> bool) -> Self {
        let rise = |side: Side| {
            Side::of(side.triangle())[..side.corner()]
                .iter()
                .map(|&before| flux.outflow(before))
                .sum::<f64>()
        };
        let mut starts = vec![f64::NAN; mesh.triangle_count()];
        let (mut queue, mut most_jump) = (VecDeque::new(), 0.0_f64);
        let (mut least, mut most) = (0.0_f64, 0.0_f64);
        for seed in 0..starts.len() {
            if starts[seed].is_nan() {
                starts[seed] = most;
                queue.push_back(seed);
            }
            while let Some(triangle) = queue.pop_front() {
                for side in Side::of(triangle) {
                    let value = starts[triangle] + rise(side);
                    (least, most) = (least.min(value), most.max(value));
                    let Some(twin) = mesh
                        .neighbour(side)
                        .or_else(|| mesh.twin(side).filter(|_| crosses(side)))
                    else {
                        continue;
                    };
                    let (beyond, start) = (twin.triangle(), value - rise(twin.next()));
                    if starts[beyond].is_nan() && !start.is_nan() {
                        starts[beyond] = start;
                        queue.push_back(beyond);
                    }
                    most_jump = most_jump.max((starts[beyond] - start).abs());
                }
            }
        }
        starts.iter_mut().for_each(|start| *start -= least);
        Self {
            starts,
            has_cut: most_jump > 1e-4 * (most - least),
        }
    }

    /// Whether ψ jumps somewhere, so that its contours are not whole flow lines.
    pub fn has_cut(&self) -> bool {
        self.has_cut
    }

    /// ψ at a place.
    pub fn at(&self, flux: &Flux, triangle: usize, place: Place) -> f64 {
        self.starts[triangle] + flux.local(triangle).flow_between(Triangle::NODES[0], place)
    }
}

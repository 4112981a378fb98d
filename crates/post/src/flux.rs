//! A flux field that conserves mass exactly.
//!
//! Within a triangle it is a polynomial of the elements' order, and its normal part is continuous
//! (the Brezzi-Douglas-Marini space). Where there are no sources it is the curl of a stream
//! function one order higher than the head.

use glam::DVec3;
use phreatic_assembly::{Mapped, Place, Space};
use phreatic_mesh::{Point, Side};

use crate::Triangle;

/// The conservative flux, with how far it is from the head's own gradient.
#[derive(Debug)]
pub struct Flux {
    pub(crate) order: usize,
    /// For each side, the outflow weighted by the shape functions of its start and its end.
    pub(crate) at_vertices: Vec<[f64; 2]>,
    /// For each side of a quadratic element, the same for its middle, and the flow along it there.
    pub(crate) at_middles: Vec<[f64; 2]>,
    pub(crate) gaps: Vec<f64>,
    pub(crate) energies: Vec<f64>,
}

/// The flux in one triangle. At each of six nodes it holds, for each side, the outflow that the
/// side would have if the flux were everywhere as at the node. The three sum to zero.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LocalFlux(pub(crate) [DVec3; 6]);

impl LocalFlux {
    /// From each side's moments at start, end and middle, and the flow along it at its middle.
    #[inline]
    pub(crate) fn new(ends: [[f64; 2]; 3], middles: Option<[[f64; 2]; 3]>) -> Self {
        let mut nodes = [DVec3::ZERO; 6];
        for (k, [start, end]) in ends.into_iter().enumerate() {
            let (next, last) = ((k + 1) % 3, (k + 2) % 3);
            // These are the inverses of a side's mass matrices.
            let (at_start, at_end) = match middles.map(|middles| middles[k]) {
                None => (4.0 * start - 2.0 * end, 4.0 * end - 2.0 * start),
                Some([middle, along]) => {
                    let across = 2.25 * middle - 1.5 * (start + end);
                    (nodes[3 + k][k], nodes[3 + k][next], nodes[3 + k][last]) =
                        (across, along - 0.5 * across, -along - 0.5 * across);
                    (
                        9.0 * start + 3.0 * end - 1.5 * middle,
                        3.0 * start + 9.0 * end - 1.5 * middle,
                    )
                }
            };
            nodes[k][k] = at_start;
            nodes[k][next] -= at_start;
            nodes[next][k] = at_end;
            nodes[next][last] -= at_end;
        }
        if middles.is_none() {
            for k in 0..3 {
                nodes[3 + k] = nodes[k].midpoint(nodes[(k + 1) % 3]);
            }
        }
        Self(nodes)
    }

    #[inline]
    pub(crate) fn outflows(&self, place: Place) -> DVec3 {
        Triangle::shapes(place)
            .into_iter()
            .zip(self.0)
            .map(|(shape, node)| shape * node)
            .sum()
    }

    /// The flow from left to right across the straight way between two places.
    pub(crate) fn flow_between(&self, from: Place, to: Place) -> f64 {
        let (from, to) = (DVec3::from(from), DVec3::from(to));
        let simpson = (self.outflows(from.into())
            + 4.0 * self.outflows(from.midpoint(to).into())
            + self.outflows(to.into()))
            / 6.0;
        (to.y - from.y) * simpson.x - (to.z - from.z) * simpson.z
    }
}

/// The flux vector, times the model's width, that has these outflows.
#[inline]
pub(crate) fn vector(outflows: DVec3, at: &Mapped) -> Point {
    (at.tangents[2] * outflows.x - at.tangents[0] * outflows.z) / (2.0 * at.area)
}

impl Flux {
    #[inline]
    pub(crate) fn local(&self, triangle: usize) -> LocalFlux {
        let of_sides = |values: &[[f64; 2]]| Side::of(triangle).map(|side| values[side.index()]);
        LocalFlux::new(
            of_sides(&self.at_vertices),
            (self.order == 2).then(|| of_sides(&self.at_middles)),
        )
    }

    /// The outflow through a side, as its start and its end share it.
    #[inline]
    pub fn outflow_shares(&self, side: Side) -> [f64; 2] {
        let half_middle = self
            .at_middles
            .get(side.index())
            .map_or(0.0, |middle| 0.5 * middle[0]);
        self.at_vertices[side.index()].map(|moment| moment + half_middle)
    }

    /// The flow out of a side's triangle through it.
    #[inline]
    pub fn outflow(&self, side: Side) -> f64 {
        let [start, end] = self.outflow_shares(side);
        start + end
    }

    /// The outflow through the first part of a side, up to a fraction of the way along it.
    pub fn outflow_until(&self, side: Side, along: f64) -> f64 {
        self.local(side.triangle()).flow_between(
            Triangle::NODES[side.corner()],
            Triangle::on_side(side.corner(), along),
        )
    }

    /// How far along a side this share of its flow has crossed it.
    pub fn fraction_passing(&self, side: Side, share: f64) -> f64 {
        let falls_short = |along: f64| self.outflow_until(side, along) / self.outflow(side) < share;
        (2..22).fold(0.5, |along, power| {
            along + 0.5_f64.powi(power) * if falls_short(along) { 1.0 } else { -1.0 }
        })
    }

    /// The flow per unit area at a place.
    pub fn at(&self, space: &Space, triangle: usize, place: Place) -> Point {
        let at = space.element::<6>(triangle).at(place);
        if at.width > 0.0 {
            vector(self.local(triangle).outflows(place), &at) / at.width
        } else {
            Point::ZERO
        }
    }

    /// For each triangle, the energy of the difference between this flux and the head's own.
    ///
    /// Their sum is the sum of the two fields' squared errors (Prager and Synge).
    pub fn gaps(&self) -> &[f64] {
        &self.gaps
    }

    /// For each triangle, the energy that the flow loses in it: ∫ w grad h · K grad h.
    pub fn energies(&self) -> &[f64] {
        &self.energies
    }
}

//! SEEP2D's scheme, in which each element conducts with its mean kr.
//!
//! It is nearer the truth on a coarse mesh with a thick front, but it can oscillate and often has
//! no answer. So it only finishes from the edge scheme's answer, and only for SEEP2D's own files.

use phreatic_assembly::{Element, LinkFlow, triangle_rule};

use super::network::Section;
use super::phase::Phase;
use crate::flow::newton::Linearized;

impl Section<'_> {
    /// A triangle's mean kr, and its derivatives by the three unknowns.
    pub(super) fn mean_kr(&self, phases: &[Phase], triangle: usize) -> (f64, [f64; 3]) {
        let Some(curve) = self.problem.curve(self.space.mesh().zone(triangle)) else {
            return (1.0, [0.0; 3]);
        };
        let pressures = self
            .space
            .nodes::<3>(triangle)
            .map(|node| phases[node].pressure());
        triangle_rule(6)
            .iter()
            .fold((0.0, [0.0; 3]), |(kr, slopes), &(place, weight)| {
                let state = curve.at(Element::<3>::value(
                    &pressures.map(|pressure| pressure.0),
                    place,
                ));
                (
                    kr + weight * state.kr,
                    std::array::from_fn(|k| {
                        slopes[k] + weight * state.slope * place[k] * pressures[k].1
                    }),
                )
            })
    }

    pub(super) fn head_drop(&self, phases: &[Phase], ends: [usize; 2]) -> f64 {
        (phases[ends[0]].pressure().0 - phases[ends[1]].pressure().0) + self.fall(ends)
    }

    pub(super) fn conduct_by_elements(&self, phases: &[Phase]) -> Linearized {
        let size =
            |link: &phreatic_assembly::Link| phases[link.nodes[0] as usize].pressure().0.abs();
        let mut sum = self
            .wiring
            .conduct(|link| (LinkFlow::default(), size(link)));
        for triangle in 0..self.space.mesh().triangle_count() {
            let (nodes, (kr, kr_slopes)) = (
                self.space.nodes::<3>(triangle),
                self.mean_kr(phases, triangle),
            );
            let conductivity = &self.problem.media[self.space.mesh().zone(triangle)].conductivity;
            for (corner, &node) in nodes.iter().enumerate() {
                let row = self
                    .space
                    .element::<3>(triangle)
                    .conduction_row(conductivity, corner);
                let saturated: f64 = (0..3)
                    .map(|other| -row[other] * self.head_drop(phases, [node, nodes[other]]))
                    .sum();
                sum.residual[node] += kr * saturated;
                for other in 0..3 {
                    sum.jacobian[self.wiring.slot(node, nodes[other])] +=
                        kr * row[other] * phases[nodes[other]].pressure().1
                            + kr_slopes[other] * saturated;
                }
            }
        }
        sum
    }
}

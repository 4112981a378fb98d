//! Soil that may drain: each link follows [`sharp`] or [`richards`], as its soil has a curve or not.

use super::{Law, richards, sharp};
use crate::curve::SoilCurve;
use crate::graph::Graph;
use crate::link::{Link, LinkFlow};
use crate::node::Node;
use crate::phase::Phase;

/// Flow under gravity, through soils with and without curves.
pub struct Unconfined<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) elevations: &'a [f64],
    /// For each soil.
    pub(crate) curves: &'a [Option<&'a SoilCurve>],
    pub(crate) nodes: Vec<Node>,
}

impl<'a> Unconfined<'a> {
    /// The law on a graph with an elevation for each node, and a curve or none for each soil.
    /// No given outflow draws a soil beyond `most_suction`.
    pub fn new(
        graph: &'a Graph,
        elevations: &'a [f64],
        curves: &'a [Option<&'a SoilCurve>],
        most_suction: f64,
    ) -> Self {
        let nodes = Node::all(
            graph,
            elevations,
            |soil| curves[soil as usize].is_some(),
            most_suction,
        );
        Self {
            graph,
            elevations,
            curves,
            nodes,
        }
    }

    /// How far the first node is above the second.
    #[inline]
    pub(crate) fn fall(&self, [a, b]: [usize; 2]) -> f64 {
        self.elevations[a] - self.elevations[b]
    }

    /// The curves of the soils at a node, each with the conductance of its links there.
    pub fn curves_at(&self, node: usize) -> impl Iterator<Item = (&SoilCurve, f64)> {
        let soils = self.nodes[node].curved.iter();
        soils.filter_map(|&(soil, conductance)| Some((self.curves[soil as usize]?, conductance)))
    }
}

#[inline]
fn downhill_flow(curve: Option<&SoilCurve>, phases: [Phase; 2], fall: f64) -> LinkFlow {
    let Some(curve) = curve else {
        return sharp::flow(phases, fall);
    };
    let [(upper, upper_slope), (lower, lower_slope)] = phases.map(Phase::pressure);
    let LinkFlow { flow, slopes } = richards::flow(curve, [upper, lower], fall);
    LinkFlow::new(flow, [slopes[0] * upper_slope, slopes[1] * lower_slope])
}

/// A link with a negative conductance corrects its neighbours in saturated soil. It must fade as
/// either end dries, or it would draw water from where there is none.
fn fading_flow(curve: Option<&SoilCurve>, phases: [Phase; 2], fall: f64) -> LinkFlow {
    let conducting = |phase: Phase| {
        curve.map_or(phase.wetness(), |curve| {
            let (pressure, slope) = phase.pressure();
            let moisture = curve.at(pressure);
            (moisture.kr, moisture.slope * slope)
        })
    };
    let ([(from, from_slope), (to, to_slope)], push) =
        (phases.map(conducting), pressure_drop(curve, phases));
    let (drop, share) = (push.flow + fall, from * to);
    LinkFlow::new(
        share * drop,
        [
            share * push.slopes[0] + from_slope * to * drop,
            share * push.slopes[1] + to_slope * from * drop,
        ],
    )
}

/// A sharp soil feels no suction.
fn pressure_drop(curve: Option<&SoilCurve>, phases: [Phase; 2]) -> LinkFlow {
    LinkFlow::between(
        phases.map(curve.map_or(Phase::positive_pressure as fn(_) -> _, |_| Phase::pressure)),
    )
}

impl Law for Unconfined<'_> {
    type State = Phase;

    #[inline]
    fn flow(&self, link: &Link, phases: &[Phase]) -> LinkFlow {
        let (curve, [a, b], fall) = (
            self.curves[link.soil as usize],
            link.ends().map(|node| phases[node]),
            self.fall(link.ends()),
        );
        if link.conductance < 0.0 {
            fading_flow(curve, [a, b], fall)
        } else if fall < 0.0 {
            downhill_flow(curve, [b, a], -fall).reversed()
        } else {
            downhill_flow(curve, [a, b], fall)
        }
    }

    fn unknown(phase: Phase) -> f64 {
        phase.unknown()
    }

    fn surplus(phase: Phase) -> Option<f64> {
        matches!(phase, Phase::Spilling(_) | Phase::Starved(..)).then(|| phase.unknown())
    }

    fn head_over(&self, node: usize, phase: Phase, head: f64) -> (f64, f64) {
        let (pressure, slope) = phase.pressure();
        (pressure + (self.elevations[node] - head), slope)
    }

    fn wetness(&self, phase: Phase) -> (f64, f64) {
        phase.wetness()
    }

    fn drive_through_bed(&self, (node, _): (usize, u32), phase: Phase, head: f64) -> (f64, f64) {
        match self.elevations[node] - head {
            // A sharp soil gives a low bed only the water that it has.
            fall @ 0.0.. if self.nodes[node].curved.is_empty() => {
                let flow = sharp::flow([phase, Phase::Saturated(0.0)], fall);
                (flow.flow, flow.slopes[0])
            }
            _ => self.head_over(node, phase, head),
        }
    }

    fn drive_through_wall(&self, (_, soil): (usize, u32), phases: [Phase; 2]) -> LinkFlow {
        pressure_drop(self.curves[soil as usize], phases)
    }
}

//! The flow along one link, per unit of its conductance.

use phreatic_assembly::{LinkFlow, SoilCurve};

use super::phase::Phase;

/// From the first node to the second, which is `fall` lower.
#[inline]
pub(super) fn link_flow(
    curve: Option<&SoilCurve>,
    phases: [Phase; 2],
    fall: f64,
    conductance: f64,
) -> LinkFlow {
    match curve {
        _ if conductance < 0.0 => uphill_flow(curve, phases, fall),
        Some(curve) => {
            let [(from, from_slope), (to, to_slope)] = phases.map(Phase::pressure);
            let flow = curve.flow(&curve.at(from), &curve.at(to), fall);
            LinkFlow::new(
                flow.flow,
                [flow.slopes[0] * from_slope, flow.slopes[1] * to_slope],
            )
        }
        None if fall >= 0.0 => sharp_flow(phases, fall),
        None => sharp_flow([phases[1], phases[0]], -fall).reversed(),
    }
}

/// The exact steady flow down a line of sharp soil. Water falls as fast as the upper node's wetness
/// allows, until the lower node's pressure backs it up. So still water is exactly still.
#[inline]
fn sharp_flow([upper, lower]: [Phase; 2], fall: f64) -> LinkFlow {
    let ((pushing, pushing_slope), (backing, backing_slope)) =
        (upper.positive_pressure(), lower.positive_pressure());
    let (wetness, wetness_slope) = upper.wetness();
    let room = fall - backing;
    if room <= 0.0 {
        return LinkFlow::new(pushing + room, [pushing_slope, -backing_slope]);
    }
    LinkFlow::new(
        pushing + wetness * room,
        [
            pushing_slope + wetness_slope * room,
            -wetness * backing_slope,
        ],
    )
}

/// A link with a negative conductance corrects its neighbours in saturated soil. It must fade as
/// either end dries, or it would draw water from where there is none.
fn uphill_flow(curve: Option<&SoilCurve>, phases: [Phase; 2], fall: f64) -> LinkFlow {
    let state = |phase: Phase| match curve {
        None => (phase.positive_pressure(), phase.wetness()),
        Some(curve) => {
            let (pressure, slope) = phase.pressure();
            let moisture = curve.at(pressure);
            ((pressure, slope), (moisture.kr, moisture.slope * slope))
        }
    };
    let [
        ((from, from_slope), (from_wet, from_wet_slope)),
        ((to, to_slope), (to_wet, to_wet_slope)),
    ] = phases.map(state);
    let (drop, share) = ((from - to) + fall, from_wet * to_wet);
    LinkFlow::new(
        share * drop,
        [
            share * from_slope + from_wet_slope * to_wet * drop,
            -share * to_slope + to_wet_slope * from_wet * drop,
        ],
    )
}

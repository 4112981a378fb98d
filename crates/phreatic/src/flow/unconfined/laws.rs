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
    if conductance < 0.0 {
        negative_flow(curve, phases, fall)
    } else if fall < 0.0 {
        downhill_flow(curve, [phases[1], phases[0]], -fall).reversed()
    } else {
        downhill_flow(curve, phases, fall)
    }
}

#[inline]
fn downhill_flow(curve: Option<&SoilCurve>, phases: [Phase; 2], fall: f64) -> LinkFlow {
    let Some(curve) = curve else {
        return sharp_flow(phases, fall);
    };
    let [(upper, upper_slope), (lower, lower_slope)] = phases.map(Phase::pressure);
    let flow = curve.flow([upper, lower], fall);
    LinkFlow::new(
        flow.flow,
        [flow.slopes[0] * upper_slope, flow.slopes[1] * lower_slope],
    )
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
fn negative_flow(curve: Option<&SoilCurve>, phases: [Phase; 2], fall: f64) -> LinkFlow {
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

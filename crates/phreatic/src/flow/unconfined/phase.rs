//! A node's state, and how Newton's step carries it from one phase to the next.

use phreatic_assembly::SoilCurve;

use super::nodes::Node;

/// The wetter end of the suction phase, on the last piece of any curve.
const SLIGHT_SUCTION: f64 = -1e-200;
/// One step dries a soil's conductivity to no less than this share.
const MOST_DRYING: f64 = 0.02;

/// One step multiplies a pressure or suction by no more than about this.
const MOST_GROWTH: f64 = 3.0;

/// The phases in order of wetness, each with its own unknown.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Phase {
    /// As dry as it may get, which is this pressure head, and short of its given outflow: a negative surplus.
    Starved(f64, f32),
    /// A negative pressure head, in a soil with a curve.
    Suction(f64),
    /// At atmospheric pressure in a sharp soil, with this share of the flow that gravity could drive.
    Draining(f64),
    /// A pressure head that is not negative.
    Saturated(f64),
    /// At atmospheric pressure on a seepage face, with this outflow.
    Spilling(f64),
}

impl Phase {
    /// The pressure head, and its derivative by the unknown.
    #[inline]
    pub(super) fn pressure(self) -> (f64, f64) {
        match self {
            Self::Suction(pressure) | Self::Saturated(pressure) => (pressure, 1.0),
            Self::Draining(_) | Self::Spilling(_) => (0.0, 0.0),
            Self::Starved(_, driest) => (driest.into(), 0.0),
        }
    }

    /// The pressure head as a sharp soil feels it: it holds no suction.
    #[inline]
    pub(super) fn positive_pressure(self) -> (f64, f64) {
        if let Self::Saturated(pressure) = self {
            (pressure, 1.0)
        } else {
            (0.0, 0.0)
        }
    }

    /// The wetness of a sharp soil, and its derivative.
    #[inline]
    pub(super) fn wetness(self) -> (f64, f64) {
        match self {
            Self::Suction(_) | Self::Starved(..) => (0.0, 0.0),
            Self::Draining(wetness) => (wetness, 1.0),
            Self::Saturated(_) | Self::Spilling(_) => (1.0, 0.0),
        }
    }

    /// The outflow beyond what the boundaries give, where that is the unknown.
    pub(super) fn surplus(self) -> Option<f64> {
        match self {
            Self::Spilling(surplus) | Self::Starved(surplus, _) => Some(surplus),
            _ => None,
        }
    }

    /// The state at a pressure head. Below zero a sharp soil has this wetness.
    pub(super) fn at(node: &Node, has_curve: bool, pressure: f64, wetness: f64) -> Self {
        match pressure {
            0.0.. => Self::wet(node, pressure),
            _ if has_curve => Self::Suction(pressure),
            _ if node.drains => Self::Draining(wetness),
            _ => Self::wet(node, 0.0),
        }
    }

    fn wet(node: &Node, pressure: f64) -> Self {
        if node.seeps {
            Self::Spilling(0.0)
        } else {
            Self::Saturated(pressure)
        }
    }

    /// The driest state in which a given outflow is still met.
    fn just_fed(node: &Node, driest: f32) -> Self {
        match driest {
            ..0.0 => Self::Suction(driest.into()),
            _ if node.drains => Self::Draining(0.0),
            _ => Self::wet(node, 0.0),
        }
    }

    /// A state between this and a wetter one: where their phases meet, if they differ.
    pub(super) fn halfway_to(self, wetter: Self, node: &Node) -> Self {
        match (self, wetter) {
            (Self::Suction(a), Self::Suction(b)) => Self::Suction(if a < 8.0 * b {
                (-(a * b).sqrt()).min(1e-3 * a)
            } else {
                a.midpoint(b)
            }),
            (Self::Draining(a), Self::Draining(b)) => Self::Draining(a.midpoint(b)),
            (Self::Saturated(a), Self::Saturated(b)) => Self::Saturated(a.midpoint(b)),
            (Self::Spilling(a), Self::Spilling(b)) => Self::Spilling(a.midpoint(b)),
            (Self::Starved(a, driest), Self::Starved(b, _)) => Self::Starved(a.midpoint(b), driest),
            (Self::Starved(..0.0, driest), _) => Self::Starved(0.0, driest),
            (Self::Starved(_, driest), _) => Self::just_fed(node, driest),
            (_, Self::Saturated(amount) | Self::Spilling(amount)) if amount > 0.0 => {
                Self::wet(node, 0.0)
            }
            (Self::Draining(a), _) => Self::Draining(a.midpoint(1.0)),
            (Self::Suction(_), Self::Draining(wetness)) if wetness > 0.0 => Self::Draining(0.0),
            (Self::Suction(_), Self::Saturated(_) | Self::Spilling(_)) if node.drains => {
                Self::Draining(0.0)
            }
            (Self::Suction(a), _) => Self::Suction(0.25 * a),
            _ => self,
        }
    }

    /// The state after its unknown changes by `step`. It stops soon after a change of phase,
    /// since the step knew nothing of what lies beyond.
    pub(super) fn advanced(self, node: &Node, curve: Option<&SoilCurve>, step: f64) -> Self {
        let unsaturated = |shortfall: f64| match curve {
            _ if node.drains => Self::Draining((1.0 + shortfall / node.length).max(0.0)),
            Some(curve) => {
                Self::Suction(dried(curve, node, SLIGHT_SUCTION, shortfall).min(SLIGHT_SUCTION))
            }
            None => Self::wet(node, 0.0),
        };
        if let Some(driest) = node.driest {
            match self {
                Self::Starved(surplus, _) if surplus + step > 0.0 => {
                    return Self::just_fed(node, driest);
                }
                Self::Starved(surplus, _) => return Self::Starved(surplus + step, driest),
                Self::Saturated(amount) | Self::Draining(amount) | Self::Spilling(amount)
                    if driest == 0.0 && amount + step < 0.0 =>
                {
                    return Self::Starved(0.0, driest);
                }
                Self::Suction(pressure) if pressure <= driest.into() && step < 0.0 => {
                    return Self::Starved(0.0, driest);
                }
                _ => {}
            }
        }
        match (self, curve) {
            (Self::Saturated(pressure), _) if pressure + step < 0.0 => unsaturated(pressure + step),
            (Self::Saturated(pressure), _) => {
                Self::Saturated(pressure + step.min(MOST_GROWTH * (pressure + node.length)))
            }
            (Self::Spilling(outflow), _) if outflow + step < 0.0 => {
                unsaturated((outflow + step) / node.conductance)
            }
            (Self::Spilling(outflow), _) => Self::Spilling(outflow + step),
            (Self::Draining(wetness), _) if wetness + step > 1.0 => Self::wet(node, 0.0),
            (Self::Draining(wetness), Some(_)) if wetness + step < 0.0 => {
                Self::Suction(SLIGHT_SUCTION)
            }
            (Self::Draining(wetness), _) => Self::Draining((wetness + step).max(0.0)),
            (Self::Suction(pressure), Some(curve)) => {
                let state = curve.at(pressure);
                match dried(
                    curve,
                    node,
                    pressure,
                    step * (state.kr + node.length * state.slope),
                ) {
                    pressure @ ..0.0 => Self::Suction(pressure),
                    _ if node.drains => Self::Draining(0.0),
                    _ => Self::wet(node, 0.0),
                }
            }
            (Self::Suction(_), None) | (Self::Starved(..), _) => self,
        }
    }
}

/// The pressure head after a change in the sum that the outflow is nearly linear in.
fn dried(curve: &SoilCurve, node: &Node, pressure: f64, change: f64) -> f64 {
    let state = curve.at(pressure);
    let sum = state.potential + node.length * state.kr;
    // Beyond the curve's driest point the soil is linear, and the sum may go as far as it likes.
    let least = if state.potential > 0.0 {
        MOST_DRYING * sum
    } else {
        f64::NEG_INFINITY
    };
    curve
        .pressure_with((sum + change).max(least), node.length)
        .max(pressure - MOST_GROWTH * (node.length - pressure).max(1.0))
        .max(node.driest.map_or(f64::NEG_INFINITY, f64::from))
}

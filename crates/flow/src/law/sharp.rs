//! A sharp free surface, in Alt's form. With pressure head p, wetness χ and e pointing up:
//!
//! q = −K (grad p + χ e), with p ≥ 0, 0 ≤ χ ≤ 1, and χ = 1 wherever p > 0.

use crate::link::LinkFlow;
use crate::phase::Phase;

/// The exact steady flow to a node that is `fall` lower. Water falls as fast as the upper node's
/// wetness allows, until the lower node's pressure backs it up. So still water is exactly still.
#[inline]
pub(super) fn flow([upper, lower]: [Phase; 2], fall: f64) -> LinkFlow {
    let ((pushing, pushing_slope), (backing, backing_slope)) =
        (upper.positive_pressure(), lower.positive_pressure());
    let ((wetness, wetness_slope), room) = (upper.wetness(), fall - backing);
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

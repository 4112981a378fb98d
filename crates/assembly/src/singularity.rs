//! How the head behaves at a corner: as r^λ, with an infinite gradient if λ < 1.

use std::f64::consts::{FRAC_PI_2, PI};

use phreatic_mesh::{Mesh, Metric, Point, Side};

use crate::{Media, Tensor};

const SCAN_STEP: f64 = 1.025;

/// A wedge of one soil at a vertex: its angle once the soil is stretched to isotropy, and its conductivity.
type Wedge = (f64, f64);

/// The least exponent λ at a vertex, up to 1 inside the soil and 2 on its edge. `is_fixed` says which sides have a known head.
pub fn singular_exponent(
    mesh: &Mesh,
    vertex: usize,
    media: &Media,
    is_fixed: impl Fn(Side) -> bool,
) -> f64 {
    let fan: Vec<Side> = mesh.fan(vertex).collect();
    let wedge = |&side: &Side| {
        let medium = media.of(mesh, side.triangle());
        let (metric, [at, to]) = (Metric::rounding(medium.conductivity), mesh.ends(side));
        let [first, last] = [to - at, mesh.apex(side) - at].map(|ray| metric.apply(ray));
        // An arc leaves along its tangent, not its chord.
        let turn = |side: Side, ray: Point| {
            let tangent = mesh
                .curve(side)
                .arc
                .map_or(ray, |arc| metric.apply((arc.center - at).perp()));
            tangent * tangent.dot(ray).signum()
        };
        let (first_turned, last_turned) = (turn(side, first), turn(side.previous(), last));
        (
            first_turned.angle_to(first) + first.angle_to(last) + last.angle_to(last_turned),
            medium.mean_conductivity(),
        )
    };
    let wedges: Vec<Wedge> = fan.iter().map(wedge).collect();
    let (first, last) = (fan[0], fan[fan.len() - 1].previous());
    if mesh.neighbour(first).is_some() {
        // Most inner vertices are on a straight contact, which spares the scan.
        let seams: Vec<usize> = (0..fan.len())
            .filter(|&index| mesh.is_seam(fan[index]))
            .collect();
        if let [from, to] = seams[..]
            && (wedges[from..to].iter().map(|wedge| wedge.0).sum::<f64>() - PI).abs() < 1e-4
        {
            return 1.0;
        }
        let closes = |exponent| trace_around(&wedges, exponent) >= 2.0;
        let scan = (0..=600).map(|step| SCAN_STEP.powi(step - 600));
        let beyond = scan
            .skip_while(|&exponent| closes(exponent))
            .find(|&exponent| closes(exponent));
        return beyond.map_or(1.0, |high| least_that(closes, high / SCAN_STEP, high));
    }
    let start = if is_fixed(first) { 0.0 } else { FRAC_PI_2 };
    let goal = start
        + if is_fixed(first) == is_fixed(last) {
            PI
        } else {
            FRAC_PI_2
        };
    if wedges.iter().all(|wedge| wedge.1 == wedges[0].1) {
        return ((goal - start) / wedges.iter().map(|wedge| wedge.0).sum::<f64>()).min(2.0);
    }
    least_that(
        |exponent| phase_after(&wedges, start, exponent) >= goal,
        0.0,
        2.0,
    )
}

/// The least value between two that passes a test, by bisection.
fn least_that(passes: impl Fn(f64) -> bool, mut low: f64, mut high: f64) -> f64 {
    while high - low > 1e-6 * high + 1e-12 {
        let middle = low.midpoint(high);
        if passes(middle) {
            high = middle
        } else {
            low = middle
        }
    }
    high
}

/// The head varies as the sine of a phase, which turns evenly within a wedge and jumps at a contact.
fn phase_after(wedges: &[Wedge], start: f64, exponent: f64) -> f64 {
    let (mut phase, mut conductivity) = (start, wedges[0].1);
    for &(angle, next) in wedges {
        let half_turns = (phase / PI).round() * PI;
        phase = half_turns
            + ((phase - half_turns).tan() * next / conductivity).atan()
            + exponent * angle;
        conductivity = next;
    }
    phase
}

/// The trace of the map that carries head and flow once round a vertex. At 2 they come back to themselves.
fn trace_around(wedges: &[Wedge], exponent: f64) -> f64 {
    let across = |&(angle, conductivity): &Wedge| {
        let ((sin, cos), ratio) = ((exponent * angle).sin_cos(), conductivity / wedges[0].1);
        Tensor::from_cols_array(&[cos, -sin * ratio, sin / ratio, cos])
    };
    let map: Tensor = wedges.iter().map(across).product();
    map.x_axis.x + map.y_axis.y
}

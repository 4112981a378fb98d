use phreatic_assembly::SoilCurve;
use phreatic_model::Curve;

/// A model's curve in the form that the solver uses. `height` is the model's.
pub(super) fn soil_curve(curve: &Curve, height: f64) -> SoilCurve {
    match *curve {
        Curve::VanGenuchten { alpha, n, l } => {
            SoilCurve::sampling(|suction| mualem(alpha * suction, n, l), height)
        }
        Curve::Exponential { alpha } => {
            SoilCurve::sampling(|suction| (-alpha * suction).exp(), height)
        }
        Curve::Gardner { a, n } => {
            SoilCurve::sampling(|suction| (1.0 + a * suction.powf(n)).recip(), height)
        }
        Curve::LinearFront { kr, pressure_head } => {
            SoilCurve::through(&[[pressure_head, kr], [0.0, 1.0]])
        }
        Curve::Table { ref points } => SoilCurve::through(points),
        ref other => super::unknown_variant(other),
    }
}

/// Van Genuchten's soil with Mualem's conductivity, in a form that keeps its digits when very dry.
fn mualem(scaled_suction: f64, n: f64, l: f64) -> f64 {
    let (m, power) = (1.0 - 1.0 / n, scaled_suction.powf(n));
    let kr = (-m * l * power.ln_1p()).exp() * (-m * power.recip().ln_1p()).exp_m1().powi(2);
    if kr.is_nan() { 0.0 } else { kr }
}

use crate::curve::SoilCurve;

/// How a soil drains.
#[derive(Debug, Clone, Copy)]
pub enum Soil<'a> {
    /// At once, with a sharp free surface. Gravity alone drives this flux through it when it is wet.
    Sharp(f64),
    /// Along a curve.
    Curved(&'a SoilCurve),
}

impl<'a> Soil<'a> {
    #[inline]
    pub(crate) fn curve(self) -> Option<&'a SoilCurve> {
        if let Self::Curved(curve) = self {
            Some(curve)
        } else {
            None
        }
    }
}

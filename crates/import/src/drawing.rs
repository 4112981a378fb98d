//! Lines and arcs from a CAD drawing, layer by layer.

/// The geometry of a drawing's model space, in the drawing's own unit.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// The drawing's unit, if it states one.
    pub metres_per_unit: Option<f64>,
    /// The layers that hold geometry, in order of first use.
    pub layers: Vec<Layer>,
    /// What was left out or approximated.
    pub warnings: Vec<String>,
}

/// What is drawn on one layer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The layer's name.
    pub name: String,
    /// Polylines and circles as drawn, then loose lines, arcs and open polylines chained end to
    /// end. A chain stops where three or more ends meet.
    pub paths: Vec<Polyline>,
}

/// A chain of straight segments and circular arcs. A circle is two half arcs.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Polyline {
    /// A closed polyline does not repeat its first vertex.
    pub vertices: Vec<[f64; 2]>,
    /// One for each segment: the tangent of a quarter of the angle that it turns through. Positive
    /// is anticlockwise, 0 straight, and 1 a half circle.
    pub bulges: Vec<f64>,
    /// Whether a last segment leads back to the first vertex.
    pub closed: bool,
}

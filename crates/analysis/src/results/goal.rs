//! The numbers whose errors are stated, and what each depends on.

use phreatic_assembly::{Element, Place};
use phreatic_mesh::Point;

use crate::layout::Layout;

/// A sum of heads: nodes with their weights.
pub(crate) type Terms = Vec<(usize, f64)>;

/// Numbers whose errors all follow from that of one thing.
#[derive(Debug, Clone)]
pub(crate) struct Goal {
    pub(crate) basis: Basis,
    /// The first names the goal.
    pub(crate) numbers: Vec<Number>,
    /// The point where it is read.
    pub(crate) at: Option<Point>,
    /// An error of reading it there, which shrinks with the size of the elements.
    pub(crate) local_error: f64,
    /// An error that is stated in any case, since refining for this goal would not lessen it.
    pub(crate) least_error: f64,
    /// Whether it is refined for only while that is cheap.
    pub(crate) is_optional: bool,
}

#[derive(Debug, Clone)]
pub(crate) enum Basis {
    /// What the model gives.
    Given,
    /// The place of a node, which jumps from mesh to mesh.
    Node,
    /// The relative gap.
    Gap,
    /// What enters at these nodes.
    Inflow(Vec<usize>),
    /// What crosses this line.
    Crossing(Vec<Point>),
    Head(Terms),
    /// Two components, in the stretch that makes the soil isotropic.
    Gradient([Terms; 2]),
    /// A time, with the part of its error that each triangle on the way makes.
    Path(Vec<(u32, f64)>),
}

/// A number in the summary.
#[derive(Debug, Clone)]
pub(crate) struct Number {
    pub(crate) path: String,
    pub(crate) value: f64,
    /// Its error is this times that of its goal's basis.
    pub(crate) gain: f64,
    /// Its error may be this times the accuracy.
    pub(crate) scale: f64,
}

impl Goal {
    pub(crate) fn new(basis: Basis, at: Option<Point>) -> Self {
        Self {
            basis,
            numbers: Vec::new(),
            at,
            local_error: 0.0,
            least_error: 0.0,
            is_optional: false,
        }
    }

    /// The same with one more number.
    pub(crate) fn with(mut self, path: String, value: f64, gain: f64, scale: f64) -> Self {
        self.numbers.push(Number {
            path,
            value,
            gain: gain.abs(),
            scale,
        });
        self
    }

    /// The same with one more number, whose error is stated but not refined for.
    pub(crate) fn stating(self, path: String, value: f64, gain: f64) -> Self {
        self.with(path, value, gain, f64::INFINITY)
    }

    pub(crate) fn name(&self) -> &str {
        self.numbers.first().map_or("", |number| &number.path)
    }

    /// The error that its basis may have, over the accuracy.
    pub(crate) fn scale(&self) -> f64 {
        self.numbers
            .iter()
            .map(|number| number.scale / number.gain)
            .fold(f64::INFINITY, f64::min)
    }
}

/// The head at a place, times a factor.
pub(crate) fn head_terms(layout: &Layout, triangle: usize, place: Place, factor: f64) -> Terms {
    layout.weights(triangle, |values| {
        factor * Element::<6>::value(values, place)
    })
}

/// The mean gradient at some places of one soil. In any direction its error is at most that of this basis, times the gain that is also given.
pub(crate) fn gradient_basis(layout: &Layout, places: &[(usize, Place)]) -> (Basis, f64) {
    let metric = layout.problem.metrics[layout.mesh().zone(places[0].0)];
    let along = |axis: Point| {
        let terms = |&(triangle, place): &(usize, Place)| {
            let at = layout.space.element::<6>(triangle).at(place);
            layout.weights(triangle, |values| {
                Element::<6>::gradient(values, &at).dot(metric.undo(axis)) / places.len() as f64
            })
        };
        places.iter().flat_map(terms).collect()
    };
    let gain = Point::AXES.map(|axis| metric.apply(axis).length());
    (
        Basis::Gradient(Point::AXES.map(along)),
        gain[0].max(gain[1]),
    )
}

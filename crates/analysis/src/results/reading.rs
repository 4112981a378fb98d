//! Results while they are read from a field.

use phreatic_mesh::Point;
use phreatic_site::Problem;

use super::budget::Flows;
use crate::{Field, Summary};

/// A summary, with what the drawings and the adaptive loop need beside it.
#[derive(Debug)]
pub struct Results {
    /// The answers.
    pub summary: Summary,
    /// What passes each outlet.
    pub flows: Flows,
    pub(crate) watched: Vec<Watched>,
    /// The pressures along each uplift line.
    pub uplifts: Vec<phreatic_report::Uplift>,
    /// The gradients along each exit line.
    pub exits: Vec<phreatic_report::ExitProfile>,
    /// Each particle's path, running downstream, in the model's order.
    pub paths: Vec<Vec<[f64; 2]>>,
}

/// A value that must settle under refinement.
#[derive(Debug, Clone)]
pub(crate) struct Watched {
    /// Its path in the summary.
    pub(crate) path: String,
    /// One or two numbers.
    pub(crate) value: Point,
    /// It has settled once it moves by less than this times the accuracy.
    pub(crate) scale: f64,
    /// Where the mesh matters most to it.
    pub(crate) anchors: Vec<Point>,
    /// Whether it is a gradient, which converges one order more slowly than a head.
    pub(crate) is_gradient: bool,
    /// The error that it is taken to have, even if two meshes agree on it by chance.
    pub(crate) least_error: f64,
    /// For a travel time, the particle and the point of its path at which it all but stops.
    pub(crate) lingering: Option<(usize, usize)>,
}

/// What each kind of result is worked out from, and into.
pub(super) struct Reading<'a> {
    pub(super) problem: &'a Problem,
    pub(super) field: &'a Field,
    /// The highest head less the lowest.
    pub(super) head_range: f64,
    /// The vertices where the exact gradient is infinite.
    pub(super) singular: Vec<usize>,
    pub(super) results: Results,
}

impl Reading<'_> {
    pub(super) fn warn(&mut self, warning: String) {
        self.results.summary.warnings.push(warning);
    }

    pub(super) fn watch(&mut self, path: String, value: f64, scale: f64, anchors: Vec<Point>) {
        self.results.watched.push(Watched {
            path,
            value: Point::new(value, 0.0),
            scale,
            anchors,
            is_gradient: false,
            least_error: 0.0,
            lingering: None,
        });
    }

    /// Flows settle to the accuracy of the discharge.
    pub(super) fn flow_scale(&self) -> f64 {
        self.results.flows.discharge() * self.field.change_per_error()
    }

    /// Heads settle to ten times the accuracy of their range.
    pub(super) fn head_scale(&self) -> f64 {
        10.0 * self.head_range + 1e-6 * self.problem.bounds.size().y
    }

    /// Gradients settle to ten times the accuracy, unless they are too small to matter.
    pub(super) fn watch_gradient(&mut self, path: String, value: Point, at: Point) {
        let scale = 10.0
            * value
                .length()
                .max(0.01 * self.head_scale() / self.problem.extent());
        self.results.watched.push(Watched {
            path,
            value,
            scale,
            anchors: vec![at],
            is_gradient: true,
            least_error: 0.0,
            lingering: None,
        });
    }
}

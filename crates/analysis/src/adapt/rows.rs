//! A new start for a long and nearly level water table.
//!
//! The top of the wet nodes of an irregular mesh is ragged, and conducts as if the water stood about
//! a tenth of an element lower. Over a long way that takes very many elements to cure.
//! Level rows of flat elements have no such bias.

use phreatic_mesh::{Bounds, Mesh};
use phreatic_site::in_rows;

use super::indicators::Indicator;
use crate::field::Field;
use crate::results::{Basis, Goal};

/// A water table is nearly level if it is this many times as long as it falls.
const FLATNESS: f64 = 20.0;
/// Rows help if this share of an error arises at the water table.
const AT_SURFACE: f64 = 0.4;
/// The number of rows, times the root of the accuracy. Their spacing squared is then within it.
const ROWS: f64 = 0.75;
/// The share of what is allowed that this spacing may leave in a head, and in a flow or a time.
const HEAD_BETWEEN_ROWS: f64 = 0.05;
const BETWEEN_ROWS: f64 = 0.4;

/// A coarse mesh with rows through the heights of the water table, if that is nearly level and causes this error.
pub(super) fn along_water_table(field: &Field, error: &Indicator) -> Option<Mesh> {
    let (problem, mesh, wetness) = (&field.problem, field.mesh(), field.wetness()?);
    let is_wet = |&node: &usize| wetness.pressure_head(node) > 0.0;
    let wet_nodes = |triangle: usize| field.space.nodes::<3>(triangle).into_iter().filter(is_wet);
    let is_crossed = |triangle: usize| {
        wetness.curves.of(mesh.zone(triangle)).is_none()
            && (1..3).contains(&wet_nodes(triangle).count())
    };
    let at_surface: f64 = error
        .shares
        .iter()
        .filter(|&&(triangle, _)| wet_nodes(triangle as usize).count() < 3)
        .map(|share| share.1)
        .sum();
    let crossed = (0..mesh.triangle_count()).filter(|&triangle| is_crossed(triangle));
    let table = Bounds::of(crossed.flat_map(wet_nodes).map(|node| {
        let point = mesh.points()[node];
        point.with_y(point.y + wetness.pressure_head(node))
    }));
    let [length, fall] = (table.max - table.min).to_array();
    let helps = fall > 0.0 && length > FLATNESS * fall && at_surface > AT_SURFACE * error.total;
    let rows = (ROWS / field.accuracy().sqrt()).ceil();
    let elevations = (0..=rows as usize).map(|row| table.min.y + fall * row as f64 / rows);
    helps.then(|| in_rows(problem, mesh, elevations))?
}

/// Has a goal state the error that the rows' spacing leaves, which refining along them does not show.
pub(super) fn allow_for_spacing(goal: &mut Goal, accuracy: f64) {
    let allowed = accuracy * goal.scale();
    let left = match goal.basis {
        _ if !allowed.is_finite() => 0.0,
        Basis::Given | Basis::Node => 0.0,
        Basis::Head(_) => HEAD_BETWEEN_ROWS * allowed,
        Basis::Gradient(_) => allowed,
        _ => BETWEEN_ROWS * allowed,
    };
    goal.least_error = goal.least_error.max(left);
}

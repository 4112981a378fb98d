//! The gradient and the flux at a point, from the linear elements around it.
//!
//! One element's own are only of first order, and jump from mesh to mesh. A plane through those
//! of a patch, all in one soil and on one side of the phreatic line, is steadier.

use phreatic_assembly::{Place, Tensor};
use phreatic_mesh::Point;

use crate::field::Field;
use crate::layout::MIDDLE;

/// A plane is fitted to no fewer triangles, and only if their middles are not all but on a line.
const LEAST_PATCH: usize = 5;
const LEAST_SPREAD: f64 = 1e-3;

pub(super) struct Recovered {
    pub(super) gradient: Point,
    pub(super) flux: Point,
    /// The places that they are taken from.
    pub(super) places: Vec<(usize, Place)>,
    /// How far the gradients there stray from the fit.
    pub(super) misfit: f64,
}

/// The gradient and the flux at the middle of a triangle.
struct Sample {
    triangle: usize,
    at: Point,
    values: [Point; 2],
}

impl Sample {
    fn of(field: &Field, triangle: usize) -> Self {
        Self {
            triangle,
            at: field.mesh().centroid(triangle),
            values: field.gradient_and_flux(triangle, MIDDLE),
        }
    }
}

pub(super) fn recover(field: &Field, triangle: usize, place: Place) -> Recovered {
    let [gradient, flux] = field.gradient_and_flux(triangle, place);
    let own = |misfit: f64| Recovered {
        gradient,
        flux,
        places: vec![(triangle, place)],
        misfit,
    };
    let (mesh, Some(wetness)) = (field.mesh(), field.wetness()) else {
        return own(0.0);
    };
    let around = mesh.triangles()[triangle]
        .into_iter()
        .flat_map(|vertex| mesh.fan(vertex as usize));
    let is_alike = |&other: &usize| {
        mesh.zone(other) == mesh.zone(triangle) && field.medium(other) == field.medium(triangle)
    };
    let mut patch: Vec<usize> = around
        .map(|side| side.triangle())
        .filter(is_alike)
        .collect();
    patch.sort_unstable();
    patch.dedup();
    let mut samples: Vec<Sample> = patch
        .into_iter()
        .map(|other| Sample::of(field, other))
        .collect();
    let spread = samples
        .iter()
        .map(|sample| sample.values[0].distance(gradient))
        .fold(0.0, f64::max);
    let is_smooth = |&other: &usize| {
        !field.is_sharp(other)
            || mesh.triangles()[other]
                .iter()
                .all(|&vertex| wetness.depth[vertex as usize] > 0.0)
    };
    samples.retain(|sample| is_smooth(&sample.triangle));
    if !is_smooth(&triangle) || samples.len() < LEAST_PATCH {
        return own(spread);
    }

    let count = samples.len() as f64;
    let center = samples.iter().map(|sample| sample.at).sum::<Point>() / count;
    let outer = |a: Point, b: Point| Tensor::from_cols(a * b.x, a * b.y);
    let moments: Tensor = samples
        .iter()
        .map(|sample| sample.at - center)
        .map(|arm| outer(arm, arm))
        .sum();
    if moments.determinant() < LEAST_SPREAD * moments.x_axis.x * moments.y_axis.y {
        return own(spread);
    }
    let inverse = moments.inverse();
    let fitted = |which: usize, point: Point| {
        let tilt = inverse * (point - center);
        samples
            .iter()
            .map(|sample| sample.values[which] * (count.recip() + (sample.at - center).dot(tilt)))
            .sum::<Point>()
    };
    let misses: f64 = samples
        .iter()
        .map(|sample| sample.values[0].distance_squared(fitted(0, sample.at)))
        .sum();
    let [gradient, flux] = [0, 1].map(|which| fitted(which, field.point(triangle, place)));
    Recovered {
        gradient,
        flux,
        misfit: (misses / (count - 3.0)).sqrt(),
        places: samples
            .iter()
            .map(|sample| (sample.triangle, MIDDLE))
            .collect(),
    }
}

//! Each element's part in the error of one result (the dual-weighted residual).
//!
//! The computed flux balances every node, so its error δq moves a result by ∫ δq · grad(z − zₕ),
//! with z the result's influence and zₕ what the elements hold of it. The gap measures the first
//! factor. The second shows in how the gradient of zₕ jumps from one element to the next.

use phreatic_assembly::Element;
use phreatic_mesh::{Point, Side};
use rayon::prelude::*;

use super::gap::Gap;
use crate::field::Field;
use crate::layout::MIDDLE;

/// The mean square of the error of a gradient, over that of its jumps.
const ERROR_PER_JUMP: f64 = 0.25;
/// The share of falling water that the scheme carries an element too far sideways.
const SMEARING: f64 = 0.25;
/// With a curve, the share that is smeared so, over the e-folds of conductivity across an element.
const UNRESOLVED: f64 = 0.8;
/// An element follows a change of conductivity by up to this factor.
const RESOLVED: f64 = 3.0;

/// The errors of a field, ready to be weighed by any influence.
pub(super) struct Weighing<'a> {
    field: &'a Field,
    cells: Vec<Cell>,
}

struct Cell {
    /// The gradient of each corner's share, times the root of the triangle's volume, in the soil's own measure.
    slopes: [Point; 3],
    /// The root of the gap.
    error: f64,
    /// The root of the energy of the water that falls through it, as far as that is smeared.
    falling: f64,
    /// By what share of the most the corners' wetness differs.
    unevenness: f64,
    /// For each corner, how far its influence counts. Little of the flux passes a corner that is far drier than another.
    trust: [f64; 3],
    root_volume: f64,
}

impl<'a> Weighing<'a> {
    pub(super) fn new(field: &'a Field, gap: &Gap) -> Self {
        let cell = |triangle: usize| {
            let (at, medium) = (
                field.space.element::<3>(triangle).at(MIDDLE),
                field.medium(triangle),
            );
            let (metric, root) = (
                phreatic_mesh::Metric::rounding(medium.conductivity),
                medium.mean_conductivity().sqrt(),
            );
            let slope = |corner: usize| {
                root * metric.undo(Element::<3>::gradient(
                    &std::array::from_fn(|other| f64::from(other == corner)),
                    &at,
                ))
            };
            let (wetness, smeared) = wetness_of(field, triangle);
            let (least, most) = (
                wetness.into_iter().fold(1.0, f64::min),
                wetness.into_iter().fold(f64::MIN_POSITIVE, f64::max),
            );
            Cell {
                slopes: [0, 1, 2].map(slope),
                error: gap.errors[triangle].sqrt(),
                falling: SMEARING * smeared * field.flux().energies()[triangle].max(0.0).sqrt(),
                unevenness: (1.0 - least / most).max(0.0),
                trust: wetness.map(|wetness| (RESOLVED * wetness / most).min(1.0)),
                root_volume: (at.area * at.width).sqrt(),
            }
        };
        Self {
            field,
            cells: (0..gap.errors.len())
                .into_par_iter()
                .with_min_len(1024)
                .map(cell)
                .collect(),
        }
    }

    /// The gradient of an influence at a triangle's corners.
    fn gradients(&self, triangle: usize, influence: &impl Fn(usize, usize) -> f64) -> [Point; 3] {
        let (slopes, values) = (
            self.cells[triangle].slopes,
            self.field
                .space
                .six_values(triangle, |node| influence(triangle, node)),
        );
        [0, 1, 2].map(|corner| {
            let toward = |other: usize, middle: usize| {
                slopes[other]
                    * (4.0 * (values[3 + middle] - values[corner])
                        - (values[other] - values[corner]))
            };
            toward((corner + 1) % 3, corner) + toward((corner + 2) % 3, (corner + 2) % 3)
        })
    }

    /// Each triangle's part in the error of a result, from the influence at a triangle's node.
    pub(super) fn shares(&self, influence: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let mesh = self.field.mesh();
        let gradients: Vec<[Point; 3]> = (0..self.cells.len())
            .map(|triangle| self.gradients(triangle, &influence))
            .collect();
        let share = |(triangle, cell): (usize, &Cell)| {
            if cell.error + cell.falling == 0.0 {
                return 0.0;
            }
            let at = |side: Side| gradients[side.triangle()][side.corner()];
            let inner = Side::of(triangle)
                .into_iter()
                .filter(|&side| !mesh.is_seam(side))
                .filter_map(|side| Some((side, mesh.twin(side)?)));
            let jumps = inner.map(|(side, twin)| {
                at(side)
                    .distance_squared(at(twin.next()))
                    .midpoint(at(side.next()).distance_squared(at(twin)))
            });
            let (sum, count) =
                jumps.fold((0.0, 0.0), |(sum, count), jump| (sum + jump, count + 1.0));
            let slope = gradients[triangle][0].length();
            // A triangle with contacts all round has nothing to compare with.
            let bend = if count > 0.0 {
                (ERROR_PER_JUMP * sum / count).sqrt()
            } else {
                ERROR_PER_JUMP * slope
            };
            let nodes = self.field.space.nodes::<3>(triangle);
            let steepest = |corner: usize| {
                (cell.trust[corner] * influence(triangle, nodes[corner])).abs()
                    * cell.slopes[corner].length()
            };
            let bend = if cell.trust == [1.0; 3] {
                bend
            } else {
                bend.min((0..3).map(steepest).sum())
            };
            cell.root_volume
                * (cell.error * bend + cell.falling * bend.min(cell.unevenness * slope))
        };
        self.cells.iter().enumerate().map(share).collect()
    }
}

/// The share of saturated flow that each corner could pass, and the share of the triangle's flow that falls.
/// Water that falls takes its wetness from above, which smears it, and the gap does not show that.
fn wetness_of(field: &Field, triangle: usize) -> ([f64; 3], f64) {
    let (nodes, Some(wetness)) = (field.space.nodes::<3>(triangle), field.wetness()) else {
        return ([1.0; 3], 0.0);
    };
    let falls = f64::from(nodes.iter().all(|&node| wetness.pressure_head(node) <= 0.0));
    let Some(curve) = wetness.curves.of(field.mesh().zone(triangle)) else {
        return (
            nodes.map(|node| {
                wetness.in_soil(
                    node,
                    field.problem.material(field.mesh().zone(triangle)).k.yy,
                )
            }),
            falls,
        );
    };
    // Suction spreads the water too, and the scheme is of second order where the elements resolve that.
    let states = nodes.map(|node| curve.at(wetness.pressure_head(node)));
    let steepness = states.iter().map(|state| state.slope).sum::<f64>()
        / states.iter().map(|state| state.kr).sum::<f64>();
    (
        states.map(|state| state.kr),
        falls * (UNRESOLVED * steepness * field.mesh().size(triangle)).min(1.0),
    )
}

//! The energy of the difference between the conservative flux and the head's own.

use glam::DVec3;
use phreatic_assembly::{Element, Mapped, Medium, Space, triangle_rule};

use phreatic_mesh::Point;

use crate::flux::{LocalFlux, vector};

pub(crate) struct Measured {
    pub(crate) gap: f64,
    pub(crate) energy: f64,
    /// As they were given, but with the eddy that makes the gap least.
    pub(crate) middles: [[f64; 2]; 3],
}

#[inline]
pub(crate) fn measure<const N: usize>(
    space: &Space,
    triangle: usize,
    medium: &Medium,
    potential: &[f64; N],
    ends: [[f64; 2]; 3],
    middles: Option<[[f64; 2]; 3]>,
) -> Measured {
    if N == 3 && space.axis().is_none() {
        return measure_linear(
            space.mesh().corners(triangle),
            medium,
            [potential[1] - potential[0], potential[2] - potential[0]],
            ends,
        );
    }
    let (element, flux) = (space.element::<N>(triangle), LocalFlux::new(ends, middles));
    let resistivity = medium.conductivity.inverse();
    let degree = if space.axis().is_some() || element.is_curved() {
        6
    } else {
        2 * space.order()
    };
    let widening = space.axis().map(|_| Widening::of(&element));
    let (mut gap, mut energy, mut along_eddy, mut eddy_energy) = (0.0, 0.0, 0.0, 0.0);
    for &(place, weight) in triangle_rule(degree) {
        let at = element.at(place);
        let gradient = Element::<N>::gradient(potential, &at);
        let own = -(medium.conductivity * gradient) * at.width;
        let difference = vector(flux.outflows(place), &at) - own;
        let share = weight * at.area * widening.map_or(1.0, |widening| widening.inverse_width(&at));
        gap += share * difference.dot(resistivity * difference);
        energy -= weight * at.area * own.dot(gradient);
        if N == 6 {
            let [a, b, c] = place;
            let eddy = vector(4.0 * DVec3::new(c * (a - b), a * (b - c), b * (c - a)), &at);
            along_eddy += share * eddy.dot(resistivity * difference);
            eddy_energy += share * eddy.dot(resistivity * eddy);
        }
    }
    let eddy = if N == 6 {
        -along_eddy / eddy_energy
    } else {
        0.0
    };
    let middles = middles
        .unwrap_or_default()
        .map(|[moment, along]| [moment, along + eddy]);
    Measured {
        gap: (gap + eddy * along_eddy).max(0.0),
        energy,
        middles,
    }
}

/// The same in closed form for a plane linear element, of which there may be millions.
/// `rises` are from the first corner to the other two.
#[inline]
fn measure_linear(
    [a, b, c]: [Point; 3],
    medium: &Medium,
    rises: [f64; 2],
    ends: [[f64; 2]; 3],
) -> Measured {
    let tangents = [b - a, c - b, a - c];
    let (twice_area, resistivity) = (
        tangents[2].perp_dot(tangents[0]),
        medium.conductivity.inverse(),
    );
    let gradient = (tangents[2] * rises[0] + tangents[0] * rises[1]).perp() / twice_area;
    let own = -(medium.conductivity * gradient);
    let (mut sum, mut squares) = (Point::ZERO, 0.0);
    for (corner, before) in [(0, 2), (1, 0), (2, 1)] {
        let (first, last) = (
            4.0 * ends[corner][0] - 2.0 * ends[corner][1],
            4.0 * ends[before][1] - 2.0 * ends[before][0],
        );
        let difference = (tangents[before] * first - tangents[corner] * last) / twice_area - own;
        sum += difference;
        squares += difference.dot(resistivity * difference);
    }
    Measured {
        gap: twice_area / 24.0 * (squares + sum.dot(resistivity * sum)),
        energy: -0.5 * twice_area * own.dot(gradient),
        middles: [[0.0; 2]; 3],
    }
}

/// How the circumference varies over a triangle of a body of revolution.
#[derive(Clone, Copy)]
struct Widening {
    least: f64,
    mean: f64,
}

impl Widening {
    fn of<const N: usize>(element: &Element<N>) -> Self {
        let widths = [0, 1, 2].map(|corner| element.at(Element::<N>::NODES[corner]).width);
        Self {
            least: widths.into_iter().fold(f64::INFINITY, f64::min),
            mean: widths.iter().sum::<f64>() / 3.0,
        }
    }

    /// A quadratic that is nowhere under 1 / width, so that quadrature cannot make the gap too
    /// small. On the axis there is none.
    fn inverse_width(self, at: &Mapped) -> f64 {
        let shortfall = 1.0 - at.width / self.mean;
        if self.least > 1e-9 * self.mean {
            (1.0 + shortfall) / self.mean + shortfall * shortfall / self.least
        } else {
            1.0 / at.width
        }
    }
}

//! Relative conductivity against pressure head, and the flow along a link that it allows.

use crate::LinkFlow;

/// No soil gets drier than this, so that every node keeps a head.
const LEAST_KR: f64 = 1e-12;

/// A curve as straight pieces. It is 1 from zero pressure up, and constant beyond its driest knot.
#[derive(Debug, Clone, PartialEq)]
pub struct SoilCurve {
    /// With rising pressure, the last at zero.
    knots: Vec<Moisture>,
}

/// A soil's state at one pressure.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Moisture {
    /// The pressure head p.
    pub pressure: f64,
    /// The relative conductivity.
    pub kr: f64,
    /// Its derivative by p.
    pub slope: f64,
    /// Kirchhoff's potential: the integral of kr over p, from the driest knot.
    pub potential: f64,
}

impl Moisture {
    fn moved_to(&self, pressure: f64) -> Self {
        let step = pressure - self.pressure;
        let kr = self.kr + self.slope * step;
        Self {
            pressure,
            kr,
            slope: self.slope,
            potential: self.potential + self.kr.midpoint(kr) * step,
        }
    }
}

impl SoilCurve {
    /// The curve through points `[p, kr]`, with p rising to `[0, 1]`.
    pub fn through(points: &[[f64; 2]]) -> Self {
        let mut knots: Vec<Moisture> = Vec::with_capacity(points.len());
        for &[pressure, kr] in points {
            let (kr, mut potential) = (kr.max(LEAST_KR), 0.0);
            if let Some(last) = knots.last_mut() {
                last.slope = (kr - last.kr) / (pressure - last.pressure);
                potential = last.moved_to(pressure).potential;
            }
            knots.push(Moisture {
                pressure,
                kr,
                slope: 0.0,
                potential,
            });
        }
        Self { knots }
    }

    /// Follows a smooth function of suction, −p, to five digits where the soil conducts.
    /// `height` is the model's, which sets the range of suctions that matter.
    pub fn sampling(kr: impl Fn(f64) -> f64, height: f64) -> Self {
        let point = |suction: f64| [-suction, kr(suction).clamp(LEAST_KR, 1.0)];
        let mut pending: Vec<[f64; 2]> = vec![[0.0, 1.0]];
        pending.extend(
            (-30..=12)
                .map(|power| point(height * 2_f64.powi(power)))
                .scan(1.0, |wetter, point| {
                    (std::mem::replace(wetter, point[1]) > LEAST_KR).then_some(point)
                }),
        );
        let mut points: Vec<[f64; 2]> = pending.pop().into_iter().collect();
        while let (Some(&dry), Some(&wet)) = (points.last(), pending.last()) {
            let middle = point(-dry[0].midpoint(wet[0]));
            let tolerance = (1e-5 * middle[1].sqrt()).min(1e-3 * middle[1]);
            if wet[0] < 0.0
                && wet[0] - dry[0] > -1e-4 * wet[0]
                && (middle[1] - dry[1].midpoint(wet[1])).abs() > tolerance
            {
                pending.push(middle);
            } else {
                points.extend(
                    pending
                        .pop()
                        .map(|[pressure, kr]| [pressure, kr.max(dry[1])]),
                );
            }
        }
        Self::through(&points)
    }

    /// The knot that starts the piece in which `is_reached` turns false.
    #[inline]
    fn piece(&self, is_reached: impl Fn(&Moisture) -> bool) -> Moisture {
        match self.knots.partition_point(is_reached) {
            0 => Moisture {
                slope: 0.0,
                ..self.knots[0]
            },
            count => self.knots[count - 1],
        }
    }

    /// The state at a pressure head.
    #[inline]
    pub fn at(&self, pressure: f64) -> Moisture {
        if pressure >= 0.0 {
            return self.knots[self.knots.len() - 1].moved_to(pressure);
        }
        self.piece(|knot| knot.pressure <= pressure)
            .moved_to(pressure)
    }

    /// The suction, −p, beyond which the soil conducts less than `kr`. It is infinite if it never does.
    pub fn suction_at(&self, kr: f64) -> f64 {
        let knot = self.piece(|knot| knot.kr < kr);
        if knot.kr < kr {
            (knot.kr - kr) / knot.slope - knot.pressure
        } else {
            f64::INFINITY
        }
    }

    /// The pressure head at which `potential + length * kr` has this value.
    ///
    /// The flow out of a node is nearly linear in that sum, however steep the curve.
    pub fn pressure_with(&self, sum: f64, length: f64) -> f64 {
        let knot = self.piece(|knot| knot.potential + length * knot.kr <= sum);
        let (excess, rate) = (
            sum - knot.potential - length * knot.kr,
            knot.kr + length * knot.slope,
        );
        knot.pressure + 2.0 * excess / (rate + (rate * rate + 2.0 * knot.slope * excess).sqrt())
    }

    /// The flow from a node to one that is `fall` lower, by their pressure heads.
    ///
    /// It is exact at rest, in saturated soil and under gravity alone, and otherwise of second order.
    /// It grows with the first pressure and falls with the second however steep the curve, so it
    /// neither oscillates on a coarse mesh nor stirs still water.
    #[inline]
    pub fn flow(&self, [upper, lower]: [f64; 2], fall: f64) -> LinkFlow {
        let head_drop = (upper - lower) + fall;
        if upper.min(lower) >= 0.0 {
            return LinkFlow::new(head_drop, [1.0, -1.0]);
        }
        if head_drop <= 0.0 {
            // Water rises, by the difference of the two potentials halfway up.
            let (from, to) = (self.at(upper + 0.5 * fall), self.at(lower - 0.5 * fall));
            return LinkFlow::new(from.potential - to.potential, [from.kr, -to.kr]);
        }
        let top = self.at(upper);
        if lower <= upper {
            // Suction adds to gravity.
            let pull = |pressure: f64| {
                let shifted = self.at(pressure.min(0.0) - 0.5 * fall);
                if pressure >= 0.0 {
                    (shifted.potential + pressure, 1.0)
                } else {
                    (shifted.potential, shifted.kr)
                }
            };
            let (from, to) = (pull(upper), pull(lower));
            return LinkFlow::new(
                fall * top.kr + (from.0 - to.0),
                [fall * top.slope + from.1, -to.1],
            );
        }
        // Wetter soil below holds back what gravity would drive, and all of it at rest.
        let (bottom, rest) = (self.at(lower), self.at(upper + fall));
        let (span, room) = (
            rest.potential - top.potential,
            rest.potential - bottom.potential,
        );
        if span <= 1e-9 * top.potential.abs() {
            return LinkFlow::new(top.kr * head_drop, [top.kr, -top.kr]);
        }
        let scale = fall * top.kr / span;
        let scale_slope = (fall * top.slope - scale * (rest.kr - top.kr)) / span;
        LinkFlow::new(
            scale * room,
            [scale * rest.kr + scale_slope * room, -scale * bottom.kr],
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flow_is_gardners_to_second_order() {
        let alpha = 2.0;
        let curve = SoilCurve::sampling(|suction| (-alpha * suction).exp(), 5.0);
        for (gradient, fall) in [-2.0, 0.0, 0.5, 1.0, 3.0]
            .into_iter()
            .flat_map(|gradient| [(gradient, 0.1), (gradient, 0.02)])
        {
            let (upper, lower) = (-1.0, -1.0 + gradient * fall);
            let [k_upper, k_lower, growth] =
                [upper, lower, fall].map(|length: f64| (alpha * length).exp());
            let exact = fall * (k_upper * growth - k_lower) / (growth - 1.0);
            let error = (curve.flow([upper, lower], fall).flow - exact) / (fall * k_upper);
            assert!(
                error.abs() < 0.2 * (alpha * fall).powi(2),
                "{error} at a gradient of {gradient}"
            );
        }
    }

    #[test]
    fn the_flow_is_monotone_for_a_steep_curve() {
        let curve = SoilCurve::through(&[[-1.0, 1e-6], [-0.01, 0.05], [-1e-6, 0.4], [0.0, 1.0]]);
        let pressures = [
            -3.0, -1.1, -0.9, -0.3, -0.011, -1e-3, -1e-7, 0.0, 0.05, 0.15, 0.4,
        ];
        for (fixed, pair) in pressures
            .into_iter()
            .flat_map(|fixed| pressures.windows(2).map(move |pair| (fixed, pair)))
        {
            let flow = |pressures| curve.flow(pressures, 0.2).flow;
            assert!(
                flow([pair[0], fixed]) <= flow([pair[1], fixed])
                    && flow([fixed, pair[0]]) >= flow([fixed, pair[1]])
            );
        }
    }

    #[test]
    fn pressure_comes_back_from_its_sum() {
        let curve = SoilCurve::through(&[[-2.0, 0.01], [-0.5, 0.2], [0.0, 1.0]]);
        for pressure in [-7.0, -1.2, -0.1, 0.0, 3.0] {
            let state = curve.at(pressure);
            assert!(
                (curve.pressure_with(state.potential + 0.3 * state.kr, 0.3) - pressure).abs()
                    < 1e-12
            );
        }
    }
}

/// A place in a triangle: the share of each corner.
pub type Place = [f64; 3];

/// Places in a triangle, with weights that sum to one.
pub type Rule = &'static [(Place, f64)];

const THIRD: f64 = 1.0 / 3.0;

/// The orbits of a symmetric rule, each as two coordinates and a weight, turned three ways.
const fn turned<const ORBITS: usize, const POINTS: usize>(
    orbits: [[f64; 3]; ORBITS],
) -> [(Place, f64); POINTS] {
    let mut rule = [([0.0; 3], 0.0); POINTS];
    let mut index = 0;
    while index < POINTS {
        let [a, b, weight] = orbits[index / 3];
        let place = [a, b, 1.0 - a - b];
        rule[index] = (
            [
                place[index % 3],
                place[(index + 1) % 3],
                place[(index + 2) % 3],
            ],
            weight,
        );
        index += 1;
    }
    rule
}

// Dunavant's rules.
const DEGREE_2: [(Place, f64); 3] = turned([[1.0 / 6.0, 1.0 / 6.0, THIRD]]);
const DEGREE_4: [(Place, f64); 6] = turned([
    [
        0.445_948_490_915_964_9,
        0.445_948_490_915_964_9,
        0.223_381_589_678_011_47,
    ],
    [
        0.091_576_213_509_770_74,
        0.091_576_213_509_770_74,
        0.109_951_743_655_321_87,
    ],
]);
const DEGREE_6: [(Place, f64); 12] = turned([
    [
        0.249_286_745_170_910_43,
        0.249_286_745_170_910_43,
        0.116_786_275_726_379_37,
    ],
    [
        0.063_089_014_491_502_23,
        0.063_089_014_491_502_23,
        0.050_844_906_370_206_82,
    ],
    [
        0.053_145_049_844_816_945,
        0.310_352_451_033_784_4,
        0.082_851_075_618_373_57,
    ],
    [
        0.310_352_451_033_784_4,
        0.053_145_049_844_816_945,
        0.082_851_075_618_373_57,
    ],
]);

/// The shortest rule that is exact for polynomials of this degree, up to 6.
#[inline]
pub fn triangle_rule(degree: usize) -> Rule {
    match degree {
        0 | 1 => &[([THIRD; 3], 1.0)],
        2 => &DEGREE_2,
        3 | 4 => &DEGREE_4,
        _ => &DEGREE_6,
    }
}

/// Gauss's three points on [0, 1], exact to degree 5.
pub(crate) const SIDE_RULE: [(f64, f64); 3] = [
    (0.112_701_665_379_258_31, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_integrate_monomials_exactly() {
        let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
        for degree in 1..=6 {
            for a in 0..=degree {
                let b = degree - a;
                let sum: f64 = triangle_rule(degree as usize)
                    .iter()
                    .map(|(at, weight)| weight * at[0].powi(a) * at[1].powi(b))
                    .sum();
                let exact = 2.0 * factorial(a) * factorial(b) / factorial(degree + 2);
                assert!((sum - exact).abs() < 1e-15, "x^{a} y^{b}");
            }
        }
    }
}

//! Reads the curves of unsaturated soil.

use super::{fields::Fields, item::Item};
use crate::{
    Curve, Error,
    format::{CURVE, CURVE_MODELS},
    names::choices,
    number::Short,
    quantity::{LENGTH, PER_LENGTH, RATIO},
};

/// Mualem's value.
const PORE_CONNECTIVITY: f64 = 0.5;
/// Larger exponents overflow at ordinary suctions. Soils stay below about 15.
const MOST_EXPONENT: f64 = 50.0;

type Reader = fn(&Fields<'_>) -> Result<Curve, Error>;

/// The parameters and the reader of each of [`CURVE_MODELS`].
const MODELS: [(&[&str], Reader); CURVE_MODELS.len()] = [
    (&["alpha", "n", "l"], van_genuchten),
    (&["alpha"], exponential),
    (&["a", "n"], gardner),
    (&["kr", "pressure_head"], linear_front),
    (&["points"], table),
];

pub(super) fn curve(item: Item<'_>) -> Result<Curve, Error> {
    let fields = Fields::of(item, &CURVE)?;
    let model = fields.required("model")?.keyword(&CURVE_MODELS)?;
    let (parameters, read) = MODELS[model];
    match fields
        .iter()
        .find(|(name, _)| *name != "model" && !parameters.contains(name))
    {
        Some((name, stray)) => Err(stray.error(
            format!(
                "`{name}` is not a parameter of the `{}` curve",
                CURVE_MODELS[model]
            ),
            format!("remove it, or use {}", choices(parameters)),
        )),
        None => read(&fields),
    }
}

fn exponent(item: Item<'_>, above: f64) -> Result<f64, Error> {
    let wanted = format!("a value above {} and at most {MOST_EXPONENT}", Short(above));
    item.such_that(RATIO, &wanted, |value| {
        value > above && value <= MOST_EXPONENT
    })
}

fn van_genuchten(fields: &Fields<'_>) -> Result<Curve, Error> {
    let alpha = fields.required("alpha")?.positive(PER_LENGTH)?;
    let n = exponent(fields.required("n")?, 1.0)?;
    // At or below -2/m, where m = 1 - 1/n, kr no longer falls to zero as the soil dries.
    let l = fields.optional("l", |l| exponent(l, -2.0 * n / (n - 1.0)))?;
    Ok(Curve::VanGenuchten {
        alpha,
        n,
        l: l.unwrap_or(PORE_CONNECTIVITY),
    })
}

fn exponential(fields: &Fields<'_>) -> Result<Curve, Error> {
    Ok(Curve::Exponential {
        alpha: fields.required("alpha")?.positive(PER_LENGTH)?,
    })
}

fn gardner(fields: &Fields<'_>) -> Result<Curve, Error> {
    Ok(Curve::Gardner {
        a: fields.required("a")?.positive(RATIO)?,
        n: exponent(fields.required("n")?, 0.0)?,
    })
}

fn linear_front(fields: &Fields<'_>) -> Result<Curve, Error> {
    let wanted = "a pressure head below 0, since suction is negative";
    Ok(Curve::LinearFront {
        kr: fields.required("kr")?.fraction()?,
        pressure_head: fields
            .required("pressure_head")?
            .such_that(LENGTH, wanted, |p| p < 0.0)?,
    })
}

fn table(fields: &Fields<'_>) -> Result<Curve, Error> {
    let item = fields.required("points")?;
    let mut points: Vec<[f64; 2]> = item
        .list("a list of [p, kr]")?
        .map(table_point)
        .collect::<Result<_, _>>()?;
    points.dedup();
    if points.is_sorted_by(|wetter, drier| wetter[0] >= drier[0]) {
        points.reverse();
    }
    if points.last() != Some(&[0.0, 1.0]) {
        points.push([0.0, 1.0]);
    }
    if points.len() < 2 {
        return Err(item.error(
            "the table has no point below p = 0",
            "add points [p, kr] for drier soil",
        ));
    }
    match points
        .windows(2)
        .find(|pair| pair[0][0] >= pair[1][0] || pair[0][1] > pair[1][1])
    {
        Some(pair) => Err(item.error(
            format!(
                "the table is not monotone between p = {} and p = {}",
                Short(pair[0][0]),
                Short(pair[1][0])
            ),
            "list each p once and in order, with kr never rising as the soil dries",
        )),
        None => Ok(Curve::Table { points }),
    }
}

fn table_point(item: Item<'_>) -> Result<[f64; 2], Error> {
    let [p, kr] = item.pair("[p, kr]")?;
    let p = p.such_that(
        LENGTH,
        "a pressure head of 0 or less, since suction is negative",
        |p| p <= 0.0,
    )?;
    if p == 0.0 {
        return Ok([
            0.0,
            kr.such_that(
                RATIO,
                "a kr of 1 at p = 0, where the soil is saturated",
                |kr| kr == 1.0,
            )?,
        ]);
    }
    Ok([p, kr.fraction()?])
}

//! Reads the `drawing` key.

use super::{fields::Fields, item::Item};
use crate::{
    DrawingOptions, Error,
    document::tree::Content,
    format::DRAWING,
    quantity::{LENGTH, RATIO},
};

const EXAGGERATIONS: std::ops::RangeInclusive<f64> = 1e-3..=1e4;

pub(super) fn drawing(item: Item<'_>) -> Result<DrawingOptions, Error> {
    let as_drawn = |file: Item<'_>| {
        Ok(DrawingOptions {
            file: file.file()?,
            metres_per_unit: None,
            vertical_exaggeration: 1.0,
            layers: None,
        })
    };
    if !matches!(item.node.content, Content::Object(_)) {
        return as_drawn(item);
    }
    let fields = Fields::of(item, &DRAWING)?;
    let plain = as_drawn(fields.required("file")?)?;
    Ok(DrawingOptions {
        metres_per_unit: fields.optional("unit", unit)?,
        vertical_exaggeration: fields
            .optional("vertical_exaggeration", exaggeration)?
            .unwrap_or(plain.vertical_exaggeration),
        layers: fields.optional("layers", layers)?,
        ..plain
    })
}

fn unit(item: Item<'_>) -> Result<f64, Error> {
    LENGTH
        .size_of(item.text()?.trim())
        .map_err(|fault| item.fault(fault))
}

fn exaggeration(item: Item<'_>) -> Result<f64, Error> {
    let (least, most) = EXAGGERATIONS.into_inner();
    let wanted = format!("the vertical scale over the horizontal one, from {least} to {most}");
    item.such_that(RATIO, &wanted, |ratio| EXAGGERATIONS.contains(&ratio))
}

fn layers(item: Item<'_>) -> Result<Vec<String>, Error> {
    let Ok(names) = item.list("a list of layers") else {
        return Ok(vec![item.text()?]);
    };
    if names.len() == 0 {
        return Err(item.error(
            "the list is empty",
            "name at least one layer, or leave the key out to use all",
        ));
    }
    names.map(Item::text).collect()
}

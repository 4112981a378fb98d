//! Text DXF drawings, from release 12 on.

mod blocks;
mod curves;
mod entities;
mod records;
mod sheet;
mod transform;

use std::path::Path;

use crate::drawing::Drawing;
use crate::error::{Error, Result};
use blocks::Blocks;
use records::Record;
use sheet::{DEFAULT_LAYER, Sheet};
use transform::Transform;

pub(crate) fn read(bytes: &[u8], path: &Path) -> Result<Drawing> {
    let text = records::decode(bytes)?;
    let records = records::parse(&text)?;
    let (mut metres_per_unit, mut blocks, mut entities) = (None, Blocks::default(), None);
    for section in records.chunk_by(|_, next| next.kind != "SECTION") {
        let head = &section[0];
        let mut body = section[1..].split(|record| record.kind == "ENDSEC");
        match head.text(2) {
            Some("HEADER") => metres_per_unit = unit(head)?,
            Some("BLOCKS") => blocks.define(body.next().unwrap_or_default()),
            Some("ENTITIES") if entities.is_none() => entities = body.next(),
            Some("ENTITIES") => {
                return Err(Error::damaged("there is a second ENTITIES section").at_line(head.line));
            }
            _ => {}
        }
    }
    let entities = entities.ok_or_else(|| Error::damaged("the drawing has no ENTITIES section"))?;
    blocks.check_expansion(entities)?;
    let mut sheet = Sheet::default();
    sheet.draw(entities, &blocks, Transform::IDENTITY, DEFAULT_LAYER)?;
    let (layers, warnings) = sheet.finish(path);
    Ok(Drawing {
        metres_per_unit,
        layers,
        warnings,
    })
}

fn unit(header: &Record) -> Result<Option<f64>> {
    const SURVEY_FOOT: f64 = 1200.0 / 3937.0;
    let Some(variable) = header.variable("$INSUNITS") else {
        return Ok(None);
    };
    Ok(Some(match variable.integer()? {
        0 => return Ok(None),
        1 => 0.0254,
        2 => 0.3048,
        3 => 1609.344,
        4 => 1e-3,
        5 => 1e-2,
        6 => 1.0,
        7 => 1e3,
        9 => 2.54e-5,
        10 => 0.9144,
        13 => 1e-6,
        14 => 0.1,
        15 => 10.0,
        16 => 100.0,
        21 => SURVEY_FOOT,
        22 => SURVEY_FOOT / 12.0,
        23 => SURVEY_FOOT * 3.0,
        24 => SURVEY_FOOT * 5280.0,
        code => {
            return Err(Error::new(
                format!(
                    "the drawing's unit, $INSUNITS {code}, is not one that ground is measured in"
                ),
                "set the unit with the CAD program's UNITS command",
            ));
        }
    }))
}

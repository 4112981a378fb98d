//! DXF drawings, text or binary, from release 12 on.

mod binary;
mod blocks;
mod clips;
mod curves;
mod encoding;
mod entities;
mod figure;
mod hatch;
mod records;
mod selection;
mod sheet;
mod spline;
mod transform;

use std::collections::BTreeSet;
use std::path::Path;

use crate::drawing::Drawing;
use crate::error::{Error, Result};
use blocks::{Blocks, DEFAULT_LAYER};
use clips::Objects;
use records::Record;
use selection::Need;
pub use selection::Selection;
use sheet::Sheet;
use transform::Plane;

pub(crate) fn read(bytes: &[u8], path: &Path, selection: &Selection) -> Result<Drawing> {
    if bytes.starts_with(b"AC10") {
        return Err(Error::new("this is a DWG file", "save it as a DXF file"));
    }
    match binary::to_text(bytes)? {
        // The lines of the text form are not the file's.
        Some(text) => read_text(&text, path, selection)
            .map_err(|error| Error::new(error.message(), error.mend())),
        None => read_text(bytes, path, selection),
    }
}

fn read_text(bytes: &[u8], path: &Path, selection: &Selection) -> Result<Drawing> {
    let text = encoding::decode(bytes, |text| selection.is_named_in(text));
    let records = records::parse(&text)?;
    let sections = Sections::of(&records)?;
    let sheet = sections.draw(selection, Plane::Xy)?;
    let plane = sheet.plane().or_else(|| {
        let everything = Selection::new([""; 0], true);
        sections.draw(&everything, Plane::Xy).ok()?.plane()
    });
    let sheet = match plane {
        Some(Plane::Xz) => sections.draw(selection, Plane::Xz)?,
        _ => sheet,
    };
    let (layers, warnings) = sheet.finish(path)?;
    let unit = sections.header.map_or(Ok(None), unit);
    Ok(Drawing {
        metres_per_unit: unit.clone().unwrap_or_default(),
        unit_fault: unit.err().map(|error| error.message().to_owned()),
        layers,
        other_layers: sections.unused_layers(selection),
        warnings,
    })
}

struct Sections<'a> {
    header: Option<&'a Record<'a>>,
    entities: &'a [Record<'a>],
    blocks: Blocks<'a>,
    objects: Objects<'a>,
}

impl<'a> Sections<'a> {
    fn of(records: &'a [Record<'a>]) -> Result<Self> {
        let (mut header, mut entities) = (None, None);
        let (mut blocks, mut objects) = (Blocks::default(), Objects::default());
        for section in records.chunk_by(|_, next| next.kind != "SECTION") {
            let head = &section[0];
            let body = section[1..].split(|record| record.kind == "ENDSEC").next();
            match head.text(2) {
                Some("HEADER") => header = Some(head),
                Some("BLOCKS") => blocks.define(body.unwrap_or_default()),
                Some("OBJECTS") => objects.define(body.unwrap_or_default()),
                Some("ENTITIES") if entities.is_none() => entities = body,
                Some("ENTITIES") => {
                    return Err(
                        Error::damaged("there is a second ENTITIES section").at_line(head.line)
                    );
                }
                _ => {}
            }
        }
        let entities =
            entities.ok_or_else(|| Error::damaged("the drawing has no ENTITIES section"))?;
        Ok(Self {
            header,
            entities,
            blocks,
            objects,
        })
    }

    fn draw<'s>(&'s self, selection: &'s Selection, plane: Plane) -> Result<Sheet<'s>> {
        let needs = self.blocks.needs(selection);
        needs.check_expansion(self.entities)?;
        Sheet::draw(self.entities, needs, &self.objects, plane)
    }

    fn unused_layers(&self, selection: &Selection) -> Vec<String> {
        let drawn = self
            .entities
            .iter()
            .filter(|entity| !entities::is_annotation(entity));
        let in_blocks = self
            .blocks
            .entities()
            .filter(|entity| !entities::is_annotation(entity));
        let names: BTreeSet<_> = drawn
            .map(|entity| blocks::layer_of(entity, DEFAULT_LAYER))
            .chain(in_blocks.filter_map(blocks::own_layer))
            .collect();
        let unused = names
            .into_iter()
            .filter(|name| selection.need(name) == Need::Unused);
        unused.map(encoding::unescape).collect()
    }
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
        8 => 2.54e-8,
        9 => 2.54e-5,
        10 => 0.9144,
        11 => 1e-10,
        12 => 1e-9,
        13 => 1e-6,
        14 => 0.1,
        15 => 10.0,
        16 => 100.0,
        21 => SURVEY_FOOT,
        22 => SURVEY_FOOT / 12.0,
        23 => SURVEY_FOOT * 3.0,
        24 => SURVEY_FOOT * 5280.0,
        code => {
            return Err(Error::damaged(format!(
                "the drawing's unit, $INSUNITS {code}, is not one that ground is measured in"
            )));
        }
    }))
}

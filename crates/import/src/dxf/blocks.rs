//! Block definitions, and where their inserts put them.

use std::collections::HashMap;

use super::records::Record;
use super::transform::Transform;
use crate::error::{Error, Result, quote};
use crate::limits;

pub(super) struct Block<'a> {
    pub(super) head: &'a Record<'a>,
    pub(super) entities: &'a [Record<'a>],
}

/// By name in capitals, since CAD programs ignore the letter case.
#[derive(Default)]
pub(super) struct Blocks<'a>(HashMap<String, Block<'a>>);

/// What some entities come to once all their blocks are inserted.
#[derive(Clone, Copy, Default)]
struct Expansion {
    values: u64,
    depth: u64,
}

fn key(record: &Record) -> String {
    record.text(2).unwrap_or_default().to_uppercase()
}

impl<'a> Blocks<'a> {
    pub(super) fn define(&mut self, section: &'a [Record<'a>]) {
        for records in section.chunk_by(|_, next| next.kind != "BLOCK") {
            self.0.insert(
                key(&records[0]),
                Block {
                    head: &records[0],
                    entities: &records[1..],
                },
            );
        }
    }

    pub(super) fn inserted_by(&self, insert: &Record) -> Result<&Block<'a>> {
        self.0.get(&key(insert)).ok_or_else(|| {
            let name = quote(insert.text(2).unwrap_or_default());
            Error::damaged(format!("the block {name} is inserted but not defined"))
        })
    }

    /// Refuses blocks that nest or multiply past the limits, before any is inserted.
    pub(super) fn check_expansion(&self, entities: &[Record]) -> Result<()> {
        self.measure(entities, 0, &mut HashMap::new()).map(drop)
    }

    fn measure(
        &self,
        entities: &[Record],
        level: u64,
        known: &mut HashMap<String, Expansion>,
    ) -> Result<Expansion> {
        limits::NESTING.check(level)?;
        let mut total = Expansion {
            values: 1,
            depth: 0,
        };
        for entity in entities {
            let mut add = || {
                let records = std::iter::once(entity).chain(&entity.vertices);
                total.values += records
                    .map(|record| 1 + record.pairs.len() as u64)
                    .sum::<u64>();
                if entity.kind == "INSERT" && is_shown(entity)? {
                    let block = self.inserted_by(entity)?;
                    let inner = match known.get(&key(entity)) {
                        Some(&inner) => inner,
                        None => self.measure(block.entities, level + 1, known)?,
                    };
                    known.insert(key(entity), inner);
                    let [columns, rows] = array_size(entity)?;
                    let values = (inner.values + block.head.pairs.len() as u64)
                        .saturating_mul(columns)
                        .saturating_mul(rows);
                    total.values = total.values.saturating_add(values);
                    total.depth = total.depth.max(inner.depth + 1);
                }
                limits::NESTING.check(total.depth)?;
                limits::DRAWING_VALUES.check(total.values)
            };
            add().map_err(|error| error.at_line(entity.line))?;
        }
        Ok(total)
    }
}

/// Neither on a paper layout, nor hidden as a dynamic block hides its other states.
pub(super) fn is_shown(entity: &Record) -> Result<bool> {
    Ok(entity.integer(67, 0)? == 0 && entity.integer(60, 0)? == 0)
}

fn array_size(insert: &Record) -> Result<[u64; 2]> {
    Ok([insert.integer(70, 1)?, insert.integer(71, 1)?].map(|count| count.max(1) as u64))
}

/// One transform for each copy of the block in the insert's columns and rows.
pub(super) fn placements(
    insert: &Record,
    block: &Block,
) -> Result<impl Iterator<Item = Transform> + use<>> {
    let base = Transform::shift([-block.head.real(10, 0.0)?, -block.head.real(20, 0.0)?]);
    let scaled = Transform::scale(insert.real(41, 1.0)?, insert.real(42, 1.0)?).after(base);
    let placed = Transform::of_extrusion(insert)?
        .after(Transform::shift(insert.point(10)?))
        .after(Transform::turn(insert.real(50, 0.0)?));
    let ([columns, rows], spacing) = (
        array_size(insert)?,
        [insert.real(44, 0.0)?, insert.real(45, 0.0)?],
    );
    Ok((0..columns * rows).map(move |copy| {
        let offset = [
            (copy % columns) as f64 * spacing[0],
            (copy / columns) as f64 * spacing[1],
        ];
        placed.after(Transform::shift(offset)).after(scaled)
    }))
}

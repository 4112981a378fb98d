//! Block definitions, and where their inserts put them.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};

use super::records::Record;
use super::selection::{Need, Selection, key};
use super::transform::{own_axes, turn};
use crate::error::{Error, Result, quote};
use crate::limits;

/// Entities on this layer inside a block take the layer of the insert.
pub(super) const DEFAULT_LAYER: &str = "0";

pub(super) struct Block<'a> {
    pub(super) head: &'a Record<'a>,
    pub(super) entities: &'a [Record<'a>],
}

#[derive(Default)]
pub(super) struct Blocks<'a>(HashMap<String, Block<'a>>);

/// How much each entity matters, given the layers that are asked for.
pub(super) struct Needs<'a> {
    pub(super) blocks: &'a Blocks<'a>,
    pub(super) selection: &'a Selection,
    /// The greatest need of the layers that each block draws on, wherever it is inserted.
    of_blocks: HashMap<&'a str, Need>,
}

/// What some entities come to once all their blocks are inserted.
#[derive(Clone, Copy, Default)]
struct Expansion {
    values: u64,
    depth: u64,
}

fn block_key(record: &Record) -> String {
    key(record.text(2).unwrap_or_default())
}

pub(super) fn own_layer<'a>(entity: &Record<'a>) -> Option<&'a str> {
    entity.text(8).filter(|&name| name != DEFAULT_LAYER)
}

pub(super) fn layer_of<'a>(entity: &Record<'a>, inherited: &'a str) -> &'a str {
    own_layer(entity).unwrap_or(inherited)
}

impl<'a> Blocks<'a> {
    pub(super) fn define(&mut self, section: &'a [Record<'a>]) {
        for records in section.chunk_by(|_, next| next.kind != "BLOCK") {
            let (head, entities) = (&records[0], &records[1..]);
            self.0.insert(block_key(head), Block { head, entities });
        }
    }

    pub(super) fn entities(&self) -> impl Iterator<Item = &'a Record<'a>> {
        self.0.values().flat_map(|block| block.entities)
    }

    pub(super) fn inserted_by(&self, insert: &Record) -> Result<&Block<'a>> {
        self.0.get(&block_key(insert)).ok_or_else(|| {
            let name = quote(insert.text(2).unwrap_or_default());
            Error::damaged(format!("the block {name} is inserted but not defined"))
        })
    }

    pub(super) fn needs(&'a self, selection: &'a Selection) -> Needs<'a> {
        let (mut waiting, mut users) = (Vec::new(), HashMap::<_, Vec<&str>>::new());
        for (name, block) in &self.0 {
            let layers = block.entities.iter().filter_map(own_layer);
            waiting.extend(
                layers
                    .map(|layer| selection.need(layer))
                    .max()
                    .map(|need| (name.as_str(), need)),
            );
            for insert in block
                .entities
                .iter()
                .filter(|entity| entity.kind == "INSERT")
            {
                users.entry(block_key(insert)).or_default().push(name);
            }
        }
        let mut of_blocks = HashMap::new();
        while let Some((name, need)) = waiting.pop() {
            if of_blocks.get(name).is_none_or(|&known| known < need) {
                of_blocks.insert(name, need);
                waiting.extend(
                    users
                        .get(name)
                        .into_iter()
                        .flatten()
                        .map(|&user| (user, need)),
                );
            }
        }
        Needs {
            blocks: self,
            selection,
            of_blocks,
        }
    }
}

impl Needs<'_> {
    /// The need of an entity whose layer has `of_layer`.
    pub(super) fn of(&self, entity: &Record, of_layer: Need) -> Need {
        let of_block =
            (entity.kind == "INSERT").then(|| self.of_blocks.get(block_key(entity).as_str()));
        of_block
            .flatten()
            .map_or(of_layer, |&need| need.max(of_layer))
    }

    /// Refuses blocks that nest or multiply past the limits, before any is inserted.
    pub(super) fn check_expansion(&self, entities: &[Record]) -> Result<()> {
        let inherited = self.selection.need(DEFAULT_LAYER);
        self.measure(entities, inherited, 0, &mut HashMap::new())
            .map(drop)
    }

    fn measure(
        &self,
        entities: &[Record],
        inherited: Need,
        level: u64,
        known: &mut HashMap<(String, Need), Expansion>,
    ) -> Result<Expansion> {
        limits::NESTING.check(level)?;
        let mut total = Expansion {
            values: 1,
            depth: 0,
        };
        for entity in entities {
            let mut add = || {
                let of_layer =
                    own_layer(entity).map_or(inherited, |layer| self.selection.need(layer));
                let records = std::iter::once(entity).chain(&entity.vertices);
                total.values += records
                    .map(|record| 1 + record.pairs.len() as u64)
                    .sum::<u64>();
                // An insert that cannot be read is reported when it is drawn.
                if entity.kind == "INSERT"
                    && self.of(entity, of_layer) > Need::Unused
                    && let (Ok(true), Ok(block), Ok([columns, rows])) = (
                        is_shown(entity),
                        self.blocks.inserted_by(entity),
                        array_size(entity),
                    )
                {
                    let case = (block_key(entity), of_layer);
                    let inner = match known.get(&case) {
                        Some(&inner) => inner,
                        None => self.measure(block.entities, of_layer, level + 1, known)?,
                    };
                    known.insert(case, inner);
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
) -> Result<impl Iterator<Item = DAffine3> + use<>> {
    let scale = DVec3::new(
        insert.real(41, 1.0)?,
        insert.real(42, 1.0)?,
        insert.real(43, 1.0)?,
    );
    let scaled = DAffine3::from_scale(scale)
        * DAffine3::from_translation(-block.head.vector(10, DVec3::ZERO)?);
    let placed = own_axes(insert)?
        * DAffine3::from_translation(insert.position(10)?)
        * turn(insert.real(50, 0.0)?);
    let [columns, rows] = array_size(insert)?;
    let spacing = DVec3::new(insert.real(44, 0.0)?, insert.real(45, 0.0)?, 0.0);
    Ok((0..columns * rows).map(move |copy| {
        let cell = DVec3::new((copy % columns) as f64, (copy / columns) as f64, 0.0);
        placed * DAffine3::from_translation(cell * spacing) * scaled
    }))
}

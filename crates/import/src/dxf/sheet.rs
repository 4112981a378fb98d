//! Draws entities onto layers, and keeps note of what could not be drawn as it is.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::blocks::{Blocks, is_shown, placements};
use super::curves::flatten_arcs;
use super::entities::{self, Drawn};
use super::records::{Record, unescape};
use super::transform::Transform;
use crate::drawing::{Layer, Polyline};
use crate::error::{Result, quote};
use crate::limits;

/// Entities on this layer inside a block take the layer of the insert.
pub(super) const DEFAULT_LAYER: &str = "0";
const EXTERNAL_REFERENCE: i64 = 4;

const FLATTENED: &str = "read as short straight segments";
const LEFT_OUT: &str = "left out; redraw as polylines any that bound the model";
const PROJECTED: &str = "not level in z, and read as seen from above";
const EXTERNAL: &str = "left out, being in another file; bind the external reference";

#[derive(Default)]
pub(super) struct Sheet<'a> {
    layers: Vec<(String, Vec<Polyline>)>,
    /// Positions in `layers` by name in capitals, since CAD programs ignore the letter case.
    positions: HashMap<String, usize>,
    vertex_count: u64,
    /// How many entities of a layer and a kind met each fate.
    notes: BTreeMap<(&'a str, &'a str, &'static str), usize>,
}

impl<'a> Sheet<'a> {
    pub(super) fn draw(
        &mut self,
        entities: &'a [Record<'a>],
        blocks: &Blocks<'a>,
        transform: Transform,
        inherited: &'a str,
    ) -> Result<()> {
        for entity in entities {
            let layer = entity
                .text(8)
                .filter(|&name| name != DEFAULT_LAYER)
                .unwrap_or(inherited);
            let drawn = match entity.kind {
                _ if !is_shown(entity)? => Ok(()),
                "INSERT" => self.insert(entity, blocks, transform, layer),
                _ => self.draw_entity(entity, transform, layer),
            };
            drawn.map_err(|error| error.at_line(entity.line))?;
        }
        Ok(())
    }

    fn insert(
        &mut self,
        insert: &Record<'a>,
        blocks: &Blocks<'a>,
        transform: Transform,
        layer: &'a str,
    ) -> Result<()> {
        let block = blocks.inserted_by(insert)?;
        if block.head.has_flag(EXTERNAL_REFERENCE)? {
            self.note(layer, insert, EXTERNAL);
        }
        placements(insert, block)?.try_for_each(|placement| {
            self.draw(block.entities, blocks, transform.after(placement), layer)
        })
    }

    fn draw_entity(
        &mut self,
        entity: &Record<'a>,
        transform: Transform,
        layer: &'a str,
    ) -> Result<()> {
        let (path, fate) = match entities::draw(entity)? {
            Drawn::Exactly(path) if transform.distorts(&path) => {
                (flatten_arcs(&path)?, Some(FLATTENED))
            }
            Drawn::Exactly(path) => (path, None),
            Drawn::Flattened(path) => (path, Some(FLATTENED)),
            Drawn::Annotation => return Ok(()),
            Drawn::Unsupported => {
                self.note(layer, entity, LEFT_OUT);
                return Ok(());
            }
        };
        for fate in fate
            .into_iter()
            .chain(entities::slopes(entity)?.then_some(PROJECTED))
        {
            self.note(layer, entity, fate);
        }
        self.add(layer, transform.apply(path))
    }

    fn add(&mut self, layer: &str, path: Polyline) -> Result<()> {
        limits::check_coordinates(path.vertices.as_flattened())?;
        self.vertex_count += path.vertices.len() as u64;
        limits::DRAWING_VERTICES.check(self.vertex_count)?;
        let position = *self
            .positions
            .entry(layer.to_uppercase())
            .or_insert_with(|| {
                self.layers.push((unescape(layer), Vec::new()));
                self.layers.len() - 1
            });
        self.layers[position].1.push(path);
        Ok(())
    }

    fn note(&mut self, layer: &'a str, entity: &Record<'a>, fate: &'static str) {
        *self.notes.entry((layer, entity.kind, fate)).or_default() += 1;
    }

    /// The layers and the warnings.
    pub(super) fn finish(self, file: &Path) -> (Vec<Layer>, Vec<String>) {
        let describe = |((layer, kind, fate), count): ((&str, &str, &str), usize)| {
            format!(
                "layer {}: {count} {} {fate}",
                quote(&unescape(layer)),
                kind.escape_debug()
            )
        };
        let mut warnings: Vec<_> = self.notes.into_iter().map(describe).collect();
        let (mut layers, file) = (Vec::new(), Arc::from(file));
        for (name, paths) in self.layers {
            let (layer, copies) = Layer::new(name, paths, Arc::clone(&file));
            if copies > 0 {
                warnings.push(format!(
                    "layer {}: {copies} shape(s) drawn on top of the same shape, and read once",
                    quote(&layer.name)
                ));
            }
            if !layer.paths.is_empty() {
                layers.push(layer);
            }
        }
        (layers, warnings)
    }
}

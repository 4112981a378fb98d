//! Draws entities onto layers, and keeps note of what could not be drawn as it is.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use glam::DAffine3;

use super::blocks::{DEFAULT_LAYER, Needs, is_shown, layer_of, placements};
use super::clips::Objects;
use super::encoding::unescape;
use super::entities::is_annotation;
use super::figure::Figure;
use super::records::Record;
use super::selection::{Need, key};
use super::transform::{Plane, Spread};
use crate::drawing::{Clipped, Layer, Marks, Polyline};
use crate::error::{Error, Result, quote};
use crate::limits;

const EXTERNAL_REFERENCE: i64 = 4;
const EXTERNAL: &str = "left out, being in another file; bind the external reference";

/// The marks on each layer, by its position.
type Canvas = BTreeMap<usize, Marks>;

pub(super) struct Sheet<'a> {
    needs: Needs<'a>,
    objects: &'a Objects<'a>,
    plane: Plane,
    canvas: Canvas,
    layers: Vec<(String, Need)>,
    by_key: HashMap<String, usize>,
    by_spelling: HashMap<&'a str, usize>,
    vertex_count: u64,
    /// Of the layers that are named, and of all that are read.
    spreads: [Spread; 2],
    /// The first thing on a named layer that is out of the plane. The plane may yet be the wrong one.
    tilt: Option<Error>,
    /// How many entities of a layer and a kind met each fate.
    notes: BTreeMap<(usize, &'a str, &'static str), usize>,
    /// How many entities of a layer were left out, and what was wrong with the first.
    faults: BTreeMap<usize, (usize, Error)>,
}

/// Where the entities of a block go.
#[derive(Clone, Copy)]
struct Site<'a> {
    to_world: DAffine3,
    layer: &'a str,
}

impl<'a> Sheet<'a> {
    pub(super) fn draw(
        entities: &'a [Record<'a>],
        needs: Needs<'a>,
        objects: &'a Objects<'a>,
        plane: Plane,
    ) -> Result<Self> {
        let mut sheet = Self {
            needs,
            objects,
            plane,
            canvas: Canvas::new(),
            layers: Vec::new(),
            by_key: HashMap::new(),
            by_spelling: HashMap::new(),
            vertex_count: 0,
            spreads: Default::default(),
            tilt: None,
            notes: BTreeMap::new(),
            faults: BTreeMap::new(),
        };
        sheet.draw_all(
            entities,
            Site {
                to_world: DAffine3::IDENTITY,
                layer: DEFAULT_LAYER,
            },
        )?;
        Ok(sheet)
    }

    /// The plane that what was drawn lies in, if that shows.
    pub(super) fn plane(&self) -> Option<Plane> {
        self.spreads.into_iter().find_map(Spread::plane)
    }

    fn draw_all(&mut self, entities: &'a [Record<'a>], around: Site<'a>) -> Result<()> {
        for entity in entities.iter().filter(|entity| !is_annotation(entity)) {
            let site = Site {
                layer: layer_of(entity, around.layer),
                ..around
            };
            let layer = self.position(site.layer);
            let need = self.needs.of(entity, self.layers[layer].1);
            if need == Need::Unused {
                continue;
            }
            let drawn = is_shown(entity).and_then(|is_shown| match entity.kind {
                _ if !is_shown => Ok(()),
                "INSERT" => self.insert(entity, site, layer),
                _ => self.add(entity, site, layer),
            });
            let located = |error: Error| error.at_line(entity.line);
            limits::DRAWING_VERTICES
                .check(self.vertex_count)
                .map_err(located)?;
            match drawn.map_err(located) {
                Err(error) if need == Need::Named => return Err(error),
                Err(error) => self.faults.entry(layer).or_insert((0, error)).0 += 1,
                Ok(()) => {}
            }
        }
        Ok(())
    }

    fn position(&mut self, layer: &'a str) -> usize {
        *self.by_spelling.entry(layer).or_insert_with(|| {
            *self.by_key.entry(key(layer)).or_insert_with(|| {
                self.layers
                    .push((unescape(layer), self.needs.selection.need(layer)));
                self.layers.len() - 1
            })
        })
    }

    fn insert(&mut self, insert: &'a Record<'a>, site: Site<'a>, layer: usize) -> Result<()> {
        let block = self.needs.blocks.inserted_by(insert)?;
        if block.head.has_flag(EXTERNAL_REFERENCE)? {
            *self
                .notes
                .entry((layer, insert.kind, EXTERNAL))
                .or_default() += 1;
        }
        let window = self.objects.window(insert)?;
        for placement in placements(insert, block)? {
            let site = Site {
                to_world: site.to_world * placement,
                ..site
            };
            match &window {
                Some((window, to_block)) => {
                    self.draw_clipped(block.entities, site, window, *to_block)?
                }
                None => self.draw_all(block.entities, site)?,
            }
        }
        Ok(())
    }

    fn draw_clipped(
        &mut self,
        entities: &'a [Record<'a>],
        site: Site<'a>,
        window: &Polyline,
        to_block: DAffine3,
    ) -> Result<()> {
        let to_world = site.to_world * to_block;
        if let Err(error) = self.plane.check_holds(window, to_world, "INSERT's clip") {
            self.tilt.get_or_insert(error);
        }
        let window = self.plane.place(window.clone(), to_world);
        limits::check_coordinates(window.vertices.as_flattened())?;
        let outside = std::mem::take(&mut self.canvas);
        let drawn = self.draw_all(entities, site);
        let inside = std::mem::replace(&mut self.canvas, outside);
        self.vertex_count += (window.vertices.len() * inside.len().max(1)) as u64;
        limits::DRAWING_VERTICES.check(self.vertex_count)?;
        for (layer, marks) in inside {
            let window = window.clone();
            self.canvas
                .entry(layer)
                .or_default()
                .clipped
                .push(Clipped { window, marks });
        }
        drawn
    }

    fn add(&mut self, entity: &'a Record<'a>, site: Site<'a>, layer: usize) -> Result<()> {
        let figure = Figure::of(entity, site.to_world, self.plane)?;
        let is_named = self.layers[layer].1 == Need::Named;
        for spread in &mut self.spreads[usize::from(!is_named)..] {
            spread.add(figure.size);
        }
        self.vertex_count += figure.vertex_count;
        match figure.tilt {
            Some(error) if is_named => drop(self.tilt.get_or_insert(error.at_line(entity.line))),
            Some(error) => return Err(error),
            None => self.canvas.entry(layer).or_default().append(figure.marks),
        }
        for fate in figure.fates {
            *self.notes.entry((layer, entity.kind, fate)).or_default() += 1;
        }
        Ok(())
    }

    /// The layers and the warnings.
    pub(super) fn finish(self, file: &Path) -> Result<(Vec<Layer>, Vec<String>)> {
        if let Some(error) = self.tilt {
            return Err(error);
        }
        let name = |layer: usize| quote(&self.layers[layer].0);
        let notes = self.notes.into_iter().map(|((layer, kind, fate), count)| {
            format!(
                "layer {}: {count} {} {fate}",
                name(layer),
                kind.escape_debug()
            )
        });
        let faults = self.faults.into_iter().map(|(layer, (count, error))| {
            format!(
                "layer {}: {count} left out, the first because {}; {}",
                name(layer),
                error.message(),
                error.mend()
            )
        });
        let warnings = notes.chain(faults).collect();
        let (mut layers, file) = (Vec::new(), Arc::from(file));
        for (layer, marks) in self.canvas {
            layers.push(Layer::new(
                self.layers[layer].0.clone(),
                marks,
                Arc::clone(&file),
            )?);
        }
        layers.retain(|layer| !layer.paths.is_empty());
        Ok((layers, warnings))
    }
}

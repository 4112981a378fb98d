//! Draws standing water and its level.

use super::drawing::Drawing;
use super::pool::{Column, Pool};
use crate::draw::labels::Cover;
use crate::draw::style::{Lettering, Pen, WATER, WATER_INK};
use crate::draw::svg;
use crate::text::quantity;

const SURFACE: Pen = Pen::solid(WATER_INK, 1.0);
/// Whatever holds the water back: it lies outside the model, so its shape is not known.
const RETAINER: Pen = Pen::solid("#7b838b", 2.5);

impl Drawing<'_> {
    pub(super) fn water(&mut self, pools: &[Pool]) -> String {
        let reach = self.window.reach;
        let (mut bodies, mut surfaces, mut retainers) = (Vec::new(), Vec::new(), Vec::new());
        for pool in pools {
            let surface = self.window.y(pool.level);
            for &Column {
                left, right, roof, ..
            } in &pool.columns
            {
                let top = roof.unwrap_or(surface);
                bodies.push(reach.clip_ring(vec![left, right, [right[0], top], [left[0], top]]));
            }
            for Column { left, right, .. } in pool.open() {
                surfaces.extend(reach.clip_line(&[[left[0], surface], [right[0], surface]]));
            }
            retainers.extend_from_slice(&pool.retainers);
        }
        self.labels.cover_lines(&surfaces, Cover::Line);
        self.labels.cover_lines(&retainers, Cover::Taken);
        // The stroke hides the seams between columns.
        svg::shape(&bodies, WATER, Pen::solid(WATER, 0.5))
            + &svg::stroke(&surfaces, SURFACE)
            + &svg::stroke(&retainers, RETAINER)
    }

    pub(super) fn water_levels(&mut self, pools: &[Pool]) -> String {
        pools
            .iter()
            .filter_map(|pool| self.water_level(pool))
            .collect()
    }

    /// The triangle on a surface, or an arrow towards one that lies above the plot.
    fn water_level(&mut self, pool: &Pool) -> Option<String> {
        let ([left, right], surface) = (pool.shown?, self.window.y(pool.level));
        let x = (left + right) / 2.0;
        let depth = pool
            .open()
            .filter(|column| column.left[0] <= x && x <= column.right[0]);
        let depth = depth
            .map(|column| column.left[1].min(column.right[1]) - surface)
            .fold(0.0, f64::max);
        let (centre, symbol) = if surface < 10.0 {
            let arrow =
                svg::stroke(&[[[-7.0, 0.0], [2.0, 0.0]]], SURFACE) + &svg::arrowhead(WATER_INK);
            (
                [x, 12.0],
                svg::layer(
                    "label",
                    &svg::pin([x, 12.0], &svg::turned([0.0, -1.0], &arrow)),
                ),
            )
        } else {
            (
                [x, surface - 9.0],
                svg::pin([x, surface], &level_symbol(depth > 9.0)),
            )
        };
        self.labels.reserve(centre, [5.0, 6.0]);
        let (units, lettering) = (&self.scene.units, Lettering::label(WATER_INK));
        let named = self.scene.boundaries[pool.columns[0].boundary].name_and_level(units);
        let level = quantity(pool.level, 8, &units.length);
        let label = [named, level]
            .iter()
            .find_map(|words| self.labels.beside(centre, 5.5, words, lettering));
        Some(symbol + &label.unwrap_or_default())
    }
}

fn level_symbol(with_ripples: bool) -> String {
    let triangle = svg::shape(
        &[[[0.0, 0.0], [-5.5, -9.5], [5.5, -9.5]]],
        "#fff",
        Pen::solid(WATER_INK, 1.2),
    );
    let ripples = [[[-7.0, 3.0], [7.0, 3.0]], [[-3.5, 6.0], [3.5, 6.0]]];
    triangle + &svg::stroke(if with_ripples { &ripples[..] } else { &[] }, SURFACE)
}

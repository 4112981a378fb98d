//! Water standing on the soil, and its level.

use super::Drawing;
use crate::draw::geometry::{
    Rect, between, crossings, direction, moved, segments, simplify, usable, usable_point,
};
use crate::draw::labels::Cover;
use crate::draw::style::{Lettering, Pen, WATER, WATER_INK};
use crate::draw::svg;
use crate::draw::window::{Padding, Window};
use crate::text::quantity;
use crate::{BoundaryKind, Point, Polyline, Scene, View};

/// The width of the water shown beside a face, in pixels.
const STRIP: f64 = 46.0;
/// Above a level, for its symbol and label.
const HEADROOM: f64 = 30.0;
const SURFACE: Pen = Pen::solid(WATER_INK, 1.0);
/// Whatever holds the water back: it lies outside the model, so its shape is not known.
const RETAINER: Pen = Pen::solid("#7b838b", 2.5);

/// A straight stretch of submerged outline, with the soil on its left, in model coordinates.
struct Face {
    boundary: usize,
    level: f64,
    from: Point,
    to: Point,
    water: Lies,
}

#[derive(Clone, Copy, PartialEq)]
enum Lies {
    Above,
    /// Above the face, and out from the side of the model at this x, leftward (-1) or rightward (1).
    AboveAndBeside(f64, f64),
}

/// Where water stands against the soil.
pub(super) struct Shores {
    faces: Vec<Face>,
    extent: Rect,
}

impl Shores {
    pub(super) fn find(scene: &Scene, frame: Rect, extent: Rect) -> Self {
        let near = 1e-5 * frame.longer_side();
        let mut faces = Vec::new();
        for (index, boundary) in scene
            .boundaries
            .iter()
            .enumerate()
            .filter(|_| scene.view != View::Plan)
        {
            let holds_water =
                matches!(boundary.kind, BoundaryKind::Head | BoundaryKind::WaterLevel);
            let Some(level) = boundary.level.filter(|&level| holds_water && usable(level)) else {
                continue;
            };
            let below = Rect {
                min: [f64::MIN; 2],
                max: [f64::MAX, level + near],
            };
            for line in &boundary.outline {
                let line: Polyline = line
                    .iter()
                    .copied()
                    .filter(|&point| usable_point(point))
                    .collect();
                for piece in below.clip_line(&simplify(&line, 10.0 * near)) {
                    let has_bed = segments(&piece).any(|(from, to)| to[0] < from[0] - near);
                    faces.extend(segments(&piece).filter_map(|(from, to)| {
                        let water = lies(from, to, has_bed, extent, near)?;
                        Some(Face {
                            boundary: index,
                            level,
                            from,
                            to,
                            water,
                        })
                    }));
                }
            }
        }
        Self { faces, extent }
    }

    /// Raises the frame to the levels near it, and pads it for their symbols and for side water.
    pub(super) fn make_room(&self, frame: &mut Rect, padding: &mut Padding) {
        let soil = frame.grown(1e-4 * frame.longer_side());
        let [width, height] = frame.size();
        let highest = frame.max[1] + height.max(0.3 * width);
        for face in self
            .faces
            .iter()
            .filter(|face| !soil.clip_line(&[face.from, face.to]).is_empty())
        {
            if padding.after[1] > 0.0 && face.level > soil.max[1] - 0.1 * height {
                let is_shown = face.level <= highest;
                frame.max[1] = frame.max[1].max(if is_shown { face.level } else { f64::MIN });
                padding.after[1] = padding.after[1].max(if is_shown { HEADROOM } else { STRIP });
            }
            match face.water {
                Lies::AboveAndBeside(x, side) if side < 0.0 && x <= self.extent.min[0] => {
                    padding.before[0] = STRIP
                }
                Lies::AboveAndBeside(x, side) if side > 0.0 && x >= self.extent.max[0] => {
                    padding.after[0] = STRIP
                }
                _ => {}
            }
        }
    }

    /// The water in pixels, given the soils in pixels.
    pub(super) fn pools(&self, window: &Window, soils: &[Vec<Polyline>]) -> Vec<Pool> {
        let mut columns: Vec<_> = self
            .faces
            .iter()
            .flat_map(|face| face.columns(window, soils))
            .collect();
        columns.sort_by(|a, b| {
            a.level
                .total_cmp(&b.level)
                .then(a.left[0].total_cmp(&b.left[0]))
        });
        let mut pools: Vec<Pool> = Vec::new();
        for column in columns {
            match pools.last_mut() {
                Some(pool) if pool.joins(&column) => pool.add(column),
                _ => pools.push(Pool::new(column)),
            }
        }
        let sides = [self.extent.min[0], self.extent.max[0]].map(|x| window.x(x));
        pools.iter_mut().for_each(|pool| pool.settle(window, sides));
        pools
    }
}

/// Where the water lies against a stretch of outline. None lies under the soil.
fn lies(from: Point, to: Point, has_bed: bool, extent: Rect, near: f64) -> Option<Lies> {
    let (run, rise) = (to[0] - from[0], to[1] - from[1]);
    let (left, right) = (from[0].min(to[0]), from[0].max(to[0]));
    let is_face = rise.abs() > near && rise.abs() > 0.1 * run.abs();
    if run > rise.abs() {
        None
    } else if is_face && rise < 0.0 && left <= extent.min[0] + near {
        Some(Lies::AboveAndBeside(extent.min[0], -1.0))
    } else if is_face && rise > 0.0 && right >= extent.max[0] - near {
        Some(Lies::AboveAndBeside(extent.max[0], 1.0))
    } else if is_face && !has_bed {
        Some(Lies::AboveAndBeside(
            if rise < 0.0 { left } else { right },
            rise.signum(),
        ))
    } else {
        Some(Lies::Above)
    }
}

/// Water from a straight bottom up to the level, or to the soil overhead.
struct Column {
    boundary: usize,
    level: f64,
    left: Point,
    right: Point,
    roof: Option<f64>,
}

impl Face {
    fn columns(&self, window: &Window, soils: &[Vec<Polyline>]) -> Vec<Column> {
        let (from, to) = (window.pixel(self.from), window.pixel(self.to));
        let column = |left, right, roof| Column {
            boundary: self.boundary,
            level: self.level,
            left,
            right,
            roof,
        };
        let (left, right) = if to[0] <= from[0] {
            (to, from)
        } else {
            (from, to)
        };
        let roof = roof(from, to, soils).filter(|&roof| roof > window.y(self.level));
        let mut columns = vec![column(left, right, roof.filter(|_| to[0] < from[0] - 0.01))];
        if let Lies::AboveAndBeside(x, side) = self.water {
            let (near, bottom) = (window.x(x), from[1].max(to[1]));
            let far = near + side * STRIP;
            columns.push(column(
                [near.min(far), bottom],
                [near.max(far), bottom],
                None,
            ));
        }
        columns
    }
}

/// The highest point of the soil's underside over a bed, if soil covers all of it, as in a tunnel.
fn roof(from: Point, to: Point, soils: &[Vec<Polyline>]) -> Option<f64> {
    let [dx, dy] = direction(from, to);
    let overhead = [0.02, 0.5, 0.98].map(|share| {
        let [x, y] = moved(between(from, to, share), [-dy, dx], 0.75);
        soils
            .iter()
            .flat_map(|rings| crossings(rings, x))
            .filter(|&crossing| crossing < y)
            .reduce(f64::max)
    });
    overhead
        .into_iter()
        .try_fold(f64::MAX, |highest, roof| Some(highest.min(roof? - 1.0)))
}

/// One connected body of water, in pixels.
pub(super) struct Pool {
    columns: Vec<Column>,
    level: f64,
    /// From left to right.
    span: [f64; 2],
    /// The part of the free surface that lies within the plot's width.
    shown: Option<[f64; 2]>,
    retainers: Vec<Polyline>,
}

impl Pool {
    fn new(column: Column) -> Self {
        let (level, span) = (column.level, [column.left[0], column.right[0]]);
        Self {
            columns: vec![column],
            level,
            span,
            shown: None,
            retainers: Vec::new(),
        }
    }

    fn joins(&self, column: &Column) -> bool {
        column.level == self.level && column.left[0] <= self.span[1] + 0.5
    }

    fn add(&mut self, column: Column) {
        self.span[1] = self.span[1].max(column.right[0]);
        self.columns.push(column);
    }

    fn open(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| column.roof.is_none())
    }

    /// Finds the visible surface, and the ends where no soil holds the water back.
    fn settle(&mut self, window: &Window, sides: [f64; 2]) {
        let surface = window.y(self.level);
        let wide = self
            .open()
            .filter(|column| column.right[0] > column.left[0] + 0.01);
        let Some(open) = Rect::around(wide.flat_map(|column| [column.left, column.right])) else {
            return;
        };
        let [left, right] = [open.min[0].max(0.0), open.max[0].min(window.plot.max[0])];
        let is_in_view = right > left + 4.0 && surface < window.plot.max[1] && open.max[1] > 0.0;
        self.shown = is_in_view.then_some([left, right]);
        for x in self
            .span
            .into_iter()
            .filter(|&x| sides[0] + 0.5 < x && x < sides[1] - 0.5)
        {
            let ends = self.open().flat_map(|column| [column.left, column.right]);
            let bank = ends
                .filter(|end| (end[0] - x).abs() < 0.5)
                .map(|end| end[1])
                .reduce(f64::min);
            if let Some(bank) = bank.filter(|&bank| bank > surface + 2.0) {
                self.retainers
                    .extend(window.reach.clip_line(&[[x, bank], [x, surface - 6.0]]));
            }
        }
    }

    /// Whether this pool's level carries the name of a boundary.
    pub(super) fn names(&self, boundary: usize) -> bool {
        self.shown.is_some()
            && self
                .columns
                .iter()
                .any(|column| column.boundary == boundary)
    }
}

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

//! Places labels and symbols where they cover no other, and as few lines as possible.

use super::font;
use super::geometry::{Rect, between, direction, distance, length, moved, point_along, segments};
use super::style::Lettering;
use super::svg::{self, Align, Px};
use crate::{Point, Polyline};

/// The side of a cell of the occupancy grid.
const CELL: f64 = 2.0;
const WIDEST_LABEL: f64 = 230.0;
const MOST_CLUTTER: f64 = 0.45;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Cover {
    Free,
    /// A thin line, which a label would rather not hide.
    Line,
    /// Something that a label must not hide.
    Taken,
}

/// A rectangle that may be turned.
#[derive(Clone, Copy)]
struct Footprint {
    centre: Point,
    along: [f64; 2],
    half: [f64; 2],
}

impl Footprint {
    fn across(self) -> [f64; 2] {
        [-self.along[1], self.along[0]]
    }

    /// Points close enough together to meet every cell beneath.
    fn samples(self) -> impl Iterator<Item = Point> {
        let spread = |half: f64| {
            let steps = (3.0 * half / CELL).ceil().max(1.0);
            (0..=steps as u32).map(move |step| half * (2.0 * f64::from(step) / steps - 1.0))
        };
        spread(self.half[0]).flat_map(move |forward| {
            let spine = moved(self.centre, self.along, forward);
            spread(self.half[1]).map(move |sideways| moved(spine, self.across(), sideways))
        })
    }
}

/// A place on offer: the point that it belongs to, and how much worse it is than the ideal.
struct Candidate {
    anchor: Point,
    footprint: Footprint,
    penalty: f64,
}

pub(crate) struct Labels {
    plot: Rect,
    columns: usize,
    cells: Vec<Cover>,
}

impl Labels {
    pub(crate) fn new(plot: Rect) -> Self {
        let [columns, rows] = plot.max.map(|side| (side / CELL) as usize + 1);
        Self {
            plot,
            columns,
            cells: vec![Cover::Free; columns * rows],
        }
    }

    fn cell(&self, point: Point) -> Option<usize> {
        let [column, row] = point.map(|pixels| (pixels / CELL) as usize);
        self.plot
            .contains(point)
            .then(|| row * self.columns + column)
    }

    fn mark(&mut self, points: impl Iterator<Item = Point>, cover: Cover) {
        for point in points {
            if let Some(cell) = self.cell(point).filter(|&cell| self.cells[cell] < cover) {
                self.cells[cell] = cover;
            }
        }
    }

    pub(crate) fn cover_lines(&mut self, lines: &[Polyline], cover: Cover) {
        for piece in self.visible(lines) {
            for (a, b) in segments(&piece) {
                let steps = distance(a, b).ceil().max(1.0);
                self.mark(
                    (0..=steps as u32).map(|step| between(a, b, f64::from(step) / steps)),
                    cover,
                );
            }
        }
    }

    /// Keeps labels off a symbol.
    pub(crate) fn reserve(&mut self, centre: Point, half: [f64; 2]) {
        self.mark(
            Footprint {
                centre,
                along: [1.0, 0.0],
                half,
            }
            .samples(),
            Cover::Taken,
        );
    }

    pub(crate) fn visible(&self, lines: &[Polyline]) -> Vec<Polyline> {
        lines
            .iter()
            .flat_map(|line| self.plot.clip_line(line))
            .collect()
    }

    /// The share of a footprint that lies on lines, if it is free to take.
    fn clutter(&self, footprint: Footprint) -> Option<f64> {
        let (mut all, mut on_lines) = (0.0, 0.0);
        for point in footprint.samples() {
            match self.cells[self.cell(point)?] {
                Cover::Taken => return None,
                Cover::Line => on_lines += 1.0,
                Cover::Free => {}
            }
            all += 1.0;
        }
        Some(on_lines / all)
    }

    fn take_best(&mut self, candidates: impl Iterator<Item = Candidate>) -> Option<Candidate> {
        let scored = candidates
            .filter_map(|place| Some((self.clutter(place.footprint)? + place.penalty, place)));
        let (_, best) = scored.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let half = best.footprint.half.map(|half| half + 1.5);
        self.mark(
            Footprint {
                half,
                ..best.footprint
            }
            .samples(),
            Cover::Taken,
        );
        Some(best)
    }

    /// A level label next to a symbol of the given radius, if there is room.
    pub(crate) fn beside(
        &mut self,
        anchor: Point,
        radius: f64,
        words: &str,
        lettering: Lettering,
    ) -> Option<String> {
        const SIDES: [[f64; 2]; 8] = [
            [1., 0.],
            [-1., 0.],
            [0., -1.],
            [0., 1.],
            [1., -1.],
            [-1., -1.],
            [1., 1.],
            [-1., 1.],
        ];
        let label = Label::new(words, lettering)?;
        let candidates = SIDES.iter().zip(0..).map(|(side, rank)| {
            let gap = if rank < 4 {
                radius + 3.0
            } else {
                0.5 * radius + 4.0
            };
            let centre = [0, 1].map(|axis| anchor[axis] + side[axis] * (gap + label.half[axis]));
            let footprint = Footprint {
                centre,
                along: [1.0, 0.0],
                half: label.half,
            };
            Candidate {
                anchor,
                footprint,
                penalty: 0.02 * f64::from(rank),
            }
        });
        Some(label.draw(&self.take_best(candidates)?))
    }

    /// A label that follows one of the lines, `offset` to its right, if there is room.
    pub(crate) fn along(
        &mut self,
        lines: &[Polyline],
        offset: f64,
        words: &str,
        lettering: Lettering,
    ) -> Option<String> {
        let label = Label::new(words, lettering)?;
        let line = self
            .visible(lines)
            .into_iter()
            .max_by(|a, b| length(a).total_cmp(&length(b)))?;
        // On a tight bend or across crowded lines, nobody could tell which line is meant.
        let is_clear = |place: &Candidate| {
            offset != 0.0
                || self
                    .clutter(place.footprint)
                    .is_some_and(|clutter| clutter + place.penalty < MOST_CLUTTER)
        };
        let places: Vec<_> = on_line(&line, [0.04, 0.96], label.half, offset)
            .filter(is_clear)
            .collect();
        let best = self.take_best(places.into_iter())?;
        Some(label.draw(&best))
    }

    /// Arrowheads spread along lines, pointing the way that they run.
    pub(crate) fn arrows(&mut self, lines: &[Polyline], colour: &str) -> String {
        let mut drawn = String::new();
        for line in self
            .visible(lines)
            .iter()
            .filter(|line| length(line) > 24.0)
        {
            let count = (length(line) / 230.0).ceil().min(8.0);
            for part in (0..count as u32).map(f64::from) {
                let stretch = [(part + 0.2) / count, (part + 0.8) / count];
                if let Some(place) = self.take_best(on_line(line, stretch, [5.0, 2.5], 0.0)) {
                    let head = svg::turned(place.footprint.along, &svg::arrowhead(colour));
                    drawn += &svg::pin(place.anchor, &head);
                }
            }
        }
        drawn
    }
}

/// Places within a stretch of a line, best near its middle and where the line is straight.
fn on_line(
    line: &[Point],
    [from, to]: [f64; 2],
    half: [f64; 2],
    offset: f64,
) -> impl Iterator<Item = Candidate> {
    let total = length(line);
    let steps = (total * (to - from) / 8.0).ceil().clamp(1.0, 12.0) as i32;
    (-steps..=steps).map(move |step| {
        let off_middle = f64::from(step) / f64::from(steps);
        let walk = total * (from + to + off_middle * (to - from)) / 2.0;
        let [back, anchor, ahead] =
            [-half[0], 0.0, half[0]].map(|lead| point_along(line, walk + lead));
        let along = direction(back, ahead);
        let centre = moved(anchor, [-along[1], along[0]], offset);
        let bend = distance(anchor, between(back, ahead, 0.5));
        Candidate {
            anchor,
            footprint: Footprint {
                centre,
                along,
                half,
            },
            penalty: 0.08 * off_middle.abs() + 0.07 * bend,
        }
    })
}

struct Label {
    words: String,
    lettering: Lettering,
    half: [f64; 2],
}

impl Label {
    fn new(words: &str, lettering: Lettering) -> Option<Self> {
        let words = font::fit(words.trim(), lettering, WIDEST_LABEL);
        // The margin keeps the dash of a line from reading as a minus sign.
        let half = [
            font::width(&words, lettering) / 2.0 + 3.0,
            0.5 * lettering.size,
        ];
        (!words.is_empty()).then_some(Self {
            words,
            lettering,
            half,
        })
    }

    fn draw(&self, place: &Candidate) -> String {
        let Footprint {
            centre,
            along,
            half: [half_width, half_height],
        } = place.footprint;
        let lettered = format!(
            r##"<rect x="{}" y="{}" width="{}" height="{}" rx="2" fill="#fff" />{}"##,
            Px(-half_width),
            Px(-half_height),
            Px(2.0 * half_width),
            Px(2.0 * half_height),
            svg::text(&self.words, [0.0; 2], Align::Middle, self.lettering)
        );
        // Text reads from the bottom or from the right of the sheet.
        let upright = if along[0] > 0.1 * along[1] {
            along
        } else {
            along.map(|part| -part)
        };
        let offset = moved(centre, place.anchor, -1.0);
        svg::layer(
            "label",
            &svg::pin(
                place.anchor,
                &svg::shifted(offset, &svg::turned(upright, &lettered)),
            ),
        )
    }
}

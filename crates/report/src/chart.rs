//! Line charts.

use crate::draw::font;
use crate::draw::geometry::{simplify, usable};
use crate::draw::legend::Key;
use crate::draw::sheet::{Axis, Sheet};
use crate::draw::style::{BODY, Pen};
use crate::draw::svg;
use crate::draw::ticks::{self, Tick};
use crate::{Point, Polyline, significant};

const PLOT: [f64; 2] = [640.0, 240.0];
/// Keeps the extreme points off the edge of the plot.
const INSET: f64 = 10.0;
const GRID: Pen = Pen::solid("#e1e4e8", 0.8);
/// A series with more points than this shows only those that no line reaches.
const MOST_DOTS: usize = 40;

/// A line chart. Start from `Chart::default()` and fill what applies.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Chart {
    /// The heading.
    pub title: String,
    /// The horizontal axis.
    pub x: ChartAxis,
    /// The vertical axis.
    pub y: ChartAxis,
    /// The lines. Those with a name are in the legend.
    pub series: Vec<Series>,
    /// Small print under the chart.
    pub note: String,
}

/// An axis of a chart.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ChartAxis {
    /// What it measures, with the unit.
    pub title: String,
    /// How values are spaced.
    pub scale: Scale,
}

impl ChartAxis {
    /// An axis with a title.
    pub fn new(title: impl Into<String>, scale: Scale) -> Self {
        Self {
            title: title.into(),
            scale,
        }
    }
}

/// How values are spaced along an axis.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Scale {
    /// Evenly, over the range of the data.
    #[default]
    Linear,
    /// Evenly, over a range that includes zero.
    FromZero,
    /// By ratio. A value that is not positive leaves a gap.
    Log,
    /// Names at the values 0, 1, 2 and so on.
    Categories(Vec<String>),
}

/// One line of a chart.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Series {
    /// Its name in the legend, or nothing.
    pub name: String,
    /// x and y in the order to join them. A missing or non-finite value leaves a gap.
    pub points: Vec<(f64, Option<f64>)>,
}

impl Series {
    /// A line through points.
    pub fn new(name: impl Into<String>, points: Vec<(f64, Option<f64>)>) -> Self {
        Self {
            name: name.into(),
            points,
        }
    }
}

/// Charts one under another, as an SVG document.
pub fn charts_svg(charts: &[Chart]) -> String {
    let (mut width, mut height, mut panels) = (1.0_f64, 0.0, String::new());
    for panel in charts.iter().map(chart_svg) {
        let extent = |name: &str| {
            panel
                .split_once(name)
                .and_then(|(_, rest)| rest.split('"').next()?.parse().ok())
                .unwrap_or(0.0)
        };
        panels += &svg::shifted([0.0, height], &panel);
        (width, height) = (
            width.max(extent(" width=\"")),
            height + extent(" height=\""),
        );
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{panels}</svg>\n"
    )
}

pub(crate) fn chart_svg(chart: &Chart) -> String {
    let points = || chart.series.iter().flat_map(|series| &series.points);
    let x = Ruler::new(
        &chart.x.scale,
        points().map(|point| point.0),
        [INSET, PLOT[0] - INSET],
    );
    let y = Ruler::new(
        &chart.y.scale,
        points().filter_map(|point| point.1),
        [PLOT[1] - INSET, INSET],
    );
    let mut sheet = Sheet {
        title: chart.title.clone(),
        plot_size: PLOT,
        x: Axis {
            title: chart.x.title.clone(),
            ticks: x.ticks(),
        },
        y: Axis {
            title: chart.y.title.clone(),
            ticks: y.ticks(),
        },
        notes: vec![chart.note.clone()],
        y_label_room: 40.0,
        ..Sheet::default()
    };
    let upright = sheet
        .x
        .ticks
        .iter()
        .map(|tick| [[tick.at, 0.0], [tick.at, PLOT[1]]]);
    let level = sheet
        .y
        .ticks
        .iter()
        .map(|tick| [[0.0, tick.at], [PLOT[0], tick.at]]);
    sheet.plot = svg::stroke(&Vec::from_iter(upright.chain(level)), GRID);
    for (index, series) in chart.series.iter().enumerate() {
        let pen = Pen::distinct(index, 1.8);
        let place = |&(across, up): &(f64, Option<f64>)| Some([x.place(across)?, y.place(up?)?]);
        sheet.plot += &svg::layer(
            "series",
            &curve(&Vec::from_iter(series.points.iter().map(place)), pen),
        );
        if !series.name.is_empty() {
            sheet.keys.push(Key::line(pen, &series.name));
        }
    }
    sheet.compose()
}

fn curve(points: &[Option<Point>], pen: Pen) -> String {
    let runs: Vec<Polyline> = points
        .split(Option::is_none)
        .map(|run| run.iter().flatten().copied().collect())
        .collect();
    let dotted = runs
        .iter()
        .filter(|run| run.len() == 1 || points.len() <= MOST_DOTS)
        .flatten();
    let dots = dotted.map(|&at| svg::circle(at, 2.8, pen.colour, Pen::solid("#fff", 0.6)));
    let lines: Vec<_> = runs.iter().map(|run| simplify(run, 0.1)).collect();
    svg::stroke(&lines, pen) + &String::from_iter(dots)
}

/// Places the values of one axis.
struct Ruler<'a> {
    scale: &'a Scale,
    /// In logarithms on a log scale.
    range: [f64; 2],
    pixels: [f64; 2],
}

impl<'a> Ruler<'a> {
    fn new(scale: &'a Scale, values: impl Iterator<Item = f64>, pixels: [f64; 2]) -> Self {
        let spaced = values.filter_map(|value| spaced(scale, value));
        let range = spaced
            .map(|value| [value; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let [low, high] = range.unwrap_or([0.0, 1.0]);
        let [low, high] = match scale {
            Scale::Linear => [low, high],
            Scale::FromZero => [low.min(0.0), high.max(0.0)],
            Scale::Log if high - low > 1.0 => [low.floor(), high.ceil()],
            Scale::Log => [low - 0.05, high + 0.05],
            Scale::Categories(names) => [-0.5, names.len().max(1) as f64 - 0.5],
        };
        let is_flat = high - low <= (1e-10 * high.abs()).max(1e-100);
        let spread = if high.abs() > 1e-90 {
            0.1 * high.abs()
        } else {
            1.0
        };
        let range = if is_flat {
            [low - spread, high + spread]
        } else {
            [low, high]
        };
        Self {
            scale,
            range,
            pixels,
        }
    }

    fn place(&self, value: f64) -> Option<f64> {
        spaced(self.scale, value).map(|spaced| self.pixel(spaced))
    }

    fn pixel(&self, spaced: f64) -> f64 {
        let share = (spaced - self.range[0]) / (self.range[1] - self.range[0]);
        self.pixels[0] + share.clamp(-1.0, 2.0) * (self.pixels[1] - self.pixels[0])
    }

    fn length(&self) -> f64 {
        (self.pixels[1] - self.pixels[0]).abs()
    }

    fn step(&self, range: [f64; 2]) -> f64 {
        if self.pixels[0] < self.pixels[1] {
            ticks::horizontal_step(range, self.length())
        } else {
            ticks::round_step(28.0 * (range[1] - range[0]) / self.length())
        }
    }

    fn ticks(&self) -> Vec<Tick> {
        match self.scale {
            Scale::Linear | Scale::FromZero => {
                ticks::multiples(self.range, self.step(self.range), |value| self.pixel(value))
            }
            Scale::Log => self.log_ticks(),
            Scale::Categories(names) => {
                let pitch = self.length() / names.len() as f64;
                let stride = (60.0 / pitch).ceil().max(1.0);
                let tick = |(index, name): (usize, &String)| Tick {
                    at: self.pixel(index as f64),
                    label: font::fit(name, BODY, (pitch * stride - 8.0).min(160.0)),
                };
                names
                    .iter()
                    .enumerate()
                    .step_by(stride as usize)
                    .map(tick)
                    .collect()
            }
        }
    }

    fn log_ticks(&self) -> Vec<Tick> {
        let [low, high] = self.range;
        if high - low < 0.8 {
            let range = self.range.map(|power| 10f64.powf(power));
            return ticks::multiples(range, self.step(range) * 2.0, |value| {
                self.pixel(value.log10())
            });
        }
        let factors: &[f64] = if high - low <= 2.0 {
            &[1.0, 2.0, 5.0]
        } else {
            &[1.0]
        };
        (low.floor() as i32..=high.ceil() as i32)
            .step_by(((high - low) / 8.0).ceil() as usize)
            .flat_map(|power| factors.iter().map(move |factor| factor * 10f64.powi(power)))
            .filter(|value| (low - 1e-9..=high + 1e-9).contains(&value.log10()))
            .map(|value| Tick {
                at: self.pixel(value.log10()),
                label: significant(value, 3),
            })
            .collect()
    }
}

/// A value in the measure that the scale spaces evenly, if it has a place.
fn spaced(scale: &Scale, value: f64) -> Option<f64> {
    let spaced = if *scale == Scale::Log {
        value.log10()
    } else {
        value
    };
    (usable(value) && usable(spaced)).then_some(spaced)
}

//! A random section as it comes from a site: surveyed ground, a blanket, tapered lenses, a levee with
//! a liner or a leaking pond, and probes where they are hardest to settle.

use fastrand::Rng;
use serde_json::{Value, json};

use super::dice::{Dice, add_region};

type Point = [f64; 2];

struct Site {
    dice: Dice,
    /// 1, or -1 for the mirror image.
    side: f64,
    model: Value,
    /// The share of soils that get a curve.
    curved: f64,
    /// The x of its two ends, and the depth of its base.
    ends: [f64; 2],
    depth: f64,
}

/// The model of a seed. Its mirror image has the same soils and levels.
pub(crate) fn random_site(seed: u64, is_mirrored: bool) -> Value {
    let mut dice = Dice(Rng::with_seed(seed));
    let (height, curved) = (
        dice.spread(3.0, 15.0),
        [0.0, 0.0, 0.5, 1.0][dice.0.usize(0..4)],
    );
    let mut site = Site {
        ends: [
            -height * dice.between(6.0, 12.0),
            height * dice.between(6.0, 20.0),
        ],
        depth: height * dice.between(1.5, 4.0),
        side: if is_mirrored { -1.0 } else { 1.0 },
        model: json!({"title": format!("Random site {seed}"), "regions": []}),
        dice,
        curved,
    };
    let k = site.dice.spread(1e-6, 1e-3);
    if site.dice.chance(0.75) {
        site.levee(height, k)
    } else {
        site.pond(height, k)
    }
    site.model
}

fn to_centimetres(point: Point) -> Point {
    point.map(|length| (100.0 * length).round() / 100.0)
}

impl Site {
    fn point(&self, [x, y]: Point) -> Value {
        json!([self.side * x, y])
    }

    fn line(&self, points: &[Point]) -> Value {
        points.iter().map(|&point| self.point(point)).collect()
    }

    /// A line through some corners, with a rough reading about every `spacing` between them.
    fn survey(&mut self, corners: &[Point], spacing: f64) -> Vec<Point> {
        let mut line = vec![to_centimetres(corners[0])];
        for pair in corners.windows(2) {
            let ([x, y], [run, rise]) =
                (pair[0], [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]]);
            let count = (run.abs() / spacing).ceil() as u32;
            for reading in 1..count {
                let share = (f64::from(reading) + self.dice.between(-0.3, 0.3)) / f64::from(count);
                line.push(to_centimetres([
                    x + share * run,
                    y + share * rise + spacing * self.dice.between(-0.02, 0.02),
                ]));
            }
            line.push(to_centimetres(pair[1]));
        }
        line
    }

    fn region(&mut self, name: &str, k: f64, polygon: &[Point]) {
        let ratio = if self.dice.chance(0.5) {
            self.dice.spread(1.0, 10.0)
        } else {
            1.0
        };
        self.model["materials"][name] =
            json!({"k": [k, k / ratio], "unit_weight": 19, "porosity": 0.35});
        if self.dice.chance(self.curved) {
            self.model["materials"][name]["unsaturated"] = self.dice.curve();
        }
        let polygon = self.line(polygon);
        add_region(&mut self.model, name, polygon);
    }

    fn probe(&mut self, name: &str, at: Point) {
        self.model["probes"][name] = json!({"at": self.point(at)});
    }

    /// The soil under a ground line, with up to three lenses that taper to nothing.
    fn foundation(&mut self, ground: &[Point], k: f64) {
        let ([left, right], depth) = (self.ends, self.depth);
        let base = [
            to_centimetres([right, -depth]),
            to_centimetres([left, -depth]),
        ];
        self.region("foundation", k, &[ground, &base].concat());
        for lens in 0..self.dice.0.u32(0..=3) {
            let (y, half) = (
                -depth * (0.45 + 0.15 * f64::from(lens)),
                self.dice.between(0.2, 0.6) * -left,
            );
            let (x, thickness) = (
                self.dice.between(0.3 * left, 0.3 * right),
                depth * self.dice.spread(0.003, 0.05),
            );
            let dip = depth * self.dice.between(-0.04, 0.04);
            let outline = [
                [x - half, y - dip],
                [x + 0.3 * half, y - thickness + 0.3 * dip],
                [x + half, y + dip],
                [x, y],
            ]
            .map(to_centimetres);
            let contrast = if self.dice.chance(0.7) {
                self.dice.spread(1e-4, 0.1)
            } else {
                self.dice.spread(10.0, 100.0)
            };
            self.region(&format!("lens {lens}"), k * contrast, &outline);
            if lens == 0 {
                self.probe(
                    "on the lens",
                    [0, 1].map(|axis| outline[0][axis].midpoint(outline[3][axis])),
                );
            }
        }
    }

    fn levee(&mut self, height: f64, k: f64) {
        let ([left, right], spacing, crest) =
            (self.ends, height * self.dice.spread(0.3, 2.0), 0.4 * height);
        let (heel, toe) = (
            -crest - height * self.dice.between(1.5, 3.5),
            crest + height * self.dice.between(1.5, 3.5),
        );
        let (bed, land) = (
            self.survey(&[[left, 0.0], [heel, 0.0]], spacing),
            self.survey(&[[toe, 0.0], [right, 0.0]], spacing),
        );
        let (front, back) = (
            self.survey(&[[heel, 0.0], [-crest, height]], spacing),
            self.survey(&[[crest, height], [toe, 0.0]], spacing),
        );
        self.foundation(&[&bed[..], &land].concat(), k);
        let mut cover = 0.1 * height;
        if self.dice.chance(0.6) {
            cover = (100.0 * self.depth * self.dice.between(0.05, 0.2)).round() / 100.0;
            let start = bed.len() / 2;
            let under = [
                [land[land.len() - 1][0], -cover],
                [bed[start][0].midpoint(heel) + 0.5 * height, -cover],
            ];
            let tightness = self.dice.spread(1e-4, 0.03);
            self.region(
                "blanket",
                k * tightness,
                &[&bed[start..], &land, &under].concat(),
            );
            self.probe("under the blanket", [toe, -cover]);
        }
        let fill = k * self.dice.spread(1e-3, 1.0);
        self.region("fill", fill, &[&front[..], &back].concat());

        let (level, riverside) = (
            height * self.dice.between(0.5, 0.95),
            [&bed[..], &front[1..]].concat(),
        );
        self.model["boundaries"]["river"] =
            json!({"water_level": level, "line": self.line(&riverside)});
        if self.dice.chance(0.25) {
            let lined: Vec<Point> = riverside
                .into_iter()
                .take_while(|point| point[1] <= level)
                .collect();
            self.model["boundaries"]["river"] = json!({"head": level, "resistance": height / k * self.dice.spread(1.0, 1e3), "line": self.line(&lined)});
        }
        self.model["boundaries"]["land"] =
            json!({"seepage": true, "line": self.line(&[&back[..], &land[1..]].concat())});
        self.model["exits"]["toe"] = json!({"line": self.line(&land[..2]), "depth": cover});
        self.model["sections"]["under the levee"] =
            json!({"line": self.line(&[[0.0, -self.depth], [0.0, 0.0]])});
        let near_surface = [0.0, level * self.dice.between(0.5, 0.8)];
        self.probe("near the phreatic line", near_surface);
        self.probe("under the fill", [0.3 * toe, 0.0]);
    }

    fn pond(&mut self, height: f64, k: f64) {
        let ([left, right], depth, spacing) =
            (self.ends, self.depth, height * self.dice.spread(0.5, 2.0));
        let (half, floor) = (height * self.dice.between(0.5, 2.0), -0.1 * depth);
        let basin = self.survey(
            &[
                [-half - height, 0.0],
                [-half, floor],
                [half, floor],
                [half + height, 0.0],
            ],
            spacing,
        );
        let (west, east) = (
            self.survey(&[[left, 0.0], basin[0]], spacing),
            self.survey(&[basin[basin.len() - 1], [right, 0.0]], spacing),
        );
        self.foundation(&[&west[..], &basin[1..], &east[1..]].concat(), k);
        let (table, [foot, top]) = (
            -depth * self.dice.between(0.5, 0.9),
            [[right, -depth], [right, 0.0]].map(to_centimetres),
        );
        self.model["boundaries"]["pond"] =
            json!({"water_level": 0.5 * floor, "line": self.line(&basin)});
        self.model["boundaries"]["river"] =
            json!({"water_level": table, "line": self.line(&[foot, top])});
        if self.dice.chance(0.5) {
            self.model["boundaries"]["aquifer"] =
                json!({"head": table, "line": self.line(&[to_centimetres([left, -depth]), foot])});
        }
        self.probe("under the pond", [0.0, -0.3 * depth]);
        self.probe("near the phreatic line", [0.5 * right, table]);
    }
}

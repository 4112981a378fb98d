//! A random dam: sloping faces, a leaning core, a foundation, drains, tailwater, rain and soil curves.

use fastrand::Rng;
use serde_json::{Value, json};

use super::dice::{Dice, add_region};

pub(crate) const MOST_IMBALANCE: f64 = 1e-6;
/// The relative difference allowed between the discharges of a dam and of its mirror image.
pub(crate) const MOST_ASYMMETRY: f64 = 0.004;

struct Dam {
    dice: Dice,
    /// 1, or -1 for the mirror image.
    side: f64,
    model: Value,
    height: f64,
    /// The x of the upstream toe, the crest's two ends and the downstream toe.
    corners: [f64; 4],
    /// The share of soils that get a curve.
    curved: f64,
}

/// The model of a seed. Its mirror image has the same soils and levels.
pub(crate) fn random_dam(seed: u64, is_mirrored: bool) -> Value {
    let model = json!({"title": format!("Random dam {seed}"), "regions": []});
    let mut dam = Dam {
        dice: Dice(Rng::with_seed(seed)),
        side: if is_mirrored { -1.0 } else { 1.0 },
        model,
        height: 0.0,
        corners: [0.0; 4],
        curved: 0.0,
    };
    dam.height = dam.dice.spread(5.0, 60.0);
    let crest = dam.height * dam.dice.between(0.08, 0.3);
    dam.corners = [
        -crest - dam.height * dam.dice.between(0.3, 3.5),
        -crest,
        crest,
        crest + dam.height * dam.dice.between(0.3, 3.0),
    ];
    dam.curved = [0.0, 0.0, 0.5, 1.0][dam.dice.0.usize(0..4)];

    let (shell, [heel, left, right, toe], height) =
        (dam.dice.spread(1e-7, 1e-3), dam.corners, dam.height);
    dam.region(
        "shell",
        shell,
        &[[heel, 0.0], [toe, 0.0], [right, height], [left, height]],
    );
    let depth = if dam.dice.chance(0.55) {
        height * dam.dice.between(0.15, 1.0)
    } else {
        0.0
    };
    let core = dam.dice.chance(0.7).then(|| dam.core(shell));
    if depth > 0.0 {
        dam.foundation(shell, depth, core);
    }
    dam.water(shell, depth);
    dam.model
}

impl Dam {
    fn line(&self, points: &[[f64; 2]]) -> Value {
        points
            .iter()
            .map(|&[x, y]| json!([self.side * x, y]))
            .collect()
    }

    fn region(&mut self, name: &str, k: f64, polygon: &[[f64; 2]]) {
        let ratio = if self.dice.chance(0.5) {
            self.dice.spread(1.0, 10.0)
        } else {
            1.0
        };
        let angle = if self.dice.chance(0.3) {
            self.dice.between(-30.0, 30.0)
        } else {
            0.0
        };
        self.model["materials"][name] = json!({"k": [k, k / ratio], "angle": self.side * angle});
        if self.dice.chance(self.curved) {
            self.model["materials"][name]["unsaturated"] = self.dice.curve();
        }
        let polygon = self.line(polygon);
        add_region(&mut self.model, name, polygon);
    }

    /// Adds a core, perhaps with a chimney drain behind it. Gives the x of the middle of its base.
    fn core(&mut self, shell: f64) -> f64 {
        let ([heel, _, crest, toe], height) = (self.corners, self.height);
        let (top, middle) = (
            crest * self.dice.between(0.2, 0.6),
            self.dice.between(0.5 * heel, 0.2 * toe),
        );
        let half = (height * self.dice.between(0.08, 0.35))
            .min(0.4 * toe)
            .min(-0.4 * heel);
        if self.dice.chance(0.35) {
            let (width, blanket, k) = (
                0.3 * crest,
                0.05 * height,
                shell * self.dice.spread(3.0, 100.0),
            );
            let (foot, head) = (middle + half + width, top + width);
            let blanket_end = toe + (crest - toe) * 0.05;
            self.region(
                "drain",
                k,
                &[
                    [middle, 0.0],
                    [toe, 0.0],
                    [blanket_end, blanket],
                    [foot + (head - foot) * 0.05, blanket],
                    [head, height],
                    [0.0, height],
                ],
            );
        }
        let k = shell / self.dice.spread(3.0, 1e7);
        self.region(
            "core",
            k.max(1e-13),
            &[
                [middle - half, 0.0],
                [middle + half, 0.0],
                [top, height],
                [-top, height],
            ],
        );
        middle
    }

    fn foundation(&mut self, shell: f64, depth: f64, core: Option<f64>) {
        let ([from, to], k) = (self.ground(), shell * self.dice.spread(1e-4, 30.0));
        self.region(
            "foundation",
            k,
            &[[from, -depth], [to, -depth], [to, 0.0], [from, 0.0]],
        );
        if let Some(x) = core.filter(|_| self.dice.chance(0.6)) {
            let tip = if self.dice.chance(0.5) {
                -depth
            } else {
                -depth * self.dice.between(0.3, 0.9)
            };
            self.model["walls"]["cutoff"] = json!({"line": self.line(&[[x, 0.0], [x, tip]])});
        }
    }

    fn ground(&self) -> [f64; 2] {
        [
            self.corners[0] - 2.0 * self.height,
            self.corners[3] + 2.0 * self.height,
        ]
    }

    fn water(&mut self, shell: f64, depth: f64) {
        let ([heel, left, right, toe], [from, to], height) =
            (self.corners, self.ground(), self.height);
        let (upstream, downstream) = (
            [[from, 0.0], [heel, 0.0], [left, height]],
            [[to, 0.0], [toe, 0.0], [right, height]],
        );
        let (level, first) = (
            height * self.dice.between(0.5, 0.97),
            usize::from(depth == 0.0),
        );
        let tailwater = if self.dice.chance(0.4) {
            level * self.dice.between(0.02, 0.4)
        } else {
            0.0
        };
        self.model["boundaries"]["reservoir"] =
            json!({"water_level": level, "line": self.line(&upstream[first..])});
        self.model["boundaries"]["face"] =
            json!({"water_level": tailwater, "line": self.line(&downstream[first..])});
        if tailwater == 0.0 && self.dice.chance(0.5) {
            // On a foundation this drain lies inside the soil.
            let start = toe * self.dice.between(0.65, 0.85);
            self.model["boundaries"]["drain"] =
                json!({"seepage": true, "line": self.line(&[[start, 0.0], [toe, 0.0]])});
        }
        if self.dice.chance(0.3) {
            let rain = shell * self.dice.spread(1e-4, 0.3);
            self.model["boundaries"]["rain"] = json!({"rain": rain, "line": self.line(&[[left, height], [right, height], [toe, 0.0]])});
        }
    }
}

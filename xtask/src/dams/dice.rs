//! Seeded chance, and the soils that it picks.

use fastrand::Rng;
use serde_json::{Value, json};

pub(crate) struct Dice(pub(crate) Rng);

impl Dice {
    pub(crate) fn chance(&mut self, odds: f64) -> bool {
        self.0.f64() < odds
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.f64()
    }

    /// Evenly in the logarithm.
    pub(crate) fn spread(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub(crate) fn curve(&mut self) -> Value {
        match self.0.usize(0..7) {
            0 => json!({"model": "van_genuchten", "alpha": 14.5, "n": 2.68}),
            1 => json!({"model": "van_genuchten", "alpha": 0.8, "n": 1.1}),
            2 => {
                json!({"model": "van_genuchten", "alpha": self.spread(0.3, 10.0), "n": self.between(1.2, 4.0)})
            }
            3 => json!({"model": "exponential", "alpha": self.spread(0.3, 15.0)}),
            4 => {
                json!({"model": "gardner", "a": self.spread(0.1, 100.0), "n": self.between(1.5, 5.0)})
            }
            5 => {
                json!({"model": "linear_front", "kr": self.spread(1e-6, 1e-2), "pressure_head": -self.spread(0.05, 2.0)})
            }
            _ => {
                json!({"model": "table", "points": [[-10, 1e-6], [-2, 1e-3], [-0.5, 0.2], [-0.1, 0.9], [0, 1]]})
            }
        }
    }
}

pub(crate) fn add_region(model: &mut Value, material: &str, polygon: Value) {
    if let Some(regions) = model["regions"].as_array_mut() {
        regions.push(json!({"material": material, "polygon": polygon}));
    }
}

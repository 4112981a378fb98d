//! Round values along an axis.

use super::font;
use super::style::BODY;
use crate::text::to_resolution;

pub(crate) struct Tick {
    /// Pixels from the left or the top of the plot.
    pub at: f64,
    pub label: String,
}

/// The first of 1, 2, 5, 10, ... times a power of ten that is at least `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let factor = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * power >= least * (1.0 - 1e-9));
    power * factor.unwrap_or(10.0)
}

/// A step whose labels fit side by side when `pixels` span the range.
pub(crate) fn horizontal_step([low, high]: [f64; 2], pixels: f64) -> f64 {
    let per_pixel = (high - low) / pixels;
    let step = round_step(50.0 * per_pixel);
    let labels = multiples([low, high], step, |_| 0.0);
    round_step(step.max((widest(&labels) + 18.0) * per_pixel))
}

pub(crate) fn widest(ticks: &[Tick]) -> f64 {
    ticks
        .iter()
        .map(|tick| font::width(&tick.label, BODY))
        .fold(0.0, f64::max)
}

/// A tick at each multiple of `step` within the range.
pub(crate) fn multiples([low, high]: [f64; 2], step: f64, place: impl Fn(f64) -> f64) -> Vec<Tick> {
    let first = (low / step - 1e-6).ceil();
    (0..100)
        .map(|index| (first + f64::from(index)) * step)
        .take_while(|&value| value <= high + 1e-6 * step)
        .map(|value| Tick {
            at: place(value),
            label: to_resolution(value, step / 10.0),
        })
        .collect()
}

//! What a model says its summary should hold.

use std::fmt;

use crate::number::Short;

/// One entry of `expect`. It displays as what is wanted, such as `3e-5 ± 0.01 %`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expectation {
    /// Where the value is in the summary, such as `boundaries.face.exit_point.1`.
    pub path: String,
    pub(crate) wanted: Wanted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    Relative { value: f64, tolerance: f64 },
    Absolute { value: f64, tolerance: f64 },
    AtLeast(f64),
    AtMost(f64),
    Between(f64, f64),
}

impl Expectation {
    /// Whether a result meets the expectation. NaN never does.
    pub fn holds(&self, actual: f64) -> bool {
        match self.wanted {
            Wanted::Relative { value, tolerance } => {
                (actual - value).abs() <= tolerance * value.abs()
            }
            Wanted::Absolute { value, tolerance } => (actual - value).abs() <= tolerance,
            Wanted::AtLeast(min) => actual >= min,
            Wanted::AtMost(max) => actual <= max,
            Wanted::Between(min, max) => (min..=max).contains(&actual),
        }
    }

    /// The value that is expected, unless only limits are given.
    pub fn value(&self) -> Option<f64> {
        match self.wanted {
            Wanted::Relative { value, .. } | Wanted::Absolute { value, .. } => Some(value),
            _ => None,
        }
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.wanted {
            Wanted::Relative { value, tolerance } => {
                write!(f, "{} ± {} %", Short(value), Short(100.0 * tolerance))
            }
            Wanted::Absolute { value, tolerance } => {
                write!(f, "{} ± {}", Short(value), Short(tolerance))
            }
            Wanted::AtLeast(min) => write!(f, "at least {}", Short(min)),
            Wanted::AtMost(max) => write!(f, "at most {}", Short(max)),
            Wanted::Between(min, max) => write!(f, "from {} to {}", Short(min), Short(max)),
        }
    }
}

//! What is drawn on a layer, before any of it is joined or clipped.

use super::polyline::Polyline;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Marks {
    pub(crate) paths: Vec<Polyline>,
    pub(crate) fills: Vec<Fill>,
    pub(crate) clipped: Vec<Clipped>,
}

/// An area that is filled, such as a hatch.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Fill {
    /// Closed, and filled by the even-odd rule.
    pub(crate) loops: Vec<Polyline>,
    /// How many levels of loops within loops count.
    pub(crate) levels: usize,
    /// Whether it is what a clip leaves of other shapes.
    pub(crate) is_remnant: bool,
}

/// Marks that only show through a window.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Clipped {
    /// Closed and straight.
    pub(crate) window: Polyline,
    pub(crate) marks: Marks,
}

impl Marks {
    pub(crate) fn append(&mut self, mut other: Self) {
        self.paths.append(&mut other.paths);
        self.fills.append(&mut other.fills);
        self.clipped.append(&mut other.clipped);
    }

    /// The paths and the fills' loops, without what is clipped.
    pub(super) fn polylines(&self) -> impl Iterator<Item = &Polyline> {
        self.paths
            .iter()
            .chain(self.fills.iter().flat_map(|fill| &fill.loops))
    }
}

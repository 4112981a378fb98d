//! Colours, pens and lettering. Lines differ in weight or dash too, so grey print loses nothing.

pub(crate) const INK: &str = "#1f2429";
pub(crate) const FAINT_INK: &str = "#59626b";
pub(crate) const ALARM: &str = "#b3141c";
pub(crate) const WATER: &str = "#d5e8f6";
pub(crate) const WATER_INK: &str = "#0d4a80";
pub(crate) const UPLIFT_INK: &str = "#62388f";

/// Colours that stay apart for colour-blind readers, for series and named boundaries.
const DISTINCT: [&str; 7] = [
    "#0b66a8", "#d0560a", "#00875f", "#b0508f", "#a87b00", "#3fa0d8", "#444444",
];

#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub colour: &'static str,
    pub width: f64,
    /// An SVG dash array, or nothing for a solid line.
    pub dashes: &'static str,
}

impl Pen {
    pub(crate) const fn solid(colour: &'static str, width: f64) -> Self {
        Self::dashed(colour, width, "")
    }

    pub(crate) const fn dashed(colour: &'static str, width: f64, dashes: &'static str) -> Self {
        Self {
            colour,
            width,
            dashes,
        }
    }

    /// One of a sequence of pens that are easy to tell apart.
    pub(crate) fn distinct(index: usize, width: f64) -> Self {
        let dashes = ["", "9 3", "3 3", "11 3 3 3"];
        Self::dashed(
            DISTINCT[index % DISTINCT.len()],
            width,
            dashes[index % dashes.len()],
        )
    }
}

pub(crate) const RULE: Pen = Pen::solid(FAINT_INK, 0.8);

#[derive(Clone, Copy)]
pub(crate) struct Lettering {
    pub size: f64,
    pub colour: &'static str,
    pub bold: bool,
}

impl Lettering {
    pub(crate) const fn plain(size: f64, colour: &'static str) -> Self {
        Self {
            size,
            colour,
            bold: false,
        }
    }

    pub(crate) const fn bold(size: f64, colour: &'static str) -> Self {
        Self {
            size,
            colour,
            bold: true,
        }
    }

    /// Lettering for a label within a drawing.
    pub(crate) const fn label(colour: &'static str) -> Self {
        Self::plain(11.5, colour)
    }

    pub(crate) fn line_height(self) -> f64 {
        (1.35 * self.size).round()
    }
}

pub(crate) const BODY: Lettering = Lettering::plain(12.5, INK);

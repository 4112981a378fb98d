//! Seams: the edges that refinement keeps. They are the outline, the contacts and all labelled lines.

use crate::Circle;

pub(crate) const NO_SEAM: u32 = u32::MAX;
/// The seam of an outline or contact edge that is straight and has no label.
pub(crate) const PLAIN_SEAM: u32 = 0;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Seam {
    pub(crate) labels: Vec<u32>,
    pub(crate) arc: Option<Circle>,
    pub(crate) slit: bool,
}

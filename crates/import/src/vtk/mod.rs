//! VTK's unstructured grids: `.vtu` and legacy `.vtk`.

mod cell_field;
mod ghosts;
mod grid;
mod legacy;
mod piece;
mod scalar;
mod seams;
mod xml;

pub(crate) use legacy::read as read_legacy;
pub(crate) use xml::read as read_xml;

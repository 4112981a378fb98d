//! The mesh that every mesh format is read into.

mod builder;
mod cells;
mod edges;
mod file;
mod groups;
mod numbering;
mod points;
mod renumbering;
mod triangles;

pub(crate) use builder::{Builder, Shape, three_dimensional};
pub(crate) use cells::Listing;
pub use file::{Group, MeshFile};
pub(crate) use groups::GroupKey;
pub(crate) use numbering::{NodeIndex, Numbering};
pub(crate) use renumbering::Renumbering;

//! Drawings, pages and tables for the Phreatic seepage solver.
//!
//! This is an inner crate: depend on `phreatic` instead.
//! It takes plain data, knows no numerics, and gives the same bytes for the same input.

mod findings;
mod scene;
mod table;
mod text;

pub use findings::{Answer, BudgetRow, ExitProfile, Field, Report, Round, Triangles};
pub use scene::{
    Boundary, BoundaryKind, Contour, Marker, Point, Polyline, PressureSample, Scene, Soil, Trace,
    Units, Uplift, View, Wall,
};
pub use table::{Cell, Table};
pub use text::{escape_xml, significant};

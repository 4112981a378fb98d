//! Drawings, pages and tables for the Phreatic seepage solver.
//!
//! This is an inner crate: depend on `phreatic` instead.
//! It takes plain data, knows no numerics, and gives the same bytes for the same input.

mod chart;
mod describe;
mod draw;
mod findings;
mod mesh;
mod net;
mod page;
mod png;
mod scene;
mod soil;
mod table;
mod text;

pub use chart::{Chart, ChartAxis, Scale, Series, charts_svg};
pub use findings::{Answer, BudgetRow, ExitProfile, Field, Report, Round, Triangles};
pub use mesh::mesh_svg;
pub use net::flow_net_svg;
pub use page::report_html;
pub use png::png_from_svg;
pub use scene::{
    Boundary, BoundaryKind, Contour, Marker, Point, Polyline, PressureSample, Scene, Soil, Trace,
    Units, Uplift, View, Wall,
};
pub use table::{Cell, Table};
pub use text::{escape_xml, significant};

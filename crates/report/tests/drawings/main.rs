//! The drawings, the page and the tables, read back as their users would.

mod charts;
mod degenerate;
mod flow_net;
mod gallery;
mod images;
mod reading;
mod scenes;
mod sizes;
mod text;

//! The arrays of one piece of a grid.

#[derive(Default)]
pub(super) struct Piece {
    /// x, y and z of each point in turn.
    pub(super) points: Vec<f64>,
    pub(super) connectivity: Vec<f64>,
    /// Where each cell ends in `connectivity`.
    pub(super) ends: Vec<f64>,
    pub(super) types: Vec<f64>,
    /// The group of each cell, if an array holds them.
    pub(super) ids: Option<Vec<f64>>,
}

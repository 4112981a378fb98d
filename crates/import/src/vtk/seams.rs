//! Joins the pieces of a grid. Each has its own copy of the points on a seam, and left apart those
//! would make the seam a wall.

use std::collections::HashMap;

use super::piece::{Piece, place_of};
use crate::error::{Error, Result};
use crate::mesh::Builder;

/// A place with a node.
struct Site {
    node: u32,
    last_piece: usize,
    shared: bool,
    /// Whether one piece has two nodes here.
    slit: bool,
}

/// Adds the points of all pieces, and gives the node that each became.
pub(super) fn add_nodes(pieces: &[Piece], mesh: &mut Builder) -> Result<Vec<Vec<u32>>> {
    let Some(first) = pieces.first() else {
        return Ok(Vec::new());
    };
    // VTK's writer repeats all the points in each piece when its input cannot be split.
    if pieces[1..].iter().all(|piece| piece.points == first.points) {
        first
            .points
            .as_chunks()
            .0
            .iter()
            .try_for_each(|&point| mesh.add_node(point))?;
        return Ok(vec![(0..mesh.node_count() as u32).collect(); pieces.len()]);
    }
    let mut sites = HashMap::new();
    let mut positions = Vec::new();
    for (number, piece) in pieces.iter().enumerate() {
        let points = piece.points.as_chunks().0.iter();
        positions.push(
            points
                .map(|&point| join(point, number, &mut sites, mesh))
                .collect::<Result<_>>()?,
        );
    }
    let joined = sites.values().filter(|site| site.shared).count();
    if joined > 0 {
        mesh.warnings.push(format!(
            "the file's {} pieces are joined at {joined} shared point(s); a slit that runs \
             between two pieces is closed",
            pieces.len()
        ));
    }
    Ok(positions)
}

fn join(
    point: [f64; 3],
    piece: usize,
    sites: &mut HashMap<[u64; 3], Site>,
    mesh: &mut Builder,
) -> Result<u32> {
    let node = mesh.node_count() as u32;
    let site = sites.entry(place_of(point)).or_insert(Site {
        node,
        last_piece: piece,
        shared: false,
        slit: false,
    });
    if site.node != node {
        site.slit |= site.last_piece == piece;
        site.shared |= site.last_piece != piece;
        site.last_piece = piece;
    }
    match (site.shared, site.slit) {
        (true, true) => Err(Error::new(
            format!(
                "a slit meets the seam between two pieces at {point:?}, so its sides cannot be told apart"
            ),
            "save the mesh as one piece",
        )),
        (true, false) => Ok(site.node),
        (false, _) => mesh.add_node(point).map(|()| node),
    }
}

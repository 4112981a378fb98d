//! The constrained Delaunay triangulation of an arrangement, painted with its zones.

use std::collections::HashMap;

use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::arrangement::{Arrangement, Stroke, toggle};
use crate::{Bounds, Error, Mesh, Point, Side};

/// Each stroke, by its vertices in rising order.
type Strokes<'a> = HashMap<[usize; 2], &'a Stroke>;

pub(crate) fn triangulate(
    arrangement: &Arrangement,
    zones: &[Option<u32>],
) -> Result<(Mesh, Vec<(u32, Point)>), Error> {
    let (mut mesh, strokes) = constrained_delaunay(arrangement)?;
    let stroke_of = |mesh: &Mesh, side| {
        let (start, end) = (mesh.start(side), mesh.end(side));
        strokes.get(&[start.min(end), start.max(end)]).copied()
    };
    let painted = paint(&mesh, zones, |side| stroke_of(&mesh, side));

    let mut outside = Vec::new();
    for side in mesh.sides() {
        let (Some(stroke), Some(twin)) = (
            stroke_of(&mesh, side),
            mesh.twin(side).filter(|&twin| side < twin),
        ) else {
            continue;
        };
        let (left, right) = (painted[side.triangle()], painted[twin.triangle()]);
        if left.is_none() && right.is_none() {
            outside.extend(
                stroke
                    .labels
                    .iter()
                    .map(|&label| (label, stroke.curve.at(0.5))),
            );
        } else if left != right || !stroke.labels.is_empty() {
            mesh.change_seam(side, |seam| {
                (seam.labels, seam.arc) = (stroke.labels.clone(), stroke.curve.arc)
            });
        }
    }
    mesh.zones = painted
        .iter()
        .map(|zone| zone.unwrap_or_default())
        .collect();
    Ok((
        mesh.without(|_, triangle| painted[triangle].is_none())?,
        outside,
    ))
}

fn constrained_delaunay(arrangement: &Arrangement) -> Result<(Mesh, Strokes<'_>), Error> {
    if arrangement.strokes.is_empty() {
        return Err(Error::Empty);
    }
    let mut cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let mut insert = |point: Point| {
        cdt.insert(Point2::new(point.x, point.y))
            .map_err(|_| Error::Tangle(point))
    };

    // A frame around everything gives each stroke a triangle on both sides.
    let bounds = Bounds::of(
        arrangement
            .strokes
            .iter()
            .flat_map(|stroke| [stroke.curve.from, stroke.curve.to]),
    );
    let Bounds { min, max } = bounds.grown(bounds.size().max_element());
    for corner in [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)] {
        insert(corner)?;
    }
    let ends: Vec<_> = arrangement
        .strokes
        .iter()
        .map(|stroke| Ok([insert(stroke.curve.from)?, insert(stroke.curve.to)?]))
        .collect::<Result<_, Error>>()?;

    let mut strokes = Strokes::new();
    for (stroke, [from, to]) in arrangement.strokes.iter().zip(ends) {
        if cdt.try_add_constraint(from, to).len() != 1 {
            return Err(Error::Tangle(stroke.curve.from));
        }
        strokes.insert(
            [from.index().min(to.index()), from.index().max(to.index())],
            stroke,
        );
    }
    let points = cdt
        .vertices()
        .map(|vertex| Point::new(vertex.position().x, vertex.position().y))
        .collect();
    let triangles = cdt
        .inner_faces()
        .map(|face| face.vertices().map(|vertex| vertex.index() as u32))
        .collect();
    Ok((Mesh::from_triangles(points, triangles)?, strokes))
}

/// Each triangle's zone. Counting the rings crossed from the frame inward needs no arithmetic,
/// so it is right for the thinnest triangle.
fn paint<'a>(
    mesh: &Mesh,
    zones: &[Option<u32>],
    stroke_of: impl Fn(Side) -> Option<&'a Stroke>,
) -> Vec<Option<u32>> {
    let mut painted = vec![None; mesh.triangle_count()];
    let mut seen = vec![false; mesh.triangle_count()];
    let frame = mesh.seam_sides().take(1);
    let mut stack: Vec<(usize, Vec<u32>)> =
        frame.map(|side| (side.triangle(), Vec::new())).collect();
    while let Some((triangle, areas)) = stack.pop() {
        painted[triangle] = areas.last().and_then(|&area| zones[area as usize]);
        for side in Side::of(triangle) {
            if let Some(next) = mesh.twin(side).map(Side::triangle)
                && !std::mem::replace(&mut seen[next], true)
            {
                let mut beyond = areas.clone();
                toggle(
                    &mut beyond,
                    stroke_of(side).map_or(&[], |stroke| &stroke.areas),
                );
                stack.push((next, beyond));
            }
        }
    }
    painted
}

//! The files for ParaView.

use std::io::{self, Write};

use phreatic_assembly::{Element, Place, Space};
use phreatic_mesh::Point;
use phreatic_post::{Grid, write_lines};
use phreatic_report::{Scene, escape_xml};
use rayon::prelude::*;

use crate::Solution;
use crate::problem::Problem;

/// A value at each node, from its value at a place in one of the node's triangles.
pub(super) fn at_nodes(space: &Space, value: impl Fn(usize, Place) -> f64 + Sync) -> Vec<f64> {
    let at_node = |node: usize| match space.side_of(node) {
        Some(side) => value(side.triangle(), Element::<6>::NODES[3 + side.corner()]),
        None => space.mesh().fan(node).next().map_or(0.0, |side| {
            value(side.triangle(), Element::<6>::NODES[side.corner()])
        }),
    };
    (0..space.node_count())
        .into_par_iter()
        .with_min_len(1024)
        .map(at_node)
        .collect()
}

/// Head, pressure head and pore pressure at each node, with their names.
pub(super) fn nodal_fields(solution: &Solution) -> [(&'static str, Vec<f64>); 3] {
    let (problem, field) = (&solution.problem, &solution.run.field);
    let heads = at_nodes(&field.space, |triangle, place| {
        field.head(problem, triangle, place)
    });
    let pressure_heads = at_nodes(&field.space, |triangle, place| {
        field.pressure_head(problem, triangle, place)
    });
    let pressures = pressure_heads
        .iter()
        .map(|&pressure_head| problem.pressure(pressure_head))
        .collect();
    [
        ("head", heads),
        ("pressure_head", pressure_heads),
        ("pore_pressure", pressures),
    ]
}

/// The elements with their materials.
pub(crate) fn grid_of<'a>(problem: &Problem, space: &'a Space) -> Grid<'a> {
    let mut grid = Grid::new(space, problem.origin);
    let names = problem
        .model
        .materials
        .iter()
        .map(|material| escape_xml(&material.name).to_string());
    grid.materials(names, |triangle| {
        problem.zones[space.mesh().zone(triangle)].material
    });
    grid
}

/// The mean of the flux in the triangles at each node. One vector in a large quadratic cell is too coarse to trace through.
fn nodal_flux(solution: &Solution) -> Vec<Point> {
    let (problem, field) = (&solution.problem, &solution.run.field);
    let at_nodes = |triangle: usize| {
        Element::<6>::NODES.map(|place| field.gradient_and_flux(problem, triangle, place)[1])
    };
    let fluxes: Vec<[Point; 6]> = (0..field.mesh().triangle_count())
        .into_par_iter()
        .map(at_nodes)
        .collect();
    let mut sums = vec![(Point::ZERO, 0.0); field.space.node_count()];
    for (triangle, fluxes) in fluxes.into_iter().enumerate() {
        field
            .space
            .nodes::<6>(triangle)
            .into_iter()
            .zip(fluxes)
            .for_each(|(node, flux)| sums[node] = (sums[node].0 + flux, sums[node].1 + 1.0));
    }
    sums.into_iter().map(|(sum, count)| sum / count).collect()
}

pub(super) fn write_field(
    out: impl Write,
    solution: &Solution,
    stream: Option<Vec<f64>>,
) -> io::Result<()> {
    let (problem, field) = (&solution.problem, &solution.run.field);
    let mut grid = grid_of(problem, &field.space);
    for (name, values) in nodal_fields(solution)
        .into_iter()
        .chain(stream.map(|stream| ("stream_function", stream)))
    {
        grid.node_values(name, values);
    }
    if field.space.order() == 2 {
        grid.node_vectors("flux", &nodal_flux(solution));
    }
    let vectors: Vec<_> = (0..field.mesh().triangle_count())
        .into_par_iter()
        .map(|triangle| field.gradient_and_flux(problem, triangle, [1.0 / 3.0; 3]))
        .collect();
    grid.cell_vectors("flux", |triangle| vectors[triangle][1]);
    grid.cell_vectors("gradient", |triangle| vectors[triangle][0]);
    drop(vectors);
    grid.write(out)
}

pub(super) fn write_net(out: impl Write, solution: &Solution, scene: &Scene) -> io::Result<()> {
    let equipotentials = scene
        .equipotentials
        .iter()
        .map(|contour| (0, contour.value, &contour.line[..]));
    let flow_lines = scene
        .flow_lines
        .iter()
        .map(|contour| (1, contour.value, &contour.line[..]));
    let phreatic = scene.phreatic_lines.iter().map(|line| (2, 0.0, &line[..]));
    let travel_time = |name: &String| {
        solution
            .summary()
            .particles
            .get(name)
            .and_then(|particle| particle.travel_time)
            .unwrap_or(0.0)
    };
    let particles = scene
        .particles
        .iter()
        .map(|path| (3, travel_time(&path.name), &path.line[..]));
    write_lines(
        out,
        equipotentials
            .chain(flow_lines)
            .chain(phreatic)
            .chain(particles)
            .filter(|line| line.2.len() > 1),
    )
}

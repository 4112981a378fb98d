//! The aquifers of a solved map, and its heads between the nodes.

use phreatic_assembly::{Aquifer, Place};
use phreatic_mesh::{Point, Side};
use phreatic_model::Flow;

use crate::flow::Field;
use crate::problem::Problem;

/// Water thinner than this share of the usual thickness counts as none.
const FILM: f64 = 1e-5;

#[derive(Debug)]
pub(crate) struct Aquifers {
    pub(crate) usual_thickness: f64,
    /// For each node, whether salt water lies under it.
    pub(crate) salty: Vec<bool>,
    /// The outlets of the wells that the aquifer cannot feed.
    pub(crate) starved: Vec<usize>,
    pub(super) is_stuck: bool,
}

/// A zone's aquifer at a point.
#[inline]
pub(crate) fn aquifer_at(
    problem: &Problem,
    zone: usize,
    point: Point,
    usual_thickness: f64,
    is_salty: bool,
) -> Aquifer {
    let (material, at) = (problem.material(zone), problem.world(point));
    let (base, top) = (
        material.base.map_or(0.0, |base| base.elevation_at(at)),
        material
            .top
            .map_or(f64::INFINITY, |top| top.elevation_at(at)),
    );
    let mut aquifer = Aquifer::new(base, top, usual_thickness);
    if problem.model.flow == Flow::Confined {
        aquifer = aquifer.confined();
    }
    problem
        .model
        .sea
        .filter(|_| is_salty)
        .map_or(aquifer, |sea| {
            aquifer.over_sea(sea.level, sea.density_ratio)
        })
}

impl Aquifers {
    /// The thickness of water that counts as none.
    pub(crate) fn film(&self) -> f64 {
        FILM * self.usual_thickness
    }

    /// The aquifer at a point of a triangle.
    pub(crate) fn at(
        &self,
        problem: &Problem,
        field: &Field,
        triangle: usize,
        point: Point,
    ) -> Aquifer {
        let is_salty = Side::of(triangle)
            .into_iter()
            .flat_map(|side| field.space.side_nodes(side))
            .any(|node| self.salty[node]);
        aquifer_at(
            problem,
            field.mesh().zone(triangle),
            point,
            self.usual_thickness,
            is_salty,
        )
    }

    /// The potential is the smooth field, so it is interpolated and turned back into a head.
    pub(crate) fn head(
        &self,
        problem: &Problem,
        field: &Field,
        triangle: usize,
        place: Place,
    ) -> f64 {
        let (aquifer, material) = (
            self.at(problem, field, triangle, field.point(triangle, place)),
            problem.material(field.mesh().zone(triangle)),
        );
        let is_level = [material.base, material.top]
            .into_iter()
            .flatten()
            .all(|plane| plane.gradient == [0.0; 2]);
        let head = if is_level {
            let highest = field
                .space
                .nodes::<3>(triangle)
                .map(|node| field.heads[node])
                .into_iter()
                .fold(f64::NEG_INFINITY, f64::max);
            aquifer.head_after(
                highest,
                field.interpolate(triangle, place, |node| {
                    aquifer.potential(highest, field.heads[node])
                }),
            )
        } else {
            field.interpolate(triangle, place, |node| field.heads[node])
        };
        if problem.model.flow == Flow::Confined {
            head
        } else {
            head.max(aquifer.base())
        }
    }

    /// The thickness of fresh water, unless there is none.
    pub(crate) fn thickness(
        &self,
        problem: &Problem,
        field: &Field,
        triangle: usize,
        place: Place,
    ) -> Option<f64> {
        let aquifer = self.at(problem, field, triangle, field.point(triangle, place));
        Some(aquifer.thickness(self.head(problem, field, triangle, place)))
            .filter(|&thickness| thickness > self.film())
    }

    /// How far the head at a node stands above the lowest base there. It is negative where dry.
    pub(crate) fn depth(&self, problem: &Problem, field: &Field, node: usize) -> f64 {
        if problem.model.flow == Flow::Confined {
            return self.usual_thickness;
        }
        let (mesh, point) = (field.mesh(), field.space.position(node));
        let base =
            |side: Side| aquifer_at(problem, mesh.zone(side.triangle()), point, 1.0, false).base();
        field.heads[node]
            - field.space.side_of(node).map_or_else(
                || mesh.fan(node).map(base).fold(f64::INFINITY, f64::min),
                base,
            )
    }
}

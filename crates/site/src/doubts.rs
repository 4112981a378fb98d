//! Warnings about geometry that is legal but probably a mistake.

use std::collections::BTreeSet;

use phreatic_mesh::{Curve, Locator, Mesh, Point, Side};
use phreatic_report::significant;

use crate::{Conditions, Owner, Problem, Rule};

/// No one means an opening narrower than this share of what it is beside.
const SLIVER: f64 = 0.005;

pub(crate) fn doubts(problem: &Problem, mesh: &Mesh) -> Vec<String> {
    let survey = Survey {
        problem,
        mesh,
        locator: Locator::new(mesh),
        conditions: Conditions::on(problem, mesh),
    };
    let mut warnings: Vec<String> = survey.gap().into_iter().chain(survey.head_jump()).collect();
    warnings.extend((0..problem.model.walls.len()).filter_map(|wall| survey.short_wall(wall)));
    warnings.extend(
        (0..problem.model.boundaries.len()).filter_map(|outlet| survey.shallow_boundary(outlet)),
    );
    warnings.extend(survey.unused_soils());
    warnings
}

struct Survey<'a> {
    problem: &'a Problem,
    mesh: &'a Mesh,
    locator: Locator,
    conditions: Conditions,
}

impl Survey<'_> {
    fn length(&self, length: f64) -> String {
        format!(
            "{} {}",
            significant(length, 2),
            self.problem.model.units.length()
        )
    }

    /// The sides on seams within `reach` of a point, each with its distance.
    fn seams_near(&self, point: Point, reach: f64) -> impl Iterator<Item = (Side, f64)> {
        let sides = self
            .locator
            .along(
                self.mesh,
                &Curve::straight(point, point + 0.01 * reach),
                reach,
            )
            .into_iter()
            .flat_map(Side::of);
        sides
            .filter(|&side| self.mesh.is_seam(side))
            .map(move |side| (side, self.mesh.curve(side).distance(point)))
            .filter(move |&(_, distance)| distance < reach)
    }

    /// Two stretches of outline that face each other closely act as a wall that no one drew.
    fn gap(&self) -> Option<String> {
        let (mesh, problem) = (self.mesh, self.problem);
        let is_bare = |side: Side| {
            mesh.twin(side).is_none()
                && problem
                    .lines_along(mesh, side)
                    .all(|line| line.owner == Owner::Outline)
        };
        let widest = (0.1 / problem.model.units.metres()).min(SLIVER * problem.extent());
        let facing = |side: Side| {
            let curve = mesh.curve(side);
            let (along, middle) = ((curve.to - curve.from).normalize(), curve.at(0.5));
            let faces = |&(other, _): &(Side, f64)| {
                let other = mesh.curve(other);
                (other.to - other.from).normalize().dot(along) < -0.999
                    && along.perp_dot(other.nearest(middle) - middle) <= problem.snap * 0.01
            };
            self.seams_near(middle, widest.min(0.05 * curve.chord()))
                .filter(|&(other, _)| mesh.twin(other).is_none())
                .find(faces)
                .map(|(_, width)| (middle, width))
        };
        let (point, width) = self
            .conditions
            .seams
            .iter()
            .copied()
            .filter(|&side| is_bare(side))
            .find_map(facing)?;
        Some(if width <= problem.snap {
            format!(
                "Cells touch at {} without sharing nodes, so no water passes there. If that is no wall, mesh the surfaces together.",
                problem.place(point)
            )
        } else {
            format!(
                "A sliver gap {} wide at {} parts the soil, and no water passes it. If that is no wall, make the regions meet.",
                self.length(width),
                problem.place(point)
            )
        })
    }

    fn head_jump(&self) -> Option<String> {
        let (vertex, outlets) = self.conditions.head_jump(self.problem, self.mesh)?;
        let ([first, second], place) = (
            outlets.map(|outlet| &self.problem.outlets[outlet].name),
            self.problem.place(self.mesh.points()[vertex]),
        );
        Some(format!(
            "`{first}` and `{second}` meet at {place} with different heads, so the exact flow between them is infinite and the computed one grows with the mesh. Part them with a wall or a gap, or use one `water_level` for a pool and the face above it."
        ))
    }

    /// The smallest opening under a wall passes a large share of the flow.
    fn short_wall(&self, wall: usize) -> Option<String> {
        let (mesh, sides) = (self.mesh, self.conditions.of(Owner::Wall(wall)));
        let reach = SLIVER
            * sides
                .iter()
                .map(|&side| mesh.curve(side).chord())
                .sum::<f64>();
        let conductivity =
            |side: Side| self.problem.media[mesh.zone(side.triangle())].mean_conductivity();
        let is_tip = |side: Side| {
            mesh.twin(side)
                .is_some_and(|twin| mesh.end(twin) == mesh.start(side))
        };
        let (tip, gap) = sides
            .iter()
            .copied()
            .filter(|&side| is_tip(side))
            .find_map(|side| {
                let tip = mesh.ends(side)[0];
                let would_seal = |&(other, distance): &(Side, f64)| {
                    let is_barrier = mesh.neighbour(other).is_none()
                        || conductivity(other) < 0.1 * conductivity(side);
                    distance > 0.0
                        && is_barrier
                        && self.problem.wall_along(mesh, other) != Some(wall)
                };
                self.seams_near(tip, reach)
                    .filter(would_seal)
                    .map(|(_, distance)| (tip, distance))
                    .min_by(|a, b| a.1.total_cmp(&b.1))
            })?;
        let (name, place) = (
            &self.problem.model.walls[wall].name,
            self.problem.place(tip),
        );
        Some(format!(
            "The wall `{name}` stops {} short of the outline or a tighter layer, at {place}. Much water passes even so small a gap. If it is meant to seal, extend it.",
            self.length(gap)
        ))
    }

    /// A line just under the surface is taken as a drain, but was probably meant for the outline.
    fn shallow_boundary(&self, outlet: usize) -> Option<String> {
        let (mesh, sides) = (self.mesh, self.conditions.of(Owner::Outlet(outlet)));
        let is_level = |side: Side| {
            self.problem
                .lines_along(mesh, side)
                .any(|line| matches!(line.rule, Some(Rule::WaterLevel(_))))
        };
        let side = sides
            .iter()
            .copied()
            .filter(|&side| mesh.twin(side).is_some())
            .find(|&side| {
                let curve = mesh.curve(side);
                let reach =
                    (0.01 * curve.chord()).min(0.05 * self.problem.bounds.size().min_element());
                is_level(side)
                    || self
                        .seams_near(curve.at(0.5), reach)
                        .any(|(other, _)| mesh.twin(other).is_none())
            })?;
        let (name, place) = (
            &self.problem.outlets[outlet].name,
            self.problem.place(mesh.midpoint(side)),
        );
        Some(format!(
            "The boundary `{name}` runs inside the soil at {place}, where it acts as a drain. If it is meant for the outline, move it there."
        ))
    }

    fn unused_soils(&self) -> Vec<String> {
        let (problem, model) = (self.problem, &self.problem.model);
        let zones: BTreeSet<usize> = self
            .conditions
            .seams
            .iter()
            .map(|side| self.mesh.zone(side.triangle()))
            .collect();
        let hidden = (0..model.regions.len())
            .filter(|&region| !zones.contains(&(problem.zone_of_region(region) as usize)));
        let mut warnings: Vec<String> = hidden.map(|region| format!("Nothing is left of `regions.{region}`: later regions or holes cover it. List a small region after the one that it lies in.")).collect();
        let is_used = |material: usize| {
            zones.contains(&material)
                || model
                    .regions
                    .iter()
                    .any(|region| region.material == material)
        };
        let unused = (0..model.materials.len())
            .filter(|&material| model.mesh.file.is_some() && !is_used(material));
        warnings.extend(unused.map(|material| {
            format!(
                "The material `{}` is in no region, and no group of the mesh has its name.",
                model.materials[material].name
            )
        }));
        warnings
    }
}

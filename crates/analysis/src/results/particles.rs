use phreatic_assembly::Place;
use phreatic_model::Particle;
use phreatic_post::{Ending, Path, Tracer};

use super::reading::{Reading, Results};
use crate::ParticleResult;
use phreatic_site::{Error, Problem};

/// The mesh is refined around this many points of a path, evenly spread in time.
const ANCHORS: usize = 12;
/// Errors of the flux mostly cancel along a path. This share is taken to remain, for linear and quadratic elements.
const UNCANCELLED: [f64; 2] = [0.05, 0.3];

impl Results {
    /// Ends a particle's path at one of its points, which is a stagnation point.
    pub(crate) fn strand(&mut self, problem: &Problem, (particle, index): (usize, usize)) {
        let (Particle { name, backward, .. }, path) = (
            &problem.model.particles[particle],
            &mut self.paths[particle],
        );
        let end = if *backward {
            path.drain(..path.len() - 1 - index);
            path[0]
        } else {
            path.truncate(index + 1);
            path[index]
        };
        self.summary.particles.insert(
            name.clone(),
            ParticleResult {
                travel_time: None,
                end,
                reaches: None,
            },
        );
        self.summary.warnings.push(format!(
            "The particle `{name}` runs into a stagnation point near {}, and so has no travel time. Start it a little to one side.",
            problem.place(problem.local(end))
        ));
    }
}

impl Reading<'_> {
    pub(super) fn particles(&mut self) -> Result<(), Error> {
        let (problem, field) = (self.problem, self.field);
        let storage = |triangle: usize, place: Place| {
            let porosity = problem.material(field.mesh().zone(triangle)).porosity?;
            Some(if let Some(map) = field.map() {
                porosity * map.thickness(triangle, place).unwrap_or(0.0)
            } else {
                porosity
            })
        };
        let is_outlet = |side| field.is_outlet(side);
        let tracer = Tracer::new(&field.space, field.flux(), &is_outlet, &storage);
        for particle in &problem.model.particles {
            let mut start = problem.local(particle.at);
            // No water flows on the axis itself, which has no width.
            if let Some(axis) = problem.axis() {
                start.x = start
                    .x
                    .max(axis + 0.05 * field.mesh().size(field.locate(start).0));
            }
            let (triangle, place) = field.locate_steadily(start);
            self.particle(
                particle,
                &tracer.trace(triangle, place, if particle.backward { -1.0 } else { 1.0 }),
            )?;
        }
        Ok(())
    }

    fn particle(&mut self, particle: &Particle, path: &Path) -> Result<(), Error> {
        let (problem, mesh, name) = (self.problem, self.field.mesh(), &particle.name);
        let (end, time) = path.points[path.points.len() - 1];
        let outlet = match path.ending {
            Ending::NoStorage(triangle) => {
                let soil = &problem.material(mesh.zone(triangle)).name;
                let message = format!(
                    "the particle is in `{soil}` at {}, and that soil has no porosity",
                    problem.place(end)
                );
                return Err(problem.error(
                    &format!("particles.{name}"),
                    message,
                    format!("add `porosity` to `materials.{soil}`"),
                ));
            }
            Ending::At(side) => problem.outlet_along(mesh, side),
            _ => None,
        };
        if outlet.is_some() {
            let at_time = |share: usize| {
                path.points[path
                    .points
                    .partition_point(|point| point.1 < time * share as f64 / ANCHORS as f64)]
                .0
            };
            self.watch(
                format!("particles.{name}.travel_time"),
                time,
                10.0 * time,
                (0..ANCHORS).map(at_time).collect(),
            );
            let lingering = path
                .lingers_at()
                .map(|index| (self.results.paths.len(), index));
            self.results
                .watched
                .last_mut()
                .into_iter()
                .for_each(|watched| {
                    (watched.lingering, watched.least_error) = (
                        lingering,
                        UNCANCELLED[self.field.space.order() - 1] * path.roughness,
                    )
                });
        } else {
            self.warn(format!("The particle `{name}` reaches no boundary or well: its path ends at {}, a stagnation point or the recharge that fed it.", problem.place(end)));
        }
        let reaches = outlet.map(|outlet| problem.outlets[outlet].name.clone());
        self.results.summary.particles.insert(
            name.clone(),
            ParticleResult {
                travel_time: outlet.map(|_| time),
                end: problem.world(end),
                reaches,
            },
        );
        let mut line: Vec<[f64; 2]> = path
            .points
            .iter()
            .map(|&(point, _)| problem.world(point))
            .collect();
        if particle.backward {
            line.reverse();
        }
        self.results.paths.push(line);
        Ok(())
    }
}

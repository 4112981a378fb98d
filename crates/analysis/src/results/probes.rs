use phreatic_mesh::{Point, Side};

use super::reading::{Reading, Watched};
use crate::ProbeResult;

impl Reading<'_> {
    pub(super) fn probes(&mut self) {
        for probe in &self.problem.model.probes {
            let result = self.probe(&probe.name, self.problem.local(probe.at));
            self.results
                .summary
                .probes
                .insert(probe.name.clone(), result);
        }
    }

    fn probe(&mut self, name: &str, point: Point) -> ProbeResult {
        let (problem, field, mesh) = (self.problem, self.field, self.field.mesh());
        let (triangle, place) = field.locate_steadily(point);
        let (head, pressure_head) = (
            field.head(triangle, place),
            field.pressure_head(triangle, place),
        );
        self.watch(
            format!("probes.{name}.head"),
            head,
            self.head_scale(),
            vec![point],
        );

        let is_singular = self
            .singular
            .iter()
            .any(|&vertex| mesh.points()[vertex].distance(point) <= 1e-3 * problem.snap);
        let [gradient, flux] = field.gradient_and_flux(triangle, place);
        if is_singular {
            self.warn(format!("The probe `{name}` is at a corner where the exact gradient is infinite, so it gives none."));
        } else if field.wetness().is_none() || pressure_head > 0.0 {
            self.watch_gradient(format!("probes.{name}.gradient"), gradient, point);
            // In an anisotropic soil a small error in the gradient may be a large one in the flux.
            let conducting = flux.length() / gradient.length();
            if let Some(watched) = self
                .results
                .watched
                .last()
                .filter(|_| conducting.is_normal())
            {
                let (path, scale) = (format!("probes.{name}.flux"), watched.scale * conducting);
                self.results.watched.push(Watched {
                    path,
                    value: flux,
                    scale,
                    ..watched.clone()
                });
            }
        }
        let is_on_wall = |side: Side| {
            mesh.twin(side).is_some()
                && problem.wall_along(mesh, side).is_some()
                && mesh.curve(side).distance(point) <= 1e-3 * problem.snap
        };
        if !is_singular
            && mesh.triangles()[triangle]
                .iter()
                .flat_map(|&vertex| mesh.fan(vertex as usize))
                .any(|side| is_on_wall(side) || is_on_wall(side.previous()))
        {
            self.warn(format!("The probe `{name}` is on a wall, and reads its left or upper face. Move it a little to choose the face."));
        }

        let mut interface = None;
        if let Some(map) = field.map() {
            interface = map.aquifer(triangle, point).interface(head);
            if let Some(elevation) = interface {
                self.watch(
                    format!("probes.{name}.interface"),
                    elevation,
                    10.0 * map.usual_thickness(),
                    vec![point],
                );
            }
            if map.thickness(triangle, place).is_none() && interface.is_none() {
                self.warn(format!("The aquifer is dry at the probe `{name}`, which gives the elevation of the base as its head."));
            }
        }
        let finite = |vector: Point| (!is_singular).then_some((vector + 0.0).into());
        ProbeResult {
            head,
            pressure_head,
            pore_pressure: problem.pressure(pressure_head),
            gradient: finite(gradient),
            flux: finite(flux),
            interface,
        }
    }
}

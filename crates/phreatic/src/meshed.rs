use std::fmt;
use std::io::Write;
use std::path::{Path, PathBuf};

use phreatic_assembly::Space;
use phreatic_mesh::{Mesh, Metric};
use phreatic_post::{Physical, write_msh};
use phreatic_report::mesh_svg;
use serde::Serialize;

use crate::Error;
use crate::output::{Staging, bare_scene, grid_of, triangles_of};
use crate::problem::{Conditions, Owner, Problem};

/// A model's mesh, before anything is solved.
pub struct Meshed {
    problem: Problem,
    space: Space,
}

/// The size and the shapes of a mesh. Angles are in degrees.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeshQuality {
    /// The triangles' corners. A wall has nodes on each face.
    pub nodes: usize,
    /// The triangles.
    pub elements: usize,
    /// Their total area.
    pub area: f64,
    /// The smallest angle, as drawn.
    pub least_angle: f64,
    /// The smallest angle once each soil is stretched to isotropy, which is what accuracy depends on.
    pub least_stretched_angle: f64,
    /// The shortest edge.
    pub shortest_edge: f64,
    /// The longest edge.
    pub longest_edge: f64,
}

impl Meshed {
    pub(crate) fn new(problem: Problem, mesh: Mesh) -> Self {
        Self {
            problem,
            space: Space::new(mesh, 1, None),
        }
    }

    /// Its size and shapes.
    pub fn quality(&self) -> MeshQuality {
        let mesh = self.space.mesh();
        let triangles = || 0..mesh.triangle_count();
        let least_angle = |metric: &dyn Fn(usize) -> Metric| {
            triangles()
                .map(|triangle| metric(triangle).least_angle(mesh.corners(triangle)))
                .fold(60.0, f64::min)
        };
        let lengths = || mesh.sides().map(|side| mesh.curve(side).chord());
        MeshQuality {
            nodes: mesh.points().len(),
            elements: mesh.triangle_count(),
            area: triangles().map(|triangle| mesh.area(triangle)).sum(),
            least_angle: least_angle(&|_| Metric::ROUND),
            least_stretched_angle: least_angle(&|triangle| {
                self.problem.metrics[mesh.zone(triangle)]
            }),
            shortest_edge: lengths().fold(f64::INFINITY, f64::min),
            longest_edge: lengths().fold(0.0, f64::max),
        }
    }

    /// The unit of its lengths.
    pub fn length_unit(&self) -> &str {
        self.problem.model.units.length()
    }

    /// What is legal in the model but probably a mistake.
    pub fn warnings(&self) -> &[String] {
        &self.problem.warnings
    }

    /// Writes `mesh.vtu`, `mesh.msh` and `mesh.svg` into a folder, and gives their paths.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let (problem, mesh) = (&self.problem, self.space.mesh());
        let conditions = Conditions::on(problem, mesh);
        let walls = problem
            .model
            .walls
            .iter()
            .enumerate()
            .map(|(index, wall)| (&wall.name, Owner::Wall(index)));
        let outlets = problem
            .outlets
            .iter()
            .enumerate()
            .map(|(index, outlet)| (&outlet.name, Owner::Outlet(index)));
        let lines = walls
            .chain(outlets)
            .map(|(name, owner)| Physical::line(name, conditions.of(owner).to_vec()));
        let groups: Vec<Physical> = problem
            .model
            .materials
            .iter()
            .map(|material| Physical::soil(&material.name))
            .chain(lines)
            .collect();

        let staging = Staging::new(folder.as_ref())?;
        staging.write("mesh.vtu", |out| grid_of(problem, &self.space).write(out))?;
        staging.write("mesh.msh", |out| {
            write_msh(out, mesh, problem.origin, &groups, |triangle| {
                problem.zones[mesh.zone(triangle)].material
            })
        })?;
        staging.write("mesh.svg", |out| {
            out.write_all(
                mesh_svg(
                    &bare_scene(problem, mesh, &conditions),
                    &triangles_of(problem, mesh),
                )
                .as_bytes(),
            )
        })?;
        staging.publish()
    }
}

impl fmt::Debug for Meshed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Meshed")
            .field("quality", &self.quality())
            .finish_non_exhaustive()
    }
}

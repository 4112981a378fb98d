//! Connects a file's cells, and refuses those that overlap: each sheet would carry its own water.

use phreatic_import::MeshFile;
use phreatic_mesh::{Bounds, Mesh, Point};

use crate::Error;
use crate::Problem;

/// Faces that overlap by less than this share of the snap are reported with those that touch.
const TOUCHING: f64 = 0.01;

impl Problem {
    /// The mesh of a file, with the file's numbers. Sets the problem's scale.
    pub(crate) fn connect(&mut self, file: &MeshFile) -> Result<Mesh, Error> {
        let nodes = || file.nodes.iter().map(|&node| Point::from(node));
        let mesh = match Mesh::from_triangles(nodes().collect(), file.triangles.clone()) {
            Ok(mesh) => mesh,
            Err(phreatic_mesh::Error::Overlap(point)) => {
                self.set_scale(Bounds::of(nodes()), f64::INFINITY);
                return Err(self.overlap_error(file, point));
            }
            Err(error) => return Err(self.meshing_error(error)),
        };
        let shortest = mesh
            .seam_sides()
            .map(|side| mesh.curve(side).chord())
            .fold(f64::INFINITY, f64::min);
        self.set_scale(mesh.bounds(), shortest);
        if let Some(overlap) = mesh.overlap(TOUCHING * self.snap, self.snap) {
            if !overlap.is_contact {
                return Err(self.overlap_error(file, overlap.point));
            }
            self.warnings.push(format!(
                "Cells overlap slightly at {} without sharing nodes, so no water passes there. If that is no wall, mesh the surfaces together: in Gmsh, with `BooleanFragments`.",
                self.place(overlap.point)
            ));
        }
        Ok(mesh)
    }

    fn overlap_error(&self, file: &MeshFile, point: Point) -> Error {
        let covers = |&triangle: &u32| {
            let [a, b, c] = file.triangles[triangle as usize]
                .map(|node| Point::from(file.nodes[node as usize]));
            [(a, b), (b, c), (c, a)]
                .iter()
                .all(|&(from, to)| (to - from).perp_dot(point - from) >= 0.0)
        };
        let names: Vec<String> = file
            .groups
            .iter()
            .filter(|group| group.triangles.iter().any(covers))
            .map(|group| format!("`{}`", group.label()))
            .collect();
        let groups = match &names[..] {
            [] => String::new(),
            [name] => format!(", in group {name}"),
            [others @ .., last] => format!(", in groups {} and {last}", others.join(", ")),
        };
        let (item, mend) = if self.is_seep2d {
            ("", "mesh each area once")
        } else {
            (
                "mesh.file",
                "mesh each area once: in Gmsh, cut the surfaces with `BooleanFragments`, and put each piece in one group",
            )
        };
        self.error(
            item,
            format!("cells overlap at {}{groups}", self.place(point)),
            mend,
        )
    }
}

//! Gmsh's format 2.2, which most programs read.

use std::io::{self, Write};

use phreatic_mesh::{Mesh, Point, Side};

/// A named group of a Gmsh file.
#[derive(Debug, Clone)]
pub struct Physical<'a> {
    name: &'a str,
    sides: Option<Vec<Side>>,
}

impl<'a> Physical<'a> {
    /// A soil. Its number in the file is one more than its position among the groups.
    pub fn soil(name: &'a str) -> Self {
        Self { name, sides: None }
    }

    /// A line along these sides.
    pub fn line(name: &'a str, sides: Vec<Side>) -> Self {
        Self {
            name,
            sides: Some(sides),
        }
    }
}

/// Writes a mesh, moved by `origin`. `soil_of` gives a triangle's position among the groups.
pub fn write_msh(
    out: &mut impl Write,
    mesh: &Mesh,
    origin: Point,
    groups: &[Physical],
    soil_of: impl Fn(usize) -> usize,
) -> io::Result<()> {
    writeln!(
        out,
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}",
        groups.len()
    )?;
    for (number, group) in (1..).zip(groups) {
        // The format has no way to escape these.
        let name = group
            .name
            .replace(|letter: char| letter == '"' || letter.is_control(), "'");
        writeln!(
            out,
            "{} {number} \"{name}\"",
            if group.sides.is_some() { 1 } else { 2 }
        )?;
    }
    writeln!(out, "$EndPhysicalNames\n$Nodes\n{}", mesh.points().len())?;
    for (number, point) in (1..).zip(mesh.points()) {
        writeln!(
            out,
            "{number} {} {} 0",
            point.x + origin.x,
            point.y + origin.y
        )?;
    }
    let lines: Vec<(usize, Side)> = (1..)
        .zip(groups)
        .flat_map(|(number, group)| {
            group
                .sides
                .iter()
                .flatten()
                .map(move |&side| (number, side))
        })
        .collect();
    writeln!(
        out,
        "$EndNodes\n$Elements\n{}",
        lines.len() + mesh.triangle_count()
    )?;
    for (number, &(group, side)) in (1..).zip(&lines) {
        writeln!(
            out,
            "{number} 1 2 {group} {group} {} {}",
            mesh.start(side) + 1,
            mesh.end(side) + 1
        )?;
    }
    for (triangle, [a, b, c]) in mesh.triangles().iter().enumerate() {
        let group = soil_of(triangle) + 1;
        writeln!(
            out,
            "{} 2 2 {group} {group} {} {} {}",
            lines.len() + triangle + 1,
            a + 1,
            b + 1,
            c + 1
        )?;
    }
    writeln!(out, "$EndElements")
}

//! The cards of a SEEP2D file, in the order and with the meaning that SEEP2D 3.0 gives them.

use super::card::{Card, Deck};
use super::grid::{Condition, Counts, Node, read_elements, read_nodes, read_reference};
use super::problem::{Seep2d, Seep2dMaterial, UnsaturatedLaw};
use crate::error::{Error, Result};
use crate::limits;
use crate::mesh::{Builder, MeshFile, Renumbering};

pub(crate) fn read(text: &str) -> Result<Seep2d> {
    let deck = &mut Deck::new(text);
    let title = deck.title();
    if title.starts_with("SEEPSUP") {
        return Err(Error::new(
            "this is a SEEP2D super file",
            "give the input file on its SEEP line",
        ));
    }
    let (counts, mut problem) = deck.read("the counts", |card| read_header(card, title))?;
    let mut mesh = Builder::default();
    let mut materials = Vec::new();
    for number in 1..=counts.materials as i64 {
        let read = |card: &mut Card| {
            read_material(card, number, problem.unsaturated_law, &mut mesh.warnings)
        };
        materials.push((deck.read("a material", read)?, deck.line()));
    }
    let nodes = read_nodes(deck, counts.nodes)?;
    for Node {
        values: [x, y, _], ..
    } in &nodes
    {
        mesh.add_node([*x, *y, 0.0])?;
    }
    read_elements(deck, &counts, &mut mesh)?;
    let renumbering;
    (problem.mesh, renumbering) = mesh.finish()?;

    for group in &problem.mesh.groups {
        let (material, line) = materials[group.number.unwrap_or(1) as usize - 1];
        check_material(&material, problem.unsaturated_law).map_err(|error| error.at_line(line))?;
        problem.materials.push(material);
    }
    add_conditions(&mut problem, &nodes, &renumbering);
    for _ in 0..counts.fluxes {
        let flux = deck.read("a flux card", |card| {
            read_flux(card, &nodes, &renumbering, &mut problem.mesh.warnings)
        })?;
        problem.fluxes.push(flux);
    }
    if let Some(line) = deck.first_unread_line() {
        let warning =
            format!("line {line} and any after it are past the counts on line 2, and are not read");
        problem.mesh.warnings.push(warning);
    }
    Ok(problem)
}

fn read_header(card: &mut Card, title: &str) -> Result<(Counts, Seep2d)> {
    let counts = Counts {
        nodes: card.count(5, "the number of nodes")?,
        elements: card.count(5, "the number of elements")?,
        materials: card.count(5, "the number of materials")?,
        fluxes: card.count(5, "the number of flux cards")?,
    };
    let axisymmetric = match card.text(5)?.to_ascii_uppercase().as_str() {
        "PLNE" => false,
        "AXSY" => true,
        other => return Err(Error::unexpected("PLNE or AXSY in columns 22 to 25", other)),
    };
    let datum = card.real(10, "the datum")?;
    limits::check_coordinates(&[datum])?;
    let _flow_net_flag = card.text(5)?;
    let water_unit_weight = card.real(10, "the unit weight of water")?;
    let unsaturated_law = match card.integer(5, "the unsaturated law")? {
        0 => UnsaturatedLaw::Step,
        1 => UnsaturatedLaw::LinearFront,
        2 => UnsaturatedLaw::VanGenuchten,
        other => {
            return Err(Error::unexpected(
                "the unsaturated law 0, 1 or 2",
                &other.to_string(),
            ));
        }
    };
    let problem = Seep2d {
        title: title.to_owned(),
        axisymmetric,
        datum,
        water_unit_weight,
        unsaturated_law,
        materials: Vec::new(),
        mesh: MeshFile::default(),
        fixed_heads: Vec::new(),
        exit_face: Vec::new(),
        fluxes: Vec::new(),
    };
    Ok((counts, problem))
}

fn read_material(
    card: &mut Card,
    number: i64,
    law: UnsaturatedLaw,
    warnings: &mut Vec<String>,
) -> Result<Seep2dMaterial> {
    let written = card.integer(5, "a material number")?;
    if written != number {
        warnings.push(format!(
            "line {}: material {written} is read as material {number}, because SEEP2D numbers \
             materials by their order",
            card.line()
        ));
    }
    let (k1, k2) = (card.real(15, "k1")?, card.real(15, "k2")?);
    let angle = card.real(15, "an angle")?;
    let a = card.real(15, "the first unsaturated parameter")?;
    let b = card.real(15, "the second unsaturated parameter")?;
    let a = if law == UnsaturatedLaw::Step && a == 0.0 {
        0.001
    } else {
        a
    };
    Ok(Seep2dMaterial {
        number,
        k1,
        k2,
        angle,
        a,
        b,
    })
}

fn check_material(material: &Seep2dMaterial, law: UnsaturatedLaw) -> Result<()> {
    let Seep2dMaterial {
        number,
        k1,
        k2,
        a,
        b,
        ..
    } = *material;
    if k1 <= 0.0 || k2 <= 0.0 {
        let message = format!("material {number} has the conductivities {k1} and {k2}");
        return Err(Error::new(message, "make both greater than 0"));
    }
    if law == UnsaturatedLaw::VanGenuchten && (a <= 0.0 || b < 1.0) {
        let message = format!("material {number} has the van Genuchten alpha {a} and n {b}");
        return Err(Error::new(
            message,
            "make alpha greater than 0 and n greater than 1",
        ));
    }
    Ok(())
}

fn add_conditions(problem: &mut Seep2d, nodes: &[Node], renumbering: &Renumbering) {
    let mut strays = 0;
    for (node, position) in nodes.iter().zip(0..) {
        match (node.condition, renumbering.get(position)) {
            (Condition::None, _) => {}
            (_, None) => strays += 1,
            (Condition::Head, Some(index)) => problem
                .fixed_heads
                .push((index, node.values[2] + problem.datum)),
            (Condition::ExitFace, Some(index)) => problem.exit_face.push(index),
        }
    }
    if strays > 0 {
        let warning =
            format!("{strays} node(s) have a condition but are in no element, so it has no effect");
        problem.mesh.warnings.push(warning);
    }
}

fn read_flux(
    card: &mut Card,
    nodes: &[Node],
    renumbering: &Renumbering,
    warnings: &mut Vec<String>,
) -> Result<([u32; 2], f64)> {
    let mut ends = [0; 2];
    for end in &mut ends {
        let number = read_reference(card, "a node", nodes.len())?;
        let stray = || {
            Error::new(
                format!("node {number} is in no element"),
                "put the flux on an element's side",
            )
        };
        *end = renumbering.get(number as u32 - 1).ok_or_else(stray)?;
        if nodes[number - 1].condition != Condition::None {
            warnings.push(format!(
                "line {}: node {number} has a flux card and a head or exit face; it keeps both, \
                 whereas SEEP2D frees the node and adds its head to the inflow",
                card.line()
            ));
        }
    }
    Ok((ends, card.real(10, "the flux")?))
}

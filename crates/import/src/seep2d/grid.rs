//! The node and element cards, with those that the file skips filled in.

use super::card::{Card, Deck};
use crate::error::{Error, Result};
use crate::limits;
use crate::mesh::{Builder, Listing, Shape};

pub(super) struct Counts {
    pub(super) nodes: usize,
    pub(super) elements: usize,
    pub(super) materials: usize,
    pub(super) fluxes: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Condition {
    None,
    Head,
    ExitFace,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// x, y and head.
    pub(super) values: [f64; 3],
    pub(super) condition: Condition,
    /// Whether skipped nodes after this one take its condition.
    fills: bool,
}

/// Reads a card's own number, and gives how many steps it is past the last one.
fn read_step(card: &mut Card, what: &str, last: usize, count: usize) -> Result<usize> {
    let number = card.count(5, &format!("the {what}'s number"))?;
    let highest = if last == 0 { 1 } else { count };
    if (last + 1..=highest).contains(&number) {
        return Ok(number - last);
    }
    Err(Error::new(
        format!(
            "{what} {number} is out of order: {what} {} of {count} is next",
            last + 1
        ),
        "list them in rising order from 1, and check the counts on line 2",
    ))
}

pub(super) fn read_nodes(deck: &mut Deck, count: usize) -> Result<Vec<Node>> {
    let mut nodes: Vec<Node> = Vec::new();
    while nodes.len() < count {
        let read = |card: &mut Card| {
            Ok((
                read_step(card, "node", nodes.len(), count)?,
                read_node(card)?,
            ))
        };
        let (steps, node) = deck.read("a node", read)?;
        let from = nodes.last().copied().unwrap_or(node);
        nodes.extend((1..steps).map(|step| {
            let share = step as f64 / steps as f64;
            let between = |i: usize| from.values[i] + share * (node.values[i] - from.values[i]);
            let condition = if from.fills {
                from.condition
            } else {
                Condition::None
            };
            Node {
                values: [0, 1, 2].map(between),
                condition,
                fills: false,
            }
        }));
        nodes.push(node);
    }
    Ok(nodes)
}

fn read_node(card: &mut Card) -> Result<Node> {
    let fills = card.integer(2, "the fill flag")? != 0;
    let code = card.integer(3, "the condition")?;
    let values = [
        card.real(15, "x")?,
        card.real(15, "y")?,
        card.real(15, "the head")?,
    ];
    limits::check_coordinates(&values)?;
    let condition = match code {
        0 => Condition::None,
        1 => Condition::Head,
        2 => Condition::ExitFace,
        -1 if values[2] == 0.0 => Condition::None,
        _ => {
            return Err(Error::new(
                format!("the condition {code} is not 0 (none), 1 (head) or 2 (exit face)"),
                "correct it; give a known flow on a flux card",
            ));
        }
    };
    Ok(Node {
        values,
        condition,
        fills,
    })
}

/// Reads a number from 1 to `count`.
pub(super) fn read_reference(card: &mut Card, what: &str, count: usize) -> Result<usize> {
    match card.count(5, what)? {
        number if (1..=count).contains(&number) => Ok(number),
        number => Err(Error::unexpected(
            &format!("{what} from 1 to {count}"),
            &number.to_string(),
        )),
    }
}

pub(super) fn read_elements(deck: &mut Deck, counts: &Counts, mesh: &mut Builder) -> Result<()> {
    let (mut number, mut corners, mut tag) = (0, [0_u32; 4], None);
    while number < counts.elements {
        deck.read("an element", |card| {
            let steps = read_step(card, "element", number, counts.elements)?;
            for step in 1..=steps {
                number += 1;
                if step < steps {
                    corners = corners.map(|node| node + 1);
                } else {
                    for corner in &mut corners {
                        *corner = read_reference(card, "a node", counts.nodes)? as u32 - 1;
                    }
                    tag = Some(read_reference(card, "a material", counts.materials)? as i64);
                }
                if corners.iter().any(|&node| node as usize >= counts.nodes) {
                    let message =
                        format!("the skipped element {number} would use a node past the last");
                    return Err(Error::new(message, "give that element its own line"));
                }
                let listing = Listing {
                    number: number as u64,
                    line: Some(card.line()),
                    tag,
                };
                mesh.add_cell(Shape::Quadrilateral, &corners, listing);
            }
            Ok(())
        })?;
    }
    Ok(())
}

//! The `$Nodes` and `$ParametricNodes` sections.

use super::blocks;
use super::input::Input;
use crate::error::Result;
use crate::limits;
use crate::mesh::{Builder, Numbering};

/// Version 2: each node's number comes with its coordinates.
pub(super) fn read_list(
    input: &mut Input,
    parametric: bool,
    numbering: &mut Numbering,
    mesh: &mut Builder,
) -> Result<()> {
    let count = limits::NODES.check(input.scanner.unsigned("the number of nodes")?)?;
    input.begin_values()?;
    for _ in 0..count {
        numbering.push(input.size("a node number")?);
        let line = input.scanner.line();
        mesh.add_node(input.point()?)?;
        if parametric {
            let dimension = input.dimension()?;
            input.int("an entity")?;
            // Nodes in a volume have no parameters in this version.
            input.skip_reals(dimension % 3)?;
        }
        input.end_record().map_err(|error| error.at_line(line))?;
    }
    Ok(())
}

/// Version 4: each block has all its numbers, then all its coordinates.
pub(super) fn read_blocks(
    input: &mut Input,
    numbering: &mut Numbering,
    mesh: &mut Builder,
) -> Result<()> {
    blocks::read_each(input, limits::NODES, |input, block| {
        let parameters = if block.kind == 0 { 0 } else { block.dimension };
        if parameters == 0 && input.has_plain_words() {
            return read_plain_block(input, block.count, numbering, mesh);
        }
        for _ in 0..block.count {
            numbering.push(input.size("a node number")?);
        }
        for _ in 0..block.count {
            let x = input.real()?;
            let line = input.scanner.line();
            mesh.add_node([x, input.real()?, input.real()?])?;
            input.skip_reals(parameters)?;
            input.end_record().map_err(|error| error.at_line(line))?;
        }
        Ok(())
    })
}

fn read_plain_block(
    input: &mut Input,
    count: u64,
    numbering: &mut Numbering,
    mesh: &mut Builder,
) -> Result<()> {
    input.plain_records(count, "a node number", |numbers| {
        numbers
            .iter()
            .for_each(|&[number]| numbering.push(u64::from_le_bytes(number)));
        Ok(())
    })?;
    input.plain_records(count, "a coordinate", |points| {
        points
            .iter()
            .try_for_each(|point| mesh.add_node(point.map(f64::from_le_bytes)))
    })
}

//! The blocks that version 4 lists nodes and elements in.

use super::input::Input;
use crate::error::{Error, Result};
use crate::limits::Limit;

/// The head of a block of nodes or elements in version 4.
pub(super) struct Block {
    pub(super) dimension: u8,
    pub(super) entity: i64,
    /// The element type, or whether nodes are parametric.
    pub(super) kind: i64,
    pub(super) count: u64,
}

pub(super) fn read_each(
    input: &mut Input,
    limit: Limit,
    mut read_block: impl FnMut(&mut Input, Block) -> Result<()>,
) -> Result<()> {
    input.begin_values()?;
    let block_count = input.size("the number of blocks")?;
    let mut left = input.size("the total count")?;
    limit.check(left)?;
    input.size("the lowest number")?;
    input.size("the highest number")?;
    for _ in 0..block_count {
        let block = Block {
            dimension: input.dimension()?,
            entity: input.int("an entity")?,
            kind: input.int("a block's type")?,
            count: input.size("a block's count")?,
        };
        left = left.checked_sub(block.count).ok_or_else(miscounted)?;
        read_block(input, block)?;
    }
    if left == 0 { Ok(()) } else { Err(miscounted()) }
}

pub(super) fn miscounted() -> Error {
    Error::damaged("the blocks of this section do not add up to the count at its head")
}

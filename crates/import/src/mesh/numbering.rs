//! From the numbers that a file gives its nodes to their positions in it.

use std::collections::HashMap;

use super::renumbering::UNUSED;
use crate::error::{Error, Result};

/// Node numbers as they arrive. Consecutive ones, the usual case, take no memory.
#[derive(Default)]
pub(crate) struct Numbering {
    first: u64,
    consecutive: u64,
    others: Vec<u64>,
}

pub(crate) enum NodeIndex {
    Consecutive { first: u64, count: u64 },
    Table { first: u64, positions: Vec<u32> },
    Scattered(HashMap<u64, u32>),
}

impl Numbering {
    #[inline]
    pub(crate) fn push(&mut self, number: u64) {
        if self.consecutive == 0 {
            self.first = number;
        }
        if self.others.is_empty() && number.checked_sub(self.first) == Some(self.consecutive) {
            self.consecutive += 1;
        } else {
            self.others.push(number);
        }
    }

    pub(crate) fn index(&self) -> Result<NodeIndex> {
        let (first, count) = (self.first, self.consecutive);
        if self.others.is_empty() {
            return Ok(NodeIndex::Consecutive { first, count });
        }
        let numbers = (0..count)
            .map(|i| first + i)
            .chain(self.others.iter().copied());
        let first = numbers.clone().min().unwrap_or(0);
        let span = numbers.clone().max().unwrap_or(0) - first;
        let mut numbers = numbers.zip(0..);
        let (repeat, index);
        if span / 8 <= count + self.others.len() as u64 {
            let mut positions = vec![UNUSED; span as usize + 1];
            repeat = numbers.find(|&(number, position)| {
                std::mem::replace(&mut positions[(number - first) as usize], position) != UNUSED
            });
            index = NodeIndex::Table { first, positions };
        } else {
            let mut positions = HashMap::new();
            repeat = numbers.find(|&(number, at)| positions.insert(number, at).is_some());
            index = NodeIndex::Scattered(positions);
        }
        match repeat {
            None => Ok(index),
            Some((number, _)) => Err(Error::new(
                format!("two nodes have the number {number}"),
                "give each node its own number",
            )),
        }
    }
}

impl NodeIndex {
    #[inline(always)]
    pub(crate) fn position(&self, number: u64) -> Result<u32> {
        let position = match self {
            Self::Consecutive { first, count } => {
                let offset = number.wrapping_sub(*first);
                (offset < *count).then_some(offset as u32)
            }
            Self::Table { first, positions } => usize::try_from(number.wrapping_sub(*first))
                .ok()
                .and_then(|offset| positions.get(offset).copied())
                .filter(|&position| position != UNUSED),
            Self::Scattered(positions) => positions.get(&number).copied(),
        };
        position.ok_or_else(|| missing(number))
    }
}

#[cold]
fn missing(number: u64) -> Error {
    Error::damaged(format!("node {number} is used, but is not among the nodes"))
}

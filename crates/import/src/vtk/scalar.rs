//! VTK's number types. All are read as `f64`, which holds every index and id exactly.

use crate::error::{Error, Result};
use crate::text;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float32,
    Float64,
}

impl Scalar {
    /// By its name in either format.
    pub(super) fn named(name: &str) -> Result<Self> {
        let lower = name.to_ascii_lowercase();
        Ok(match lower.strip_prefix("vtktype").unwrap_or(&lower) {
            "int8" | "char" | "signed_char" => Self::Signed(1),
            "int16" | "short" => Self::Signed(2),
            // Legacy files hold ids in four bytes, whatever the machine.
            "int32" | "int" | "vtkidtype" => Self::Signed(4),
            "int64" | "long" => Self::Signed(8),
            "uint8" | "unsigned_char" => Self::Unsigned(1),
            "uint16" | "unsigned_short" => Self::Unsigned(2),
            "uint32" | "unsigned_int" => Self::Unsigned(4),
            "uint64" | "unsigned_long" => Self::Unsigned(8),
            "float32" | "float" => Self::Float32,
            "float64" | "double" => Self::Float64,
            _ => return Err(Error::unexpected("a number type", name)),
        })
    }

    pub(super) fn size(self) -> usize {
        match self {
            Self::Signed(size) | Self::Unsigned(size) => size,
            Self::Float32 => 4,
            Self::Float64 => 8,
        }
    }

    pub(super) fn is_integer(self) -> bool {
        matches!(self, Self::Signed(_) | Self::Unsigned(_))
    }

    /// The value of exactly `size` bytes.
    pub(super) fn decode(self, bytes: &[u8], big_endian: bool) -> f64 {
        let bits = unsigned(bytes, big_endian);
        match self {
            Self::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Float32 => f32::from_bits(bits as u32).into(),
            Self::Float64 => f64::from_bits(bits),
        }
    }
}

pub(super) fn unsigned(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    if big_endian {
        bytes.iter().fold(0, append)
    } else {
        bytes.iter().rev().fold(0, append)
    }
}

/// A value that stands for a position or a count.
pub(super) fn index(value: f64) -> Option<usize> {
    usize::try_from(text::whole(value)?).ok()
}

//! The bytes of one binary array: raw or base64, plain or compressed.

use std::borrow::Cow;
use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::error::{Error, Result};

pub(super) struct Stream<'a> {
    rest: &'a [u8],
    base64: bool,
    /// Decoded beyond what was asked for, since base64 comes three bytes at a time.
    surplus: Vec<u8>,
}

impl<'a> Stream<'a> {
    pub(super) fn new(rest: &'a [u8], base64: bool) -> Self {
        Self {
            rest,
            base64,
            surplus: Vec::new(),
        }
    }

    /// Writers may pad the base64 between an array's header and its data, so take those apart.
    pub(super) fn take(&mut self, count: u64) -> Result<Cow<'a, [u8]>> {
        let short = || Error::damaged("the array's data is cut short");
        let count = usize::try_from(count).map_err(|_| short())?;
        if !self.base64 {
            return self
                .rest
                .split_off(..count)
                .map(Cow::Borrowed)
                .ok_or_else(short);
        }
        let length = count
            .saturating_sub(self.surplus.len())
            .div_ceil(3)
            .saturating_mul(4);
        let encoded = self.rest.split_off(..length).ok_or_else(short)?;
        let mut bytes = std::mem::take(&mut self.surplus);
        STANDARD
            .decode_vec(encoded, &mut bytes)
            .map_err(|_| Error::damaged("the array is not valid base64"))?;
        self.surplus = bytes.get(count..).ok_or_else(short)?.to_vec();
        bytes.truncate(count);
        Ok(Cow::Owned(bytes))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

impl Compressor {
    pub(super) fn named(name: &str) -> Result<Option<Self>> {
        match name {
            "" => Ok(None),
            "vtkZLibDataCompressor" => Ok(Some(Self::Zlib)),
            "vtkLZ4DataCompressor" => Ok(Some(Self::Lz4)),
            "vtkLZMADataCompressor" => Ok(Some(Self::Lzma)),
            _ => Err(Error::unexpected("the ZLib, LZ4 or LZMA compressor", name)),
        }
    }

    /// Unpacks a block that should give `size` bytes.
    pub(super) fn unpack(self, block: &[u8], size: usize) -> Result<Vec<u8>> {
        /// LZ4 cannot shrink data further, and its decoder allocates `size` at the start.
        const LZ4_BEST_RATIO: usize = 255;
        /// Twice the dictionary of the strongest LZMA preset.
        const LZMA_KILOBYTES: u32 = 128 << 10;
        let bytes = match self {
            Self::Zlib => miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(block, size).ok(),
            Self::Lz4 if size / LZ4_BEST_RATIO > block.len() => None,
            Self::Lz4 => lz4_flex::block::decompress(block, size).ok(),
            Self::Lzma => {
                let mut bytes = Vec::new();
                let reader = lzma_rust2::XzReader::new_mem_limit(block, false, LZMA_KILOBYTES);
                reader
                    .take(size as u64 + 1)
                    .read_to_end(&mut bytes)
                    .ok()
                    .map(|_| bytes)
            }
        };
        bytes
            .filter(|bytes| bytes.len() == size)
            .ok_or_else(|| Error::damaged("the array's compressed data is damaged"))
    }
}

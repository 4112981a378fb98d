//! The values of a Gmsh file, whether it is text or binary.

use crate::error::{Error, Result, quote};
use crate::scanner::Scanner;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    Two,
    Four,
}

impl Version {
    /// It is a real number, so writers pad it with zeros or print it from single precision.
    fn spelled(word: &str) -> Result<Self> {
        let hundredths = word.parse().map(|number: f64| (100.0 * number).round());
        match hundredths {
            Ok(200.0..=220.0) => Ok(Self::Two),
            Ok(410.0) => Ok(Self::Four),
            _ => Err(unsupported_version(word)),
        }
    }
}

#[derive(Clone, Copy)]
struct Binary {
    big_endian: bool,
    /// Whether counts and the numbers of nodes and cells take eight bytes, not four.
    wide: bool,
}

pub(super) struct Input<'a, 'b> {
    pub(super) scanner: &'a mut Scanner<'b>,
    pub(super) version: Version,
    binary: Option<Binary>,
}

impl<'a, 'b> Input<'a, 'b> {
    /// Reads the rest of the `$MeshFormat` section.
    pub(super) fn new(scanner: &'a mut Scanner<'b>) -> Result<Self> {
        let version = Version::spelled(&scanner.word("the format's version")?)?;
        let is_binary = scanner.integer("0 for text or 1 for binary")? != 0;
        let size = scanner.integer("the data size")?;
        let mut binary = None;
        if is_binary {
            if size != 8 && (size, version) != (4, Version::Four) {
                return Err(Error::unexpected("a data size of 8", &size.to_string()));
            }
            scanner.next_line()?;
            let big_endian = match scanner.bytes(4, "the byte order")? {
                [1, 0, 0, 0] => false,
                [0, 0, 0, 1] => true,
                _ => return Err(Error::damaged("the mark of the byte order is not 1")),
            };
            binary = Some(Binary {
                big_endian,
                wide: version == Version::Four && size == 8,
            });
        }
        scanner.expect("$EndMeshFormat")?;
        Ok(Self {
            scanner,
            version,
            binary,
        })
    }

    pub(super) fn is_binary(&self) -> bool {
        self.binary.is_some()
    }

    /// Whether blocks are plain little-endian words of eight bytes, which can be read in bulk.
    /// That is what Gmsh writes on any current machine.
    pub(super) fn has_plain_words(&self) -> bool {
        self.binary
            .is_some_and(|binary| binary.wide && !binary.big_endian)
    }

    /// Takes `count` records of `N` plain words, many at a time.
    pub(super) fn plain_records<const N: usize>(
        &mut self,
        count: u64,
        wanted: &str,
        mut take: impl FnMut(&[[[u8; 8]; N]]) -> Result<()>,
    ) -> Result<()> {
        self.scanner.records(count, 8 * N, wanted, |bytes| {
            take(bytes.as_chunks().0.as_chunks().0)
        })
    }

    /// Moves from a line of text to the values that follow it.
    pub(super) fn begin_values(&mut self) -> Result<()> {
        self.scanner.next_line()
    }

    #[inline]
    pub(super) fn end_record(&mut self) -> Result<()> {
        match self.binary {
            None => self.scanner.expect_line_end(),
            Some(_) => Ok(()),
        }
    }

    #[inline(always)]
    fn little_endian<const N: usize>(&mut self, binary: Binary, wanted: &str) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.scanner.bytes(N, wanted)?);
        if binary.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    #[inline]
    pub(super) fn int(&mut self, wanted: &str) -> Result<i64> {
        match self.binary {
            None => self.scanner.integer(wanted),
            Some(binary) => Ok(i32::from_le_bytes(self.little_endian(binary, wanted)?).into()),
        }
    }

    /// A count, or the number of a node or cell.
    #[inline]
    pub(super) fn size(&mut self, wanted: &str) -> Result<u64> {
        match self.binary {
            None => self.scanner.unsigned(wanted),
            Some(binary) if binary.wide => {
                self.little_endian(binary, wanted).map(u64::from_le_bytes)
            }
            Some(binary) => Ok(u32::from_le_bytes(self.little_endian(binary, wanted)?).into()),
        }
    }

    #[inline]
    pub(super) fn real(&mut self) -> Result<f64> {
        match self.binary {
            None => self.scanner.real("a coordinate"),
            Some(binary) => self
                .little_endian(binary, "a coordinate")
                .map(f64::from_le_bytes),
        }
    }

    #[inline]
    pub(super) fn point(&mut self) -> Result<[f64; 3]> {
        Ok([self.real()?, self.real()?, self.real()?])
    }

    #[inline]
    pub(super) fn skip_reals(&mut self, count: u8) -> Result<()> {
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    pub(super) fn dimension(&mut self) -> Result<u8> {
        dimension(self.int("a dimension")?)
    }

    /// A count, and that many integers.
    pub(super) fn list(&mut self, wanted: &str) -> Result<Vec<i64>> {
        let count = self.size("a count")?;
        (0..count).map(|_| self.int(wanted)).collect()
    }
}

pub(super) fn dimension(value: i64) -> Result<u8> {
    match value {
        0..=3 => Ok(value as u8),
        _ => Err(Error::unexpected(
            "a dimension from 0 to 3",
            &value.to_string(),
        )),
    }
}

pub(super) fn unsupported_version(version: &str) -> Error {
    Error::new(
        format!("version {} of the Gmsh format is not read", quote(version)),
        "save it as version 4.1 or 2.2, for example with `gmsh old.msh -save -format msh41 -o new.msh`",
    )
}

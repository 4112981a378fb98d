//! The arrays of a legacy file, whether it is text or binary.

use crate::error::{Error, Result};
use crate::scanner::Scanner;
use crate::vtk::scalar::Scalar;

pub(super) struct Input<'a, 'b> {
    pub(super) scanner: &'a mut Scanner<'b>,
    pub(super) binary: bool,
}

impl Input<'_, '_> {
    /// Whether the next word starts with this keyword, in any letter case.
    pub(super) fn next_is(&mut self, keyword: &str) -> Result<bool> {
        let start = self.scanner.upcoming()?.get(..keyword.len());
        Ok(start.is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes())))
    }

    /// An array's name, with its `%20` escapes undone.
    pub(super) fn name(&mut self) -> Result<String> {
        let word = self.scanner.word("an array's name")?;
        let bytes: Vec<u8> = percent_encoding::percent_decode_str(&word).collect();
        Ok(crate::text::decode(&bytes).into_owned())
    }

    /// The name of a type, and then that many numbers of it.
    pub(super) fn typed_numbers(&mut self, count: u64) -> Result<Vec<f64>> {
        let scalar = Scalar::named(&self.scanner.word("a number type")?)?;
        self.numbers(scalar, count)
    }

    /// Binary numbers start on the next line, and text ones after any white space.
    pub(super) fn numbers(&mut self, scalar: Scalar, count: u64) -> Result<Vec<f64>> {
        if self.binary {
            self.scanner.next_line()?;
        }
        let mut number = |_| match self.binary {
            true => Ok(scalar.decode(self.scanner.bytes(scalar.size(), "a number")?, true)),
            false => self.scanner.real("a number"),
        };
        (0..count).map(&mut number).collect()
    }

    /// An array of any type. Strings and bits are passed over.
    pub(super) fn array(
        &mut self,
        type_name: &str,
        count: u64,
    ) -> Result<Option<(Scalar, Vec<f64>)>> {
        match type_name.to_ascii_lowercase().as_str() {
            "bit" => {
                self.numbers(
                    Scalar::Unsigned(1),
                    if self.binary {
                        count.div_ceil(8)
                    } else {
                        count
                    },
                )?;
            }
            "string" | "utf8_string" => {
                self.scanner.next_line()?;
                (0..count).try_for_each(|_| self.skip_string())?;
            }
            _ => {
                let scalar = Scalar::named(type_name)?;
                return Ok(Some((scalar, self.numbers(scalar, count)?)));
            }
        }
        Ok(None)
    }

    /// In a binary file, the top two bits of a string's length say how many bytes the length takes.
    fn skip_string(&mut self) -> Result<()> {
        if !self.binary {
            return self.scanner.next_line();
        }
        let mut byte = || Ok::<_, Error>(u64::from(self.scanner.bytes(1, "a string")?[0]));
        let first = byte()?;
        let mut length = first & 0x3f;
        for _ in 1..8 >> (first >> 6) {
            length = length << 8 | byte()?;
        }
        (0..length).try_for_each(|_| byte().map(drop))
    }

    /// Passes over the notes that may follow an array, which end at an empty line.
    pub(super) fn skip_metadata(&mut self, components: u64) -> Result<()> {
        if !self.next_is("METADATA")? {
            return Ok(());
        }
        loop {
            self.scanner.next_line()?;
            match self.scanner.rest_of_line()?.as_str() {
                "" => return Ok(()),
                // A component without a name is an empty line too.
                "COMPONENT_NAMES" => (0..components).try_for_each(|_| self.scanner.next_line())?,
                _ => {}
            }
        }
    }
}

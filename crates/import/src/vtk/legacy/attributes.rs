//! The data arrays of a legacy file. Nothing marks where one ends, so each kind must be understood.

use super::input::Input;
use crate::error::{Error, Result};
use crate::text;
use crate::vtk::ghosts;
use crate::vtk::scalar::Scalar;

/// A text file gives a colour as a fraction of this, and a binary one as a byte.
const FULL_COLOUR: f64 = 255.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Owner {
    #[default]
    Dataset,
    Points,
    Cells,
}

/// An array with one component.
pub(super) struct Array {
    pub(super) name: String,
    pub(super) is_integer: bool,
    pub(super) is_colour: bool,
    pub(super) values: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Arrays {
    pub(super) of_dataset: Vec<Array>,
    pub(super) of_cells: Vec<Array>,
    pub(super) cell_ghosts: Vec<u8>,
    pub(super) point_ghosts: Vec<u8>,
    owner: Owner,
    tuples: u64,
}

impl Arrays {
    /// Starts the arrays of the points or of the cells.
    pub(super) fn begin(&mut self, owner: Owner, tuples: u64) {
        (self.owner, self.tuples) = (owner, tuples);
    }

    /// Reads what follows `keyword`.
    pub(super) fn read(&mut self, input: &mut Input, keyword: &str) -> Result<()> {
        let components = match keyword {
            "FIELD" => return self.read_field(input),
            "SCALARS" => return self.read_scalars(input),
            "COLOR_SCALARS" => return self.read_colours(input),
            "LOOKUP_TABLE" => return skip_lookup_table(input),
            "TEXTURE_COORDINATES" => None,
            "GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS" => Some(1),
            "VECTORS" | "NORMALS" => Some(3),
            "TENSORS6" => Some(6),
            "TENSORS" => Some(9),
            _ => {
                return Err(Error::unexpected(
                    "a keyword such as CELLS or CELL_DATA",
                    keyword,
                ));
            }
        };
        input.name()?;
        let components = components.map_or_else(|| input.scanner.unsigned("a dimension"), Ok)?;
        let type_name = input.scanner.word("a type")?;
        input.array(&type_name, components.saturating_mul(self.tuples))?;
        input.skip_metadata(components)
    }

    fn read_scalars(&mut self, input: &mut Input) -> Result<()> {
        let name = input.name()?;
        let type_name = input.scanner.word("a type")?;
        let components = match input.scanner.rest_of_line()?.as_str() {
            "" => 1,
            count => text::parse(count, "the number of components")?,
        };
        input.scanner.expect("LOOKUP_TABLE")?;
        input.name()?;
        self.read_values(input, name, &type_name, [components, self.tuples])
    }

    fn read_field(&mut self, input: &mut Input) -> Result<()> {
        input.name()?;
        for _ in 0..input.scanner.unsigned("the number of arrays")? {
            let name = input.name()?;
            if name != "NULL_ARRAY" {
                let components = input.scanner.unsigned("the number of components")?;
                let tuples = input.scanner.unsigned("the number of tuples")?;
                let type_name = input.scanner.word("a type")?;
                self.read_values(input, name, &type_name, [components, tuples])?;
            }
        }
        Ok(())
    }

    fn read_values(
        &mut self,
        input: &mut Input,
        name: String,
        type_name: &str,
        [components, tuples]: [u64; 2],
    ) -> Result<()> {
        let numbers = input.array(type_name, components.saturating_mul(tuples))?;
        if let (Some((scalar, values)), 1) = (numbers, components) {
            self.keep(Array {
                name,
                is_integer: scalar.is_integer(),
                is_colour: false,
                values,
            });
        }
        input.skip_metadata(components)
    }

    /// VTK writes any scalars of unsigned bytes in this way, such as small material numbers.
    fn read_colours(&mut self, input: &mut Input) -> Result<()> {
        let name = input.name()?;
        let components = input.scanner.unsigned("the number of components")?;
        let mut values =
            input.numbers(Scalar::Unsigned(1), components.saturating_mul(self.tuples))?;
        if components == 1 {
            // Some other writers put the bytes themselves in a text file.
            if !input.binary && values.iter().all(|&value| value <= 1.0) {
                values
                    .iter_mut()
                    .for_each(|value| *value = (FULL_COLOUR * *value).round());
            }
            self.keep(Array {
                name,
                is_integer: values.iter().all(|&value| text::whole(value).is_some()),
                is_colour: true,
                values,
            });
        }
        input.skip_metadata(components)
    }

    fn keep(&mut self, array: Array) {
        let flags =
            ghosts::is_ghost_array(&array.name).then(|| ghosts::flags(&array.name, &array.values));
        match (self.owner, flags) {
            (Owner::Dataset, _) => self.of_dataset.push(array),
            (Owner::Cells, None) => self.of_cells.push(array),
            (Owner::Cells, Some(flags)) => self.cell_ghosts = flags,
            (Owner::Points, Some(flags)) => self.point_ghosts = flags,
            (Owner::Points, None) => {}
        }
    }
}

fn skip_lookup_table(input: &mut Input) -> Result<()> {
    /// Red, green, blue and opacity.
    const COMPONENTS: u64 = 4;
    input.name()?;
    let count = input.scanner.unsigned("a count")?;
    input.numbers(Scalar::Unsigned(1), count.saturating_mul(COMPONENTS))?;
    input.skip_metadata(count)
}

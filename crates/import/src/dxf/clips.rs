//! The window through which an inserted block shows.

use std::collections::HashMap;

use glam::{DAffine3, DVec4};

use super::records::Record;
use super::transform::own_axes;
use crate::drawing::Polyline;
use crate::error::{Error, Result};

const HANDLE: i32 = 5;
const EXTENSION_DICTIONARY: i32 = 360;
const ENTRY_NAME: i32 = 3;
const IS_ENABLED: i32 = 71;

/// The records of the OBJECTS section, by their handles in capitals.
#[derive(Default)]
pub(super) struct Objects<'a>(HashMap<String, &'a Record<'a>>);

impl<'a> Objects<'a> {
    pub(super) fn define(&mut self, section: &'a [Record<'a>]) {
        let entry =
            |record: &'a Record<'a>| Some((record.text(HANDLE)?.to_ascii_uppercase(), record));
        self.0.extend(section.iter().filter_map(entry));
    }

    fn get(&self, handle: &str) -> Option<&'a Record<'a>> {
        self.0.get(&handle.to_ascii_uppercase()).copied()
    }

    fn entry(&self, dictionary: &Record, name: &str) -> Option<&'a Record<'a>> {
        let mut pairs = dictionary.pairs.windows(2);
        let found = pairs.find(|pairs| {
            pairs[0].code == ENTRY_NAME && pairs[0].value.eq_ignore_ascii_case(name)
        })?;
        self.get(found[1].value)
    }

    /// An insert's window, and the transform from the window's axes to the block's.
    ///
    /// An inverted clip is saved as a window that goes all round the block but for what it hides.
    pub(super) fn window(&self, insert: &Record) -> Result<Option<(Polyline, DAffine3)>> {
        let filter = insert.all(EXTENSION_DICTIONARY).find_map(|handle| {
            self.entry(
                self.entry(self.get(handle.value)?, "ACAD_FILTER")?,
                "SPATIAL",
            )
        });
        match filter {
            Some(filter) if filter.integer(IS_ENABLED, 1)? != 0 => window_of(filter).map(Some),
            _ => Ok(None),
        }
    }
}

fn window_of(filter: &Record) -> Result<(Polyline, DAffine3)> {
    let unusable = || {
        Error::new(
            "the clip of this INSERT cannot be read",
            "clip it again, or explode and trim it",
        )
    };
    let corners = match filter.points(10)?[..] {
        [] | [_] => return Err(unusable()),
        [[left, bottom], [right, top]] => {
            vec![[left, bottom], [right, bottom], [right, top], [left, top]]
        }
        ref corners => corners.to_vec(),
    };
    // The distance of a front clipping plane comes first, under the same code.
    let values = filter.reals(40)?;
    let (rest, to_window) = values.split_last_chunk().ok_or_else(unusable)?;
    let (_, to_block) = rest.split_last_chunk().ok_or_else(unusable)?;
    let from_window = match matrix(to_window) {
        to_window if to_window == DAffine3::IDENTITY => own_axes(filter)?,
        to_window if to_window.matrix3.determinant().is_normal() => to_window.inverse(),
        _ => return Err(unusable()),
    };
    Ok((
        Polyline::straight(corners, true),
        matrix(to_block) * from_window,
    ))
}

/// From three rows of four.
fn matrix(values: &[f64; 12]) -> DAffine3 {
    let [x, y, z] = [0, 4, 8].map(|start| DVec4::from_slice(&values[start..]));
    DAffine3::from_mat4(glam::DMat4::from_cols(x, y, z, DVec4::W).transpose())
}

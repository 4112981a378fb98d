//! A DXF file as records: each a type name, and then pairs of a group code and a value.

use glam::DVec3;

use crate::error::{Error, Result};
use crate::limits;
use crate::text::{self, Line};

const MOST_LINES_OF_TEXT: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) code: i32,
    pub(super) value: &'a str,
    line: usize,
}

impl Pair<'_> {
    pub(super) fn real(self) -> Result<f64> {
        let value = text::parse_finite(self.value, "a number");
        value
            .and_then(|x| limits::check_coordinates(&[x]).map(|()| x))
            .map_err(|error| error.at_line(self.line))
    }

    pub(super) fn integer(self) -> Result<i64> {
        text::parse(self.value, "a whole number").map_err(|error| error.at_line(self.line))
    }
}

pub(super) struct Record<'a> {
    pub(super) kind: &'a str,
    pub(super) line: usize,
    pub(super) pairs: Vec<Pair<'a>>,
    /// A polyline's vertices.
    pub(super) vertices: Vec<Record<'a>>,
}

impl<'a> Record<'a> {
    pub(super) fn all(&self, code: i32) -> impl Iterator<Item = Pair<'a>> {
        self.pairs
            .iter()
            .copied()
            .filter(move |pair| pair.code == code)
    }

    pub(super) fn text(&self, code: i32) -> Option<&'a str> {
        self.all(code).next().map(|pair| pair.value)
    }

    pub(super) fn real(&self, code: i32, default: f64) -> Result<f64> {
        self.all(code).next().map_or(Ok(default), Pair::real)
    }

    pub(super) fn integer(&self, code: i32, default: i64) -> Result<i64> {
        self.all(code).next().map_or(Ok(default), Pair::integer)
    }

    /// Whether any of these bits is set in the record's flags.
    pub(super) fn has_flag(&self, bits: i64) -> Result<bool> {
        Ok(self.integer(70, 0)? & bits != 0)
    }

    pub(super) fn required(&self, code: i32) -> Result<f64> {
        let missing = || Error::damaged(format!("this {} has no group code {code}", self.kind));
        self.all(code)
            .next()
            .ok_or_else(|| missing().at_line(self.line))?
            .real()
    }

    /// The point whose x has this code.
    pub(super) fn point(&self, code: i32) -> Result<[f64; 2]> {
        Ok([self.required(code)?, self.required(code + 10)?])
    }

    pub(super) fn reals(&self, code: i32) -> Result<Vec<f64>> {
        self.all(code).map(Pair::real).collect()
    }

    /// The point whose x has this code, with its z if it has one.
    pub(super) fn position(&self, code: i32) -> Result<DVec3> {
        let [x, y] = self.point(code)?;
        Ok(DVec3::new(x, y, self.real(code + 20, 0.0)?))
    }

    /// The vector whose x has this code. Any part of it may be left out.
    pub(super) fn vector(&self, code: i32, default: DVec3) -> Result<DVec3> {
        Ok(DVec3::new(
            self.real(code, default.x)?,
            self.real(code + 10, default.y)?,
            self.real(code + 20, default.z)?,
        ))
    }

    /// All the points whose x has this code.
    pub(super) fn points(&self, code: i32) -> Result<Vec<[f64; 2]>> {
        let (xs, ys) = (self.reals(code)?, self.reals(code + 10)?);
        if xs.len() != ys.len() {
            return Err(Error::damaged(format!(
                "a point of this {} lacks x or y",
                self.kind
            )));
        }
        Ok(xs.into_iter().zip(ys).map(Into::into).collect())
    }

    /// As [`Record::points`], each with its z if it has one.
    pub(super) fn positions(&self, code: i32) -> Result<Vec<DVec3>> {
        let mut heights = Vec::new();
        for pair in &self.pairs {
            match heights.last_mut() {
                _ if pair.code == code => heights.push(0.0),
                Some(height) if pair.code == code + 20 => *height = pair.real()?,
                _ => {}
            }
        }
        let points = self.points(code)?.into_iter().zip(heights);
        Ok(points.map(|([x, y], z)| DVec3::new(x, y, z)).collect())
    }

    /// A record of some of its pairs, such as one edge of a hatch.
    pub(super) fn part(&self, pairs: &[Pair<'a>]) -> Self {
        Self {
            pairs: pairs.to_vec(),
            vertices: Vec::new(),
            ..*self
        }
    }

    /// The value of a variable in the header.
    pub(super) fn variable(&self, name: &str) -> Option<Pair<'a>> {
        let pairs = self
            .pairs
            .windows(2)
            .find(|pairs| pairs[0].code == 9 && pairs[0].value == name)?;
        Some(pairs[1])
    }
}

/// The records before the end-of-file mark.
pub(super) fn parse(text: &str) -> Result<Vec<Record<'_>>> {
    let mut lines = text::lines(text).skip_while(|line| line.text.trim().is_empty());
    let (mut records, mut line) = (Vec::<Record>::new(), 1);
    while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
        let code = text::parse(code.text.trim(), "a DXF group code")
            .map_err(|error| error.at_line(code.number))?;
        line = value.number;
        if is_free_text(code) {
            let rest_of_text = (0..=MOST_LINES_OF_TEXT)
                .position(|skipped| starts_a_pair(lines.clone().skip(skipped)));
            lines
                .by_ref()
                .take(rest_of_text.unwrap_or(0))
                .for_each(drop);
        }
        match (code, value.text.trim(), records.last_mut()) {
            (0, "EOF", _) => return Ok(attach_vertices(records)),
            (0, kind, _) => records.push(Record {
                kind,
                line,
                pairs: Vec::new(),
                vertices: Vec::new(),
            }),
            (999, ..) | (_, _, None) => {}
            (_, value, Some(record)) => record.pairs.push(Pair { code, value, line }),
        }
    }
    Err(Error::cut_short("the EOF mark").at_line(line))
}

/// Whether a value is prose, in which some programs leave a line break as it was typed.
fn is_free_text(code: i32) -> bool {
    matches!(code, 1 | 3 | 4 | 300..=309 | 999 | 1000)
}

/// Whether codes and values take turns from here on. One code is no proof: it may be a line of text.
fn starts_a_pair<'a>(mut lines: impl Iterator<Item = Line<'a>>) -> bool {
    const PAIRS_OF_PROOF: usize = 8;
    for _ in 0..PAIRS_OF_PROOF {
        let (Some(code), Some(value)) = (lines.next(), lines.next()) else {
            return false;
        };
        match (code.text.trim().parse::<i32>(), value.text.trim()) {
            (Ok(0), kind) => return !kind.is_empty() && kind.parse::<f64>().is_err(),
            // Prose may be broken too, so nothing after it counts.
            (Ok(code), value) if is_free_text(code) && value.parse::<i32>().is_err() => {
                return true;
            }
            (Ok(_), _) => {}
            (Err(_), _) => return false,
        }
    }
    true
}

fn attach_vertices(records: Vec<Record>) -> Vec<Record> {
    let mut owners: Vec<Record> = Vec::new();
    for record in records {
        match owners.last_mut() {
            Some(owner) if (owner.kind, record.kind) == ("POLYLINE", "VERTEX") => {
                owner.vertices.push(record)
            }
            _ => owners.push(record),
        }
    }
    owners
}

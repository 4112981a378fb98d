//! A DXF file as records: each a type name, and then pairs of a group code and a value.

use std::borrow::Cow;

use encoding_rs::Encoding;

use crate::error::{Error, Result};
use crate::{limits, text};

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

    /// All the points with the codes 10 and 20.
    pub(super) fn points(&self) -> Result<Vec<[f64; 2]>> {
        let (xs, ys) = (self.reals(10)?, self.reals(20)?);
        if xs.len() != ys.len() {
            return Err(Error::damaged(format!(
                "a point of this {} lacks x or y",
                self.kind
            )));
        }
        Ok(xs.into_iter().zip(ys).map(Into::into).collect())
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

/// Files from before 2007 are in the code page that their header names.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    if bytes.starts_with(b"AutoCAD Binary DXF") || bytes.starts_with(b"AC10") {
        return Err(Error::new(
            "this is a binary DXF or a DWG file",
            "save it as a text (ASCII) DXF file",
        ));
    }
    let guess = text::decode(bytes);
    if let Cow::Owned(guess) = &guess
        && let Some(encoding) = code_page(guess)
    {
        return Ok(encoding.decode_without_bom_handling(bytes).0);
    }
    Ok(guess)
}

fn code_page(text: &str) -> Option<&'static Encoding> {
    let mut lines = text::lines(text).skip_while(|line| line.text.trim() != "$DWGCODEPAGE");
    let name = lines.nth(2)?.text.trim().to_ascii_uppercase();
    match name.strip_prefix("ANSI_")? {
        "932" => Some(encoding_rs::SHIFT_JIS),
        "936" => Some(encoding_rs::GBK),
        "949" => Some(encoding_rs::EUC_KR),
        "950" => Some(encoding_rs::BIG5),
        number => Encoding::for_label(format!("windows-{number}").as_bytes()),
    }
}

/// Undoes the `\U+00E4` escapes that stand for characters outside the code page.
pub(super) fn unescape(name: &str) -> String {
    let mut parts = name.split("\\U+");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let character = part
            .get(..4)
            .and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
        plain += &character.map_or_else(|| format!("\\U+{part}"), |c| format!("{c}{}", &part[4..]));
    }
    plain
}

/// The records before the end-of-file mark.
pub(super) fn parse(text: &str) -> Result<Vec<Record<'_>>> {
    let mut lines = text::lines(text).skip_while(|line| line.text.trim().is_empty());
    let (mut records, mut line) = (Vec::<Record>::new(), 1);
    while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
        let code = text::parse(code.text.trim(), "a DXF group code")
            .map_err(|error| error.at_line(code.number))?;
        line = value.number;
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

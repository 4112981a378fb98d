//! The `.node` and `.ele` pair of Shewchuk's Triangle.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::limits::{self, Limit};
use crate::mesh::{Builder, Listing, MeshFile, NodeIndex, Numbering, Shape, three_dimensional};
use crate::text::{self, parse};

pub(crate) fn read(path: &Path) -> Result<MeshFile> {
    let (node_path, element_path) = (sibling(path, "node"), sibling(path, "ele"));
    let mut mesh = Builder::default();
    let index = read_nodes(&node_path, &mut mesh).map_err(|error| error.in_file(&node_path))?;
    let finished = read_elements(&element_path, &index, &mut mesh).and_then(|()| mesh.finish());
    Ok(finished.map_err(|error| error.in_file(&element_path))?.0)
}

fn sibling(path: &Path, extension: &str) -> PathBuf {
    let (lower, upper) = (
        path.with_extension(extension),
        path.with_extension(extension.to_uppercase()),
    );
    if !lower.exists() && upper.exists() {
        upper
    } else {
        lower
    }
}

/// Boundary markers become point groups.
fn read_nodes(path: &Path, mesh: &mut Builder) -> Result<NodeIndex> {
    let mut numbering = Numbering::default();
    let layout = |header: &[u32]| match header.first() {
        None | Some(2) => {
            let has_marker = header.get(2).is_some_and(|&markers| markers > 0);
            let attributes = header.get(1).copied().unwrap_or(0) as usize;
            Ok((3 + attributes + usize::from(has_marker), has_marker))
        }
        Some(3) => Err(three_dimensional("three coordinates for each node")),
        Some(other) => Err(Error::unexpected("the dimension 2", &other.to_string())),
    };
    read_table(path, limits::NODES, layout, |has_marker, words, line| {
        let number = parse(words[0], "a node number")?;
        let node = mesh.node_count() as u32;
        numbering.push(number);
        mesh.add_node([
            parse(words[1], "a coordinate")?,
            parse(words[2], "a coordinate")?,
            0.0,
        ])?;
        let marker = if has_marker {
            parse(words[words.len() - 1], "a boundary marker")?
        } else {
            0
        };
        if marker != 0 {
            mesh.add_cell(
                Shape::Point,
                &[node],
                Listing {
                    number,
                    line,
                    tag: Some(marker),
                },
            );
        }
        Ok(())
    })?;
    numbering.index()
}

/// The last attribute, where Triangle puts the region's, is the group.
fn read_elements(path: &Path, index: &NodeIndex, mesh: &mut Builder) -> Result<()> {
    // Triangle lists the middle nodes by the corner that each is opposite.
    const COLUMNS: [usize; 6] = [1, 2, 3, 6, 4, 5];
    let layout = |header: &[u32]| match header.first().copied().unwrap_or(3) as usize {
        count @ (3 | 6) => Ok((
            1 + count + header.get(1).copied().unwrap_or(0) as usize,
            count,
        )),
        4 | 10 => Err(three_dimensional("tetrahedra")),
        other => Err(Error::unexpected(
            "3 or 6 nodes for each triangle",
            &other.to_string(),
        )),
    };
    let mut fractions = 0;
    read_table(path, limits::CELLS, layout, |count, words, line| {
        let nodes = &mut [0; 6][..count];
        for (node, column) in nodes.iter_mut().zip(COLUMNS) {
            *node = index.position(parse(words[column], "a node number")?)?;
        }
        let attribute = words[1 + count..]
            .last()
            .map(|word| parse(word, "an attribute"))
            .transpose()?;
        let tag = attribute.and_then(text::whole);
        fractions += usize::from(attribute.is_some() && tag.is_none());
        let number = parse(words[0], "a triangle number")?;
        mesh.add_cell(Shape::Triangle, nodes, Listing { number, line, tag });
        Ok(())
    })?;
    if fractions > 0 {
        mesh.warnings.push(format!(
            "{fractions} triangle(s) are in no group, because their attribute is not a whole number"
        ));
    }
    Ok(())
}

/// Reads a header that starts with a count, and that many rows. From the rest of the header,
/// `layout` gives the number of words in a row and whatever `read_row` needs to know.
fn read_table<T: Copy>(
    path: &Path,
    limit: Limit,
    layout: impl Fn(&[u32]) -> Result<(usize, T)>,
    mut read_row: impl FnMut(T, &[&str], Option<usize>) -> Result<()>,
) -> Result<()> {
    let bytes = text::read_bytes(path)?;
    let text = text::decode(&bytes);
    let mut header = None;
    let mut rows = 0;
    let mut take = |words: &[&str], line: usize| match header {
        None => {
            let count = limit.check(parse(words[0], "a count")?)?;
            let rest: Result<Vec<u32>> = words[1..].iter().map(|w| parse(w, "a count")).collect();
            header = Some((count, layout(&rest?)?));
            Ok(())
        }
        Some((count, _)) if rows == count => Err(Error::new(
            format!("there are more rows than the {count} that the first line announces"),
            "correct the count",
        )),
        Some((_, (width, _))) if words.len() != width => Err(Error::new(
            format!(
                "this row has {} values, but the first line announces {width}",
                words.len()
            ),
            "correct the row or the first line, with spaces between values",
        )),
        Some((_, (_, known))) => {
            rows += 1;
            read_row(known, words, Some(line))
        }
    };
    let (mut words, mut last_line) = (Vec::new(), None);
    for line in text::lines(&text) {
        let data = line.text.split('#').next().unwrap_or_default();
        words.clear();
        words.extend(data.split_whitespace());
        last_line = Some(line.number);
        if words.is_empty() {
            continue;
        }
        if !line.terminated && line.text.len() == data.trim_end().len() {
            return Err(Error::unterminated().at_line(last_line));
        }
        take(&words, line.number).map_err(|error| error.at_line(last_line))?;
    }
    match header {
        Some((count, _)) if rows == count => Ok(()),
        Some((count, _)) => {
            Err(Error::cut_short(&format!("row {} of {count}", rows + 1)).at_line(last_line))
        }
        None => Err(Error::cut_short("the count")),
    }
}

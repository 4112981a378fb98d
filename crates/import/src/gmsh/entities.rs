//! The sections that name the physical groups and say which entities are in them.

use std::collections::HashSet;

use super::input::{Input, dimension};
use crate::error::{Error, Result};
use crate::limits;
use crate::mesh::Builder;

/// This section is text even in a binary file.
pub(super) fn read_names(input: &mut Input, mesh: &mut Builder) -> Result<()> {
    let scanner = &mut input.scanner;
    for _ in 0..scanner.unsigned("the number of names")? {
        let first = scanner.integer("a dimension")?;
        // Version 2.0 gives no dimension.
        let (dimensions, number) = if scanner.next_on_line()? == Some(b'"') {
            (0..=2, first)
        } else {
            let dimension = dimension(first)?;
            (dimension..=dimension, scanner.integer("a group's number")?)
        };
        let quoted = scanner.rest_of_line()?;
        let name = quoted
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let name = name.ok_or_else(|| Error::unexpected("a name in double quotes", &quoted))?;
        if !name.is_empty() {
            let named = |dimension| ((dimension, number.abs()), name.to_owned());
            mesh.catalogue.names.extend(dimensions.map(named));
        }
    }
    Ok(())
}

pub(super) fn read_entities(input: &mut Input, mesh: &mut Builder) -> Result<()> {
    input.begin_values()?;
    for_each_entity(input, |input, dimension, tag| {
        let groups = read_groups(input, dimension)?;
        mesh.catalogue
            .entities
            .get_or_insert_default()
            .insert((dimension, tag), groups);
        Ok(())
    })
}

/// Gives the surfaces that a whole mesh has elements on.
pub(super) fn read_partitioned_entities(
    input: &mut Input,
    mesh: &mut Builder,
) -> Result<HashSet<i64>> {
    input.begin_values()?;
    input.size("the number of partitions")?;
    for _ in 0..input.size("the number of ghost entities")? {
        input.int("a ghost entity")?;
        input.int("a partition")?;
    }
    let (mut grouped, mut ungrouped) = (HashSet::new(), HashSet::new());
    for_each_entity(input, |input, dimension, tag| {
        let parent_dimension = input.int("a dimension")?;
        let parent = input.int("a parent entity")?;
        input.list("a partition")?;
        let groups = read_groups(input, dimension)?;
        // A seam between partitions may carry the groups of the surface that it cuts.
        if parent_dimension == i64::from(dimension) {
            if dimension == 2 {
                let surfaces = if groups.is_empty() {
                    &mut ungrouped
                } else {
                    &mut grouped
                };
                surfaces.insert(tag);
            }
            let entities = mesh.catalogue.entities.get_or_insert_default();
            let inherited = entities
                .get(&(dimension, parent))
                .filter(|_| groups.is_empty());
            entities.insert((dimension, tag), inherited.cloned().unwrap_or(groups));
        }
        Ok(())
    })?;
    // Once there are groups, Gmsh may save only their elements.
    Ok(if grouped.is_empty() {
        ungrouped
    } else {
        grouped
    })
}

fn for_each_entity(
    input: &mut Input,
    mut read: impl FnMut(&mut Input, u8, i64) -> Result<()>,
) -> Result<()> {
    let mut counts = [0; 4];
    for count in &mut counts {
        *count = input.size("the number of entities")?;
    }
    for (dimension, count) in (0..).zip(counts) {
        for _ in 0..count {
            let tag = input.int("an entity")?;
            read(input, dimension, tag)?;
        }
    }
    Ok(())
}

/// Reads an entity's box, groups and boundary, and keeps the groups.
fn read_groups(input: &mut Input, dimension: u8) -> Result<Vec<i64>> {
    input.skip_reals(if dimension == 0 { 3 } else { 6 })?;
    let groups = input.list("a physical group")?;
    limits::GROUPS_PER_ENTITY.check(groups.len() as u64)?;
    if dimension > 0 {
        input.list("a bounding entity")?;
    }
    // The sign is the entity's direction within the group.
    Ok(groups.into_iter().map(i64::abs).collect())
}

//! Which cell array holds the groups.

use crate::error::{Error, Result, quote};

/// In order of preference, and matched in any letter case.
const USUAL_NAMES: [&str; 12] = [
    "material",
    "MaterialIDs",
    "MaterialID",
    "material_id",
    "materials",
    "mat_id",
    "gmsh:physical",
    "CellEntityIds",
    "medit:ref",
    "region",
    "zone",
    "attribute",
];

/// A cell array with one number for each cell.
pub(super) struct Candidate<'a> {
    pub(super) name: &'a str,
    pub(super) is_integer: bool,
    pub(super) is_colour: bool,
}

/// The position of the array that was asked for or, failing a request, of the likeliest.
pub(super) fn choose(
    arrays: &[Candidate],
    request: Option<&str>,
    warnings: &mut Vec<String>,
) -> Result<Option<usize>> {
    let all = || 0..arrays.len();
    let like = |name: &'_ str| {
        all()
            .filter(|&i| arrays[i].name.eq_ignore_ascii_case(name))
            .collect::<Vec<_>>()
    };
    let list = |chosen: &[usize]| {
        chosen
            .iter()
            .map(|&i| quote(arrays[i].name))
            .collect::<Vec<_>>()
            .join(", ")
    };
    if let Some(request) = request {
        let exact = all().find(|&i| arrays[i].name == request);
        return match (exact, &like(request)[..]) {
            (Some(found), _) | (None, &[found]) => Ok(Some(found)),
            _ => {
                let mend = match list(&all().collect::<Vec<_>>()) {
                    names if names.is_empty() => {
                        "remove `cell_field`: the file has no such arrays".to_owned()
                    }
                    names => format!("set `cell_field` to one of {names}"),
                };
                Err(Error::new(
                    format!(
                        "there is no cell array {} with one number for each cell",
                        quote(request)
                    ),
                    mend,
                ))
            }
        };
    }
    let usual: Vec<usize> = USUAL_NAMES.into_iter().flat_map(like).collect();
    if let [first, others @ ..] = &usual[..] {
        if !others.is_empty() {
            warnings.push(format!(
                "the groups come from the cell array {}; set `cell_field` to use {} instead",
                list(&[*first]),
                list(others)
            ));
        }
        return Ok(Some(*first));
    }
    // VTK's filters leave bookkeeping arrays such as vtkGhostType and vtkOriginalCellIds.
    let mut integers: Vec<usize> = all()
        .filter(|&i| arrays[i].is_integer && !arrays[i].name.starts_with("vtk"))
        .collect();
    if integers.iter().any(|&i| !arrays[i].is_colour) {
        integers.retain(|&i| !arrays[i].is_colour);
    }
    if integers.len() > 1 {
        warnings.push(format!(
            "the mesh has no groups until `cell_field` chooses one of {}",
            list(&integers)
        ));
        return Ok(None);
    }
    Ok(integers.first().copied())
}

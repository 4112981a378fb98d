//! Areas that are picked by a point between the lines of a drawing.

use phreatic_import::{Cell, Cells, LooseEnd};
use phreatic_mesh::{Curve, Point};

use super::sheet::Sheet;
use crate::Error;
use crate::Problem;
use crate::shapes::{Geometry, surround};

/// How many places one warning lists.
const MOST_LISTED: usize = 4;

/// A region or hole, and the cell that it takes.
pub(super) struct Pick {
    item: String,
    pub(super) cell: Cell,
}

pub(super) fn pick(
    problem: &Problem,
    sheet: &Sheet,
    cells: &Cells,
    item: String,
    point: Point,
    earlier: &[Pick],
) -> Result<Pick, Error> {
    let refuse =
        |message: String, mend: &str| Err(problem.error(&format!("{item}.inside"), message, mend));
    let place = problem.place(point);
    let Some(cell) = cells.around(sheet.as_drawn(point)) else {
        return refuse(
            format!("the point {place} is on a line of the drawing"),
            "move it well into the area",
        );
    };
    let cause = cell
        .loose_ends
        .first()
        .map_or(String::new(), |end| format!(": {}", describe(sheet, end)));
    if cell.outlines.is_empty() {
        let mend = "close the lines around it, and see that `drawing.layers` has all their layers; \
                    the point is in the model's unit, with no exaggeration";
        return refuse(
            format!("the drawing's lines do not enclose the point {place}{cause}"),
            mend,
        );
    }
    if let Some(other) = earlier
        .iter()
        .find(|other| other.cell.number == cell.number)
    {
        let mend = "extend the line between them until it meets another at both ends, and see that \
                    `drawing.layers` has its layer; or remove one of the two";
        return refuse(
            format!(
                "no line parts the point {place} from that of `{}`{cause}",
                other.item
            ),
            mend,
        );
    }
    Ok(Pick { item, cell })
}

fn describe(sheet: &Sheet, end: &LooseEnd) -> String {
    let [at, nearest] = [end.at, end.nearest].map(|point| sheet.place(point));
    format!("in the drawing, a line ends at {at}, short of another at {nearest}")
}

pub(super) fn doubts(sheet: &Sheet, picks: &[Pick], geometry: &Geometry) -> Vec<String> {
    let is_on =
        |drawn: [f64; 2], curve: &Curve| curve.distance(sheet.in_model(drawn)) <= sheet.reach();
    let mut warnings = Vec::new();
    for pick in picks {
        // A wall or a drain may well stop short.
        let is_stray = |end: &&LooseEnd| {
            !geometry
                .lines
                .iter()
                .flat_map(|(_, curves)| curves)
                .any(|curve| is_on(end.at, curve))
        };
        warnings.extend(pick.cell.loose_ends.iter().find(is_stray).map(|end| {
            format!(
                "`{}` takes in both sides of a line that parts nothing: {}. If it is meant to part two areas, extend it.",
                pick.item,
                describe(sheet, end)
            )
        }));
    }
    let mut neighbours: Vec<_> = picks
        .iter()
        .flat_map(|pick| &pick.cell.neighbours)
        .collect();
    // Beyond a boundary is water or air.
    neighbours.retain(|cell| {
        !geometry
            .areas
            .iter()
            .any(|area| surround(area, sheet.in_model(cell.inside)))
            && !geometry
                .boundaries()
                .any(|curve| is_on(cell.contact, curve))
    });
    let mut listed = std::collections::HashSet::new();
    neighbours.retain(|cell| listed.insert(cell.number));
    if !neighbours.is_empty() {
        let mut places: Vec<_> = neighbours
            .iter()
            .take(MOST_LISTED)
            .map(|cell| sheet.model_place(sheet.in_model(cell.inside)))
            .collect();
        places.extend(
            (neighbours.len() > MOST_LISTED)
                .then(|| format!("{} more", neighbours.len() - MOST_LISTED)),
        );
        warnings.push(format!(
            "Beside the soil, the drawing's lines enclose an area that no region takes, so no water passes there: around {}. Give it a region or a hole with that point as `inside`, or leave the lines that bound no soil out of `drawing.layers`.",
            places.join(", ")
        ));
    }
    warnings
}

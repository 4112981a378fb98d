//! Signs that a drawing is not in the unit that it is taken to be in.

use phreatic_mesh::{Bounds, Point};
use phreatic_model::{Condition, Model, Place, Profile};
use phreatic_report::significant;

use super::sheet::Sheet;
use crate::Error;
use crate::{Owner, Problem, lines};

/// The sizes of real ground in metres: the longer side of a section, and of a plan.
const SECTION_LENGTHS: std::ops::Range<f64> = 0.25..20e3;
const PLAN_LENGTHS: std::ops::Range<f64> = 5.0..2e6;
const SECTION_HEIGHTS: std::ops::Range<f64> = 0.1..3e3;
/// Water that stands this many times as high as the soil was not meant for it.
const FLOODED: f64 = 3.0;
/// A point that is further outside the soil's bounds than this share of them is no slip of the pen.
const FAR_OUTSIDE: f64 = 0.05;

const UNIT_NAMES: [(&str, f64); 8] = [
    ("millimetres", 1e-3),
    ("centimetres", 1e-2),
    ("metres", 1.0),
    ("kilometres", 1e3),
    ("inches", 0.0254),
    ("feet", 0.3048),
    ("US survey feet", 1200.0 / 3937.0),
    ("yards", 0.9144),
];
const MEND: &str =
    "give the unit that it is drawn in as `drawing.unit`, such as \"m\", \"mm\" or \"ft\"";

/// What is odd about the soil's size.
pub(super) struct Doubt(String);

impl Doubt {
    pub(super) fn warning(&self) -> String {
        format!(
            "Check the drawing's unit: {}. To correct or confirm that, {MEND}.",
            self.0
        )
    }

    pub(super) fn explain(&self, problem: &Problem, error: Error) -> Error {
        match error.details.item() {
            Some(item) if !item.ends_with(".group") => {
                let mend = format!(
                    "{}; or, since {}, {MEND}",
                    error.details.mend().unwrap_or_default(),
                    self.0
                );
                problem.error(item, error.details.message(), mend)
            }
            _ => error,
        }
    }
}

/// Where the drawing's unit comes from, and what it makes of the soil.
fn describe(model: &Model, sheet: &Sheet) -> String {
    let source = match sheet.drawing.metres_per_unit {
        Some(metres) => match UNIT_NAMES.iter().find(|(_, size)| *size == metres) {
            Some((name, _)) => format!("the file says that it is in {name}"),
            None => format!("the file says that its unit is {metres} m"),
        },
        None => "the file states no unit and is read in the model's".to_owned(),
    };
    let size = sheet.soil_bounds(model, sheet.scale).size();
    let [width, height] = [size.x, size.y].map(|length| significant(length, 3));
    format!(
        "{source}, which makes the soil {width} by {height} {}",
        model.units.length()
    )
}

pub(super) fn doubt(problem: &Problem, sheet: &Sheet) -> Option<Doubt> {
    let model = &problem.model;
    if sheet.options.metres_per_unit.is_some() || !sheet.drawn_bounds.min.is_finite() {
        return None;
    }
    let bounds = sheet.soil_bounds(model, sheet.scale);
    let metres = bounds.size() * model.units.metres();
    let (lengths, heights) = match problem.is_plan() {
        true => (PLAN_LENGTHS, 0.0..f64::INFINITY),
        false => (SECTION_LENGTHS, SECTION_HEIGHTS),
    };
    let is_huge = metres.max_element() >= lengths.end || metres.y >= heights.end;
    let is_tiny = metres.max_element() < lengths.start || metres.y < heights.start;
    // A laboratory model is small, but then the model and the drawing agree on the unit.
    let is_shrunk = sheet.scale < 1.0 && (is_tiny || is_dwarfed_by_water(model, bounds));
    (is_huge || is_shrunk).then(|| Doubt(describe(model, sheet)))
}

fn is_dwarfed_by_water(model: &Model, soil: Bounds) -> bool {
    let (mut lowest, mut highest, mut is_flooded) = (f64::INFINITY, f64::NEG_INFINITY, false);
    for boundary in &model.boundaries {
        let head = match boundary.condition {
            Condition::WaterLevel(level) => {
                is_flooded |= level - soil.min.y > FLOODED * soil.size().y;
                level
            }
            Condition::Head {
                head: Profile::Uniform(head),
                ..
            } => head,
            _ => continue,
        };
        (lowest, highest) = (lowest.min(head), highest.max(head));
    }
    is_flooded || highest - lowest > soil.size().max_element()
}

/// Refuses typed points that miss the soil, but would all be in it if the drawing were not converted.
pub(super) fn check_points(problem: &Problem, sheet: &Sheet) -> Result<(), Error> {
    let model = &problem.model;
    let mut points: Vec<Point> = model.probes.iter().map(|probe| probe.at.into()).collect();
    points.extend(model.wells.iter().map(|well| Point::from(well.at)));
    let lines = lines::places(model);
    let in_soil = lines
        .iter()
        .filter(|(owner, _)| !matches!(owner, Owner::Wall(_)))
        .map(|(_, place)| place);
    for place in in_soil.chain(model.regions.iter().map(|region| &region.place)) {
        match place {
            Place::Line(line) => points.extend(line.iter().copied().map(Point::from)),
            &Place::Inside(point) => points.push(point.into()),
            _ => {}
        }
    }
    let first_outside = |scale: f64| {
        let soil = sheet.soil_bounds(model, scale);
        let around = soil.grown(FAR_OUTSIDE * soil.size().max_element());
        points
            .iter()
            .find(|&&point| !around.meets(Bounds::of([point])))
    };
    match (first_outside(sheet.scale), first_outside(1.0)) {
        (Some(point), None) if sheet.options.metres_per_unit.is_none() => Err(problem.error(
            "drawing",
            format!("the model's point {} is outside the soil, perhaps because of the drawing's unit: {}", problem.place(*point), describe(model, sheet)),
            format!("{MEND}; or give the model's points in the model's unit"),
        )),
        _ => Ok(()),
    }
}

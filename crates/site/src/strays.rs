//! Errors for lines that miss the outline.

use phreatic_mesh::{Curve, Mesh, Point};
use phreatic_report::significant;

use crate::Error;
use crate::{Owner, Problem, Rule};

/// A vertex that misses the outline by less than this share of its segment was meant to be on it.
const NEAR_MISS: f64 = 0.1;
const FOLLOW_THE_EDGE: &str =
    "give the line the same coordinates as the edge of the region that it follows";

impl Problem {
    pub(crate) fn stray_error(&self, owner: Owner, point: Point) -> Error {
        let (item, place) = (self.item(owner), self.place(point));
        if item.starts_with("wells") {
            self.error(
                &item,
                format!("the well is outside the aquifer, or in another well, at {place}"),
                "move it so that its whole circle lies in a region",
            )
        } else {
            self.error(
                &item,
                format!("the line is off the outline, outside the soil, at {place}"),
                FOLLOW_THE_EDGE,
            )
        }
    }

    pub(crate) fn buried_error(&self, owner: Owner, point: Point) -> Error {
        let message = format!(
            "the line is off the outline, inside the soil, at {}",
            self.place(point)
        );
        self.error(&self.item(owner), message, FOLLOW_THE_EDGE)
    }

    /// Adds to an error about a point of a line which of its vertices nearly meets the outline, and where.
    pub(crate) fn with_near_miss(
        &self,
        error: Error,
        mesh: &Mesh,
        owner: Owner,
        point: Point,
    ) -> Error {
        let lines = self
            .lines
            .iter()
            .filter(|line| line.owner == owner && line.curve.arc.is_none());
        let Some(line) =
            lines.min_by(|a, b| a.curve.distance(point).total_cmp(&b.curve.distance(point)))
        else {
            return error;
        };
        let Some([vertex, nearest]) = self.near_miss(mesh, &line.curve) else {
            return error;
        };
        let message = format!(
            "{}: its vertex {} is {} {} from the nearest point on the outline, {}",
            error.details.message(),
            self.place(vertex),
            significant(vertex.distance(nearest), 2),
            self.model.units.length(),
            self.place(nearest)
        );
        let mut mend = format!("move the vertex to that point, or {FOLLOW_THE_EDGE}");
        if self.may_drain() && matches!(line.rule, Some(Rule::Head(_) | Rule::WaterLevel(_))) {
            mend += "; or, for standing water, run the line up the whole face from corner to corner \
                     with a `water_level`, which finds the water line itself";
        }
        self.error(&self.item(owner), message, mend)
    }

    /// The end of a curve that is further off the outline, and the nearest point there, if that is close.
    fn near_miss(&self, mesh: &Mesh, curve: &Curve) -> Option<[Point; 2]> {
        let gap = |[end, foot]: &[Point; 2]| end.distance(*foot);
        let with_foot = |end: Point| {
            let outline = mesh.seam_sides().filter(|&side| mesh.twin(side).is_none());
            outline
                .map(|side| [end, mesh.curve(side).nearest(end)])
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
        };
        let ends = [curve.from, curve.to].into_iter().filter_map(with_foot);
        ends.max_by(|a, b| gap(a).total_cmp(&gap(b)))
            .filter(|miss| (self.snap..NEAR_MISS * curve.chord()).contains(&gap(miss)))
    }
}

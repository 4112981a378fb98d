//! The lines that a mesh follows, and what each belongs to.

use phreatic_mesh::{Curve, Mesh, Point, Side};
use phreatic_model::{Condition, Model, Place, WellControl};

use super::{Problem, unknown_variant};

/// One segment or arc of something in the model.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line {
    pub(crate) owner: Owner,
    /// In the model's coordinates.
    pub(crate) curve: Curve,
    pub(crate) rule: Option<Rule>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    Wall(usize),
    Outlet(usize),
    Uplift(usize),
    Exit(usize),
    /// The outline of a mesh file, kept open when it is meshed anew.
    Outline,
}

/// What holds along a line or a side. Pairs of values are at its two ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Rule {
    Head([f64; 2]),
    Bed {
        head: [f64; 2],
        resistance: f64,
    },
    Flux([f64; 2]),
    WaterLevel(f64),
    Seepage,
    Rain(f64),
    Coast,
    /// A well's whole rate, out of the aquifer.
    Pumping(f64),
}

impl Rule {
    /// Whether the head is known there, always or while it seeps.
    pub(crate) fn holds_head(self) -> bool {
        matches!(
            self,
            Self::Head(_) | Self::WaterLevel(_) | Self::Seepage | Self::Coast
        )
    }
}

impl Line {
    pub(crate) fn is_slit(&self) -> bool {
        matches!(self.owner, Owner::Wall(_) | Owner::Outline)
            || self.rule.is_some_and(Rule::holds_head)
    }

    /// Its rule on a part of it, between two points.
    pub(crate) fn rule_between(&self, ends: [Point; 2]) -> Option<Rule> {
        let along = |[start, end]: [f64; 2]| {
            ends.map(|point| {
                if start == end {
                    start
                } else {
                    start + (end - start) * self.curve.fraction(point).clamp(0.0, 1.0)
                }
            })
        };
        self.rule.map(|rule| match rule {
            Rule::Head(head) => Rule::Head(along(head)),
            Rule::Bed { head, resistance } => Rule::Bed {
                head: along(head),
                resistance,
            },
            Rule::Flux(flux) => Rule::Flux(along(flux)),
            other => other,
        })
    }
}

/// Each wall, boundary and request that lies along a place.
pub(super) fn places(model: &Model) -> Vec<(Owner, Place)> {
    let walls = model
        .walls
        .iter()
        .enumerate()
        .map(|(index, wall)| (Owner::Wall(index), wall.place.clone()));
    let boundaries = model
        .boundaries
        .iter()
        .enumerate()
        .map(|(index, boundary)| (Owner::Outlet(index), boundary.place.clone()));
    let uplifts = model
        .uplift
        .iter()
        .enumerate()
        .map(|(index, uplift)| (Owner::Uplift(index), Place::Line(uplift.line.clone())));
    let exits = model
        .exits
        .iter()
        .enumerate()
        .map(|(index, exit)| (Owner::Exit(index), Place::Line(exit.line.clone())));
    walls
        .chain(boundaries)
        .chain(uplifts)
        .chain(exits)
        .collect()
}

impl Problem {
    /// Adds the line that is segment number `segment` of its owner, and gives its label.
    pub(super) fn add_line(&mut self, owner: Owner, segment: usize, curve: Curve) -> u32 {
        let rule = match owner {
            Owner::Outlet(outlet) => Some(self.rule_of(outlet, segment)),
            _ => None,
        };
        self.lines.push(Line { owner, curve, rule });
        self.lines.len() as u32 - 1
    }

    fn rule_of(&self, outlet: usize, segment: usize) -> Rule {
        if let Some(well) = self.outlets[outlet].well {
            return match self.model.wells[well].control {
                WellControl::Head(head) => Rule::Head([head; 2]),
                WellControl::Pumping(rate) => Rule::Pumping(rate),
                other => unknown_variant(other),
            };
        }
        let ends = |profile: &phreatic_model::Profile| {
            [segment, segment + 1].map(|vertex| {
                profile
                    .at_vertex(vertex)
                    .unwrap_or_else(|| unknown_variant(profile))
            })
        };
        match &self.model.boundaries[outlet].condition {
            Condition::Head {
                head,
                resistance: None,
            } => Rule::Head(ends(head)),
            Condition::Head {
                head,
                resistance: Some(resistance),
            } => Rule::Bed {
                head: ends(head),
                resistance: *resistance,
            },
            Condition::Flux(flux) => Rule::Flux(ends(flux)),
            Condition::WaterLevel(level) => Rule::WaterLevel(*level),
            Condition::Seepage => Rule::Seepage,
            Condition::Rain(rain) => Rule::Rain(*rain),
            Condition::Coast => Rule::Coast,
            other => unknown_variant(other),
        }
    }

    /// The lines that run along a side.
    pub(crate) fn lines_along<'a>(
        &'a self,
        mesh: &'a Mesh,
        side: Side,
    ) -> impl Iterator<Item = &'a Line> {
        mesh.labels(side)
            .iter()
            .map(|&label| &self.lines[label as usize])
    }

    /// The wall that a side is a face of.
    pub(crate) fn wall_along(&self, mesh: &Mesh, side: Side) -> Option<usize> {
        self.lines_along(mesh, side).find_map(|line| {
            if let Owner::Wall(wall) = line.owner {
                Some(wall)
            } else {
                None
            }
        })
    }

    /// The boundary or well that water leaves a side by. Where rain falls on a face, that is the face.
    pub(crate) fn outlet_along(&self, mesh: &Mesh, side: Side) -> Option<usize> {
        let outlet = |line: &Line| {
            if let Owner::Outlet(outlet) = line.owner {
                Some((matches!(line.rule, Some(Rule::Rain(_))), outlet))
            } else {
                None
            }
        };
        self.lines_along(mesh, side)
            .filter_map(outlet)
            .min()
            .map(|(_, outlet)| outlet)
    }

    /// The path of an owner in the model file.
    pub(crate) fn item(&self, owner: Owner) -> String {
        match owner {
            Owner::Wall(wall) => format!("walls.{}", self.model.walls[wall].name),
            Owner::Outlet(outlet) if self.outlets[outlet].well.is_some() => {
                format!("wells.{}", self.outlets[outlet].name)
            }
            Owner::Outlet(outlet) => format!("boundaries.{}", self.outlets[outlet].name),
            Owner::Uplift(uplift) => format!("uplift.{}", self.model.uplift[uplift].name),
            Owner::Exit(exit) => format!("exits.{}", self.model.exits[exit].name),
            Owner::Outline => "mesh.file".into(),
        }
    }

    /// The points where a water level meets its boundary, which must be vertices.
    pub(super) fn water_lines(&self, mesh: &Mesh) -> Vec<Point> {
        let crossing = |side: Side, line: &Line| {
            let Some(Rule::WaterLevel(level)) = line.rule else {
                return None;
            };
            let surface = Curve::straight(
                Point::new(self.bounds.min.x - 1.0, level - self.origin.y),
                Point::new(self.bounds.max.x + 1.0, level - self.origin.y),
            );
            mesh.curve(side).crossings(&surface).pop()
        };
        mesh.seam_sides()
            .flat_map(|side| {
                self.lines_along(mesh, side)
                    .filter_map(move |line| crossing(side, line))
            })
            .collect()
    }
}

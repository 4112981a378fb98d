//! The flows through boundaries and across sections.

use phreatic_site::{Error, Owner, Rule};

use super::bounds::two_heads;
use super::budget::nodes_of;
use super::goal::{Basis, Goal};
use super::reading::{LOOSER, Reading};
use crate::{BoundaryResult, SectionResult};

/// A boundary that takes under this share of an unconfined flow divides it with another.
const NEARLY_ALL: f64 = 0.9;

impl Reading<'_> {
    pub(super) fn boundaries(&mut self) {
        let (problem, field, discharge) =
            (self.problem, self.field, self.results.flows.discharge());
        // Between two heads the gap is the discharge's error, with point contacts too, and no adjoint is needed.
        let is_pinched = !problem.pinches.is_empty() && two_heads(field).is_some();
        let least = self.results.flows.bounds.map(|[lower, _]| lower);
        let mut whole = match least.or(is_pinched.then_some(discharge)) {
            Some(lower) => {
                Goal::new(Basis::Gap, None).with("discharge".into(), discharge, lower, lower)
            }
            None => Goal::new(Basis::Inflow(nodes_of(field, None)), None).with(
                "discharge".into(),
                discharge,
                1.0,
                discharge,
            ),
        };
        for (outlet, name) in problem
            .outlets
            .iter()
            .enumerate()
            .filter(|(_, outlet)| outlet.well.is_none())
            .map(|(index, outlet)| (index, &outlet.name))
        {
            let (path, flow) = (
                format!("boundaries.{name}.flow"),
                self.results.flows.net(outlet),
            );
            let exit_point = self.exit_point(outlet);
            self.results
                .summary
                .boundaries
                .insert(name.clone(), BoundaryResult { flow, exit_point });
            // With one way in and one out, each carries the discharge.
            if problem.outlets.len() == 2
                && !problem.is_plan()
                && flow.abs() > NEARLY_ALL * discharge
            {
                let gain = whole.numbers[0].gain;
                whole = whole.stating(path, flow, gain);
                continue;
            }
            // How a free surface divides its flow between two outlets settles like a force, not like the discharge.
            let is_divided = field.wetness().is_some() && flow.abs() < NEARLY_ALL * discharge;
            self.aim(Goal::new(self.flow_basis(outlet), None).with(
                path,
                flow,
                1.0,
                if is_divided {
                    LOOSER * discharge
                } else {
                    discharge
                },
            ));
        }
        self.aim(whole);
    }

    /// What the flow through an outlet depends on.
    pub(super) fn flow_basis(&self, outlet: usize) -> Basis {
        let conditions = &self.field.conditions;
        let mut own = conditions
            .of(Owner::Outlet(outlet))
            .iter()
            .flat_map(|&side| conditions.sides_with(side))
            .peekable();
        let is_given = own.peek().is_some()
            && own.all(|condition| matches!(condition.rule, Rule::Flux(_) | Rule::Pumping(_)));
        if is_given {
            Basis::Given
        } else {
            Basis::Inflow(nodes_of(self.field, Some(outlet)))
        }
    }

    pub(super) fn sections(&mut self) -> Result<(), Error> {
        let (problem, field) = (self.problem, self.field);
        for section in &problem.model.sections {
            let (path, line) = (
                format!("sections.{}", section.name),
                section
                    .line
                    .iter()
                    .map(|&point| problem.local(point))
                    .collect::<Vec<_>>(),
            );
            let flows = line.windows(2).filter_map(|ends| {
                field
                    .flux()
                    .across(field.mesh(), field.locator(), [ends[0], ends[1]])
            });
            let flow = flows.reduce(|sum, flow| sum + flow).ok_or_else(|| {
                problem.error(
                    &path,
                    "the line crosses no soil",
                    "check its coordinates against the regions'",
                )
            })?;
            self.results
                .summary
                .sections
                .insert(section.name.clone(), SectionResult { flow });
            let discharge = self.results.flows.discharge();
            self.aim(Goal::new(Basis::Crossing(line), None).with(
                format!("{path}.flow"),
                flow,
                1.0,
                discharge,
            ));
        }
        Ok(())
    }
}

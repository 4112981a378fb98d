//! The flows through boundaries and across sections.

use phreatic_site::{Error, Owner};

use super::reading::Reading;
use crate::{BoundaryResult, SectionResult};

impl Reading<'_> {
    pub(super) fn boundaries(&mut self) {
        let discharge = self.results.flows.discharge();
        if self.results.flows.bounds.is_none() {
            self.watch("discharge".into(), discharge, self.flow_scale(), Vec::new());
        }
        for (outlet, name) in self
            .problem
            .outlets
            .iter()
            .enumerate()
            .filter(|(_, outlet)| outlet.well.is_none())
            .map(|(index, outlet)| (index, &outlet.name))
        {
            let result = BoundaryResult {
                flow: self.results.flows.net(outlet),
                exit_point: self.exit_point(outlet),
            };
            self.results.summary.boundaries.insert(name.clone(), result);
            // With two ways in and out, each carries the discharge.
            if self.problem.outlets.len() > 2 || self.problem.is_plan() {
                let (mesh, sides) = (
                    self.field.mesh(),
                    self.field.conditions.of(Owner::Outlet(outlet)),
                );
                let ends = mesh
                    .chain(sides.iter().copied())
                    .into_iter()
                    .flat_map(|run| [mesh.ends(run[0])[0], mesh.ends(run[run.len() - 1])[1]])
                    .take(16)
                    .collect();
                // How a free surface divides its flow between two outlets settles like a force, not like the discharge.
                let is_divided =
                    self.field.wetness().is_some() && result.flow.abs() < 0.9 * discharge;
                self.watch(
                    format!("boundaries.{name}.flow"),
                    result.flow,
                    if is_divided {
                        10.0 * discharge
                    } else {
                        self.flow_scale()
                    },
                    ends,
                );
            }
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
            self.watch(
                format!("{path}.flow"),
                flow,
                self.flow_scale(),
                vec![line[0], line[line.len() - 1]],
            );
        }
        Ok(())
    }
}

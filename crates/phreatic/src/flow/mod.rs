//! Solving a problem on one mesh.

mod confined;
mod field;
mod newton;
mod plan;
mod unconfined;

use phreatic_assembly::Space;
use phreatic_mesh::Mesh;

pub(crate) use confined::linear_system;
pub(crate) use field::{Field, Regime};
pub(crate) use plan::Aquifers;
pub(crate) use unconfined::Wetness;

use crate::Error;
use crate::clock::Clock;
use crate::problem::{Conditions, Problem, Rule};

/// How to solve, whatever the mesh.
pub(crate) struct Solver<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) clock: &'a Clock<'a>,
    /// The order of the elements, where the kind of flow leaves a choice.
    pub(crate) order: usize,
}

impl Solver<'_> {
    /// Solves on a mesh, starting from the solution on an earlier one if there is any.
    pub(crate) fn solve(&self, mesh: Mesh, earlier: Option<&Field>) -> Result<Field, Error> {
        let problem = self.problem;
        if problem.is_plan() {
            return Ok(plan::solve(self, mesh, earlier));
        }
        let conditions = Conditions::on(problem, &mesh);
        if !problem.may_drain() {
            return confined::solve(
                self,
                Space::new(mesh, self.order, problem.axis()),
                conditions,
            );
        }
        // Soil that stays saturated has the confined answer, with its higher order and its bounds.
        let mut rules = conditions
            .sides
            .iter()
            .map(|condition| condition.rule)
            .chain(conditions.points.iter().map(|point| point.2));
        let may_seep = rules.any(|rule| matches!(rule, Rule::Seepage | Rule::Rain(_)));
        if !may_seep && earlier.is_none_or(|earlier| matches!(earlier.regime, Regime::Confined)) {
            let field = confined::solve(
                self,
                Space::new(mesh.clone(), self.order, problem.axis()),
                conditions,
            )?;
            if field.least_pressure(problem).is_none() {
                return Ok(field);
            }
        }
        Ok(unconfined::solve(self, mesh, earlier))
    }
}

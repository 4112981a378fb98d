use phreatic_model::WellControl;
use phreatic_report::significant;

use super::reading::Reading;
use crate::WellResult;
use phreatic_site::{Owner, Rule};

impl Reading<'_> {
    pub(super) fn wells(&mut self) {
        let (problem, field) = (self.problem, self.field);
        let Some(map) = field.map() else {
            return;
        };
        let coasts = field
            .conditions
            .sides
            .iter()
            .filter(|condition| condition.rule == Rule::Coast);
        let drawn_in: f64 = coasts
            .map(|coast| -field.flux().outflow(coast.side))
            .filter(|&inflow| inflow > 0.0)
            .sum();
        if drawn_in > 1e-3 * self.results.flows.discharge() {
            let (flow, unit) = (significant(drawn_in, 3), problem.model.units.flow());
            self.warn(format!("Heads fall below the sea's, and about {flow} {unit} of salt water enters through the coast. Still salt water cannot describe that, so the results there do not hold."));
        }
        for (outlet, well) in problem
            .outlets
            .iter()
            .enumerate()
            .filter_map(|(index, outlet)| Some((index, &problem.model.wells[outlet.well?])))
        {
            let (sides, name) = (field.conditions.of(Owner::Outlet(outlet)), &well.name);
            let (mut weighted, mut length) = (0.0, 0.0);
            for &side in sides {
                for (along, normal) in field.space.side_rule(side) {
                    let shapes = phreatic_assembly::side_shapes(field.space.order(), along);
                    weighted += normal.length()
                        * field
                            .space
                            .side_nodes(side)
                            .zip(shapes)
                            .map(|(node, shape)| shape * field.heads[node])
                            .sum::<f64>();
                    length += normal.length();
                }
            }
            let salt = sides
                .iter()
                .any(|&side| map.aquifers.salty[field.mesh().start(side)]);
            let mut result = WellResult {
                pumping: 0.0 - self.results.flows.net(outlet),
                head: weighted / length,
                dry: map.aquifers.starved.contains(&outlet),
                salt,
            };
            match well.control {
                WellControl::Head(head) => result.head = head,
                WellControl::Pumping(rate) if !result.dry => result.pumping = rate,
                _ => {}
            }
            self.results.summary.wells.insert(name.clone(), result);

            // The wells' drawdown may be far less than the range of heads on the map.
            let pumped = self.results.flows.budget.wells;
            let (triangle, center) = (sides[0].triangle(), vec![problem.local(well.at)]);
            let transmissivity =
                field.medium(triangle).mean_conductivity() * field.conducting_share(triangle);
            let scale = self.head_scale().min(
                (10.0 * (pumped.inflow + pumped.outflow) / transmissivity)
                    .max(0.01 * self.head_scale()),
            );
            if !salt {
                self.watch(
                    format!("wells.{name}.head"),
                    result.head,
                    scale,
                    center.clone(),
                );
            }
            self.watch(
                format!("wells.{name}.pumping"),
                result.pumping,
                (10.0 * result.pumping.abs()).max(0.01 * self.results.flows.discharge()),
                center,
            );
            if result.dry {
                let (most, unit) = (significant(result.pumping, 4), problem.model.units.flow());
                self.results.summary.converged = false;
                self.warn(format!("The aquifer cannot feed the well `{name}`: it runs dry, and gives at most {most} {unit}. The results are for that rate."));
            }
            if salt {
                self.warn(format!("The well `{name}` draws salt water. Still salt water cannot describe that, so heads near it do not hold: pump less, or move it inland."));
            }
        }
    }
}

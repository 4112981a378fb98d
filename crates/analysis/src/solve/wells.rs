//! Wells in plan: one head all round each, and what happens when the aquifer cannot feed one.

use phreatic_flow::Link;
use phreatic_mesh::Side;
use phreatic_site::{Condition, Owner, Rule};

use crate::aquifers::base_at;
use crate::field::Field;
use crate::layout::Layout;

/// A well's rim conducts this many times as well as the soil around it.
const RIM_CONDUCTION: f64 = 1e4;

/// The links that give the rim of each pumped well one head.
pub(super) fn rim_links(layout: &Layout) -> Vec<Link> {
    let Layout {
        problem,
        space,
        conditions,
        ..
    } = layout;
    let is_pumped = |side: Side| {
        conditions
            .sides_with(side)
            .any(|condition| matches!(condition.rule, Rule::Pumping(_)))
    };
    let base = |side: Side| base_at(layout, side, space.mesh().midpoint(side));
    let mut links = Vec::new();
    for rim in (0..problem.outlets.len()).map(|outlet| conditions.of(Owner::Outlet(outlet))) {
        let Some(deepest) = rim
            .iter()
            .copied()
            .filter(|&side| is_pumped(side))
            .min_by(|&a, &b| base(a).total_cmp(&base(b)))
        else {
            continue;
        };
        let conductivity = rim
            .iter()
            .map(|side| layout.medium(side.triangle()).mean_conductivity())
            .fold(0.0, f64::max);
        let (soil, conductance) = (
            space.mesh().zone(deepest.triangle()) as u32,
            RIM_CONDUCTION * rim.len() as f64 * conductivity,
        );
        for &side in rim {
            let mut nodes: Vec<u32> = space.side_nodes(side).map(|node| node as u32).collect();
            nodes[1..].reverse();
            links.extend(nodes.windows(2).map(|pair| Link {
                nodes: [pair[0], pair[1]],
                soil,
                conductance,
            }));
        }
    }
    links
}

/// The outlet of the pumped well whose head is furthest under the base, by the `deficit` of each node that is.
pub(super) fn driest_well(
    layout: &Layout,
    deficit: impl Fn(usize) -> Option<f64>,
) -> Option<usize> {
    let pumped = layout
        .conditions
        .sides
        .iter()
        .filter(|condition| matches!(condition.rule, Rule::Pumping(rate) if rate > 0.0));
    let deficits = pumped.filter_map(|&Condition { outlet, side, .. }| {
        Some((outlet, deficit(layout.mesh().start(side))?))
    });
    deficits
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(outlet, _)| outlet)
}

/// Gives a well the head of the aquifer's base in place of its rate.
pub(super) fn hold_at_base(layout: &mut Layout, outlet: usize) {
    let bases = layout
        .conditions
        .of(Owner::Outlet(outlet))
        .iter()
        .map(|&side| base_at(layout, side, layout.mesh().ends(side)[0]));
    let base = bases.fold(f64::INFINITY, f64::min);
    let rim = layout
        .conditions
        .sides
        .iter_mut()
        .filter(|condition| condition.outlet == outlet);
    rim.for_each(|condition| condition.rule = Rule::Head([base; 2]));
}

/// Whether a well that is held at the base gives more than was asked of it.
pub(super) fn gives_enough(field: &Field, outlet: usize) -> bool {
    let given: f64 = field
        .conditions
        .of(Owner::Outlet(outlet))
        .iter()
        .map(|&side| field.flux().outflow(side))
        .sum();
    field.problem.lines.iter().any(|line| {
        line.owner == Owner::Outlet(outlet)
            && matches!(line.rule, Some(Rule::Pumping(rate)) if given > rate)
    })
}

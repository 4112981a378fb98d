//! Finding the edges of a mesh file that lie along the model's lines.

use std::collections::BTreeMap;

use phreatic_mesh::{Curve, Locator, Mesh, Point, Side};
use phreatic_model::Place;

use crate::Error;
use crate::{Owner, Problem, lines, shapes};

impl Problem {
    pub(crate) fn select_lines(&mut self, mesh: &mut Mesh) -> Result<(), Error> {
        let mut places = lines::places(&self.model);
        places.retain(|(_, place)| !matches!(place, Place::Group(_)));
        if places.is_empty() {
            return Ok(());
        }
        // A line that ends within an edge would otherwise be an edge too long or too short.
        for (_, place) in places
            .iter()
            .filter(|(owner, _)| !matches!(owner, Owner::Wall(_)))
        {
            if let (Place::Line(_), [first, .., last] | [first @ last]) =
                (place, &shapes::curves_of(place)[..])
            {
                mesh.split_at(
                    &[first.from, last.to],
                    self.reach(first).max(self.reach(last)),
                );
            }
        }
        let locator = Locator::new(mesh);
        for (owner, place) in places {
            let curves = shapes::curves_of(&place);
            let sides = self.sides_along(mesh, &locator, &curves);
            let may_stray = matches!(owner, Owner::Wall(_)) || !matches!(place, Place::Line(_));
            self.check_cover(mesh, &locator, owner, &curves, &sides, may_stray)?;
            let labels: Vec<u32> = curves
                .iter()
                .enumerate()
                .map(|(segment, &curve)| self.add_line(owner, segment, curve))
                .collect();
            for (side, segment) in sides {
                mesh.label(side, labels[segment]);
                if let Some(circle) = curves[segment].arc {
                    mesh.bend(side, circle);
                }
            }
        }
        Ok(())
    }

    /// The sides that lie along the curves, each with the curve that its middle is on.
    fn sides_along(
        &self,
        mesh: &Mesh,
        locator: &Locator,
        curves: &[Curve],
    ) -> BTreeMap<Side, usize> {
        let mut sides = BTreeMap::new();
        for (segment, curve) in curves.iter().enumerate() {
            let reach = self
                .reach(curve)
                .max(curve.arc.map_or(0.0, |arc| 1e-3 * arc.radius));
            for side in locator
                .along(
                    mesh,
                    curve,
                    reach + curve.arc.map_or(0.0, |arc| 0.3 * arc.radius),
                )
                .into_iter()
                .flat_map(Side::of)
            {
                let [from, to] = mesh.ends(side);
                let middle = curve
                    .arc
                    .map_or(from.midpoint(to), |arc| arc.project(from.midpoint(to)));
                let tolerance = reach.min(0.1 * from.distance(to));
                let is_on = |point: Point| {
                    curves
                        .iter()
                        .any(|curve| curve.distance(point) <= tolerance)
                };
                let cuts_across = curve
                    .arc
                    .is_some_and(|arc| from.distance(to) > 1.5 * arc.radius);
                if curve.distance(middle) <= tolerance && !cuts_across && is_on(from) && is_on(to) {
                    sides.insert(side, segment);
                }
            }
        }
        sides
    }

    /// Refuses a line that the mesh's edges do not follow all the way.
    fn check_cover(
        &self,
        mesh: &Mesh,
        locator: &Locator,
        owner: Owner,
        curves: &[Curve],
        sides: &BTreeMap<Side, usize>,
        may_stray: bool,
    ) -> Result<(), Error> {
        let is_covered = |point: Point, reach: f64| {
            let near = locator.along(mesh, &Curve::straight(point, point + reach), reach);
            near.into_iter()
                .flat_map(Side::of)
                .filter(|side| sides.contains_key(side))
                .any(|side| mesh.curve(side).distance(point) <= reach)
        };
        for curve in curves {
            let reach = 2.0 * self.reach(curve) + curve.arc.map_or(0.0, |arc| 0.3 * arc.radius);
            for point in (0..64)
                .map(|step| curve.at((f64::from(step) + 0.5) / 64.0))
                .filter(|&point| !is_covered(point, reach))
            {
                let (_, distance) = locator.nearest(mesh, point);
                if distance > reach && !may_stray {
                    return Err(self.stray_error(owner, point));
                }
                if distance <= reach {
                    let message = format!(
                        "it does not follow the edges of the mesh at {}",
                        self.place(point)
                    );
                    return Err(self.error(
                        &self.item(owner),
                        message,
                        "move it onto the mesh's nodes, or mesh again with this line embedded",
                    ));
                }
            }
        }
        Ok(())
    }
}

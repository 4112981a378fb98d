use phreatic_assembly::{Place, Space};
use phreatic_mesh::{Bounds, Point, Side};

use crate::Triangle;

/// The force of a pressure on whatever lies beyond some sides.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Resultant {
    /// To the right, and upward.
    pub force: Point,
    /// A point of its line of action, unless there is no force.
    pub point: Option<Point>,
    /// The integral of the pressure's size, whatever its direction.
    pub gross: f64,
}

impl Resultant {
    /// Integrates a pressure, given by triangle and place, over the sides.
    pub fn of(space: &Space, sides: &[Side], pressure: impl Fn(usize, Place) -> f64) -> Self {
        let bounds = Bounds::of(sides.iter().flat_map(|&side| space.mesh().ends(side)));
        let (mut force, mut levers, mut centroid, mut gross) =
            (Point::ZERO, Point::ZERO, Point::ZERO, 0.0);
        for &side in sides {
            for (along, normal) in space.side_rule(side) {
                let place = Triangle::on_side(side.corner(), along);
                let arm = space.element::<6>(side.triangle()).at(place).point - bounds.center();
                let push = normal * pressure(side.triangle(), place);
                force += push;
                levers += arm * Point::new(push.y, push.x);
                centroid += arm * push.length();
                gross += push.length();
            }
        }
        if force.length() <= 1e-12 * gross {
            return Self {
                force,
                point: None,
                gross,
            };
        }
        // The lines of the vertical and the horizontal force meet on the resultant's. When one of
        // them is little more than a couple they meet far off, and the point nearest the base is taken.
        let meeting = levers / Point::new(force.y, force.x);
        let centroid = centroid / gross;
        let nearest = centroid
            - force.perp() * (levers.x - levers.y - centroid.perp_dot(force))
                / force.length_squared();
        let is_near = force.abs().min_element() > 1e-6 * gross
            && meeting.abs().cmple(0.5 * bounds.size()).all();
        Self {
            force,
            point: Some(bounds.center() + if is_near { meeting } else { nearest }),
            gross,
        }
    }
}

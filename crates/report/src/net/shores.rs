//! Where water stands against the soil, and the room that it needs in a drawing.

use crate::draw::geometry::{Rect, segments, simplify, usable, usable_point};
use crate::draw::window::Padding;
use crate::{BoundaryKind, Point, Polyline, Scene, View};

/// The width of the water shown beside a face, in pixels.
pub(super) const STRIP: f64 = 46.0;
/// Above a level, for its symbol and label.
const HEADROOM: f64 = 30.0;

/// A straight stretch of submerged outline, with the soil on its left, in model coordinates.
pub(super) struct Face {
    pub boundary: usize,
    pub level: f64,
    pub from: Point,
    pub to: Point,
    pub water: Lies,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lies {
    Above,
    /// Above the face, and in a strip from this x, leftward (-1) or rightward (1).
    AboveAndBeside(f64, f64),
}

/// Where water stands against the soil.
pub(super) struct Shores {
    pub faces: Vec<Face>,
    pub extent: Rect,
}

impl Shores {
    pub(super) fn find(scene: &Scene, frame: Rect, extent: Rect) -> Self {
        let near = 1e-5 * frame.longer_side();
        let mut faces = Vec::new();
        for (index, boundary) in scene
            .boundaries
            .iter()
            .enumerate()
            .filter(|_| scene.view != View::Plan)
        {
            let holds_water =
                matches!(boundary.kind, BoundaryKind::Head | BoundaryKind::WaterLevel);
            let Some(level) = boundary.level.filter(|&level| holds_water && usable(level)) else {
                continue;
            };
            let below = Rect {
                min: [f64::MIN; 2],
                max: [f64::MAX, level + near],
            };
            for line in &boundary.outline {
                let line: Polyline = line
                    .iter()
                    .copied()
                    .filter(|&point| usable_point(point))
                    .collect();
                for piece in below.clip_line(&simplify(&line, 10.0 * near)) {
                    let has_bed = segments(&piece).any(|(from, to)| to[0] < from[0] - near);
                    faces.extend(segments(&piece).filter_map(|(from, to)| {
                        let water = lies(from, to, has_bed, extent, near)?;
                        Some(Face {
                            boundary: index,
                            level,
                            from,
                            to,
                            water,
                        })
                    }));
                }
            }
        }
        Self { faces, extent }
    }

    /// Raises the frame to the levels near it, and pads it for their symbols and for side water.
    pub(super) fn make_room(&self, frame: &mut Rect, padding: &mut Padding) {
        let soil = frame.grown(1e-4 * frame.longer_side());
        let [width, height] = frame.size();
        let highest = frame.max[1] + height.max(0.3 * width);
        for face in self
            .faces
            .iter()
            .filter(|face| !soil.clip_line(&[face.from, face.to]).is_empty())
        {
            if padding.after[1] > 0.0 && face.level > soil.max[1] - 0.1 * height {
                let is_shown = face.level <= highest;
                frame.max[1] = frame.max[1].max(if is_shown { face.level } else { f64::MIN });
                padding.after[1] = padding.after[1].max(if is_shown { HEADROOM } else { STRIP });
            }
            match face.water {
                Lies::AboveAndBeside(x, side) if side < 0.0 && x <= self.extent.min[0] => {
                    padding.before[0] = STRIP
                }
                Lies::AboveAndBeside(x, side) if side > 0.0 && x >= self.extent.max[0] => {
                    padding.after[0] = STRIP
                }
                _ => {}
            }
        }
    }
}

/// Where the water lies against a stretch of outline. None lies under the soil.
fn lies(from: Point, to: Point, has_bed: bool, extent: Rect, near: f64) -> Option<Lies> {
    let (run, rise) = (to[0] - from[0], to[1] - from[1]);
    let (left, right) = (from[0].min(to[0]), from[0].max(to[0]));
    let is_face = rise.abs() > near && rise.abs() > 0.1 * run.abs();
    if run > rise.abs() {
        None
    } else if is_face && rise < 0.0 && left <= extent.min[0] + near {
        Some(Lies::AboveAndBeside(extent.min[0], -1.0))
    } else if is_face && rise > 0.0 && right >= extent.max[0] - near {
        Some(Lies::AboveAndBeside(extent.max[0], 1.0))
    } else if is_face && !has_bed {
        Some(Lies::AboveAndBeside(
            if rise < 0.0 { left } else { right },
            rise.signum(),
        ))
    } else {
        Some(Lies::Above)
    }
}

//! Pressure diagrams on the base of a structure, with their resultants.

use super::drawing::Drawing;
use crate::draw::geometry::{
    Rect, between, direction, distance, moved, simplify, usable, usable_point,
};
use crate::draw::labels::Cover;
use crate::draw::legend::{self, Key};
use crate::draw::style::{Lettering, Pen, UPLIFT_INK};
use crate::draw::svg;
use crate::draw::window::{Padding, Window};
use crate::text::{quantity, titled};
use crate::{Point, Polyline, PressureSample, Scene, Uplift, significant};

/// The height of the greatest pressure, in pixels.
const HEIGHT: f64 = 46.0;
const RESULTANT_LENGTH: f64 = HEIGHT + 12.0;
/// Around a base, for its diagram, resultant and labels.
const ROOM: f64 = RESULTANT_LENGTH + 26.0;
const HATCH_SPACING: f64 = 9.0;
const OUTLINE: Pen = Pen::solid(UPLIFT_INK, 1.1);
const HATCH: Pen = Pen::solid("#a58cc0", 0.6);
const FILL: &str = "#ece4f5";

fn samples(uplift: &Uplift) -> impl Iterator<Item = &PressureSample> {
    let is_sound = |sample: &&PressureSample| {
        usable_point(sample.at)
            && usable(sample.pressure)
            && distance([0.0; 2], sample.normal) < 1.5
    };
    uplift.samples.iter().filter(is_sound)
}

/// Widens the padding until the diagrams of the bases within the frame fit.
pub(super) fn make_room(scene: &Scene, frame: Rect, padding: &mut Padding) {
    // The scale shrinks a little as the padding grows, which `ROOM` allows for.
    let scale = Window::new(frame, *padding).scale;
    let within = |sample: &&PressureSample| frame.grown(1.0 / scale).contains(sample.at);
    for sample in scene.uplifts.iter().flat_map(samples).filter(within) {
        for axis in 0..2 {
            let (at, reach) = (sample.at[axis], ROOM * sample.normal[axis]);
            padding.after[axis] = padding.after[axis].max(reach - (frame.max[axis] - at) * scale);
            padding.before[axis] =
                padding.before[axis].max(-reach - (at - frame.min[axis]) * scale);
        }
    }
}

/// A pressure drawn out from the base, in pixels.
struct Ordinate {
    foot: Point,
    tip: Point,
    pressure: f64,
}

impl Drawing<'_> {
    /// The ordinates of each diagram, all to one scale.
    fn ordinates(&self) -> Vec<Vec<Ordinate>> {
        let all = self.scene.uplifts.iter().flat_map(samples);
        let greatest = all
            .map(|sample| sample.pressure.abs())
            .fold(1e-100, f64::max);
        let ordinate = |&PressureSample {
                            at,
                            pressure,
                            normal,
                        }: &PressureSample| {
            let foot = self.window.pixel(at);
            Ordinate {
                foot,
                tip: moved(foot, [normal[0], -normal[1]], HEIGHT * pressure / greatest),
                pressure,
            }
        };
        self.scene
            .uplifts
            .iter()
            .map(|uplift| samples(uplift).map(ordinate).collect())
            .collect()
    }

    pub(super) fn uplift_diagrams(&mut self) -> String {
        let (reach, mut drawn) = (self.window.reach, String::new());
        for ordinates in self
            .ordinates()
            .iter()
            .filter(|ordinates| ordinates.len() > 1)
        {
            let feet = ordinates.iter().map(|ordinate| ordinate.foot);
            let ring: Polyline = feet
                .chain(ordinates.iter().rev().map(|ordinate| ordinate.tip))
                .collect();
            let rings = [reach.clip_ring(simplify(&ring, self.window.tolerance))];
            self.labels.cover_lines(&rings, Cover::Line);
            drawn += &svg::shape(
                &rings,
                FILL,
                format_args!(r#"fill-opacity="0.85" {OUTLINE}"#),
            );
            drawn += &svg::stroke(&hatching(ordinates, self.window.plot), HATCH);
        }
        if !drawn.is_empty() {
            let meaning = titled("Uplift pressure", &self.scene.units.pressure);
            self.keys.push(Key::new(
                svg::shape(&[legend::patch()], FILL, OUTLINE),
                meaning,
            ));
        }
        svg::layer("uplift", &drawn)
    }

    pub(super) fn uplift_labels(&mut self) -> String {
        let mut drawn = String::new();
        for (uplift, ordinates) in self.scene.uplifts.iter().zip(self.ordinates()) {
            drawn.extend(self.resultant(uplift));
            let greatest = ordinates
                .iter()
                .map(|ordinate| ordinate.pressure.abs())
                .fold(0.0, f64::max);
            for end in ordinates.first().into_iter().chain(ordinates.last()) {
                let rounded = if end.pressure.abs() < 1e-4 * greatest {
                    0.0
                } else {
                    end.pressure
                };
                let words = significant(rounded, 3);
                drawn.extend(self.labels.beside(
                    end.tip,
                    1.0,
                    &words,
                    Lettering::label(UPLIFT_INK),
                ));
            }
        }
        svg::layer("uplift", &drawn)
    }

    /// An arrow from the point of action, labelled with the force along it.
    fn resultant(&mut self, uplift: &Uplift) -> Option<String> {
        let foot =
            Some(self.window.pixel(uplift.point?)).filter(|&at| self.window.reach.contains(at))?;
        let [sideways, upward] = uplift.force;
        let force = Some(sideways.hypot(upward)).filter(|&force| usable(force) && force > 0.0)?;
        let along = direction([0.0; 2], [sideways, -upward]);
        let tip = moved(foot, along, RESULTANT_LENGTH);
        self.labels.cover_lines(&[vec![foot, tip]], Cover::Taken);
        let shaft = svg::stroke(
            &[[[0.0; 2], [RESULTANT_LENGTH - 5.0, 0.0]]],
            Pen::solid(UPLIFT_INK, 2.0),
        );
        let head = svg::shifted([RESULTANT_LENGTH - 5.0, 0.0], &svg::arrowhead(UPLIFT_INK));
        let size = |force| quantity(force, 4, &self.scene.units.force);
        let words = if sideways.abs() < 1e-3 * force {
            format!("{} {}", uplift.name, size(upward))
        } else {
            format!(
                "{} ↑ {}, → {}",
                uplift.name,
                significant(upward, 4),
                size(sideways)
            )
        };
        let label = self
            .labels
            .beside(tip, 3.0, &words, Lettering::bold(11.5, UPLIFT_INK));
        Some(svg::pin(foot, &svg::turned(along, &(shaft + &head))) + &label.unwrap_or_default())
    }
}

/// Evenly spaced ordinates, however the samples are spread.
fn hatching(ordinates: &[Ordinate], plot: Rect) -> Vec<[Point; 2]> {
    let (mut lines, mut ahead) = (Vec::new(), HATCH_SPACING);
    for pair in ordinates.windows(2) {
        let (a, b) = (&pair[0], &pair[1]);
        let step = distance(a.foot, b.foot);
        if step > 1e4 || !(plot.contains(a.foot) || plot.contains(b.foot)) {
            continue;
        }
        while ahead < step {
            lines.push([
                between(a.foot, b.foot, ahead / step),
                between(a.tip, b.tip, ahead / step),
            ]);
            ahead += HATCH_SPACING;
        }
        ahead -= step;
    }
    lines
}

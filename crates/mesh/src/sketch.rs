use std::collections::{BTreeMap, HashMap};

use crate::arrangement::{Arrangement, Stroke};
use crate::trace::key;
use crate::{Curve, Error, Mesh, Point, Side, triangulate};

/// Areas and labelled lines, as drawn: they may overlap, cross and nearly coincide.
#[derive(Debug, Default)]
pub struct Sketch {
    strokes: Vec<Stroke>,
    /// Lines that are meant to follow what else is drawn, with how far off they may be.
    tracings: Vec<(Stroke, f64)>,
    /// Each area's zone, or none for a hole.
    zones: Vec<Option<u32>>,
}

impl Sketch {
    /// The zones and labelled lines of a mesh, with no vertices along their straight stretches.
    pub fn of(mesh: &Mesh) -> Self {
        let mut seams: BTreeMap<_, Vec<Side>> = BTreeMap::new();
        let mut meeting: HashMap<_, usize> = HashMap::new();
        for side in mesh.seam_sides() {
            *meeting.entry(key(mesh.ends(side)[0])).or_default() += 1;
            let (zone, beyond) = (
                mesh.zone(side.triangle()),
                mesh.twin(side).map(|twin| mesh.zone(twin.triangle())),
            );
            seams
                .entry((zone, beyond, mesh.labels(side)))
                .or_default()
                .push(side);
        }
        let mut sketch = Self::default();
        for ((zone, beyond, labels), sides) in seams {
            let areas = if beyond == Some(zone) {
                Vec::new()
            } else {
                vec![zone as u32]
            };
            sketch
                .zones
                .extend((sketch.zones.len()..=zone).map(|zone| Some(zone as u32)));
            for run in mesh.chain(sides) {
                let goes_on = |&before: &Side, &after: &Side| {
                    let (a, b) = (mesh.curve(before), mesh.curve(after));
                    let is_junction = meeting[&key(b.from)] > 1 + usize::from(beyond.is_some());
                    !is_junction
                        && a.arc.or(b.arc).is_none()
                        && (a.to - a.from).angle_to(b.to - b.from).abs() < 1e-7
                };
                let stretches = run.chunk_by(goes_on).map(|parts| Curve {
                    to: mesh.ends(parts[parts.len() - 1])[1],
                    ..mesh.curve(parts[0])
                });
                sketch.strokes.extend(
                    stretches.map(|curve| Stroke::new(curve, areas.clone(), labels.to_vec())),
                );
            }
        }
        sketch
    }

    /// Paints the inside of closed rings (even-odd) over all earlier areas. With no zone it is a hole.
    pub fn paint(&mut self, rings: impl IntoIterator<Item = Curve>, zone: Option<u32>) {
        let area = self.zones.len() as u32;
        self.zones.push(zone);
        self.strokes.extend(
            rings
                .into_iter()
                .map(|curve| Stroke::new(curve, vec![area], Vec::new())),
        );
    }

    /// Draws a line that the mesh will follow and label.
    pub fn line(&mut self, curve: Curve, label: u32) {
        self.strokes
            .push(Stroke::new(curve, Vec::new(), vec![label]));
    }

    /// Like [`Sketch::line`], but ends within `reach` of an area or line are moved onto it.
    pub fn trace(&mut self, curve: Curve, label: u32, reach: f64) {
        self.tracings
            .push((Stroke::new(curve, Vec::new(), vec![label]), reach));
    }

    /// Triangulates without adding vertices, joining whatever is closer than `snap`.
    ///
    /// Also gives the label and middle of each piece of line that lies outside all zones.
    pub fn triangulate(self, snap: f64) -> Result<(Mesh, Vec<(u32, Point)>), Error> {
        let mut arrangement = Arrangement::new(snap);
        arrangement.add(self.strokes);
        let tracings = arrangement.pull_onto(self.tracings);
        arrangement.add(tracings);
        arrangement.resolve_arcs();
        triangulate::triangulate(&arrangement, &self.zones)
    }
}

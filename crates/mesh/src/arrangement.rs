//! Snapping and splitting, until lines meet only at shared vertices.

use std::collections::BTreeMap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::{Curve, Point};

/// Snapping bends lines, which can make new crossings. A few passes settle any real drawing.
const PASSES: usize = 8;

#[derive(Debug, Clone)]
pub(crate) struct Stroke {
    pub(crate) curve: Curve,
    /// The areas whose inside changes across it.
    pub(crate) areas: Vec<u32>,
    pub(crate) labels: Vec<u32>,
    /// Vertices this far off it are on it, beyond the usual snap.
    slack: f64,
}

impl Stroke {
    pub(crate) fn new(curve: Curve, areas: Vec<u32>, labels: Vec<u32>) -> Self {
        Self {
            curve,
            areas,
            labels,
            slack: 0.0,
        }
    }

    fn between(&self, from: Point, to: Point) -> Self {
        Self {
            curve: Curve {
                from,
                to,
                arc: self.curve.arc,
            },
            ..self.clone()
        }
    }

    fn absorb(&mut self, other: Self) {
        toggle(&mut self.areas, &other.areas);
        self.labels.extend(other.labels);
        self.labels.sort_unstable();
        self.labels.dedup();
    }
}

/// Adds the areas that the set lacks, and removes those that it has.
pub(crate) fn toggle(set: &mut Vec<u32>, areas: &[u32]) {
    for area in areas {
        match set.binary_search(area) {
            Ok(position) => drop(set.remove(position)),
            Err(position) => set.insert(position, *area),
        }
    }
}

pub(crate) struct Arrangement {
    snap: f64,
    vertices: RTree<[f64; 2]>,
    pub(crate) strokes: Vec<Stroke>,
}

impl Arrangement {
    pub(crate) fn new(snap: f64) -> Self {
        Self {
            snap,
            vertices: RTree::new(),
            strokes: Vec::new(),
        }
    }

    fn vertex_near(&self, point: Point, reach: f64) -> Option<Point> {
        self.vertices
            .nearest_neighbor(&point.into())
            .map(|&vertex| Point::from(vertex))
            .filter(|vertex| vertex.distance(point) <= reach)
    }

    fn vertex_at(&mut self, point: Point) -> Point {
        self.vertex_near(point, self.snap).unwrap_or_else(|| {
            // The triangulation refuses numbers that are tiny but not zero.
            let point = point.map(|value| if value.abs() < 1e-30 { 0.0 } else { value });
            self.vertices.insert(point.into());
            point
        })
    }

    fn index(&self) -> RTree<GeomWithData<Rectangle<[f64; 2]>, usize>> {
        let entry = |(number, stroke): (usize, &Stroke)| {
            GeomWithData::new(stroke.curve.bounds().envelope().into(), number)
        };
        RTree::bulk_load(self.strokes.iter().enumerate().map(entry).collect())
    }

    pub(crate) fn add(&mut self, strokes: Vec<Stroke>) {
        for stroke in strokes {
            let (from, to) = (
                self.vertex_at(stroke.curve.from),
                self.vertex_at(stroke.curve.to),
            );
            if from != to {
                self.strokes.push(stroke.between(from, to));
            }
        }
        self.split_at_vertices();
        for _ in 0..PASSES {
            self.add_crossings();
            if !self.split_at_vertices() {
                break;
            }
        }
    }

    /// Moves the ends of each stroke onto what is drawn already, if that is within its reach.
    pub(crate) fn pull_onto(&self, strokes: Vec<(Stroke, f64)>) -> Vec<Stroke> {
        let index = self.index();
        let pull = |point: Point, reach: f64| {
            let nearby = index.locate_in_envelope_intersecting(
                &crate::Bounds::of([point]).grown(reach).envelope(),
            );
            let feet = nearby.map(|entry| self.strokes[entry.data].curve.nearest(point));
            let foot = feet
                .min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))
                .filter(|foot| (1e-3 * self.snap..=reach).contains(&foot.distance(point)));
            foot.map_or(point, |foot| {
                self.vertex_near(foot, 2.0 * foot.distance(point))
                    .unwrap_or(foot)
            })
        };
        let pulled = strokes.into_iter().map(|(stroke, reach)| {
            let (from, to) = (pull(stroke.curve.from, reach), pull(stroke.curve.to, reach));
            let slack = 2.0
                * from
                    .distance(stroke.curve.from)
                    .max(to.distance(stroke.curve.to));
            Stroke {
                slack,
                ..stroke.between(from, to)
            }
        });
        pulled.collect()
    }

    fn add_crossings(&mut self) {
        let index = self.index();
        let mut crossings = Vec::new();
        for (number, stroke) in self.strokes.iter().enumerate() {
            for other in index
                .locate_in_envelope_intersecting(&stroke.curve.bounds().envelope())
                .filter(|other| other.data > number)
            {
                crossings.extend(stroke.curve.crossings(&self.strokes[other.data].curve));
            }
        }
        for crossing in crossings {
            self.vertex_at(crossing);
        }
    }

    /// Splits each stroke at the vertices on it, and merges those that then coincide. Says if any was split.
    fn split_at_vertices(&mut self) -> bool {
        let mut merged: BTreeMap<_, Stroke> = BTreeMap::new();
        let mut any_split = false;
        for stroke in std::mem::take(&mut self.strokes) {
            let stops = self.stops_along(&stroke);
            any_split |= stops.len() > 2;
            for pair in stops.windows(2) {
                let mut piece = Stroke {
                    slack: 0.0,
                    ..stroke.between(pair[0], pair[1])
                };
                let [from, to] = [pair[0], pair[1]].map(crate::trace::key);
                let bow = (pair[1] - pair[0])
                    .normalize()
                    .perp_dot(piece.curve.at(0.5) - pair[0]);
                let bows_left = (bow.abs() > self.snap).then_some((bow > 0.0) == (from < to));
                let key = (from.min(to), from.max(to), bows_left);
                if let Some(earlier) = merged.remove(&key) {
                    piece.absorb(earlier);
                }
                merged.insert(key, piece);
            }
        }
        self.strokes = merged.into_values().collect();
        any_split
    }

    fn stops_along(&self, stroke: &Stroke) -> Vec<Point> {
        let (curve, reach) = (stroke.curve, self.snap + stroke.slack);
        let mut stops: Vec<(f64, Point)> = self
            .vertices
            .locate_in_envelope(&curve.bounds().grown(reach).envelope())
            .map(|&vertex| (curve.fraction(vertex.into()), Point::from(vertex)))
            .filter(|&(fraction, vertex)| {
                fraction > 0.0 && fraction < 1.0 && vertex != curve.from && vertex != curve.to
            })
            .filter(|&(_, vertex)| curve.distance(vertex) <= reach)
            .collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        std::iter::once(curve.from)
            .chain(stops.into_iter().map(|(_, vertex)| vertex))
            .chain([curve.to])
            .collect()
    }

    /// Halves arcs until nothing else passes between them and their chords.
    pub(crate) fn resolve_arcs(&mut self) {
        for _ in 0..PASSES {
            let index = self.index();
            let is_crowded = |arc: &Curve| {
                let clearance = 3.0 * arc.sagitta();
                let nearby = index
                    .locate_in_envelope_intersecting(&arc.bounds().grown(clearance).envelope());
                clearance > self.snap
                    && nearby
                        .map(|entry| self.strokes[entry.data].curve)
                        .any(|other| {
                            let apart = |end: &Point| *end != arc.from && *end != arc.to;
                            let loose_ends: Vec<Point> =
                                [other.from, other.to].into_iter().filter(apart).collect();
                            loose_ends.iter().any(|&end| {
                                arc.distance(end) < clearance
                                    && (0.0..1.0).contains(&arc.fraction(end))
                            }) || (loose_ends.len() != 1
                                && other != *arc
                                && other.distance(arc.at(0.5)) < clearance)
                        })
            };
            let crowded: Vec<usize> = (0..self.strokes.len())
                .filter(|&n| {
                    self.strokes[n].curve.arc.is_some() && is_crowded(&self.strokes[n].curve)
                })
                .collect();
            if crowded.is_empty() {
                return;
            }
            for number in crowded {
                self.vertex_at(self.strokes[number].curve.at(0.5));
            }
            self.split_at_vertices();
        }
    }
}

//! The flow net, and the other contours of a drawing.

use std::collections::BTreeSet;

use phreatic_assembly::Place;
use phreatic_flow::Aquifer;
use phreatic_mesh::{Bounds, Point};
use phreatic_model::Analysis;
use phreatic_post::{StreamFunction, Surface};
use phreatic_report::{Contour, Polyline, Scene};

use crate::fields::{Stream, at_nodes};
use crate::flow_lines::traced_lines;
use crate::scene::in_world;
use phreatic_analysis::Run;
use phreatic_analysis::{Field, Map};
use phreatic_site::Problem;

/// Contours get a point about this often across the frame.
const POINTS_ACROSS: f64 = 250.0;

struct Net<'a> {
    problem: &'a Problem,
    field: &'a Field,
    frame: Bounds,
    discharge: f64,
}

/// Adds the flow net to a scene. Gives the stream function, where there is one.
pub(crate) fn draw(run: &Run, scene: &mut Scene) -> Option<Stream> {
    let (problem, field) = (&*run.field.problem, &run.field);
    let frame = scene.frame.map_or(problem.bounds, |corners| {
        Bounds::of(corners.map(|corner| problem.local(corner)))
    });
    let net = Net {
        problem,
        field,
        frame,
        discharge: run.summary().discharge,
    };
    scene.phreatic_lines = field
        .wetness()
        .map_or(Vec::new(), |wetness| net.phreatic_lines(&wetness.depth));
    field
        .map()
        .into_iter()
        .for_each(|map| net.draw_limits(map, scene));
    let stream = Stream::of(field);
    if net.discharge > 0.0 {
        let (levels, drop) = net.head_levels();
        (scene.equipotentials, scene.head_drop) = (net.equipotentials(&levels), Some(drop));
        let channel = net.channel_flow(drop);
        (scene.flow_lines, scene.channel_flow) =
            match stream.as_ref().filter(|stream| !stream.function.has_cut()) {
                Some(stream) => (
                    net.flow_lines(&stream.function, &stream.at_nodes, channel),
                    Some(channel),
                ),
                None => traced_lines(problem, field, frame, channel),
            };
    }
    stream
}

/// The smallest of 1, 2, 2.5 and 5 times a power of ten that is at least this.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 2.5, 5.0]
        .into_iter()
        .map(|step| step * power)
        .find(|&step| step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

impl Net<'_> {
    fn contours(&self, surface: Surface, levels: &[f64]) -> Vec<Contour> {
        surface
            .contours(levels)
            .into_iter()
            .map(|contour| Contour::new(contour.value, in_world(self.problem, contour.points)))
            .collect()
    }

    fn step(&self) -> f64 {
        self.frame.size().max_element() / POINTS_ACROSS
    }

    /// The conductivity of the soil that loses most energy, if its cells can be square.
    fn square_conductivity(&self) -> Option<f64> {
        // For each zone, its energy, and that times the logarithm of its cells' conductivity.
        let mut sums = vec![(0.0, 0.0); self.problem.zones.len()];
        for (triangle, energy) in self.field.flux().energies().iter().enumerate() {
            let sum = &mut sums[self.field.mesh().zone(triangle)];
            *sum = (
                sum.0 + energy,
                sum.1 + energy * self.field.medium(triangle).mean_conductivity().ln(),
            );
        }
        let (energy, weighted) = sums.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        (self.problem.model.analysis == Analysis::Section && energy > 0.0)
            .then(|| (weighted / energy).exp())
    }

    /// The equipotentials' heads, and the drop between them.
    fn head_levels(&self) -> (Vec<f64>, f64) {
        let (problem, field) = (self.problem, self.field);
        let [low, high] = field.head_range();
        if problem.is_plan() && problem.model.flow_net.drops.is_none() {
            return self.map_levels([low, high]);
        }
        let drops = problem.model.flow_net.drops.unwrap_or_else(|| {
            // A long, thin flow needs many drops to have any square channels at all.
            let channels_per_drop = self
                .square_conductivity()
                .map_or(1.0, |k| self.discharge / (k * (high - low)));
            let counts: &[usize] = if channels_per_drop < 0.22 {
                &[20, 24, 16, 25, 18, 22]
            } else {
                &[10, 12, 14, 15, 16, 11, 13, 9, 8]
            };
            let is_round = |count: &usize| {
                (round_step((high - low) / *count as f64) * *count as f64 / (high - low) - 1.0)
                    .abs()
                    < 1e-6
            };
            counts.iter().copied().find(is_round).unwrap_or(counts[0])
        });
        (
            (1..drops)
                .map(|step| low + (high - low) * step as f64 / drops as f64)
                .collect(),
            (high - low) / drops as f64,
        )
    }

    /// Round heads that suit most of the frame. Much of the range is next to wells or across walls, out of sight.
    fn map_levels(&self, [low, high]: [f64; 2]) -> (Vec<f64>, f64) {
        const SAMPLES: u32 = 40;
        let cell = |index: u32| {
            (Point::new(f64::from(index % SAMPLES), f64::from(index / SAMPLES)) + 0.5)
                / f64::from(SAMPLES)
        };
        let triangles = (0..SAMPLES * SAMPLES).map(|index| {
            self.field
                .locate(self.frame.min + self.frame.size() * cell(index))
        });
        let mut seen: Vec<f64> = triangles
            .filter(|(_, place)| place.iter().all(|&share| share > -0.1))
            .map(|(triangle, place)| self.field.head(triangle, place))
            .collect();
        seen.extend(
            [low, high]
                .into_iter()
                .filter(|_| seen.len() < 20)
                .collect::<Vec<_>>(),
        );
        seen.sort_by(f64::total_cmp);
        let usual_range = seen[seen.len() - 1 - seen.len() / 25] - seen[seen.len() / 25];
        let drop = round_step(usual_range.max(1e-3 * (high - low)) / 14.0);
        let steps: BTreeSet<i64> = seen
            .iter()
            .flat_map(|head| [(head / drop).floor() as i64, (head / drop).ceil() as i64])
            .collect();
        let levels = steps.into_iter().map(|step| step as f64 * drop);
        (
            levels
                .filter(|level| (low + 1e-6 * drop..high - 1e-6 * drop).contains(level))
                .collect(),
            drop,
        )
    }

    fn channel_flow(&self, drop: f64) -> f64 {
        // Under a free surface the lines crowd into drains and films, so fewer will do.
        let most = if self.field.wetness().is_some() {
            14.0
        } else {
            40.0
        };
        let square = self
            .square_conductivity()
            .map(|k| k * drop)
            .filter(|flow| (1.8..most).contains(&(self.discharge / flow)));
        let by_count = |channels: usize| self.discharge / channels as f64;
        let usual = by_count(if self.problem.is_plan() { 16 } else { 8 });
        self.problem
            .model
            .flow_net
            .channels
            .map(by_count)
            .or(square)
            .unwrap_or(usual)
    }

    fn equipotentials(&self, levels: &[f64]) -> Vec<Contour> {
        let (problem, field) = (self.problem, self.field);
        let head = |triangle: usize, place: Place| field.head(triangle, place);
        let points = field.mesh().points();
        if let Some(wetness) = field.wetness() {
            let heads: Vec<f64> = (0..points.len())
                .map(|node| {
                    problem.elevation(points[node])
                        + wetness.depth[node].min(wetness.pressure_head(node))
                })
                .collect();
            return self.contours(
                Surface::new(&field.space, &heads).within(Some(&wetness.flowing)),
                levels,
            );
        }
        let heads = at_nodes(&field.space, head);
        let depths = field
            .map()
            .map(|map| self.over_vertices(map, |aquifer, head| head - aquifer.base() - map.film()));
        let mask = depths
            .as_deref()
            .filter(|_| problem.model.flow != phreatic_model::Flow::Confined);
        self.contours(
            Surface::new(&field.space, &heads)
                .following(&head, self.step())
                .within(mask),
            levels,
        )
    }

    /// Channels count from the top, so that the odd part of one lies along the base.
    fn flow_lines(&self, stream: &StreamFunction, at_nodes: &[f64], channel: f64) -> Vec<Contour> {
        let (field, mesh) = (self.field, self.field.mesh());
        let most = at_nodes.iter().copied().fold(0.0, f64::max);
        let rightward: f64 = field
            .conditions
            .sides
            .iter()
            .map(|condition| field.flux().outflow(condition.side) * mesh.midpoint(condition.side).x)
            .sum();
        let offset = if rightward > 0.0 { most % channel } else { 0.0 };
        let levels = (0..=(most / channel) as usize).map(|step| offset + step as f64 * channel);
        let levels: Vec<f64> = levels
            .filter(|level| (0.03 * channel..most - 0.03 * channel).contains(level))
            .take(1000)
            .collect();
        let value = |triangle: usize, place: Place| stream.at(field.flux(), triangle, place);
        let surface = Surface::new(&field.space, at_nodes);
        self.contours(
            if field.space.order() == 2 {
                surface.following(&value, self.step())
            } else {
                surface
            },
            &levels,
        )
    }

    /// From left to right, the longest first.
    fn phreatic_lines(&self, depth: &[f64]) -> Vec<Polyline> {
        let length = |line: &Polyline| {
            line.windows(2)
                .map(|ends| Point::from(ends[0]).distance(ends[1].into()))
                .sum::<f64>()
        };
        let mut lines: Vec<Polyline> = self
            .contours(Surface::new(&self.field.space, depth), &[0.0])
            .into_iter()
            .map(|contour| contour.line)
            .collect();
        // Single nodes at the edge of saturation would draw as specks.
        lines.retain(|line| {
            line.len() > 12 || (line.first() != line.last() && length(line) > 2.0 * self.step())
        });
        lines
            .iter_mut()
            .filter(|line| line[0][0] > line[line.len() - 1][0])
            .for_each(|line| line.reverse());
        lines.sort_by(|a, b| length(b).total_cmp(&length(a)));
        lines
    }

    /// At each vertex, the most that a function of aquifer and head is in the triangles around.
    fn over_vertices(&self, map: Map, value: impl Fn(Aquifer, f64) -> f64) -> Vec<f64> {
        let (field, mesh) = (self.field, self.field.mesh());
        let at_vertex = |vertex: usize| {
            let aquifers = mesh
                .fan(vertex)
                .map(|side| map.aquifer(side.triangle(), mesh.points()[vertex]));
            aquifers
                .map(|aquifer| value(aquifer, field.heads[vertex]))
                .fold(f64::NEG_INFINITY, f64::max)
        };
        (0..mesh.points().len()).map(at_vertex).collect()
    }

    fn draw_limits(&self, map: Map, scene: &mut Scene) {
        let (problem, field, usual) = (self.problem, self.field, map.usual_thickness());
        let zero_line = |value: &(dyn Fn(Aquifer, f64) -> f64 + Sync)| -> Vec<Polyline> {
            let at_vertices = self.over_vertices(map, |aquifer, head| {
                value(aquifer, head).clamp(-usual, usual)
            });
            let at_place = |triangle, place| {
                value(
                    map.aquifer(triangle, field.point(triangle, place)),
                    field.head(triangle, place),
                )
                .clamp(-usual, usual)
            };
            self.contours(
                Surface::new(&field.space, &at_vertices).following(&at_place, self.step()),
                &[0.0],
            )
            .into_iter()
            .map(|contour| contour.line)
            .collect()
        };
        if problem.model.flow != phreatic_model::Flow::Confined {
            scene.confined_limits = zero_line(&|aquifer, head| head - aquifer.top());
            scene.dry_edges = zero_line(&|aquifer, head| {
                if aquifer.toe_head().is_some() {
                    usual
                } else {
                    head - aquifer.base() - map.film()
                }
            });
        }
        scene.salt_toes =
            zero_line(&|aquifer, head| aquifer.toe_head().map_or(-usual, |toe| toe - head));
    }
}

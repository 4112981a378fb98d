//! The part of a model that is worth drawing.

use phreatic_mesh::{Bounds, Point};

use phreatic_analysis::Run;
use phreatic_site::Owner;

/// The structure, with as much soil around it as the flow needs. In the meshes' coordinates.
pub(crate) fn frame(run: &Run) -> Bounds {
    let (problem, field) = (&*run.field.problem, &run.field);
    let (mesh, whole) = (field.mesh(), problem.bounds);
    let mut features = features(run);
    if features.is_empty() {
        return whole;
    }
    // A tunnel or a well is drawn with the water that feeds it.
    let (center, size) = (
        Bounds::of(features.clone()).center(),
        Bounds::of(features.clone()).size().max_element(),
    );
    let nearest = (0..problem.outlets.len())
        .filter(|&outlet| problem.outlets[outlet].well.is_none())
        .filter_map(|outlet| {
            let points = field
                .conditions
                .of(Owner::Outlet(outlet))
                .iter()
                .map(|&side| mesh.curve(side).nearest(center));
            points.min_by(|a, b| a.distance(center).total_cmp(&b.distance(center)))
        });
    let nearest: Vec<Point> = nearest.collect();
    let is_a_site = problem.is_plan()
        && problem
            .model
            .wells
            .iter()
            .all(|well| size > 20.0 * well.radius);
    let reach = nearest
        .iter()
        .map(|point| point.distance(center))
        .fold(if is_a_site { 0.0 } else { f64::INFINITY }, f64::min)
        .max(3.0 * size);
    features.extend(
        nearest
            .into_iter()
            .filter(|point| point.distance(center) <= 2.0 * reach),
    );

    let structure = Bounds::of(features);
    let size = structure.size().max_element();
    let margin = if problem.is_plan() {
        Point::splat(size.max(leakage_reach(run)))
    } else {
        let (depth, triangle) = (whole.size().y, field.locate(structure.center()).0);
        let k = field.medium(triangle).conductivity;
        let sideways = (k.x_axis.x / k.y_axis.y).sqrt().clamp(1.0, 3.0);
        if problem.may_drain() && size > 2.0 * depth {
            Point::new(0.8 * depth, depth)
        } else if depth < 5.0 * size {
            Point::new(
                (1.6 * depth * sideways).min(3.0 * size).max(0.25 * size),
                depth,
            )
        } else {
            Point::new(1.5 * sideways, 1.5) * size
        }
    };
    let (min, max) = (
        (structure.min - margin).max(whole.min),
        (structure.max + margin).min(whole.max),
    );
    // Cutting off a little only makes the drawing look unfinished.
    let is_nearly_all = (max - min).cmpgt(0.8 * whole.size())
        | (max - min).cmple(Point::splat(
            100.0 * problem.snap.min(1e-6 * problem.extent()),
        ));
    Bounds::of([
        Point::select(is_nearly_all, whole.min, min),
        Point::select(is_nearly_all, whole.max, max),
    ])
}

/// The corners and ends of whatever is drawn, away from the model's far edges, and the points of requests.
fn features(run: &Run) -> Vec<Point> {
    let (problem, field) = (&*run.field.problem, &run.field);
    let (mesh, inner) = (
        field.mesh(),
        problem
            .bounds
            .grown(-0.02 * problem.bounds.size().min_element()),
    );
    let is_inner = |point: Point| {
        let within_x = point.x > inner.min.x + 0.015 * inner.size().x
            && point.x < inner.max.x - 0.015 * inner.size().x;
        within_x && (!problem.is_plan() || (point.y > inner.min.y && point.y < inner.max.y))
    };
    let is_corner = |&side: &phreatic_mesh::Side| {
        let ([from, to], before) = (mesh.ends(side), mesh.seam_before(side));
        let turns = (from - mesh.ends(before)[0]).angle_to(to - from).abs() > 0.05;
        let owners = |side| {
            problem
                .lines_along(mesh, side)
                .map(|line| line.owner)
                .collect::<Vec<_>>()
        };
        let (now, earlier) = (owners(side), owners(before));
        (turns || now != earlier) && now != [Owner::Row] && earlier != [Owner::Row]
    };
    let corners = field
        .conditions
        .seams
        .iter()
        .copied()
        .filter(is_corner)
        .map(|side| mesh.ends(side)[0])
        .filter(|&point| is_inner(point));
    let probes = problem.model.probes.iter().map(|probe| probe.at);
    let paths = run.results.paths.iter().flatten().copied();
    let requests: Vec<Point> = probes
        .chain(paths)
        .map(|point| problem.local(point))
        .collect();
    let mut features: Vec<Point> = corners.collect();
    if !features.is_empty() {
        features.extend(requests);
    }
    features
}

/// A well in a leaky aquifer draws from about this far.
fn leakage_reach(run: &Run) -> f64 {
    let (problem, field) = (&*run.field.problem, &run.field);
    let reach = |well: &phreatic_model::Well| {
        let triangle = field.locate(problem.local(well.at)).0;
        let medium = field.medium(triangle);
        1.5 * (medium.mean_conductivity() * field.conducting_share(triangle) / medium.leakance)
            .sqrt()
    };
    problem
        .model
        .wells
        .iter()
        .map(reach)
        .filter(|reach| reach.is_finite())
        .fold(0.0, f64::max)
}

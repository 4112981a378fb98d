use phreatic_solve::{Matrix, Options, Solved, System};

use crate::meshes::{Mesh, Point, Tensor, isotropic, left_to_right, rotated, unloaded};
use crate::{assert_same_on_any_threads, dense_solve, largest_difference};

/// The flow into each node from outside, for a matrix whose rows sum to zero.
fn reactions(matrix: &Matrix, solved: &Solved) -> Vec<f64> {
    let mut reactions = vec![0.0; matrix.rows()];
    for (&value, (row, column)) in matrix {
        let (row, column) = (row as usize, column as usize);
        let rise = |part: &[f64]| part.get(row).map_or(0.0, |own| part[column] - own);
        reactions[row] += value * (rise(&solved.values) + rise(&solved.corrections));
    }
    reactions
}

/// Solves from left to right, checks the promised balance, and returns the discharge too.
fn solve_across(mesh: &Mesh, conductivity: impl Fn(Point) -> Tensor) -> (Solved, f64) {
    let matrix = mesh.matrix(conductivity);
    let options = Options::default()
        .edge_ends(&mesh.edge_ends)
        .points(&mesh.points);
    let solved = unloaded(&matrix, &mesh.known(left_to_right))
        .solve(&options)
        .unwrap();
    let reactions = reactions(&matrix, &solved);
    let on = |side| {
        (mesh.points.iter().zip(&reactions)).filter(move |(p, _)| left_to_right(**p) == side)
    };
    let [inflow, outflow] = [1.0, 0.0].map(|head| on(Some(head)).map(|(_, q)| q).sum::<f64>());
    let gross: f64 = on(None).map(|(_, q)| q.abs()).sum();
    assert!(
        (inflow + outflow).abs() <= 1.1e-9 * inflow,
        "{inflow} in and {outflow} out"
    );
    assert!(gross <= 1e-4 * inflow && (gross - solved.residual).abs() <= 1e-11 * inflow);
    (solved, inflow)
}

/// Sixteen separate squares.
fn is_island(point: Point) -> bool {
    point
        .iter()
        .all(|x| (0.1..0.9).contains(x) && (x * 10.0) as u32 % 2 == 1)
}

fn islands(k: f64) -> impl Fn(Point) -> Tensor {
    move |point| isotropic(if is_island(point) { k } else { 1.0 })
}

#[test]
fn a_linear_field_is_exact_for_any_size_and_conductivity() {
    for (cells, k) in [
        (1, 1.0),
        (2, 1e4),
        (15, 1e-14),
        (60, 1e4),
        (100, 1e-14),
        (250, 1e-5),
    ] {
        let mesh = Mesh::square(cells, cells, 1);
        let (solved, discharge) = solve_across(&mesh, |_| isotropic(k));
        let exact: Vec<f64> = mesh.points.iter().map(|[x, _]| 1.0 - x).collect();
        assert!(largest_difference(&solved.values, &exact) < 1e-9);
        assert!((discharge / k - 1.0).abs() < 1e-9);
        assert!(
            solved.iterations <= 25 && solved.corrections.is_empty(),
            "{}",
            solved.iterations
        );
    }
}

#[test]
fn soils_in_series_pass_the_harmonic_mean() {
    for mesh in [
        Mesh::square(100, 100, 2),
        Mesh::square(50, 50, 3).quadratic(),
    ] {
        for contrast in [1e4, 1e8, 1e12] {
            // Pervious at both ends, and in a floating strip in the middle.
            let is_tight = |x: f64| (0.2..0.4).contains(&x) || (0.6..0.8).contains(&x);
            let k = |[x, _]: Point| isotropic(if is_tight(x) { 1e-14 } else { 1e-14 * contrast });
            let (solved, discharge) = solve_across(&mesh, k);
            let exact = 1e-14 / (0.4 + 0.6 / contrast);
            assert!(
                (discharge / exact - 1.0).abs() < 1e-8,
                "{discharge} at {contrast}"
            );
            assert!(
                solved.iterations <= 60,
                "{} at {contrast}",
                solved.iterations
            );
        }
    }
}

#[test]
fn islands_reach_their_limits() {
    for mesh in [
        Mesh::square(100, 100, 4),
        Mesh::square(50, 50, 5).quadratic(),
    ] {
        for (far, further) in [(1e8, 1e12), (1e-8, 1e-12)] {
            let [(a, flow_a), (b, flow_b)] =
                [far, further].map(|k| solve_across(&mesh, islands(k)));
            assert!((flow_a / flow_b - 1.0).abs() < 1e-7);
            assert!(largest_difference(&a.values, &b.values) < 1e-7);
            assert!(
                a.iterations.max(b.iterations) <= 60,
                "{} {}",
                a.iterations,
                b.iterations
            );
        }
    }
}

#[test]
fn anisotropy_keeps_a_linear_field() {
    for mesh in [
        Mesh::square(120, 120, 6),
        Mesh::square(50, 50, 7).quadratic(),
    ] {
        // The second ratio is beyond multigrid.
        for (ratio, limit) in [(1e2, 60), (1e6, 90)] {
            let field = |[x, y]: Point| 2.0 * x - y;
            let known = mesh.known(|p| p.iter().any(|&x| x == 0.0 || x == 1.0).then(|| field(p)));
            let system = unloaded(&mesh.matrix(|_| rotated(ratio, 30.0)), &known);
            let solved = system
                .solve(&Options::default().edge_ends(&mesh.edge_ends))
                .unwrap();
            let exact: Vec<f64> = mesh.points.iter().copied().map(field).collect();
            assert!(largest_difference(&solved.values, &exact) < 1e-8);
            assert!(
                solved.iterations <= limit,
                "{} at {ratio}",
                solved.iterations
            );
        }
    }
}

#[test]
fn a_graded_mesh_gives_the_logarithm_of_the_radius() {
    let mesh = Mesh::graded(20, 8);
    let field = |[x, y]: Point| x.hypot(y).log10() / -15.0;
    let known = mesh.known(|p| Some(field(p)).filter(|h| (h - h.round()).abs() < 1e-9));
    let solved = unloaded(&mesh.matrix(|_| isotropic(1.0)), &known)
        .solve(&Options::default())
        .unwrap();
    let exact: Vec<f64> = mesh.points.iter().copied().map(field).collect();
    assert!(largest_difference(&solved.values, &exact) < 1e-4);
    assert!(solved.iterations <= 25, "{}", solved.iterations);
}

#[test]
fn loads_and_leakage_agree_with_dense_elimination() {
    for seed in 0..8 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mesh = Mesh::square(random.u32(1..30), random.u32(15..25), seed);
        let mut matrix = mesh.matrix(|[x, y]| rotated(1.0 + 20.0 * x, 180.0 * y));
        let mut sparse = || {
            (0..mesh.points.len())
                .map(|_| (random.f64() - 0.8).max(0.0))
                .collect::<Vec<_>>()
        };
        let (leakage, load) = (sparse(), sparse());
        matrix
            .diag_iter_mut()
            .zip(&leakage)
            .for_each(|(diagonal, c)| *diagonal.unwrap() += c);
        let exact = dense_solve(&matrix, &load);
        let known: Vec<_> = (0..seed as u32)
            .map(|node| (3 * node, exact[3 * node as usize]))
            .collect();
        let solved = System::new(matrix, leakage, load)
            .enforce(&known)
            .solve(&Options::default());
        assert!(largest_difference(&solved.unwrap().values, &exact) < 1e-9);
    }
}

#[test]
fn pieces_without_flow_are_exact_at_once() {
    let mut mesh = Mesh::square(40, 40, 9);
    // Taking out one column of cells leaves two pieces.
    mesh.triangles
        .retain(|corners| corners.iter().map(|node| node / 41).min() != Some(20));
    let matrix = mesh.matrix(|_| isotropic(1e-5));
    let level = |node: u32| if node / 41 <= 20 { 7.3 } else { 0.1 };
    let mut known = vec![(0, level(0)), (5, level(5)), (1680, level(1680))];
    let guess = vec![3.0; 1681];
    let solved = unloaded(&matrix, &known)
        .solve(&Options::default().guess(&guess))
        .unwrap();
    assert_eq!((solved.iterations, solved.residual), (0, 0.0));
    assert!(solved.values.into_iter().eq((0..1681).map(level)));

    known.push((1650, 0.2));
    let solved = unloaded(&matrix, &known)
        .solve(&Options::default().guess(&guess))
        .unwrap();
    assert!(solved.values[..861].iter().all(|&value| value == 7.3));
    assert!(
        solved.values[861..]
            .iter()
            .all(|value| (0.1..=0.2).contains(value))
    );
}

#[test]
fn a_drop_lost_in_the_rounding_of_the_heads_still_drives_its_flow() {
    let mesh = Mesh::square(30, 30, 12);
    let (matrix, drop) = (mesh.matrix(|_| isotropic(1.0)), 1000_f64.next_up() - 1000.0);
    let known = mesh.known(|point| Some(1000.0 + drop * left_to_right(point)?));
    let solved = unloaded(&matrix, &known)
        .solve(&Options::default())
        .unwrap();
    let inflow: f64 = reactions(&matrix, &solved)[..31].iter().sum();
    assert!((inflow / drop - 1.0).abs() < 1e-8);
}

#[test]
fn strong_leakage_sets_each_value_alone() {
    for mesh in [
        Mesh::square(30, 30, 13),
        Mesh::square(20, 20, 14).quadratic(),
    ] {
        let mut matrix = mesh.matrix(|_| isotropic(1e-14));
        matrix
            .diag_iter_mut()
            .for_each(|diagonal| *diagonal.unwrap() += 1.0);
        let levels: Vec<f64> = mesh.points.iter().map(|[x, y]| x * y).collect();
        let system = System::new(matrix, vec![1.0; levels.len()], levels.clone()).enforce(&[]);
        let solved = system
            .solve(&Options::default().edge_ends(&mesh.edge_ends))
            .unwrap();
        assert!(largest_difference(&solved.values, &levels) < 1e-14);
    }
}

#[test]
fn the_order_of_the_nodes_does_not_matter() {
    let mut mesh = Mesh::square(150, 150, 15);
    let mut numbers: Vec<u32> = (0..mesh.points.len() as u32).collect();
    fastrand::Rng::with_seed(15).shuffle(&mut numbers);
    for (point, &number) in mesh.points.clone().into_iter().zip(&numbers) {
        mesh.points[number as usize] = point;
    }
    mesh.triangles
        .as_flattened_mut()
        .iter_mut()
        .for_each(|node| *node = numbers[*node as usize]);
    let (solved, discharge) = solve_across(&mesh, |_| isotropic(1.0));
    assert!((discharge - 1.0).abs() < 1e-9 && solved.iterations <= 25);
}

#[test]
fn a_good_guess_saves_iterations_and_a_wild_one_does_no_harm() {
    let mesh = Mesh::square(60, 60, 10);
    let system = unloaded(&mesh.matrix(islands(1e6)), &mesh.known(left_to_right));
    let from = |guess: &[f64]| system.solve(&Options::default().guess(guess)).unwrap();
    let plain = from(&[]);
    assert!(from(&plain.values).iterations < plain.iterations / 2);
    let wild: Vec<f64> = mesh
        .points
        .iter()
        .map(|[x, y]| 1e9 * (99.0 * x * y).sin())
        .collect();
    assert!(largest_difference(&from(&wild).values, &plain.values) < 1e-8);
}

#[test]
fn a_rough_guess_leaves_no_trace_on_an_island_beside_the_main_flow() {
    // A pervious channel carries the flow, so the islands' balance is lost in every norm.
    let mesh = Mesh::square(40, 40, 16);
    let k = |p: Point| {
        if p[1] > 0.9 {
            isotropic(1e12)
        } else {
            islands(1e12)(p)
        }
    };
    let system = unloaded(&mesh.matrix(k), &mesh.known(left_to_right));
    let mut random = fastrand::Rng::with_seed(16);
    let rough: Vec<f64> = mesh.points.iter().map(|_| random.f64()).collect();
    let [a, b] =
        [&[][..], &rough].map(|guess| system.solve(&Options::default().guess(guess)).unwrap());
    assert!(largest_difference(&a.values, &b.values) < 1e-8);
}

#[test]
fn all_that_a_well_puts_into_a_lens_comes_out() {
    let mesh = Mesh::square(40, 40, 17);
    let matrix = mesh.matrix(islands(1e12));
    let (known, mut load) = (
        mesh.known(|[x, _]| (x == 0.0).then_some(0.0)),
        vec![0.0; matrix.rows()],
    );
    load[22 * 41 + 22] = 1.0;
    let system = System::new(matrix.clone(), vec![0.0; load.len()], load).enforce(&known);
    let solved = system.solve(&Options::default()).unwrap();
    assert!((reactions(&matrix, &solved)[..41].iter().sum::<f64>() + 1.0).abs() < 1e-9);
}

#[test]
fn threads_do_not_change_a_bit() {
    let mesh = Mesh::square(100, 100, 11).quadratic();
    let system = unloaded(&mesh.matrix(islands(1e12)), &mesh.known(left_to_right));
    assert_same_on_any_threads(|| {
        let solved = system
            .solve(&Options::default().edge_ends(&mesh.edge_ends))
            .unwrap();
        [solved.values, solved.corrections, vec![solved.residual]].concat()
    });
}

#[test]
fn matrix_market_holds_the_treated_system() {
    let values = vec![2.0, -2.0, -2.0, 5.0, -3.0, -3.0, 3.0];
    let matrix = Matrix::new((3, 3), vec![0, 2, 5, 7], vec![0, 1, 0, 1, 2, 1, 2], values);
    let system = System::new(matrix, vec![0.0; 3], vec![9.0, 1.0, 0.5]).enforce(&[(0, 4.0)]);
    let (mut matrix, mut rhs) = (Vec::new(), Vec::new());
    system.write_matrix(&mut matrix).unwrap();
    system.write_rhs(&mut rhs).unwrap();
    let entries = "3 3 4\n1 1 1e0\n2 2 5e0\n3 2 -3e0\n3 3 3e0\n";
    assert_eq!(
        matrix,
        format!("%%MatrixMarket matrix coordinate real symmetric\n{entries}").as_bytes()
    );
    assert_eq!(
        rhs,
        b"%%MatrixMarket matrix array real general\n3 1\n4e0\n9e0\n5e-1\n"
    );
}

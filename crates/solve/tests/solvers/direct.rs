use phreatic_solve::{Dissection, Matrix};

use crate::meshes::{Mesh, isotropic};
use crate::{assert_same_on_any_threads, dense_solve, largest_difference};

/// An unsymmetric M-matrix on the mesh, dominant by columns, with many stored zeros.
fn jacobian(mesh: &Mesh, random: &mut fastrand::Rng) -> Matrix {
    let mut matrix = mesh.matrix(|_| isotropic(1.0));
    matrix
        .data_mut()
        .fill_with(|| (0.3 - random.f64()).min(0.0));
    let mut diagonal = vec![0.01; matrix.rows()];
    for (value, (_, column)) in matrix.iter().filter(|(_, (row, column))| row != column) {
        diagonal[column as usize] -= value;
    }
    matrix
        .diag_iter_mut()
        .zip(diagonal)
        .for_each(|(entry, value)| *entry.unwrap() = value);
    matrix
}

fn noise(len: usize, random: &mut fastrand::Rng) -> Vec<f64> {
    (0..len).map(|_| random.f64() - 0.5).collect()
}

#[test]
fn both_solves_agree_with_dense_elimination() {
    for seed in 0..20 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mesh = Mesh::square(random.u32(1..20), random.u32(1..20), seed);
        let matrix = jacobian(&mesh, random);
        let lu = Dissection::new(&matrix, &mesh.points)
            .factor(matrix.data())
            .unwrap();
        let b = noise(matrix.rows(), random);
        let (mut x, mut y) = (b.clone(), b.clone());
        lu.solve(&mut x);
        lu.solve_transposed(&mut y);
        assert!(largest_difference(&x, &dense_solve(&matrix, &b)) < 1e-11);
        assert!(largest_difference(&y, &dense_solve(&matrix.transpose_into(), &b)) < 1e-11);
    }
}

#[test]
fn neither_scaling_nor_the_points_affect_the_answer() {
    let random = &mut fastrand::Rng::with_seed(1);
    for mesh in [
        Mesh::square(300, 280, 1),
        Mesh::graded(12, 2),
        Mesh::square(20, 20, 3).quadratic(),
    ] {
        let matrix = jacobian(&mesh, random);
        let size = matrix.rows();
        let mut scales = || {
            noise(size, random)
                .iter()
                .map(|&x| 1e25_f64.powf(x))
                .collect::<Vec<_>>()
        };
        let (of_row, of_column) = (scales(), scales());
        let exact = noise(size, random);
        let (mut values, mut b) = (Vec::new(), vec![0.0; size]);
        for (value, (row, column)) in &matrix {
            let (row, column) = (row as usize, column as usize);
            values.push(of_row[row] * value * of_column[column]);
            b[row] += of_row[row] * value * exact[column];
        }
        let lumped = mesh
            .points
            .iter()
            .map(|point| point.map(f64::round))
            .collect();
        for points in [
            mesh.points.clone(),
            lumped,
            vec![[f64::NAN; 2]; size],
            Vec::new(),
        ] {
            let mut x = b.clone();
            Dissection::new(&matrix, &points)
                .factor(&values)
                .unwrap()
                .solve(&mut x);
            x.iter_mut()
                .zip(&of_column)
                .for_each(|(x, scale)| *x *= scale);
            assert!(largest_difference(&x, &exact) < 1e-11);
            if size > 50_000 {
                break;
            }
        }
    }
}

#[test]
fn unconnected_rows_are_solved_one_by_one() {
    for size in [0, 1, 100] {
        let mut x = vec![3.0; size];
        let lu = Dissection::new(&Matrix::eye(size), &[])
            .factor(&vec![4.0; size])
            .unwrap();
        lu.solve(&mut x);
        assert_eq!(x, vec![0.75; size]);
    }
}

#[test]
fn threads_do_not_change_a_bit() {
    let random = &mut fastrand::Rng::with_seed(2);
    let mesh = Mesh::square(200, 200, 4);
    let (matrix, b) = (jacobian(&mesh, random), noise(mesh.points.len(), random));
    assert_same_on_any_threads(|| {
        let lu = Dissection::new(&matrix, &mesh.points)
            .factor(matrix.data())
            .unwrap();
        let mut x = b.clone();
        lu.solve(&mut x);
        lu.solve_transposed(&mut x);
        x
    });
}

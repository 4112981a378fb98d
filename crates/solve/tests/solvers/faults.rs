use phreatic_solve::{Dissection, Error, Matrix, Options, System};

use crate::meshes::{Mesh, isotropic, left_to_right, unloaded};

fn laplacian() -> (Mesh, Matrix) {
    let mesh = Mesh::square(30, 30, 0);
    let matrix = mesh.matrix(|_| isotropic(1.0));
    (mesh, matrix)
}

#[test]
fn a_piece_with_nothing_known_is_refused() {
    let result = unloaded(&laplacian().1, &[]).solve(&Options::default());
    assert!(matches!(result, Err(Error::Floating { row: 0, .. })));
}

#[test]
fn numbers_that_are_not_finite_name_their_row() {
    let (mesh, mut matrix) = laplacian();
    let result = unloaded(&matrix, &[(0, 1.0), (7, f64::NAN)]).solve(&Options::default());
    assert!(matches!(result, Err(Error::BadRow { row: 7, .. })));
    matrix.set(100, 101, f64::INFINITY);
    let result = unloaded(&matrix, &mesh.known(left_to_right)).solve(&Options::default());
    assert!(matches!(result, Err(Error::BadRow { row: 100, .. })));
}

#[test]
fn an_answer_that_overflows_is_an_error() {
    let matrix = laplacian().1.map(|value| 1e-200 * value);
    let system = System::new(matrix, vec![0.0; 961], vec![1e200; 961]).enforce(&[(0, 0.0)]);
    assert!(system.solve(&Options::default()).is_err());
}

#[test]
fn a_tolerance_out_of_reach_ends_in_an_error() {
    let (mesh, matrix) = laplacian();
    let result = unloaded(&matrix, &mesh.known(left_to_right))
        .solve(&Options::default().most_residual(1e-60));
    assert!(matches!(result, Err(Error::Stalled { .. })));
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let (mesh, matrix) = laplacian();
    let (system, plain) = (
        unloaded(&matrix, &mesh.known(left_to_right)),
        Options::default(),
    );
    for options in [
        plain.guess(&[0.0]),
        plain.guess(&[f64::NAN; 961]),
        plain.points(&[[0.0; 2]]),
        plain.edge_ends(&[[0, 960]]),
        plain.most_residual(0.0),
    ] {
        assert!(matches!(system.solve(&options), Err(Error::Malformed(_))));
    }
}

#[test]
fn a_bad_pivot_names_its_row() {
    let (mesh, mut matrix) = laplacian();
    matrix
        .diag_iter_mut()
        .for_each(|diagonal| *diagonal.unwrap() += 1.0);
    let dissection = Dissection::new(&matrix, &mesh.points);
    for bad in [0.0, f64::NAN] {
        let mut row = matrix.outer_view_mut(123).unwrap();
        row.iter_mut()
            .for_each(|(column, value)| *value = if column == 123 { bad } else { 0.0 });
        assert!(matches!(
            dissection.factor(matrix.data()),
            Err(Error::Pivot { row: 123, .. })
        ));
    }
}

#[test]
fn a_pattern_that_does_not_fit_is_refused() {
    let lopsided = Matrix::new((2, 2), vec![0, 2, 3], vec![0, 1, 1], vec![1.0; 3]);
    for (dissection, values) in [
        (Dissection::new(&lopsided, &[]), 3),
        (Dissection::new(&Matrix::eye(2), &[[0.0; 2]]), 2),
        (Dissection::new(&Matrix::eye(2), &[]), 3),
    ] {
        assert!(matches!(
            dissection.factor(&vec![1.0; values]),
            Err(Error::Malformed(_))
        ));
    }
}

//! Both solvers against closed forms, manufactured solutions and dense elimination.

mod direct;
mod faults;
mod meshes;
mod symmetric;

/// Runs the job on 1, 2 and 5 threads, and requires the same bits from each.
fn assert_same_on_any_threads(job: impl Fn() -> Vec<f64> + Sync) {
    let [one, two, five] = [1, 2, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(&job)
            .into_iter()
            .map(f64::to_bits)
            .collect::<Vec<_>>()
    });
    assert!(!one.is_empty() && one == two && one == five);
}

fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .max_by(f64::total_cmp)
        .unwrap_or(0.0)
}

/// Gaussian elimination with row exchanges.
fn dense_solve(matrix: &phreatic_solve::Matrix, b: &[f64]) -> Vec<f64> {
    let size = b.len();
    let mut rows: Vec<Vec<f64>> = b
        .iter()
        .map(|&b| [vec![0.0; size], vec![b]].concat())
        .collect();
    for (&value, (row, column)) in matrix {
        rows[row as usize][column as usize] = value;
    }
    for k in 0..size {
        let best = (k..size).max_by(|&i, &j| rows[i][k].abs().total_cmp(&rows[j][k].abs()));
        rows.swap(k, best.unwrap());
        let pivot: Vec<f64> = rows[k].iter().map(|value| value / rows[k][k]).collect();
        for row in &mut rows {
            let factor = row[k];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(value, pivot)| *value -= factor * pivot);
        }
        rows[k] = pivot;
    }
    rows.iter().map(|row| row[size]).collect()
}

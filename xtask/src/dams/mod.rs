//! Seeded random dams, solved with default settings beside their mirror images.

mod random;

use std::ops::Range;
use std::time::Instant;

use anyhow::{Result, ensure};
use phreatic::{Model, Summary};

pub(crate) use random::random_dam;

const MOST_IMBALANCE: f64 = 1e-6;
const MOST_ASYMMETRY: f64 = 0.004;

struct Trial {
    imbalance: f64,
    /// The relative difference between the two discharges.
    asymmetry: f64,
    /// Of the slower of the two.
    seconds: f64,
    unknowns: usize,
}

fn solve(seed: u64, is_mirrored: bool) -> Result<(Summary, f64)> {
    let start = Instant::now();
    let summary = Model::parse(&random_dam(seed, is_mirrored).to_string())?
        .solve()?
        .summary()
        .clone();
    ensure!(
        summary.converged,
        "not converged (mirrored: {is_mirrored}): {}",
        summary.warnings.join(" ")
    );
    Ok((summary, start.elapsed().as_secs_f64()))
}

fn trial(seed: u64) -> Result<Trial> {
    let ((dam, seconds), (mirror, mirror_seconds)) = (solve(seed, false)?, solve(seed, true)?);
    let (imbalance, asymmetry) = (
        dam.imbalance.max(mirror.imbalance),
        (dam.discharge / mirror.discharge - 1.0).abs(),
    );
    ensure!(
        imbalance <= MOST_IMBALANCE,
        "the imbalance is {imbalance:.1e}"
    );
    ensure!(
        asymmetry <= MOST_ASYMMETRY,
        "the mirror image differs by {:.2} %",
        100.0 * asymmetry
    );
    Ok(Trial {
        imbalance,
        asymmetry,
        seconds: seconds.max(mirror_seconds),
        unknowns: dam.mesh.unknowns,
    })
}

pub(crate) fn run(seeds: Range<u64>) -> Result<()> {
    let mut trials = Vec::new();
    for seed in seeds.clone() {
        match trial(seed) {
            Ok(trial) => {
                println!(
                    "dam {seed}: {:.2} s, {} unknowns, mirror {:.3} %",
                    trial.seconds,
                    trial.unknowns,
                    100.0 * trial.asymmetry
                );
                trials.push(trial);
            }
            Err(error) => println!("dam {seed}: FAILED: {error}"),
        }
    }
    let sorted = |value: fn(&Trial) -> f64| {
        let mut values: Vec<f64> = trials.iter().map(value).collect();
        values.sort_by(f64::total_cmp);
        [values.get(values.len() / 2), values.last()].map(|value| value.copied().unwrap_or(0.0))
    };
    let ([median, slowest], [_, imbalance], [_, asymmetry]) = (
        sorted(|trial| trial.seconds),
        sorted(|trial| trial.imbalance),
        sorted(|trial| trial.asymmetry),
    );
    println!(
        "worst imbalance {imbalance:.1e}, worst mirror {:.3} %, median {median:.2} s, slowest {slowest:.1} s",
        100.0 * asymmetry
    );
    let failed = seeds.count() - trials.len();
    println!("{} passed, {failed} failed", trials.len());
    ensure!(failed == 0, "`cargo xtask dam SEED` prints a dam's model");
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_first_dams_converge_balance_and_match_their_mirror_images() {
        super::run(0..10).unwrap();
    }
}

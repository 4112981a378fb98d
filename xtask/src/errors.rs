//! Whether the stated errors of random sites hold, against runs at a tenth of the accuracy.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::{Result, anyhow, ensure};
use serde_json::{Value, json};

use crate::dams::{SITE, summary};
use crate::program::{Program, number_at};

/// A tenth of the default accuracy of unconfined flow, and the summary's promise at that default.
const FINE_ACCURACY: f64 = 1e-4;
const ACCURACY: f64 = 1e-3;
/// The true error may be this many times the stated one.
const MOST_RATIO: f64 = 2.0;

/// A number's path, and its true error over the stated one.
type Ratio = (String, f64);

fn ratios(program: &Program, seed: u64) -> Result<Vec<Ratio>> {
    let mut model = SITE.1(seed, false);
    let usual = summary(program, &model)?;
    ensure!(usual["converged"] == true, "{}", usual["warnings"][0]);
    model["accuracy"] = json!(FINE_ACCURACY);
    let fine = summary(program, &model)?;
    let error = |path: &str| Some((number_at(&usual, path)? - number_at(&fine, path)?).abs());
    let allowed = number_at(&fine, "discharge").map(|discharge| ACCURACY * discharge);
    ensure!(
        error("discharge") <= allowed,
        "the discharge is not within the accuracy"
    );
    let stated = usual["errors"].as_object().into_iter().flatten();
    let ratio = |(path, stated): (&String, &Value)| {
        let ratio = error(path)? / stated.as_f64()?;
        Some((path.clone(), if ratio.is_nan() { 0.0 } else { ratio }))
    };
    Ok(stated.filter_map(ratio).collect())
}

/// A path without its name and index, such as `probes.flux`.
fn kind_of(path: &str) -> String {
    Vec::from_iter(path.split('.').step_by(2)).join(".")
}

pub(crate) fn run(seeds: Range<u64>) -> Result<()> {
    let (program, seeds) = (&Program::build()?, &seeds);
    let every_other = |first: usize| {
        let own = seeds.clone().skip(first).step_by(2);
        Vec::from_iter(own.map(|seed| (seed, ratios(program, seed))))
    };
    let (even, odd) = std::thread::scope(|scope| {
        let odd = scope.spawn(|| every_other(1));
        (every_other(0), odd.join())
    });
    let (mut kinds, mut faults) = (BTreeMap::<String, Vec<f64>>::new(), Vec::new());
    for (seed, outcome) in even
        .into_iter()
        .chain(odd.map_err(|_| anyhow!("the thread panicked"))?)
    {
        match outcome {
            Err(error) => faults.push(format!("site {seed}: {error:#}")),
            Ok(ratios) => {
                for (path, ratio) in ratios {
                    if ratio > MOST_RATIO {
                        faults.push(format!(
                            "site {seed}: `{path}` is off by {ratio:.1} times its stated error"
                        ));
                    }
                    kinds.entry(kind_of(&path)).or_default().push(ratio);
                }
            }
        }
    }
    println!("| value | count | true error over stated: median | largest |\n|---|---|---|---|");
    for (kind, mut ratios) in kinds {
        ratios.sort_by(f64::total_cmp);
        let count = ratios.len();
        println!(
            "| `{kind}` | {count} | {:.2} | {:.2} |",
            ratios[count / 2],
            ratios[count - 1]
        );
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(())
}

//! Finds the shallowest cutoff that makes a weir safe against heave.
//!
//! Run it with `cargo run --release -p phreatic --example cutoff_depth`.

use phreatic::{Error, Model};

const SAFETY_WANTED: f64 = 4.0;

fn main() -> Result<(), Error> {
    let mut model = Model::builder()
        .material("sand", 2e-5)
        .region(
            "sand",
            &[[-60.0, -12.0], [60.0, -12.0], [60.0, 0.0], [-60.0, 0.0]],
        )
        .wall("cutoff", &[[8.0, 0.0], [8.0, -1.0]])
        .head("upstream", 6.0, &[[-60.0, 0.0], [-8.0, 0.0]])
        .head("downstream", 0.0, &[[8.0, 0.0], [60.0, 0.0]])
        .exit("toe", &[[8.0, 0.0], [14.0, 0.0]])
        .build()?;
    model.set("materials.sand.unit_weight", 20)?;

    for depth in 1..12 {
        model.set("walls.cutoff.line.1.1", -depth)?;
        let solution = model.solve()?;
        let summary = solution.summary();
        if summary.converged && summary.exits["toe"].factor_of_safety >= Some(SAFETY_WANTED) {
            print!("A cutoff {depth} m deep will do:\n{solution}");
            break;
        }
    }
    Ok(())
}

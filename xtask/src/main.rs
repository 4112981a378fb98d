//! CI, benchmark and figure tasks.

mod dams;

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["dams"] => dams::run(0..200),
        ["dams", from, to] => dams::run(from.parse()?..to.parse()?),
        ["dam", seed] => Ok(println!("{:#}", dams::random_dam(seed.parse()?, false))),
        _ => anyhow::bail!("usage"),
    }
}

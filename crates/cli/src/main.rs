//! The `phreatic` program. To call the solver from Rust, depend on the `phreatic` crate.

mod arguments;
mod case;
mod check;
mod inspect;
mod junit;
mod shard;
mod solve;
mod status;
mod sweep;
mod templates;
mod terminal;
mod threads;
mod variation;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use status::Status;
use terminal::{Failure, Terminal};
use threads::keeping_awake;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let terminal = Terminal::new(arguments.quiet);
    let status = run(arguments, &terminal).unwrap_or_else(|failure| terminal.fail(&failure));
    status.into()
}

fn run(arguments: Arguments, terminal: &Terminal) -> Result<Status, Failure> {
    // Working inside the pool spares each parallel loop a hand-over from this thread.
    let pool = threads::pool(arguments.threads.map_or(0, usize::from))?;
    pool.install(|| match arguments.command {
        Command::Solve(options) => keeping_awake(|| solve::solve(&options, terminal)),
        Command::Check(options) => keeping_awake(|| check::check(&options, terminal)),
        Command::Mesh(options) => inspect::mesh(&options, terminal),
        Command::Info { file, json } => inspect::info(&file, json, terminal),
        Command::New { template } => terminal.print(templates::text(template.as_deref())?),
        Command::Sweep(options) => sweep::sweep(&options, terminal),
        Command::Schema => terminal.print(phreatic::schema()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "phreatic", &mut script);
            terminal.print(String::from_utf8_lossy(&script))
        }
    })
}

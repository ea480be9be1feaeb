//! Development tasks: tests, comparison with CMake, benchmarks and packages.

mod bench;
mod conformance;
mod dist;
mod editors;
mod screenshot;
mod tally;
mod test;
mod tools;
mod workspace;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::conformance::{cases, graphs, project};
use crate::tools::{NEOVIM, Tools};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test, and install the tools for it under target/
    Test,
    /// Run rustfmt, Clippy and the linters of the VS Code extension
    Lint,
    /// Hold the cases of tests/cases against real CMake
    Cases(cases::Args),
    /// Hold seeded random target graphs against real CMake
    Graphs(graphs::Args),
    /// Hold the analyzer against real CMake on any project
    Compare(project::Args),
    /// Measure speed and memory beside CMake
    Bench(bench::Args),
    /// Test real Neovim and real VS Code
    Editors(editors::Args),
    /// Build an archive, a wheel and the VS Code extension
    Dist(dist::Args),
    /// Take the README's picture again
    Screenshot,
    /// Install the pinned CMake, Ninja and Neovim under target/, and print a PATH that has them
    Tools,
}

fn main() -> Result<ExitCode> {
    let tools = || Tools::install(&[]);
    match Task::parse() {
        Task::Test => return Ok(test::run(&tools()?)?.conclude()),
        Task::Lint => test::lint()?,
        Task::Cases(args) => return Ok(cases::run(&tools()?, args)?.conclude()),
        Task::Graphs(args) => return Ok(graphs::run(&tools()?, args)?.conclude()),
        Task::Compare(args) => project::run(&tools()?, args)?,
        Task::Bench(args) => bench::run(&tools()?, args)?,
        Task::Editors(args) => editors::run(args)?,
        Task::Dist(args) => dist::run(args)?,
        Task::Screenshot => screenshot::run()?,
        Task::Tools => println!("{}", Tools::install(&[NEOVIM])?.path.display()),
    }
    Ok(ExitCode::SUCCESS)
}

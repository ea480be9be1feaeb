//! Development tasks: tests, comparison with CMake, benchmarks and packages.

mod tools;
mod workspace;

use anyhow::Result;
use clap::Parser;

use crate::tools::{NEOVIM, Tools};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Install the pinned CMake, Ninja and Neovim under target/, and print a PATH that has them
    Tools,
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Tools => {
            println!("{}", Tools::install(&[NEOVIM])?.path.display());
            Ok(())
        }
    }
}

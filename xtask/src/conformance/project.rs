//! `cargo xtask compare`: holds the analyzer against real CMake on any project.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::analyzer::Analyzer;
use super::differences::{self, Aspect};
use super::{Job, reference};
use crate::tools::Tools;
use crate::workspace::{Profile, fresh_folder};

#[derive(clap::Args)]
pub struct Args {
    /// The project. CMake configures it, and so runs its code; downloads by FetchContent are off
    source: PathBuf,
    /// A cache variable for both sides
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    defines: Vec<String>,
    #[arg(short = 'G', default_value = "Ninja")]
    generator: String,
    #[arg(long, default_value = "Debug")]
    config: String,
    /// Give the analyzer no configured build directory
    #[arg(long)]
    cold: bool,
    /// How many differences to print
    #[arg(long, default_value_t = 20)]
    show: usize,
}

pub fn run(tools: &Tools, args: Args) -> Result<()> {
    let shown = args.source.display();
    ensure!(args.source.join("CMakeLists.txt").is_file(), "{shown} holds no CMakeLists.txt");
    let job = Job {
        name: shown.to_string(),
        source: args.source.canonicalize().with_context(|| format!("cannot open {shown}"))?,
        options: args.defines.iter().map(|define| format!("-D{define}")).collect(),
        config: args.config,
        generator: args.generator,
    };
    let analyzer = Analyzer::new(tools, Profile::Release)?;
    let build = fresh_folder("compare")?.join("build");
    let mut expected = reference::configure(tools, &job, &build)?;
    if args.cold || expected.failed {
        fs::remove_dir_all(&build)?;
    } else {
        // A second run differs from the first where a project reads a cache variable before setting it.
        expected = reference::configure(tools, &job, &build)?;
        reference::hide_answers(&build)?;
    }

    let diagnostics = analyzer.check(&job, &build)?;
    let mut notes = Vec::from_iter(differences::wrong_verdict(&job, &expected, &diagnostics));
    if expected.failed {
        println!("CMake rejects {}:\n{}", job.name, expected.log);
    } else {
        let score = differences::score(&build, &expected, &analyzer.targets(&job, &build)?);
        println!("Of {} targets that compile something, the analyzer has CMake's", score.targets);
        for (aspect, label) in Aspect::ALL {
            println!("  {label:34}{:6}", score.agreeing.get(&aspect).unwrap_or(&0));
        }
        notes.extend(score.notes);
    }
    notes.iter().take(args.show).for_each(|note| println!("{note}"));
    ensure!(notes.is_empty(), "{} differences from CMake", notes.len());
    println!("No differences.");
    Ok(())
}

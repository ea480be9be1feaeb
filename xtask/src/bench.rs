//! Measures the analyzer beside CMake's re-run on a configured directory, in one run.

mod editing;
mod layered;
mod lsp;
mod process;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};

use self::editing::{Edit, Editor};
use self::process::{Usage, best_of_three};
use crate::tools::Tools;
use crate::workspace::{self, Profile};

#[derive(clap::Args)]
pub struct Args {
    /// A project to measure; without one, generated projects are
    source: Option<PathBuf>,
    /// The sizes of the generated projects
    #[arg(long, num_args = 1.., default_values_t = [1000, 10_000])]
    targets: Vec<usize>,
    /// A cache variable for both sides, as NAME=VALUE
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    defines: Vec<String>,
    /// The number of edits after which memory is measured again
    #[arg(long, default_value_t = 1000)]
    edits: usize,
}

/// A project that CMake has configured.
struct Subject<'a> {
    tools: &'a Tools,
    analyzer: PathBuf,
    source: PathBuf,
    build: PathBuf,
}

pub fn run(tools: &Tools, args: Args) -> Result<()> {
    if let Some(source) = &args.source {
        return measure(tools, &source.canonicalize().context("cannot find the project")?, &args);
    }
    for &count in &args.targets {
        let source = workspace::fresh_folder(&format!("layered-{count}"))?;
        layered::write(&source, count)?;
        measure(tools, &source, &args)?;
    }
    Ok(())
}

fn measure(tools: &Tools, source: &Path, args: &Args) -> Result<()> {
    let (analyzer, build) =
        (workspace::analyzer(Profile::Release)?, workspace::fresh_folder("bench-build")?);
    let subject = Subject { tools, analyzer, source: source.into(), build };
    let defines = args.defines.iter().map(|define| format!("-D{define}"));
    workspace::output(
        subject.cmake().args(["-G", "Ninja", "-DCMAKE_BUILD_TYPE=Debug"]).args(defines),
    )?;

    let cmake = best_of_three(|| subject.cmake())?;
    println!("{}", source.display());
    let time = |label: &str, time: Duration| {
        let ratio = cmake.time.as_secs_f64() / time.as_secs_f64();
        println!("  {label:<36}{:>10.1} ms{ratio:>9.1}x", time.as_secs_f64() * 1000.0);
    };
    let memory = |label: &str, bytes: u64, of: u64| {
        println!(
            "  {label:<36}{:>10.1} MB{:>9.0}%",
            bytes as f64 / 1e6,
            bytes as f64 * 100.0 / of as f64
        );
    };
    time("CMake's re-run", cmake.time);
    let Usage { time: fresh, peak_memory } = best_of_three(|| subject.analyzer("check"))?;
    time("fresh check", fresh);

    let (mut editor, first_hover) = Editor::open(&subject)?;
    time("start to first hover", first_hover);
    time(Edit::Directory.label(), editor.median(Edit::Directory, 10)?);
    let early = editor.memory();
    editor.median(Edit::Directory, args.edits.saturating_sub(10).max(1))?;
    let late = editor.memory();
    for edit in [Edit::Comment, Edit::TopFile, Edit::Helper] {
        time(edit.label(), editor.median(edit, 10)?);
    }

    let last = editor.memory();

    memory("peak memory of CMake", cmake.peak_memory, cmake.peak_memory);
    memory("peak memory of a fresh check", peak_memory, cmake.peak_memory);
    if let (Some(early), Some(late), Some(last)) = (early, late, last) {
        memory("server's peak over directory edits", late.peak, cmake.peak_memory);
        memory("server's peak over all edits", last.peak, cmake.peak_memory);
        memory("server's memory after 10 edits", early.resident, early.resident);
        memory(
            &format!("server's memory after {} edits", args.edits),
            late.resident,
            early.resident,
        );
    }
    Ok(())
}

impl Subject<'_> {
    fn cmake(&self) -> Command {
        let mut cmake = self.tools.command("cmake");
        cmake.arg("-S").arg(&self.source).arg("-B").arg(&self.build);
        cmake.arg("-DFETCHCONTENT_FULLY_DISCONNECTED=ON");
        cmake
    }

    fn analyzer(&self, verb: &str) -> Command {
        let mut analyzer = self.tools.command(&self.analyzer);
        analyzer.arg(verb).arg(&self.source).arg("-B").arg(&self.build);
        analyzer.args(["--config", "Debug", "--format", "json"]);
        analyzer
    }
}

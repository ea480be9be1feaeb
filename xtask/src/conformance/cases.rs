//! `cargo xtask cases`: holds the small projects of `tests/cases` against real CMake.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;

use anyhow::{Context, Result};

use super::analyzer::Analyzer;
use super::case_file::{Case, Unpacked, cases_in};
use super::marks::{self, Kind};
use super::reference::{self, KnownCompilers};
use super::{Job, differences};
use crate::tally::Tally;
use crate::tools::Tools;
use crate::workspace::{Profile, fresh_folder, root};

#[derive(clap::Args, Default)]
pub struct Args {
    /// Case files [default: all of tests/cases]
    files: Vec<PathBuf>,
    /// Run only the cases whose name, as in usage/scopes, holds this text
    #[arg(long = "match", value_name = "TEXT")]
    pattern: Option<String>,
}

pub fn run(tools: &Tools, Args { mut files, pattern }: Args) -> Result<Tally> {
    if files.is_empty() {
        files.extend(fs::read_dir(root().join("tests/cases"))?.flatten().map(|it| it.path()));
        files.retain(|file| file.extension().is_some_and(|extension| extension == "txt"));
        files.sort();
    }
    let mut cases = Vec::new();
    for file in files {
        let text = fs::read_to_string(&file);
        let text = text.with_context(|| format!("cannot read {}", file.display()))?;
        cases.extend(cases_in(&file.file_stem().unwrap_or_default().to_string_lossy(), &text));
    }
    cases.retain(|case| pattern.as_ref().is_none_or(|pattern| case.name.contains(pattern)));
    anyhow::ensure!(!cases.is_empty(), "no case matches");
    Ok(hold_against_cmake(tools, "cases", &cases)?.tally)
}

#[derive(Default)]
pub(super) struct Outcome {
    pub tally: Tally,
    /// How many of the projects CMake rejects.
    pub rejected: usize,
}

/// Runs a case on each core. Those that fail stay on disk, in the folder `label`.
pub(super) fn hold_against_cmake(tools: &Tools, label: &str, cases: &[Case]) -> Result<Outcome> {
    let scratch = fresh_folder(label)?;
    let compilers = KnownCompilers::detect(tools, &scratch)?;
    let judge = Judge { tools, analyzer: Analyzer::new(tools, Profile::Debug)?, compilers };
    let (queue, outcome) = (Mutex::new(cases.iter()), Mutex::new(Outcome::default()));
    let next = || queue.lock().expect("no worker panics").next();
    let work = || -> Result<()> {
        while let Some(case) = next() {
            judge.case(case, &scratch.join(case.name.replace('/', "-")), &outcome)?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("no worker panics"))
    })?;
    Ok(outcome.into_inner()?)
}

struct Judge<'a> {
    tools: &'a Tools,
    analyzer: Analyzer<'a>,
    compilers: KnownCompilers,
}

impl Judge<'_> {
    fn case(&self, case: &Case, folder: &Path, outcome: &Mutex<Outcome>) -> Result<()> {
        let unpacked = case.unpack(&folder.join("source"))?;
        let mut all_passed = true;
        for job in &unpacked.jobs {
            let build = folder.join("build");
            let (mut rejected, mut faults) = (false, None);
            // The shortcut can only confirm a case: a difference counts once a first run shows it.
            for shortcut in [true, false] {
                let settled = faults.as_ref().is_some_and(Vec::is_empty);
                if settled || (shortcut && !unpacked.has_stock_compilers) {
                    continue;
                }
                if shortcut {
                    self.compilers.copy_to(&build)?;
                }
                let expected = reference::configure(self.tools, job, &build)?;
                fs::remove_dir_all(&build)?;
                let found = self.faults(&unpacked, job, &build, &expected);
                faults = Some(found.unwrap_or_else(|no_answer| vec![format!("{no_answer:#}")]));
                rejected = expected.failed;
            }
            let faults = faults.unwrap_or_default();
            let mut outcome = outcome.lock().expect("no worker panics");
            outcome.rejected += usize::from(rejected);
            outcome.tally.count(faults.is_empty());
            if !faults.is_empty() {
                all_passed = false;
                println!("{}  ({})", job.name, job.source.display());
                faults.iter().take(5).for_each(|fault| println!("    {fault}"));
            }
        }
        if all_passed {
            fs::remove_dir_all(folder)?;
        }
        Ok(())
    }

    fn faults(
        &self,
        case: &Unpacked,
        job: &Job,
        build: &Path,
        expected: &reference::Expected,
    ) -> Result<Vec<String>> {
        let diagnostics = if case.marks.iter().any(|mark| mark.kind == Kind::Sometimes) {
            self.analyzer.check_every_config(job, build)?
        } else {
            self.analyzer.check(job, build)?
        };
        let mut faults = marks::wrong_diagnostics(&case.marks, expected, &diagnostics);
        faults.extend(differences::wrong_verdict(job, expected, &diagnostics));
        if !expected.failed {
            let targets = self.analyzer.targets(job, build)?;
            faults.extend(differences::score(build, expected, &targets).notes);
            faults.extend(marks::wrong_provenance(&case.marks, job, &targets));
        }
        Ok(faults)
    }
}

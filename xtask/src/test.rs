//! `cargo xtask test` and `lint`: every check of the project, with the tools that they need.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result};

use crate::conformance::{cases, graphs};
use crate::editors;
use crate::tally::Tally;
use crate::tools::Tools;
use crate::workspace::{self, Profile, cannot_start, cargo};

const GRAPHS: graphs::Args = graphs::Args { count: 25, seed: 1 };

pub fn run(tools: &Tools) -> Result<Tally> {
    let parts: [(&str, &dyn Fn() -> Result<Tally>); 5] = [
        ("Rust tests", &|| rust_tests(tools)),
        ("cases against CMake", &|| cases::run(tools, cases::Args::default())),
        ("random graphs against CMake", &|| graphs::run(tools, GRAPHS)),
        ("Neovim", &|| in_editor(editors::test_neovim)),
        ("VS Code", &|| {
            if editors::chromium().is_none() {
                println!("skipped: it needs Chromium, on PATH or named by CHROMIUM");
                return Ok(Tally::default());
            }
            in_editor(editors::test_vscode)
        }),
    ];
    let mut total = Tally::default();
    for (name, part) in parts {
        println!("== {name}");
        let tally = part().unwrap_or_else(|error| {
            println!("{error:#}");
            Tally { passed: 0, failed: 1 }
        });
        println!("{name}: {tally}");
        total += tally;
    }
    Ok(total)
}

pub fn lint() -> Result<()> {
    workspace::run(cargo().args(["fmt", "--all", "--check"]))?;
    let clippy = ["clippy", "--locked", "--workspace", "--all-targets", "--", "-D", "warnings"];
    workspace::run(cargo().args(clippy))?;
    editors::lint()
}

/// A whole session in an editor counts as one test.
fn in_editor(session: fn(&Path) -> Result<()>) -> Result<Tally> {
    session(&workspace::analyzer(Profile::Debug)?)?;
    Ok(Tally { passed: 1, failed: 0 })
}

fn rust_tests(tools: &Tools) -> Result<Tally> {
    let mut command = cargo();
    command.args(["test", "--workspace", "--no-fail-fast", "--quiet"]).env("PATH", &tools.path);
    let mut child =
        command.stdout(Stdio::piped()).spawn().with_context(|| cannot_start(&command))?;
    let mut tally = Tally::default();
    for line in BufReader::new(child.stdout.take().context("cargo has no output")?).split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned();
        match summary(&line) {
            Some(counts) => tally += counts,
            None if line.is_empty() => {}
            None => println!("{line}"),
        }
    }
    // A build error or a crash leaves no summary behind.
    if !child.wait()?.success() {
        tally.failed = tally.failed.max(1);
    }
    Ok(tally)
}

/// The counts in the last line of one test program.
fn summary(line: &str) -> Option<Tally> {
    let words: Vec<&str> = line.strip_prefix("test result: ")?.split_whitespace().collect();
    Some(Tally { passed: words.get(1)?.parse().ok()?, failed: words.get(3)?.parse().ok()? })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_summary_of_a_test_program() {
        let line = "test result: FAILED. 12 passed; 3 failed; 0 ignored";
        assert_eq!(summary(line), Some(Tally { passed: 12, failed: 3 }));
        assert_eq!(summary("running 15 tests"), None);
    }
}

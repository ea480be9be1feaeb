//! Feeds mutations of the test cases to one part of the analyzer, and keeps those that break it.

mod mutate;
mod seeds;
mod targets;

use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

use clap::Parser;

use mutate::Mutator;
use seeds::Seeds;
use targets::{Runner, Target};

/// An input that takes longer than this counts as a hang.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Parser)]
#[command(about, after_help = "Example:\n  cargo run -p fuzz --profile profiling -- evaluator")]
struct Arguments {
    target: Target,
    #[arg(long, default_value_t = 600)]
    seconds: u64,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Where findings are kept. After a crash or a hang, TARGET-running holds the input
    #[arg(long, value_name = "DIR", default_value = "target/fuzz")]
    findings: PathBuf,
    /// Run this one input
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
}

/// The places in the code that have panicked. Each is reported once.
static PANICS: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match &arguments.replay {
        Some(file) => replay(arguments.target, file),
        None => campaign(&arguments),
    };
    match outcome {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn replay(target: Target, file: &Path) -> std::io::Result<usize> {
    Runner::new(target)?.run(&std::fs::read(file)?);
    Ok(0)
}

/// Gives the number of findings.
fn campaign(arguments: &Arguments) -> std::io::Result<usize> {
    let Arguments { target, seconds, seed, ref findings, .. } = *arguments;
    let name = format!("{target:?}").to_lowercase();
    std::fs::create_dir_all(findings)?;
    let running = findings.join(format!("{name}-running"));
    report_each_panic_once();
    let heartbeat = watch_for_hangs(running.clone());

    let seeds = Seeds::read()?;
    let (mut mutator, mut runner) = (Mutator::new(&seeds, target, seed), Runner::new(target)?);
    let (start, mut inputs, mut found) = (Instant::now(), 0u64, 0);
    while start.elapsed().as_secs() < seconds {
        let input = mutator.next();
        if target.evaluates() {
            std::fs::write(&running, &input)?;
        }
        _ = heartbeat.send(input.clone());
        inputs += 1;
        if panic::catch_unwind(AssertUnwindSafe(|| runner.run(&input))).is_err() {
            runner = Runner::new(target)?;
            let places = PANICS.lock().map_or(0, |places| places.len());
            if std::mem::replace(&mut found, places) < places {
                let file = findings.join(format!("{name}-{seed}-{inputs}"));
                eprintln!("kept as {}", file.display());
                std::fs::write(file, input)?;
            }
        }
    }
    println!("{name}: {inputs} inputs in {seconds} s, {found} findings");
    Ok(found)
}

fn report_each_panic_once() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let place = panic.location().map(ToString::to_string).unwrap_or_default();
        if PANICS.lock().is_ok_and(|mut places| places.insert(place)) {
            usual(panic);
        }
    }));
}

/// Ends the process when no further input is sent for too long.
fn watch_for_hangs(running: PathBuf) -> mpsc::Sender<Vec<u8>> {
    let (heartbeat, inputs) = mpsc::channel();
    std::thread::spawn(move || {
        let mut last = Vec::new();
        loop {
            match inputs.recv_timeout(PATIENCE) {
                Ok(input) => last = input,
                Err(mpsc::RecvTimeoutError::Disconnected) => return,
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    _ = std::fs::write(&running, &last);
                    eprintln!("a hang, kept as {}", running.display());
                    std::process::exit(1);
                }
            }
        }
    });
    heartbeat
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;

    #[test]
    fn a_short_run_finds_nothing() {
        let seeds = Seeds::read().unwrap();
        for &target in Target::value_variants() {
            let mut mutator = Mutator::new(&seeds, target, 0);
            let mut runner = Runner::new(target).unwrap();
            for _ in 0..if target.evaluates() { 40 } else { 500 } {
                let input = mutator.next();
                let outcome = panic::catch_unwind(AssertUnwindSafe(|| runner.run(&input)));
                assert!(outcome.is_ok(), "{target:?} fails on:\n{}", bstr::BStr::new(&input));
            }
        }
    }
}

//! The time and the memory that a process takes.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::workspace::cannot_start;

pub struct Usage {
    pub time: Duration,
    /// In bytes; zero where the system does not say.
    pub peak_memory: u64,
}

pub struct Memory {
    pub resident: u64,
    pub peak: u64,
}

pub fn best_of_three(command: impl Fn() -> Command) -> Result<Usage> {
    let runs = (0..3).map(|_| run(&mut command())).collect::<Result<Vec<_>>>()?;
    runs.into_iter().min_by_key(|usage| usage.time).context("nothing was run")
}

fn run(command: &mut Command) -> Result<Usage> {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let start = Instant::now();
    let (succeeded, peak_memory) = wait(command.spawn().with_context(|| cannot_start(command))?)?;
    ensure!(succeeded, "{command:?} failed, so its time would mean nothing");
    Ok(Usage { time: start.elapsed(), peak_memory })
}

#[cfg(unix)]
fn wait(child: Child) -> Result<(bool, u64)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain data, and both pointers are valid for the call.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage), usage)
    };
    ensure!(waited > 0, std::io::Error::last_os_error());
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    Ok((status == 0, usage.ru_maxrss as u64 * unit))
}

#[cfg(not(unix))]
fn wait(mut child: Child) -> Result<(bool, u64)> {
    Ok((child.wait()?.success(), 0))
}

/// Of a running process. `None` where there is no `/proc`.
pub fn memory(process: u32) -> Option<Memory> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let field = |name: &str| {
        let line = status.lines().find_map(|line| line.strip_prefix(name))?;
        Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
    };
    Some(Memory { resident: field("VmRSS:")?, peak: field("VmHWM:")? })
}

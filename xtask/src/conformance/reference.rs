//! Configures a project with real CMake and reads what it decided. Nothing is built.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result};

use super::{Job, Line, absolute, file_api};
use crate::tools::Tools;
use crate::workspace::{cannot_start, output, write};

/// What opens a case that has no `cmake_minimum_required` of its own.
pub const PRELUDE: &str = "cmake_minimum_required(VERSION 3.25)\nproject(case C CXX)\n";

const PARSE_ERRORS: [&str; 3] = ["Parse error", "rror in cmake code", "not properly nested"];

pub struct Expected {
    pub failed: bool,
    pub log: String,
    /// Each error's place and call stack, innermost first; empty where CMake gives no place.
    pub errors: Vec<Vec<Line>>,
    pub targets: BTreeMap<String, file_api::Target>,
}

impl Expected {
    pub fn is_unparsable(&self) -> bool {
        PARSE_ERRORS.iter().any(|sign| self.log.contains(sign))
    }
}

pub fn configure(tools: &Tools, job: &Job, build: &Path) -> Result<Expected> {
    file_api::ask(build)?;
    let mut cmake = tools.command("cmake");
    cmake.arg("-S").arg(&job.source).arg("-B").arg(build).args(job.arguments());
    let run = cmake.stdin(Stdio::null()).output().with_context(|| cannot_start(&cmake))?;
    let log = String::from_utf8_lossy(&run.stderr).into_owned();
    let failed = !run.status.success();
    let targets = if failed { BTreeMap::new() } else { file_api::read(job, build)? };
    Ok(Expected { failed, errors: error_stacks(&log, &job.source), log, targets })
}

/// Removes the files that hold CMake's result, and leaves the cache and the compilers' description.
pub fn hide_answers(build: &Path) -> Result<()> {
    fs::remove_dir_all(build.join(".cmake"))?;
    for folder in [build.to_owned(), build.join("CMakeFiles")] {
        for path in fs::read_dir(folder)?.flatten().map(|entry| entry.path()) {
            let ninja = path.extension().is_some_and(|extension| extension == "ninja");
            if ninja || path.ends_with("compile_commands.json") {
                fs::remove_file(path)?;
            }
        }
    }
    Ok(())
}

fn error_stacks(log: &str, source: &Path) -> Vec<Vec<Line>> {
    let frame = |text: &str| {
        let text = text.rsplit_once(" (").map_or(text, |(place, _)| place).trim_end_matches(':');
        let (file, line) = text.rsplit_once(':')?;
        Some(Line { file: absolute(source, file), line: line.parse().ok()? })
    };
    let mut stacks: Vec<Vec<Line>> = Vec::new();
    let (mut in_error, mut in_stack) = (false, false);
    for line in log.lines() {
        if line.starts_with("CMake ") {
            (in_error, in_stack) = (line.starts_with("CMake Error"), false);
            if in_error {
                let head = line.split_once(" at ").and_then(|(_, place)| frame(place));
                stacks.push(head.into_iter().collect());
            }
        } else if line.starts_with("Call Stack") {
            in_stack = in_error;
        } else if in_stack && let Some(stack) = stacks.last_mut() {
            stack.extend(line.strip_prefix("  ").and_then(frame));
        }
    }
    stacks
}

/// What CMake found out about the compilers for [`PRELUDE`], which is most of its time on a case.
///
/// A build directory that starts with it is in the state of CMake's own second run.
pub struct KnownCompilers {
    cache: String,
    /// By the path below the build directory.
    descriptions: Vec<(PathBuf, Vec<u8>)>,
}

impl KnownCompilers {
    pub fn detect(tools: &Tools, scratch: &Path) -> Result<KnownCompilers> {
        let (source, build) = (scratch.join("prelude"), scratch.join("prelude/build"));
        write(&source.join("CMakeLists.txt"), PRELUDE)?;
        output(tools.command("cmake").arg("-GNinja").arg("-S").arg(&source).arg("-B").arg(&build))?;
        // The install prefix is left out, since a project can tell whether it was set before.
        let own = ["CMAKE_INSTALL_PREFIX:", "CMAKE_BUILD_TYPE:", &source.to_string_lossy()];
        let cache = fs::read_to_string(build.join("CMakeCache.txt"))?;
        let kept = cache.lines().filter(|line| !own.iter().any(|text| line.contains(text)));
        let cache = kept.filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join("\n");
        let mut descriptions = Vec::new();
        for folder in fs::read_dir(build.join("CMakeFiles"))?.flatten() {
            for file in fs::read_dir(folder.path()).into_iter().flatten().flatten() {
                let path = file.path();
                if path.extension().is_some_and(|extension| extension == "cmake") {
                    descriptions.push((path.strip_prefix(&build)?.to_owned(), fs::read(&path)?));
                }
            }
        }
        Ok(KnownCompilers { cache: cache + "\n", descriptions })
    }

    pub fn copy_to(&self, build: &Path) -> Result<()> {
        write(&build.join("CMakeCache.txt"), &self.cache)?;
        self.descriptions.iter().try_for_each(|(path, text)| write(&build.join(path), text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_place_and_the_stack_of_each_error() {
        let log = "CMake Warning at w.cmake:1 (message):\n  x\nCall Stack (most recent call first):\n  \
                   w.cmake:9 (f)\nCMake Error at a.cmake:2 (message):\n  b.c:7 (text)\n\
                   Call Stack (most recent call first):\n  CMakeLists.txt:4 (f)\n\nCMake Error: none\n";
        let stacks = error_stacks(log, Path::new("/p"));
        let shown: Vec<Vec<String>> =
            stacks.iter().map(|stack| stack.iter().map(Line::to_string).collect()).collect();
        assert_eq!(shown, [vec!["/p/a.cmake:2", "/p/CMakeLists.txt:4"], vec![]]);
    }
}

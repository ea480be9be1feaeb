//! Gives the same project to real CMake and to the analyzer, and reports where they differ.

mod analyzer;
mod case_file;
pub mod cases;
mod differences;
mod file_api;
pub mod graphs;
mod marks;
pub mod project;
mod reference;

use std::fmt;
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

/// One project, with the options that CMake and the analyzer both get.
struct Job {
    name: String,
    source: PathBuf,
    options: Vec<String>,
    config: String,
    generator: String,
}

impl Job {
    fn arguments(&self) -> Vec<String> {
        let mut arguments = vec!["-G".to_owned(), self.generator.clone()];
        if !self.generator.contains("Multi") {
            arguments.push(format!("-DCMAKE_BUILD_TYPE={}", self.config));
        }
        arguments.push("-DFETCHCONTENT_FULLY_DISCONNECTED=ON".to_owned());
        let source = self.source.to_string_lossy();
        arguments.extend(self.options.iter().map(|option| option.replace("{source}", &source)));
        arguments
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
struct Line {
    file: PathBuf,
    line: u32,
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file.display(), self.line)
    }
}

/// `path` against `base`, with `.` and `..` resolved by the text alone.
fn absolute(base: &Path, path: impl AsRef<Path>) -> PathBuf {
    let mut result = PathBuf::new();
    for component in base.join(path).components() {
        match component {
            Component::ParentDir if result.pop() => {}
            Component::CurDir => {}
            other => result.push(other),
        }
    }
    result
}

fn normal(path: &str) -> String {
    absolute(Path::new(""), path).to_string_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_resolved_by_their_text() {
        assert_eq!(absolute(Path::new("/a/b"), "../c/./d/"), Path::new("/a/c/d"));
        assert_eq!(absolute(Path::new("/a/b"), "/x//y"), Path::new("/x/y"));
    }
}

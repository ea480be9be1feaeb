//! Reads case files: small projects, many to a file. `tests/cases/README.md` gives the format.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use super::marks::Mark;
use super::reference::PRELUDE;
use super::{Job, Line};
use crate::workspace::write;

const STOCK_SOURCES: [&str; 4] = ["a.c", "b.c", "a.cpp", "b.cpp"];
const TOP: &str = "CMakeLists.txt";

pub struct Case {
    pub name: String,
    pub body: String,
}

/// A case as files on disk.
pub struct Unpacked {
    pub jobs: Vec<Job>,
    pub marks: Vec<Mark>,
    /// Nothing in the case can change how CMake finds the compilers.
    pub has_stock_compilers: bool,
}

pub fn cases_in(topic: &str, text: &str) -> Vec<Case> {
    let cases = sections(text, "#== ").into_iter().skip(1);
    cases.map(|(name, body)| Case { name: format!("{topic}/{name}"), body }).collect()
}

/// The text after each line that starts with `marker`, by the rest of that line. The first has no name.
fn sections<'a>(text: &'a str, marker: &str) -> Vec<(&'a str, String)> {
    let mut sections = Vec::new();
    let mut current = ("", String::new());
    for line in text.split_inclusive('\n') {
        match line.strip_prefix(marker) {
            Some(name) => {
                sections.push(std::mem::replace(&mut current, (name.trim_end(), String::new())));
            }
            None => current.1.push_str(line),
        }
    }
    sections.push(current);
    sections
}

impl Case {
    fn setting(&self, key: &str) -> Option<&str> {
        let value = |line| str::strip_prefix(line, "#! ")?.strip_prefix(key)?.strip_prefix(": ");
        self.body.lines().rev().find_map(value)
    }

    pub fn unpack(&self, source: &Path) -> Result<Unpacked> {
        let mut files: BTreeMap<&str, String> = sections(&self.body, "#-- ").into_iter().collect();
        let top = files.remove("").unwrap_or_default();
        let has_prelude = !top.to_lowercase().contains("cmake_minimum_required");
        files.insert(TOP, if has_prelude { format!("{PRELUDE}{top}") } else { top });
        let touched = self.setting("touch").unwrap_or_default().split_whitespace();
        for file in touched.chain(STOCK_SOURCES) {
            files.entry(file).or_default();
        }
        let mut marks = Vec::new();
        for (file, text) in &files {
            let file = source.join(file);
            write(&file, text)?;
            for (line, text) in (1..).zip(text.split('\n')) {
                marks.extend(Mark::all_in(text, || Line { file: file.clone(), line }));
            }
        }
        let (options, generator) = (self.setting("options"), self.setting("generator"));
        let job = |config: &str| Job {
            name: format!("{}@{config}", self.name),
            source: source.to_owned(),
            options: options.and_then(shlex::split).unwrap_or_default(),
            config: config.to_owned(),
            generator: generator.unwrap_or("Ninja").to_owned(),
        };
        let jobs = self.setting("configs").unwrap_or("Debug").split_whitespace().map(job).collect();
        let has_stock_compilers = has_prelude && options.is_none() && generator.is_none();
        Ok(Unpacked { jobs, marks, has_stock_compilers })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_case_has_files_configurations_and_marks() {
        let text =
            "About.\n#== one\n#! configs: A B\nf() # expect: limit\n#-- s/x.cmake\ng()\n#== two\n";
        let cases = cases_in("topic", text);
        assert_eq!(cases.iter().map(|it| &it.name).collect::<Vec<_>>(), ["topic/one", "topic/two"]);
        let folder = tempfile::tempdir().unwrap();
        let unpacked = cases[0].unpack(folder.path()).unwrap();
        assert_eq!(unpacked.jobs.iter().map(|it| &it.config).collect::<Vec<_>>(), ["A", "B"]);
        assert_eq!(unpacked.marks[0].place, Line { file: folder.path().join(TOP), line: 4 });
        assert_eq!(std::fs::read_to_string(folder.path().join("s/x.cmake")).unwrap(), "g()\n");
    }
}

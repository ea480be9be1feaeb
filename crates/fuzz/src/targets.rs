//! The parts that are fuzzed, and what must hold for each besides not panicking.

use bstr::ByteSlice;
use ide::{AnalysisHost, Configurations, FileId, FilePosition, Limits, Options};
use syntax::{FormatOptions, Outline, Replacement, Tree};
use tempfile::TempDir;
use text::regex::{self, Anchor, Regex};

const HEAD: &[u8] = b"cmake_minimum_required(VERSION 3.25)\nproject(case C CXX)\n";
/// Expressions are put into this project, in place of each `%`.
const AROUND_EXPRESSION: &str = "add_library(a SHARED a.c)\nadd_library(b OBJECT b.cpp)
target_link_libraries(a PUBLIC b [=====[%]=====])\ntarget_compile_options(b PUBLIC [=====[%]=====])
file(GENERATE OUTPUT out CONTENT [=====[%]=====] TARGET a)\n";
/// One host takes this many inputs as edits, before it is replaced to free what it holds.
const EDITS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    Parser,
    Expression,
    Regex,
    Cache,
    Evaluator,
}

impl Target {
    pub fn evaluates(self) -> bool {
        matches!(self, Target::Expression | Target::Evaluator)
    }
}

pub struct Runner {
    target: Target,
    folder: TempDir,
    host: AnalysisHost,
    runs: usize,
}

impl Runner {
    pub fn new(target: Target) -> std::io::Result<Runner> {
        let folder = tempfile::Builder::new().prefix("case").tempdir()?;
        for name in ["CMakeLists.txt", "a.c", "b.c", "a.cpp", "b.cpp"] {
            std::fs::write(folder.path().join(name), "")?;
        }
        Ok(Runner { target, folder, host: AnalysisHost::default(), runs: 0 })
    }

    pub fn run(&mut self, input: &[u8]) {
        match self.target {
            Target::Parser => parse(input),
            Target::Regex => search(input),
            Target::Cache => {
                let cache = setup::cache_file::parse(input);
                assert!(cache.entries.iter().all(|entry| input.get(entry.line.clone()).is_some()));
            }
            Target::Expression => self.evaluate(&AROUND_EXPRESSION.as_bytes().replace("%", input)),
            Target::Evaluator => self.evaluate(input),
        }
    }

    fn file(&self, name: &[u8]) -> FileId {
        FileId::new(&text::path::absolute(&ide::from_native(self.folder.path()), name))
    }

    /// Opens the files of `case` as an editor would, and asks what an editor would ask.
    fn evaluate(&mut self, case: &[u8]) {
        if self.runs.is_multiple_of(EDITS) {
            let limits =
                Limits { steps: 200_000, depth: 100, value_size: 1 << 18, glob_entries: 500 };
            let workspace = vec![ide::from_native(self.folder.path())];
            self.host = AnalysisHost::default();
            self.host.set_settings(Options { limits, workspace, ..Options::default() });
        }
        self.runs += 1;
        let mut parts = case.split_str("\n#-- ");
        let (file, top) = (self.file(b"CMakeLists.txt"), [HEAD, parts.next().unwrap()].concat());
        for (name, text) in parts.filter_map(|part| part.split_once_str("\n")) {
            self.host.set_open_text(self.file(name), text.into());
        }
        self.host.set_open_text(file, top[..].into());

        let analysis = self.host.analysis();
        let Some(project) = analysis.project_of(file).unwrap() else { return };
        analysis.diagnostics(project, Configurations::All).unwrap();
        for target in analysis.targets(project).unwrap().iter().take(4) {
            _ = analysis.show(project, &target.name).unwrap();
        }
        for offset in (HEAD.len()..=top.len()).step_by(top.len() / 6) {
            let position = FilePosition { file, offset: offset as u32 };
            analysis.hover(position).unwrap();
            analysis.definition(position).unwrap();
        }
    }
}

/// The tree loses no byte, and formatting twice gives what formatting once does.
fn parse(input: &[u8]) {
    assert_eq!(Tree::new(input, &Outline::parse(input)).bytes(), input);
    let format = |text: &[u8]| {
        let changes = syntax::format(text, FormatOptions::default()).ok()?;
        Some(Replacement::apply(&changes, text))
    };
    if let Some(formatted) = format(input) {
        assert_eq!(format(&formatted).as_deref().map(<[u8]>::as_bstr), Some(formatted.as_bstr()));
    }
}

/// Matches come in order, both engines find the same ones, and quoted text finds itself.
fn search(input: &[u8]) {
    let quoted = Regex::cached(&regex::quote(input)).unwrap();
    assert_eq!(quoted.captures(input).map(|found| found.whole()), Some(0..input.len()));
    let Ok(pattern) = Regex::cached(input) else { return };
    let letters: Vec<u8> = input.iter().copied().filter(u8::is_ascii_alphanumeric).collect();
    for subject in [input, &letters] {
        let subject = &subject[..subject.len().min(300)];
        assert_eq!(pattern.captures(subject), pattern.captures_by_automaton(subject));
        let found: Vec<_> =
            pattern.matches(subject, Anchor::EachSearch).map(|it| it.whole()).collect();
        assert!(found.windows(2).all(|pair| pair[0].end <= pair[1].start && pair[0] != pair[1]));
    }
}

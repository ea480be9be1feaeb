//! Projects for tests, written inline.
//!
//! The text is the top `CMakeLists.txt`, and a line `#-- path` starts another file. `$0` marks the
//! cursor. Where the top file has no `cmake_minimum_required`, two lines are put first: that
//! and `project`. An empty `a.c`, `b.c`, `a.cpp` and `b.cpp` exist. Every file counts as open.

use bstr::ByteSlice;
use model::{FileId, Options};
use tempfile::TempDir;

use crate::{Analysis, AnalysisHost, FileEdit, FilePosition, FileRange, ProjectId, Unit, markdown};

const PREAMBLE: &str = "cmake_minimum_required(VERSION 3.25)\nproject(case C CXX)\n";

pub(crate) struct Fixture {
    pub host: AnalysisHost,
    root: TempDir,
    cursor: Option<FilePosition>,
}

impl Fixture {
    pub fn new(text: &str) -> Fixture {
        Fixture::with(text, Options::default())
    }

    pub fn with(text: &str, settings: Options) -> Fixture {
        let root = tempfile::Builder::new().prefix("case").tempdir().unwrap();
        let mut fixture = Fixture { host: AnalysisHost::default(), root, cursor: None };
        let workspace = vec![db::from_native(fixture.root.path())];
        fixture.host.set_settings(Options { workspace, ..settings });
        let text = format!("\n{}", text.strip_prefix('\n').unwrap_or(text));
        let mut parts = text.split("\n#-- ");
        for source in ["a.c", "b.c", "a.cpp", "b.cpp"] {
            std::fs::write(fixture.root.path().join(source), "").unwrap();
        }
        if let Some(top) = parts.next().and_then(|top| top.strip_prefix('\n')) {
            let preamble = if top.contains("cmake_minimum_required") { "" } else { PREAMBLE };
            fixture.write("CMakeLists.txt", &format!("{preamble}{top}"));
        }
        for part in parts {
            let (name, contents) = part.split_once('\n').unwrap_or((part, ""));
            fixture.write(name.trim(), contents);
        }
        fixture
    }

    fn write(&mut self, name: &str, contents: &str) {
        let file = self.file(name);
        if let Some(offset) = contents.find("$0") {
            self.cursor = Some(FilePosition { file, offset: offset as u32 });
        }
        let contents = format!("{}\n", contents.replace("$0", "").trim_end_matches('\n'));
        let path = self.root.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, &contents).unwrap();
        self.host.set_open_text(file, contents.as_bytes().into());
    }

    pub fn analysis(&self) -> Analysis {
        self.host.analysis()
    }

    pub fn cursor(&self) -> FilePosition {
        self.cursor.expect("the fixture has a `$0`")
    }

    pub fn file(&self, name: &str) -> FileId {
        FileId::new(&db::from_native(&self.root.path().join(name)))
    }

    pub fn project(&self) -> ProjectId {
        self.analysis().project_of(self.file("CMakeLists.txt")).unwrap().unwrap()
    }

    pub fn text(&self, file: FileId) -> String {
        self.analysis().line_index(file).unwrap().text().to_str_lossy().into_owned()
    }

    /// `text` with the fixture's folder written as `/p`.
    pub fn scrub(&self, text: &str) -> String {
        let root = db::from_native(self.root.path());
        text.replace(&markdown::file_uri(&root), "file:///p").replace(&root.to_string(), "/p")
    }

    /// As in `lib/CMakeLists.txt:3 core`: the file, the line and the first line of the text.
    pub fn describe(&self, range: FileRange) -> String {
        let index = self.analysis().line_index(range.file).unwrap();
        let line = index.position(range.span.start, Unit::Character).line + 1;
        let text = index.text()[range.span.range()].lines().next().unwrap_or_default();
        let path = self.scrub(&range.file.0.text());
        format!("{}:{line} {}", path.trim_start_matches("/p/"), text.as_bstr())
    }

    /// Changes the open text, as an editor would.
    pub fn apply(&mut self, changes: &[FileEdit]) {
        for change in changes {
            let mut text = self.text(change.file);
            let mut edits: Vec<_> = change.edits.iter().collect();
            edits.sort_by_key(|edit| edit.span.start);
            edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
            self.host.set_open_text(change.file, text.as_bytes().into());
        }
    }
}

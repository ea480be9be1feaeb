//! What a request is answered from, and the conversions between its offsets and LSP's positions.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use bstr::ByteSlice;
use ide::{
    Analysis, Cancelled, FileId, FilePosition, FileRange, LineColumn, LineIndex, Span, Unit,
};

use super::capabilities::Abilities;
use super::settings::{Resolved, Settings};
use super::{lsp, uri};

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// Why a request has no answer.
pub enum Failure {
    Cancelled(Cancelled),
    /// Says why, to the user.
    Refused(String),
}

pub type Outcome<T> = Result<T, Failure>;

impl From<Cancelled> for Failure {
    fn from(cancelled: Cancelled) -> Failure {
        Failure::Cancelled(cancelled)
    }
}

impl From<ide::WrongCall> for Failure {
    fn from(wrong: ide::WrongCall) -> Failure {
        Failure::Refused(wrong.to_string())
    }
}

/// Each open file's URI as the editor spells it, and its version.
pub type OpenFiles = HashMap<FileId, (lsp::Uri, i32)>;

/// A change waits until every snapshot is dropped, so none is held across an `await`.
pub struct Snapshot {
    /// Under the settings of the folder that holds `file`.
    pub analysis: Analysis,
    /// The file that the request is about.
    pub file: FileId,
    pub open: OpenFiles,
    pub all_settings: Arc<Resolved>,
    pub abilities: Arc<Abilities>,
    /// Whether every open file's project has been evaluated before.
    pub is_loaded: bool,
    pub lines: RefCell<HashMap<FileId, Lines>>,
}

/// A file's lines as the editor counts them.
#[derive(Clone)]
pub struct Lines {
    pub index: Arc<LineIndex>,
    unit: Unit,
    /// The width of a byte-order mark that the editor sent as part of the text.
    mark: u32,
    /// Editors that count bytes read a file that is not UTF-8 as Latin-1, and count after converting.
    is_latin1: bool,
}

impl Lines {
    pub fn of_text(text: &str, unit: Unit) -> Lines {
        Lines::new(Arc::new(LineIndex::new(text.as_bytes().into())), unit, true)
    }

    fn new(index: Arc<LineIndex>, unit: Unit, is_open: bool) -> Lines {
        let has_mark = is_open && index.text().starts_with_str(BYTE_ORDER_MARK);
        let width = if unit == Unit::Utf8 { BYTE_ORDER_MARK.len() as u32 } else { 1 };
        let is_latin1 = unit == Unit::Utf8 && !is_open && !index.text().is_utf8();
        Lines { index, unit, mark: if has_mark { width } else { 0 }, is_latin1 }
    }

    fn mark_on(&self, line: u32) -> u32 {
        if line == 0 { self.mark } else { 0 }
    }

    pub fn offset(&self, position: lsp::Position) -> u32 {
        let column = position.character.saturating_sub(self.mark_on(position.line));
        self.index.offset(LineColumn { line: position.line, column }, self.unit)
    }

    pub fn span(&self, range: lsp::Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span { start: start.min(end), end: start.max(end) }
    }

    pub fn position(&self, offset: u32) -> lsp::Position {
        let LineColumn { line, mut column } = self.index.position(offset, self.unit);
        if self.is_latin1 {
            let before =
                self.index.text().get(self.index.line_start(line) as usize..offset as usize);
            let widths = before.unwrap_or_default().iter().map(|&byte| char::from(byte).len_utf8());
            column = widths.sum::<usize>() as u32;
        }
        lsp::Position::new(line, column + self.mark_on(line))
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        lsp::Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn edits(&self, edits: Vec<ide::TextEdit>) -> Vec<lsp::TextEdit> {
        edits.into_iter().map(|edit| lsp::TextEdit::new(self.range(edit.span), edit.text)).collect()
    }
}

impl Snapshot {
    pub fn settings(&self) -> &Settings {
        self.all_settings.at(self.file.path())
    }

    /// Under the settings of the folder that holds `path`.
    pub fn analysis_at(&self, path: &[u8]) -> Analysis {
        self.analysis.clone().with_settings(self.all_settings.at(path).options.clone())
    }

    /// The projects of the open folders and of the open files, those of the files first.
    pub fn projects(&self) -> Outcome<Vec<(Analysis, ide::ProjectId)>> {
        let mut files: Vec<FileId> = self.open.keys().copied().filter(|&it| is_code(it)).collect();
        files.sort_unstable_by_key(|file| file.path());
        let mut projects: Vec<(Analysis, ide::ProjectId)> = Vec::new();
        let mut add = |analysis: Analysis, project| {
            if projects.iter().all(|(_, known)| *known != project) {
                projects.push((analysis, project));
            }
        };
        let tops = self.all_settings.folders.iter().map(|(folder, _)| top_file(folder));
        for file in files.into_iter().chain(tops) {
            let analysis = self.analysis_at(file.path());
            let exists =
                self.open.contains_key(&file) || !analysis.line_index(file)?.text().is_empty();
            if exists && let Some(project) = analysis.project_of(file)? {
                add(analysis, project);
            }
        }
        Ok(projects)
    }

    pub fn lines_of(&self, file: FileId) -> Outcome<Lines> {
        if let Some(lines) = self.lines.borrow().get(&file) {
            return Ok(lines.clone());
        }
        let index = self.analysis.line_index(file)?;
        let lines = Lines::new(index, self.abilities.unit, self.open.contains_key(&file));
        self.lines.borrow_mut().insert(file, lines.clone());
        Ok(lines)
    }

    /// Those of the request's file.
    pub fn lines(&self) -> Outcome<Lines> {
        self.lines_of(self.file)
    }

    pub fn at(&self, position: lsp::Position) -> Outcome<FilePosition> {
        Ok(FilePosition { file: self.file, offset: self.lines()?.offset(position) })
    }

    pub fn within(&self, range: lsp::Range) -> Outcome<FileRange> {
        Ok(FileRange { file: self.file, span: self.lines()?.span(range) })
    }

    pub fn uri(&self, file: FileId) -> lsp::Uri {
        self.open.get(&file).map_or_else(|| uri::of(file.path()), |(uri, _)| uri.clone())
    }

    pub fn range(&self, range: FileRange) -> Outcome<lsp::Range> {
        Ok(self.lines_of(range.file)?.range(range.span))
    }

    pub fn location(&self, range: FileRange) -> Outcome<lsp::Location> {
        Ok(lsp::Location::new(self.uri(range.file), self.range(range)?))
    }

    pub fn locations(&self, ranges: Vec<FileRange>) -> Outcome<Vec<lsp::Location>> {
        ranges.into_iter().map(|range| self.location(range)).collect()
    }

    pub fn workspace_edit(&self, files: Vec<ide::FileEdit>) -> Outcome<lsp::WorkspaceEdit> {
        let convert =
            |it: ide::FileEdit| Ok((self.uri(it.file), self.lines_of(it.file)?.edits(it.edits)));
        Ok(lsp::WorkspaceEdit::new(files.into_iter().map(convert).collect::<Outcome<_>>()?))
    }
}

/// Editors also hand over presets, caches, and templates whose `@NAME@` is no CMake code yet.
pub fn is_code(file: FileId) -> bool {
    ![".in", ".json", ".toml", "/CMakeCache.txt"].iter().any(|end| file.path().ends_with_str(end))
}

/// The file by which a folder is asked about.
pub fn top_file(folder: &[u8]) -> FileId {
    FileId::new(&[folder.trim_end_with(|it| it == '/'), b"/CMakeLists.txt"].concat())
}

pub fn markup(markdown: String, client_takes_it: bool) -> lsp::MarkupContent {
    if client_takes_it {
        lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: markdown }
    } else {
        let value = ide::markdown::to_plain(&markdown);
        lsp::MarkupContent { kind: lsp::MarkupKind::PlainText, value }
    }
}

//! Completion, by what is expected at the cursor.

mod commands;
mod keywords;
mod names;
mod paths;

use model::{FileId, Set, Site};
use syntax::{Piece, PieceKind, Span};

use super::callable::Callable;
use super::help::Manual;
use super::hover;
use super::meaning::{self, Access, Call, Cursor, Slot, matches_loosely};
use crate::{Analysis, Cancellable, FilePosition, ProjectView, Workspace};

/// Added to the rank of an item that does not start with what was typed.
pub(super) const LOOSE_MATCH: u8 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompletionKind {
    Command,
    Function,
    Keyword,
    Variable,
    Property,
    Target,
    Expression,
    Module,
    Package,
    Policy,
    Value,
    File,
    Folder,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// What to insert instead of the label, with `$1` and `$0` for the places of the cursor.
    pub snippet: Option<String>,
    /// The lower, the likelier.
    pub rank: u8,
    /// For [`Analysis::completion_documentation`].
    pub topic: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// What an item replaces. It ends at the cursor.
    pub span: Span,
    pub items: Vec<Completion>,
}

impl Completion {
    fn new(label: impl Into<String>, kind: CompletionKind, rank: u8) -> Completion {
        Completion { label: label.into(), kind, detail: None, snippet: None, rank, topic: None }
    }

    fn detail(self, detail: impl Into<Option<String>>) -> Completion {
        Completion { detail: detail.into(), ..self }
    }

    /// `folder` is one of the manual's, or `genex`.
    fn topic(self, folder: &str) -> Completion {
        Completion { topic: Some(format!("{folder}/{}", self.label)), ..self }
    }
}

impl Analysis {
    pub fn completions(&self, position: FilePosition) -> Cancellable<Completions> {
        self.with(|workspace| complete(workspace, position).unwrap_or_default())
    }

    /// Markdown for an item that was offered in `file`.
    pub fn completion_documentation(
        &self,
        file: FileId,
        topic: &str,
    ) -> Cancellable<Option<String>> {
        self.with(|workspace| {
            let (folder, name) = topic.split_once('/')?;
            let view = workspace.project_of(file);
            let manual = view.and_then(Manual::of);
            let page = match folder {
                "function" => {
                    let site = Site { file, command: u32::MAX };
                    let callable = *Callable::find(workspace, view, site, name).first()?;
                    return Some(hover::describe_callable(view, callable));
                }
                "command" => hover::command_page(manual, &name.to_ascii_lowercase()),
                "genex" => manual?.expression(name, ""),
                "package" => manual?.page("module", &format!("Find{name}")),
                _ => manual?.page(folder, name),
            };
            Some(page?.markdown())
        })
    }
}

/// Gathers the items for one position.
struct Offer<'db> {
    workspace: Workspace<'db>,
    view: Option<ProjectView<'db>>,
    manual: Option<Manual<'db>>,
    /// The command at or before the cursor.
    site: Site,
    text: &'db [u8],
    span: Span,
    items: Vec<Completion>,
}

fn complete(workspace: Workspace<'_>, position: FilePosition) -> Option<Completions> {
    let FilePosition { file, offset } = position;
    let text = workspace.text(file);
    if offset as usize > text.len() || Cursor::is_in_comment(workspace, position) {
        return None;
    }
    let view = workspace.project_of(file);
    let site = Call::before(workspace, position).map_or(Site { file, command: 0 }, |it| it.site);
    let (manual, span) = (view.and_then(Manual::of), Span { start: offset, end: offset });
    let mut offer = Offer { workspace, view, manual, site, text, span, items: Vec::new() };
    match Cursor::at(workspace, position) {
        Some(cursor) => offer.argument(&cursor),
        None => offer.command_name(),
    }
    let (typed, mut distinct) = (offer.typed(), Set::default());
    let mut items = offer.items;
    items.retain(|it| matches_loosely(&it.label, typed) && !it.label.contains(char::is_control));
    for item in &mut items {
        let start = item.label.get(..typed.len());
        if !start.is_some_and(|start| start.eq_ignore_ascii_case(typed)) {
            item.rank += LOOSE_MATCH;
        }
    }
    items.sort_by(|a, b| (a.rank, &a.label).cmp(&(b.rank, &b.label)));
    items.retain(|it| distinct.insert(it.label.clone()));
    Some(Completions { span: offer.span, items })
}

impl<'db> Offer<'db> {
    fn typed(&self) -> &'db str {
        str::from_utf8(&self.text[self.span.range()]).unwrap_or_default()
    }

    /// Makes the items replace the bytes before the cursor that `belongs` accepts.
    fn replace_back(&mut self, limit: u32, belongs: impl Fn(u8) -> bool) {
        let before = self.text[limit as usize..self.span.end as usize].iter().rev();
        self.span.start = self.span.end - before.take_while(|&&byte| belongs(byte)).count() as u32;
    }

    fn words<'a>(
        &mut self,
        words: impl IntoIterator<Item = &'a str>,
        kind: CompletionKind,
        rank: u8,
    ) {
        self.items.extend(words.into_iter().map(|word| Completion::new(word, kind, rank)));
    }

    fn argument(&mut self, cursor: &Cursor<'db>) {
        let (call, offset) = (cursor.call, self.span.end);
        let (command, words) = (call.lower_name(), call.words());
        // The word at the cursor is unfinished, and so tells nothing yet.
        let rest = &words[cursor.index + usize::from(cursor.argument.is_some())..];
        let all = [&words[..cursor.index], &[""], rest].concat();
        let slot = meaning::slots(&command, &all, |index| {
            index >= cursor.index || call.is_unquoted(index)
        })[cursor.index];
        let start = cursor.argument.map_or(offset, |it| it.content.start);
        let pieces = cursor.argument.map(|it| it.pieces(self.text)).unwrap_or_default();
        let holds =
            |it: &&Piece| it.name.start <= offset && offset + u32::from(it.closed) <= it.span.end;
        if let Some(piece) = pieces.iter().rfind(holds) {
            return self.piece(call, piece, slot);
        }
        self.replace_back(start, |byte| byte != b';');
        if self.typed().contains('/') {
            return self.paths(slot, 0);
        }
        if let Some(values) = names::values(&command, &words[..cursor.index]) {
            return self.words(values.split(' '), CompletionKind::Value, 0);
        }
        let build_type = |word: &&str| word.contains("CMAKE_BUILD_TYPE");
        let is_build_type =
            slot == Slot::Text && words[..cursor.index].iter().rev().take(2).any(build_type);
        self.slot(call, if is_build_type { Slot::Configuration } else { slot });
        if !call.is_unquoted(cursor.index) && cursor.argument.is_some() {
            return;
        }
        if slot == Slot::Text && !meaning::is_builtin(&command) {
            self.targets(2);
            self.paths(Slot::File, 3);
        }
        self.keywords(call, &words[..cursor.index], slot);
    }

    fn piece(&mut self, call: Call<'db>, piece: &Piece, outer: Slot) {
        let offset = self.span.end;
        let Some(index) = piece.parameters.iter().position(|it| it.touches(offset)) else {
            self.replace_back(piece.name.start, |byte| byte != b'}' && byte != b'>');
            return match piece.kind {
                _ if self.span.start > piece.name.start => {}
                PieceKind::Variable => self.variables(false),
                PieceKind::Cache => self.variables(true),
                PieceKind::Environment => self.slot(call, Slot::Environment),
                PieceKind::Expression => self.expressions(piece),
            };
        };
        self.replace_back(piece.parameters[index].start, |byte| byte != b';');
        let name = if piece.computed { "" } else { call.slice(piece.name) };
        self.slot(call, meaning::expression_slot(name, index, piece.parameters.len(), outer));
        if index == 0 {
            let known = graph::genex::expressions().filter(|it| it.name == name);
            self.words(known.flat_map(|it| it.operations).copied(), CompletionKind::Keyword, 0);
            if name == "TARGET_PROPERTY" {
                self.targets(0);
            }
        }
    }

    fn slot(&mut self, call: Call<'db>, slot: Slot) {
        match slot {
            Slot::Variable(Access::Read | Access::Write) | Slot::Update => self.variables(false),
            Slot::Environment => self.documented("envvar", CompletionKind::Variable, 1),
            Slot::Command(Access::Read) => self.commands(false),
            Slot::Target(Access::Read) => self.targets(1),
            Slot::Property(holder) => self.properties(holder),
            Slot::Module => self.modules(call),
            Slot::Package => self.packages(call),
            Slot::Policy => self.policies(),
            Slot::Language => self.words(names::LANGUAGES.split(' '), CompletionKind::Value, 1),
            Slot::Configuration => self.configurations(),
            Slot::Feature => self.features(),
            Slot::File | Slot::Directory | Slot::Subdirectory => self.paths(slot, 1),
            _ => {}
        }
    }
}

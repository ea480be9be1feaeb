//! The outline of a file, and the search for symbols in whole projects.

use model::{FileId, Set};
use syntax::Span;

use super::links;
use super::meaning::{Call, matches_loosely};
use crate::{Analysis, Cancellable, FileRange, ProjectId, ProjectView, markdown};

const MOST_RESULTS: usize = 500;
/// Definitions that are nested further are listed with their parent's.
const DEEPEST: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Function,
    Macro,
    Variable,
    /// An option, or another cache entry.
    Option,
    Target,
    Test,
    Project,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    pub detail: Option<String>,
    pub span: Span,
    pub name_span: Span,
    pub children: Vec<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkspaceSymbol {
    pub name: String,
    pub kind: SymbolKind,
    pub range: FileRange,
}

impl Analysis {
    pub fn document_symbols(&self, file: FileId) -> Cancellable<Vec<Symbol>> {
        self.with(|workspace| nested(&mut Call::all(workspace, file).peekable(), None, 0))
    }

    /// The best matches first.
    pub fn workspace_symbols(
        &self,
        projects: &[ProjectId],
        query: &str,
    ) -> Cancellable<Vec<WorkspaceSymbol>> {
        self.with(|workspace| {
            let mut found: Vec<_> =
                projects.iter().flat_map(|it| of_project(workspace.view(it.0))).collect();
            let (mut distinct, lower) = (Set::default(), query.to_ascii_lowercase());
            found.retain(|it| {
                matches_loosely(&it.name, query) && distinct.insert((it.name.clone(), it.range))
            });
            found.sort_by_cached_key(|it| {
                (it.name.to_ascii_lowercase().find(&lower).unwrap_or(usize::MAX), it.name.len())
            });
            found.truncate(MOST_RESULTS);
            found
        })
    }
}

fn of_project(view: ProjectView<'_>) -> Vec<WorkspaceSymbol> {
    let workspace = view.workspace;
    let mut names: Vec<_> = view.project.global_names.iter().collect();
    names.sort_unstable_by_key(|(name, _)| **name);
    let target = |(name, meaning): (&model::Name, &model::TargetName)| {
        let range =
            workspace.range_of(meaning.named_at).filter(|it| links::is_own(view, it.file))?;
        Some(WorkspaceSymbol { name: name.to_string(), kind: SymbolKind::Target, range })
    };
    let mut found: Vec<_> = names.into_iter().filter_map(target).collect();
    for call in links::own_files(view, None).into_iter().flat_map(|file| Call::all(workspace, file))
    {
        if let Some(Symbol { name, kind, name_span, .. }) = symbol(call)
            && kind != SymbolKind::Variable
            && !name.contains('$')
        {
            found.push(WorkspaceSymbol { name, kind, range: call.range(name_span) });
        }
    }
    found
}

fn nested<'db>(
    calls: &mut std::iter::Peekable<impl Iterator<Item = Call<'db>>>,
    parent: Option<Call<'db>>,
    depth: usize,
) -> Vec<Symbol> {
    let (mut symbols, mut variables) = (Vec::new(), Set::default());
    while let Some(call) = calls.next_if(|it| parent.is_none_or(|parent| parent.encloses(it.site)))
    {
        let Some(mut symbol) = symbol(call) else { continue };
        if call.defines_command() && depth < DEEPEST {
            symbol.children = nested(calls, Some(call), depth + 1);
            let closer = call.partner().map(|it| it.command.span.end);
            symbol.span.end = closer.unwrap_or(call.text.len() as u32);
        }
        if symbol.kind != SymbolKind::Variable || variables.insert(symbol.name.clone()) {
            symbols.push(symbol);
        }
    }
    symbols
}

fn symbol(call: Call<'_>) -> Option<Symbol> {
    let (command, words) = (call.lower_name(), call.words());
    let after = |keyword| words.iter().position(|it| *it == keyword).map(|index| index + 1);
    let (kind, index, detail) = match command.as_str() {
        "function" => (SymbolKind::Function, 0, words.get(1..)?.join(" ")),
        "macro" => (SymbolKind::Macro, 0, words.get(1..)?.join(" ")),
        "option" | "cmake_dependent_option" => (SymbolKind::Option, 0, call.word(1).to_owned()),
        "set" => match after("CACHE").map(|index| call.word(index)) {
            Some(kind) if kind != "INTERNAL" => (SymbolKind::Option, 0, kind.to_owned()),
            _ => (SymbolKind::Variable, 0, String::new()),
        },
        "add_library" | "add_executable" | "add_custom_target" => {
            (SymbolKind::Target, 0, command["add_".len()..].replace('_', " "))
        }
        "add_test" => (SymbolKind::Test, usize::from(call.word(0) == "NAME"), String::new()),
        "project" => (SymbolKind::Project, 0, String::new()),
        // A project's own command that is given a `NAME` most often makes a target or a test.
        _ if call.word(0) == "NAME" && command.contains("test") => (SymbolKind::Test, 1, command),
        _ if call.word(0) == "NAME" => (SymbolKind::Target, 1, command),
        _ => return None,
    };
    let name = markdown::printable(Some(call.word(index)).filter(|it| !it.trim().is_empty())?)
        .into_owned();
    let detail = (!detail.is_empty()).then(|| markdown::printable(&detail).into_owned());
    let (span, name_span) = (call.command.span, call.arguments[index].span);
    Some(Symbol { name, kind, detail, span, name_span, children: Vec::new() })
}

//! Completion of the names of commands and generator expressions.

use syntax::{Piece, Role};

use super::{Completion, CompletionKind, Offer};
use crate::language::callable::Callable;
use crate::language::meaning::{self, Call};

/// What goes between the parentheses of the commands that are typed most.
const SNIPPETS: &[(&str, &str)] = &[
    ("if", "${1:condition}"),
    ("while", "${1:condition}"),
    ("foreach", "${1:item} IN LISTS ${2:list}"),
    ("function", "${1:name}"),
    ("macro", "${1:name}"),
    ("cmake_minimum_required", "VERSION $1"),
    ("option", "${1:NAME} \"${2:help}\" ${3|OFF,ON|}"),
    ("add_test", "NAME ${1:name} COMMAND $2"),
    ("set_target_properties", "$1 PROPERTIES $2"),
];
const SCOPED: &str = "$1 ${2|PRIVATE,PUBLIC,INTERFACE|} $3";

impl Offer<'_> {
    pub(super) fn command_name(&mut self) {
        self.replace_back(0, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let lines = self.workspace.line_index(self.site.file);
        let line_start = lines.line_start(lines.line_of(self.span.start)).min(self.span.start);
        if !self.text[line_start as usize..self.span.start as usize].trim_ascii().is_empty() {
            return;
        }
        let mut after = self.text[self.span.end as usize..].iter();
        let next = after.find(|byte| !byte.is_ascii_alphanumeric() && !b"_ ".contains(byte));
        self.commands(next != Some(&b'('));
        // The closer that is due comes first.
        let is_due = |it: &Call| it.command.unclosed && it.site.command <= self.site.command;
        let due =
            Call::all(self.workspace, self.site.file).rfind(is_due).map(|it| match it.role() {
                Some(Role::Open(block)) => format!("end{}", block.opener()),
                _ => "endif".to_owned(),
            });
        if let Some(item) = self.items.iter_mut().find(|it| Some(&it.label) == due.as_ref()) {
            item.rank = 0;
        }
    }

    pub(super) fn commands(&mut self, with_parentheses: bool) {
        let first = self.items.len();
        let builtin = |name| Completion::new(name, CompletionKind::Command, 1).topic("command");
        self.items.extend(meaning::builtin_commands().map(builtin));
        let known = self.view.into_iter().flat_map(|view| view.project.callables.values());
        let known = known.map(|it| (it.name.to_string(), it.defined_at));
        let local = Callable::in_file(self.workspace, self.site.file)
            .map(|it| (it.name().to_owned(), it.definition.site));
        for (name, site) in local.chain(known).filter(|(name, _)| !name.contains(['$', '\\', '}']))
        {
            let is_own = self.view.is_none_or(|view| view.owns(site.file.path()));
            // By custom, a leading underscore marks what is private to a module.
            if is_own || !name.starts_with('_') {
                let item =
                    Completion::new(name, CompletionKind::Function, if is_own { 1 } else { 2 });
                self.items.push(
                    item.topic("function").detail(self.view.and_then(|it| it.label(site.whole()))),
                );
            }
        }
        if with_parentheses {
            self.items[first..]
                .iter_mut()
                .for_each(|item| item.snippet = Some(snippet(&item.label)));
        }
    }

    pub(super) fn expressions(&mut self, piece: &Piece) {
        let is_finished = piece.closed || !piece.parameters.is_empty();
        self.items.extend(graph::genex::expressions().map(|expression| {
            let item =
                Completion::new(expression.name, CompletionKind::Expression, 0).topic("genex");
            Completion {
                snippet: (!is_finished).then(|| format!("{}$1>", expression.name)),
                ..item
            }
        }));
    }
}

fn snippet(command: &str) -> String {
    let listed = SNIPPETS.iter().find(|(name, _)| *name == command).map(|(_, inside)| *inside);
    let is_scoped = command.starts_with("target_") && meaning::is_builtin(command);
    let inside = listed.unwrap_or(if is_scoped { SCOPED } else { "$1" });
    match Role::of(command.as_bytes()) {
        Some(Role::Open(_)) => format!("{command}({inside})\n\t$0\nend{command}()"),
        Some(Role::Else | Role::Close(_)) => format!("{command}()"),
        _ => format!("{command}({inside})"),
    }
}

//! The forms of the command that is being typed, with the argument at the cursor.

use std::ops::Range;

use super::callable::Callable;
use super::help::{self, Manual, Usage};
use super::hover::command_page;
use super::meaning::{Call, Cursor, takes_condition};
use crate::{Analysis, Cancellable, FilePosition, ProjectView, Workspace};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    pub active: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub label: String,
    /// Bytes of the label.
    pub parameters: Vec<Range<usize>>,
    pub active_parameter: Option<usize>,
    /// Markdown.
    pub documentation: Option<String>,
}

impl Analysis {
    pub fn signature_help(&self, position: FilePosition) -> Cancellable<Option<SignatureHelp>> {
        self.with(|workspace| {
            let Cursor { call, index, argument } = Cursor::at(workspace, position)?;
            let usages = usages(workspace, workspace.project_of(position.file), call);
            let (words, index) = clause(call, index);
            let typed = [&words[..index], &[argument.map_or("", |_| words[index])]].concat();
            let signature = |usage: &Usage| Signature {
                label: usage.label.clone(),
                parameters: usage.parameters.iter().map(|it| it.range.clone()).collect(),
                active_parameter: usage.active(&typed),
                documentation: summary(usage),
            };
            let active = Usage::best(&usages, &words)?;
            Some(SignatureHelp { signatures: usages.iter().map(signature).collect(), active })
        })
    }
}

/// The arguments that one signature covers, and the cursor's index among them. In a condition,
/// that is a single test.
fn clause(call: Call<'_>, index: usize) -> (Vec<&str>, usize) {
    let words = call.words();
    if !takes_condition(&call.lower_name()) {
        return (words, index);
    }
    let divides = |word: &&str| matches!(*word, "AND" | "OR" | "NOT" | "(" | ")");
    let start = words[..index].iter().rposition(divides).map_or(0, |at| at + 1);
    let end =
        words.iter().skip(index + 1).position(divides).map_or(words.len(), |at| index + 1 + at);
    (words[start..end].to_vec(), index - start)
}

pub(super) fn usages<'db>(
    workspace: Workspace<'db>,
    view: Option<ProjectView<'db>>,
    call: Call<'db>,
) -> Vec<Usage> {
    let (manual, lower) = (view.and_then(Manual::of), call.topic());
    let callable = Callable::find(workspace, view, call.site, &lower).first().copied();
    let page = match callable {
        Some(callable) => callable.page(manual),
        None => command_page(manual, &lower),
    };
    let documented = page.map(|page| help::usages(&page.blocks, &lower)).unwrap_or_default();
    if documented.is_empty() {
        callable.map(Callable::usages).unwrap_or_default()
    } else {
        documented
    }
}

/// The first paragraph about it.
fn summary(usage: &Usage) -> Option<String> {
    let said = usage.blocks.first()?.children().iter().chain(&usage.blocks);
    let paragraph = said.into_iter().find(|it| matches!(it, help::Block::Paragraph(_)))?;
    Some(help::markdown(std::slice::from_ref(paragraph)))
}

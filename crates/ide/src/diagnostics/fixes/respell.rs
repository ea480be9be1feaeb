//! Mends a misspelt target, command or expression.

use bstr::ByteSlice;
use model::Problem;
use syntax::Span;

use super::Proposal;
use crate::{Diagnostic, FileRange, ProjectView};

pub(super) fn proposal(
    view: ProjectView<'_>,
    problem: &Problem,
    diagnostic: &Diagnostic,
) -> Option<Proposal> {
    let (wrong, meant) = problem.respelling.as_ref()?;
    let find = |within: FileRange| {
        let text = view.workspace.slice(within);
        let is_edge = |at: usize| {
            text.get(at).is_none_or(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_')
        };
        let start = text
            .find_iter(wrong)
            .find(|&at| is_edge(at.wrapping_sub(1)) && is_edge(at + wrong.len()))?;
        let start = within.span.start as usize + start;
        Some(FileRange { span: Span::new(start, start + wrong.len()), ..within })
    };
    let range = view
        .workspace
        .range_of(problem.place)
        .and_then(find)
        .or_else(|| find(diagnostic.command))?;
    Some((format!("Change `{wrong}` to `{meant}`"), vec![(range, meant.clone())]))
}

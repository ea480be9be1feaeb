//! Mends a directory that is relative, or that an installed package must not name.

use bstr::ByteSlice;
use model::{Problem, Seen};

use super::{Proposal, at, content};
use crate::{Diagnostic, FileRange, ProjectView};

const BUILD_INTERFACE: &str = "$<BUILD_INTERFACE:";
const HERE: &str = "${CMAKE_CURRENT_SOURCE_DIR}/";

/// The argument that the diagnostic underlines, or else the one that spells the path.
fn path_argument(
    view: ProjectView<'_>,
    problem: &Problem,
    diagnostic: &Diagnostic,
) -> Option<FileRange> {
    let underlined = view.workspace.argument_at(diagnostic.range.start());
    // A variable that CMake sets was written nowhere, so its argument is known only by its value.
    let is_named = |seen: &Seen| match seen {
        Seen::Expanded(_, value) => problem.message.contains(&format!("`{}`", value.text())),
        _ => false,
    };
    let site = problem.origin.innermost();
    let mut values =
        (1..view.workspace.arguments(site).len() as u32).map(|index| site.argument(index));
    let named = values.find(|&place| view.seen(place).iter().any(is_named));
    content(view, underlined.or(named).unwrap_or(problem.place))
}

fn is_relative(path: &[u8]) -> bool {
    !path.starts_with(b"$") && !text::path::is_absolute(path)
}

pub(super) fn build_interface(
    view: ProjectView<'_>,
    problem: &Problem,
    diagnostic: &Diagnostic,
) -> Vec<Proposal> {
    let proposal = |range: FileRange| {
        let path = view.workspace.slice(range);
        let base = if is_relative(path) { HERE } else { "" };
        let edits = vec![
            (at(range.file, range.span.start), format!("{BUILD_INTERFACE}{base}")),
            (at(range.file, range.span.end), ">".to_owned()),
        ];
        (!path.contains_str("_INTERFACE:"))
            .then(|| ("Wrap it in `$<BUILD_INTERFACE:...>`".to_owned(), edits))
    };
    path_argument(view, problem, diagnostic).and_then(proposal).into_iter().collect()
}

pub(super) fn absolute(
    view: ProjectView<'_>,
    problem: &Problem,
    diagnostic: &Diagnostic,
) -> Vec<Proposal> {
    let proposal = |range: FileRange| {
        let text = view.workspace.slice(range);
        let start = if text.starts_with(b"$<") { text.rfind_byte(b':')? + 1 } else { 0 };
        let edit = (at(range.file, range.span.start + start as u32), HERE.to_owned());
        is_relative(&text[start..])
            .then(|| ("Start it from the current source directory".to_owned(), vec![edit]))
    };
    path_argument(view, problem, diagnostic).and_then(proposal).into_iter().collect()
}

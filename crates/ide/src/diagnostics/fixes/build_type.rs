//! Mends a test of `CMAKE_BUILD_TYPE`, by its spelling or by turning its block into expressions.

use bstr::ByteSlice;
use model::{Problem, Site};
use syntax::{ArgumentKind, Span};

use super::{Proposal, at, content};
use crate::diagnostics::build_type::{comparisons, other_spelling};
use crate::{Diagnostic, FileRange, ProjectView, Workspace};

/// The commands whose every value can stand under a condition, and how many arguments come before them.
const CONDITIONAL: [(&str, usize); 8] = [
    ("target_compile_definitions", 1),
    ("target_compile_options", 1),
    ("target_compile_features", 1),
    ("target_link_options", 1),
    ("target_link_libraries", 1),
    ("add_compile_definitions", 0),
    ("add_compile_options", 0),
    ("add_link_options", 0),
];
const KEYWORDS: [&str; 4] = ["PUBLIC", "PRIVATE", "INTERFACE", "BEFORE"];
const NO_VALUES: [&str; 3] = ["debug", "optimized", "general"];

pub(super) fn proposals(view: ProjectView<'_>, problem: &Problem, _: &Diagnostic) -> Vec<Proposal> {
    let site = problem.origin.innermost();
    let all = comparisons(view, site);
    let Some(comparison) = all.iter().find(|it| [it.variable, it.literal].contains(&problem.place))
    else {
        return Vec::new();
    };
    let is_name = comparison.expected.iter().all(u8::is_ascii_alphanumeric);
    let is_whole_test =
        view.workspace.arguments(site).len() == 3 && view.workspace.command_name(site) == "if";
    let condition = format!("$<CONFIG:{}>", comparison.expected.as_bstr());
    let block = (is_name && is_whole_test)
        .then(|| as_expressions(view.workspace, site, &condition))
        .flatten();
    let spelling =
        other_spelling(view, comparison.expected).filter(|_| problem.place == comparison.literal);
    let spelling = spelling.zip(content(view, comparison.literal));
    let block = block.map(|edits| (format!("Use `{condition}` in place of the `if`"), edits));
    block
        .into_iter()
        .chain(spelling.map(|(config, range)| {
            (format!("Compare with `{}`", config.0), vec![(range, config.0.to_string())])
        }))
        .collect()
}

/// `None` where the block does more than hand out values.
fn as_expressions(
    workspace: Workspace<'_>,
    opener: Site,
    condition: &str,
) -> Option<Vec<(FileRange, String)>> {
    let index = workspace.line_index(opener.file);
    let indent_of =
        |line: u32| (index.line(line).len() - index.line(line).trim_ascii_start().len()) as u32;
    let outer = indent_of(index.line_of(workspace.command(opener)?.span.start));
    let mut condition = condition.to_owned();
    let mut edits = Vec::new();
    for site in (opener.command..).map(|command| Site { command, ..opener }) {
        let span = workspace.command(site)?.span;
        let lines = index.line_of(span.start)..index.line_of(span.end) + 1;
        let range = |start, end| FileRange { file: site.file, span: Span { start, end } };
        let name = workspace.command_name(site);
        if site == opener || name == "else" || name == "endif" {
            edits.push((
                range(index.line_start(lines.start), index.line_start(lines.end)),
                String::new(),
            ));
            match name.as_str() {
                "endif" => return Some(edits),
                "else" => condition = format!("$<NOT:{condition}>"),
                _ => {}
            }
            continue;
        }
        let deeper = indent_of(lines.start).saturating_sub(outer);
        let dedent = |line| {
            (
                range(index.line_start(line), index.line_start(line) + deeper.min(indent_of(line))),
                String::new(),
            )
        };
        edits.extend(lines.map(dedent));
        let (_, before) = CONDITIONAL.iter().find(|(known, _)| *known == name)?;
        for argument in
            workspace.outline(site.file).arguments_of(workspace.command(site)?).iter().skip(*before)
        {
            let text = workspace
                .slice(range(argument.content.start, argument.content.end))
                .to_str()
                .ok()?;
            let has_bare_angle = text.matches('>').count() != text.matches("$<").count();
            if argument.kind == ArgumentKind::Bracket
                || has_bare_angle
                || text.contains('\n')
                || NO_VALUES.contains(&text)
            {
                return None;
            }
            if !KEYWORDS.contains(&text) {
                edits.push((at(site.file, argument.content.start), format!("$<{condition}:")));
                edits.push((at(site.file, argument.content.end), ">".to_owned()));
            }
        }
    }
    None
}

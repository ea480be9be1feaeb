//! The hover of a target's name, and of a generator expression.

use super::description::{Extent, describe};
use super::names::Mention;
use crate::document::Line;
use crate::{Document, FilePosition, Hover, ProjectView, Workspace, language};

/// Of the targets that one argument stands for, this many are listed.
const MOST_LISTED: usize = 12;

pub(crate) fn hover(workspace: Workspace<'_>, position: FilePosition) -> Option<Hover> {
    // Anything but an argument is answered from the syntax, with no wait for an evaluation.
    workspace.argument_at(position)?;
    let view = workspace.project_of(position.file)?;
    let Some(mention) = view.mention_at(position) else {
        let (span, results) = view.expression_results(position)?;
        let help = language::hover(workspace, position).map(|it| it.markdown);
        return Some(Hover { span, markdown: ruled([Some(results.to_markdown()), help]) });
    };
    let variable = mention.through_variable.then(|| language::hover(workspace, position)).flatten();
    let markdown =
        ruled([variable.map(|it| it.markdown), Some(of_mention(view, &mention).to_markdown())]);
    Some(Hover { span: mention.range.span, markdown })
}

fn ruled(parts: [Option<String>; 2]) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n---\n\n")
}

fn of_mention(view: ProjectView<'_>, mention: &Mention) -> Document {
    if let [(name, meaning)] = mention.meanings[..] {
        return describe(view, meaning.target, name, Extent::Glance);
    }
    let listed = mention.meanings.iter().take(MOST_LISTED);
    let mut document = Document::default();
    let heading = Line::new().strong(format!("{} targets", mention.meanings.len()));
    document
        .section(heading, listed.map(|(name, it)| view.summary_row(it.target, *name)).collect());
    document
}

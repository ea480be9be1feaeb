//! Hints in the text: what a far closer closes, and what arguments come to.

use model::FileId;
use syntax::{Role, Span};

use super::meaning::Call;
use super::values;
use crate::{Analysis, Cancellable, Workspace, markdown};

/// In lines. The opener of a shorter block is in sight anyway.
const LONG_BLOCK: u32 = 25;
const LONGEST_LABEL: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InlayOptions {
    pub block_ends: bool,
    /// This needs an evaluation.
    pub values: bool,
}

impl Default for InlayOptions {
    fn default() -> InlayOptions {
        InlayOptions { block_ends: true, values: false }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: u32,
    pub label: String,
}

impl Analysis {
    pub fn inlay_hints(
        &self,
        file: FileId,
        within: Span,
        options: InlayOptions,
    ) -> Cancellable<Vec<InlayHint>> {
        self.with(|workspace| {
            let view = options.values.then(|| workspace.project_of(file)).flatten();
            let mut hints = Vec::new();
            for call in Call::all(workspace, file) {
                hints.extend(options.block_ends.then(|| block_end(workspace, call)).flatten());
                let Some(view) = view else { continue };
                for (index, argument) in call.arguments.iter().enumerate() {
                    if let [value] = values::expansions(view, call.site.argument(index as u32))[..]
                    {
                        let shown = label(view.short_path(value).as_bytes());
                        let label = format!("= {}", if value.is_empty() { "\"\"" } else { &shown });
                        hints.push(InlayHint { offset: argument.span.end, label });
                    }
                }
            }
            hints.retain(|hint| within.touches(hint.offset));
            hints.sort_by_key(|hint| hint.offset);
            hints
        })
    }
}

fn block_end<'db>(workspace: Workspace<'db>, opener: Call<'db>) -> Option<InlayHint> {
    let Some(Role::Open(_)) = opener.role() else { return None };
    let closer = opener
        .chain()
        .last()
        .filter(|it| it.command.partner.is_none() && it.arguments.is_empty())?;
    let lines = workspace.line_index(opener.site.file);
    let length =
        lines.line_of(closer.command.span.start) - lines.line_of(opener.command.span.start);
    let span = Span { end: opener.arguments.last()?.span.end, ..opener.arguments[0].span };
    let subject = if opener.defines_command() { opener.word(0) } else { opener.slice(span) };
    let subject = subject.split_whitespace().collect::<Vec<_>>().join(" ");
    (length >= LONG_BLOCK)
        .then(|| InlayHint { offset: closer.command.span.end, label: label(subject.as_bytes()) })
}

fn label(text: &[u8]) -> String {
    markdown::printable(&values::abridged(text, LONGEST_LABEL)).into_owned()
}

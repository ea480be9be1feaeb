//! Formatting a file, or some of its lines.

use model::FileId;
use syntax::{FormatOptions, Replacement, Span};

use crate::{Analysis, Cancellable, TextEdit, WrongCall};

impl Analysis {
    /// With `within`, only the lines that it touches change.
    pub fn format(
        &self,
        file: FileId,
        within: Option<Span>,
        options: FormatOptions,
    ) -> Cancellable<Result<Vec<TextEdit>, WrongCall>> {
        self.with(|workspace| {
            let replacements = syntax::format(workspace.text(file), options)
                .map_err(|error| WrongCall(error.to_string()))?;
            let lines = workspace.line_index(file);
            let chosen = |it: &Replacement| {
                within.is_none_or(|within| {
                    let last = lines.line_of(within.end.saturating_sub(1).max(within.start));
                    (lines.line_of(within.start)..=last).contains(&lines.line_of(it.span.start))
                })
            };
            let edit = |Replacement { span, text }| TextEdit { span, text };
            Ok(replacements.into_iter().filter(chosen).map(edit).collect())
        })
    }
}

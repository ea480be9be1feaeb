//! Branches that the chosen configuration does not take.

use model::{FileId, Seen};
use syntax::{Block, Role, Span};

use super::meaning::Call;
use crate::{Analysis, Cancellable, ProjectView};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InactiveRange {
    pub span: Span,
    pub reason: String,
}

impl Analysis {
    pub fn inactive_ranges(&self, file: FileId) -> Cancellable<Vec<InactiveRange>> {
        self.with(|workspace| {
            workspace.project_of(file).map(|view| ranges(view, file)).unwrap_or_default()
        })
    }
}

fn ranges(view: ProjectView<'_>, file: FileId) -> Vec<InactiveRange> {
    let workspace = view.workspace;
    let mut ranges = Vec::new();
    // Of an `if` that was never reached, nothing is known.
    let reached = |it: &Call| {
        it.role() == Some(Role::Open(Block::If)) && it.command.intact && view.ran(it.site)
    };
    for opener in Call::all(workspace, file).filter(reached) {
        for branch in opener.chain().take_while(|it| !it.command.unclosed) {
            let Some(end) = branch.partner() else { break };
            let (start, end) = (branch.command.span.end as usize, end.command.span.start as usize);
            let body = &branch.text[start..end];
            if body.trim_ascii().is_empty()
                || view.seen(branch.site.whole()).contains(&Seen::Entered)
            {
                continue;
            }
            let span =
                Span::new(end - body.trim_ascii_start().len(), start + body.trim_ascii_end().len());
            let was_tested = branch.role() != Some(Role::Else) && view.ran(branch.site);
            let cause =
                if was_tested { "the condition is false" } else { "an earlier branch is taken" };
            ranges.push(InactiveRange {
                span,
                reason: format!("not run in this configuration: {cause}"),
            });
        }
    }
    ranges.sort_by_key(|range| range.span.start);
    ranges
}

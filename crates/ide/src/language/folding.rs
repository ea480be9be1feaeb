//! Ranges of lines that an editor can fold away.

use model::FileId;
use syntax::{Span, SyntaxKind};

use super::meaning::Call;
use crate::{Analysis, Cancellable, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    /// From `# region` to `# endregion`.
    Region,
}

/// Lines count from 0. The first stays visible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first_line: u32,
    pub last_line: u32,
    pub kind: FoldKind,
}

impl Analysis {
    pub fn folding_ranges(&self, file: FileId) -> Cancellable<Vec<Fold>> {
        self.with(|workspace| {
            let mut folds = [code(workspace, file), comments(workspace, file)].concat();
            folds.retain(|fold| fold.first_line < fold.last_line);
            folds.sort_by_key(|fold| fold.first_line);
            folds
        })
    }
}

fn code(workspace: Workspace<'_>, file: FileId) -> Vec<Fold> {
    let lines = workspace.line_index(file);
    let fold = |call: Call| {
        // A closer stays visible, and so does a parenthesis on a line of its own.
        let last_line = match call.partner() {
            Some(partner) => lines.line_of(partner.command.span.start).saturating_sub(1),
            None => lines.line_of(call.arguments.last()?.span.end),
        };
        Some(Fold {
            first_line: lines.line_of(call.command.span.start),
            last_line,
            kind: FoldKind::Code,
        })
    };
    Call::all(workspace, file).filter_map(fold).collect()
}

fn comments(workspace: Workspace<'_>, file: FileId) -> Vec<Fold> {
    let lines = workspace.line_index(file);
    let (mut folds, mut regions) = (Vec::<Fold>::new(), Vec::new());
    for token in Call::tree(workspace, file).tokens() {
        if !matches!(token.kind(), SyntaxKind::Comment | SyntaxKind::BracketComment) {
            continue;
        }
        let span = Span::from(token.text_range());
        let (first_line, last_line) = (lines.line_of(span.start), lines.line_of(span.end));
        let continued = folds
            .last_mut()
            .filter(|it| it.kind == FoldKind::Comment && it.last_line + 1 == first_line);
        match (token.text().trim_start_matches(['#', ' ']).split(' ').next(), continued) {
            _ if !lines.line(first_line).trim_ascii_start().starts_with(b"#") => {}
            (Some("region"), _) => regions.push(first_line),
            (Some("endregion"), _) => {
                folds.extend(regions.pop().map(|first_line| Fold {
                    first_line,
                    last_line,
                    kind: FoldKind::Region,
                }));
            }
            (_, Some(fold)) => fold.last_line = last_line,
            _ => folds.push(Fold { first_line, last_line, kind: FoldKind::Comment }),
        }
    }
    folds
}

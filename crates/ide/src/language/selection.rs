//! Ever wider ranges around a position.

use syntax::{Span, SyntaxKind, SyntaxToken};

use super::meaning::Call;
use crate::{Analysis, Cancellable, FilePosition};

impl Analysis {
    /// Innermost first. Each holds the position, and the one before it.
    pub fn selection_ranges(&self, position: FilePosition) -> Cancellable<Vec<Span>> {
        self.with(|workspace| {
            let root = Call::tree(workspace, position.file).root();
            let offset = root.text_range().end().min(position.offset.into());
            let is_blank = |token: &SyntaxToken| token.kind() == SyntaxKind::Whitespace;
            let interest = |token: &SyntaxToken| {
                (
                    matches!(token.kind(), SyntaxKind::Text | SyntaxKind::CommandName),
                    !is_blank(token),
                )
            };
            let Some(token) = root.token_at_offset(offset).max_by_key(interest) else {
                return vec![Span::default()];
            };
            let own = (!is_blank(&token)).then(|| token.text_range());
            let around = token.parent_ancestors().map(|node| node.text_range());
            let mut spans: Vec<Span> = own.into_iter().chain(around).map(Span::from).collect();
            spans.dedup();
            spans
        })
    }
}

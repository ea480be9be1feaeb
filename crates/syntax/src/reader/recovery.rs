//! Guesses where a half-typed command ends, so that it leaves the commands after it alone.

use super::Reader;
use crate::lexer::{self, Token};
use crate::{ArgumentKind, Span};

impl<'a> Reader<'a> {
    /// Reads an argument list as CMake would, and again with guesses if that goes wrong.
    pub(super) fn recovered_arguments(&mut self, name: Span, start: usize) -> usize {
        let (arguments, errors) = (self.outline.arguments.len(), self.outline.errors.len());
        let text = self.horizon(start - 1);
        let stop = self.arguments(text, start, false);
        let after = lexer::skip(text, stop.end, lexer::is_space);
        let ends_line = matches!(text.get(after), None | Some(b'\n' | b'#'));
        let suspect = !ends_line || self.outline.errors.len() > errors;
        let runaway = |argument: &crate::Argument| {
            argument.kind == ArgumentKind::Quoted && runs_away(text, argument.span)
        };
        if stop.closed && !(suspect && self.outline.arguments[arguments..].iter().any(runaway)) {
            return stop.end;
        }
        let read = if stop.closed { stop.end } else { text.len() };
        self.patience = self.patience.saturating_sub(read - start);
        self.outline.arguments.truncate(arguments);
        self.outline.errors.truncate(errors);
        self.quiet = false;
        let stop = self.arguments(text, start, true);
        self.require_closed(name, &stop)
    }

    /// The text that what starts at `at` may reach into: all of it, until patience runs out.
    #[inline]
    pub(super) fn horizon(&self, at: usize) -> &'a [u8] {
        if self.patience > 0 || !matches!(self.text[at], b'(' | b'"' | b'[' | b'#') {
            return self.text;
        }
        let reach = &self.text[..self.text.len().min(at + 4096)];
        &reach[..next_command(reach, at)]
    }
}

/// Whether the line at `at` opens with a name and a parenthesis.
pub(super) fn starts_command(text: &[u8], at: usize) -> bool {
    let start = lexer::skip(text, at, lexer::is_space);
    let end = lexer::skip(text, start, lexer::is_word);
    let name = &text[start..end];
    lexer::is_identifier(name)
        && !matches!(name, b"AND" | b"OR" | b"NOT")
        && text.get(lexer::skip(text, end, lexer::is_space)) == Some(&b'(')
}

/// The line break before the next line that opens a command, or the end of the text.
pub(super) fn next_command(text: &[u8], at: usize) -> usize {
    let mut breaks = memchr::memchr_iter(b'\n', &text[at..]).map(|length| at + length);
    breaks.find(|&at| starts_command(text, at + 1)).unwrap_or(text.len())
}

/// Cuts a token that lacks its closer down to what was probably meant.
pub(super) fn shorten(text: &[u8], token: Token, start: usize, end: usize) -> (Token, usize) {
    let trimmed = |end: usize| {
        let kept = text[start..end].trim_ascii_end();
        start + kept.strip_suffix(b")").unwrap_or(kept).len()
    };
    match token {
        Token::Quoted if !runs_away(text, Span::new(start, end)) => (token, end),
        Token::Quoted | Token::UnclosedQuote => {
            (Token::UnclosedQuote, trimmed(lexer::line_end(text, start)))
        }
        Token::UnclosedBracket | Token::UnclosedComment => {
            (token, trimmed(next_command(text, start)))
        }
        _ => (token, end),
    }
}

/// Whether a quoted argument spans lines and ends at a quote that seems to open another.
fn runs_away(text: &[u8], span: Span) -> bool {
    let inside = &text[span.start as usize..span.end as usize - 1];
    let Some(last_break) = memchr::memrchr(b'\n', inside) else { return false };
    let next = text.get(span.end as usize);
    next.is_some_and(|&byte| !byte.is_ascii_whitespace() && byte != b')')
        || matches!(inside[last_break..].trim_ascii_start().last(), Some(b'(' | b' ' | b'='))
}

//! Splits CMake text into tokens, from any position and without state.

use memchr::{memchr, memchr2};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Space,
    Newline,
    Comment,
    BracketComment,
    Open,
    Close,
    Unquoted,
    Quoted,
    Bracket,
    UnclosedQuote,
    UnclosedBracket,
    UnclosedComment,
    /// A NUL, or a backslash with nothing to escape.
    Invalid,
}

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Bytes that continue an unquoted argument and need no closer look.
static PLAIN: [bool; 256] = {
    let mut table = [true; 256];
    let special = b" \t\r\n\0()#\\\"";
    let mut index = 0;
    while index < special.len() {
        table[special[index] as usize] = false;
        index += 1;
    }
    table
};

pub(crate) fn text_start(text: &[u8]) -> usize {
    if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
}

pub(crate) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

pub(crate) fn is_identifier(text: &[u8]) -> bool {
    text.first().is_some_and(|first| !first.is_ascii_digit()) && text.iter().all(|&b| is_word(b))
}

#[inline]
pub(crate) fn skip(text: &[u8], mut at: usize, accept: impl Fn(u8) -> bool) -> usize {
    while at < text.len() && accept(text[at]) {
        at += 1;
    }
    at
}

pub(crate) fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length)
}

/// The token that starts at `at`, which lies inside `text`, and where it ends.
#[inline]
pub(crate) fn token(text: &[u8], at: usize) -> (Token, usize) {
    match text[at] {
        b' ' | b'\t' | b'\r' => (Token::Space, skip(text, at + 1, is_space)),
        b'\n' => (Token::Newline, at + 1),
        b'(' => (Token::Open, at + 1),
        b')' => (Token::Close, at + 1),
        b'"' => quoted(text, at + 1),
        b'#' => match bracket_opener(text, at + 1).map(|size| bracket_end(text, at + 1, size)) {
            Some(Some(end)) => (Token::BracketComment, end),
            Some(None) => (Token::UnclosedComment, text.len()),
            None => (Token::Comment, line_end(text, at)),
        },
        b'[' => match bracket_opener(text, at).map(|size| bracket_end(text, at, size)) {
            Some(Some(end)) => (Token::Bracket, end),
            Some(None) => (Token::UnclosedBracket, text.len()),
            None => {
                // CMake reads `[=` with nothing after it as two arguments.
                let end = unquoted_end(text, at);
                let bare = end == skip(text, at + 1, |byte| byte == b'=');
                (Token::Unquoted, if bare { at + 1 } else { end })
            }
        },
        _ => match unquoted_end(text, at) {
            end if end == at => (Token::Invalid, at + 1),
            end => (Token::Unquoted, end),
        },
    }
}

/// The length of the `[==[` at `at`.
pub(crate) fn bracket_opener(text: &[u8], at: usize) -> Option<usize> {
    if text.get(at) != Some(&b'[') {
        return None;
    }
    let last = skip(text, at + 1, |byte| byte == b'=');
    (text.get(last) == Some(&b'[')).then_some(last + 1 - at)
}

fn bracket_end(text: &[u8], start: usize, opener: usize) -> Option<usize> {
    let mut at = start + opener;
    loop {
        let first = at + memchr(b']', &text[at..])?;
        at = skip(text, first + 1, |byte| byte == b'=');
        if at + 1 - first == opener && text.get(at) == Some(&b']') {
            return Some(at + 1);
        }
    }
}

fn quoted(text: &[u8], mut at: usize) -> (Token, usize) {
    while let Some(length) = text.get(at..).and_then(|rest| memchr2(b'"', b'\\', rest)) {
        at += length;
        if text[at] == b'"' {
            return (Token::Quoted, at + 1);
        }
        at += 2;
    }
    (Token::UnclosedQuote, text.len())
}

#[inline]
fn unquoted_end(text: &[u8], start: usize) -> usize {
    let mut at = start;
    loop {
        at = skip(text, at, |byte| PLAIN[byte as usize]);
        let next = match text.get(at) {
            Some(b'"') => legacy_quote_end(text, at),
            Some(b'\\' | b'(') => special_end(text, start, at),
            _ => None,
        };
        match next {
            Some(next) => at = next,
            None => return at,
        }
    }
}

/// The end of the escape, or of the parentheses of a Make variable `$(NAME)`, at `at`.
fn special_end(text: &[u8], start: usize, at: usize) -> Option<usize> {
    match text[at..] {
        [b'\\', 0 | b'\n', ..] | [b'\\', b'\r', b'\n', ..] => None,
        [b'\\', _, ..] => Some(at + 2),
        [b'(', ..] => {
            let before = text[start..at].strip_suffix(b"$")?;
            let escaped = before.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
            let last = skip(text, at + 1, is_word);
            (!escaped && text.get(last) == Some(&b')')).then_some(last + 1)
        }
        _ => None,
    }
}

/// Quotes inside an unquoted argument, as in `-Da="b c"`, are part of it if they hold plain text.
fn legacy_quote_end(text: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        at = skip(text, at, |byte| PLAIN[byte as usize] || byte == b' ' || byte == b'\t');
        if *text.get(at)? == b'"' {
            return Some(at + 1);
        }
        at = special_end(text, start, at)?;
    }
}

//! Splits C and C++ text into preprocessing tokens and directives.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

type Spellings = FxHashSet<&'static [u8]>;

/// Apart from the names of variables, whose tables would grow with every header's words.
static SPELLINGS: LazyLock<Mutex<Spellings>> = LazyLock::new(Mutex::default);

const PUNCTUATORS: [&str; 20] = [
    "...", "<<=", ">>=", "##", "->", "::", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++",
    "--", "+=", "-=", "|=", "&=",
];

/// Interned text, which is compared and hashed by its address.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct Word(&'static [u8]);

impl Word {
    pub fn new(text: &[u8]) -> Word {
        Word::within(&mut spellings(), text)
    }

    fn within(spellings: &mut Spellings, text: &[u8]) -> Word {
        Word(spellings.get(text).copied().unwrap_or_else(|| {
            let kept: &'static [u8] = Box::leak(text.into());
            spellings.insert(kept);
            kept
        }))
    }
}

fn spellings() -> MutexGuard<'static, Spellings> {
    SPELLINGS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl PartialEq for Word {
    fn eq(&self, other: &Word) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Hash for Word {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_ptr().hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Identifier,
    Number,
    String,
    Character,
    Punctuator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub word: Word,
    pub kind: Kind,
    /// White space comes before it.
    pub spaced: bool,
    /// It was met inside its own macro, and is never expanded again.
    pub inert: bool,
    /// It stands in, or a macro brought it into, the source that is being judged.
    pub own: bool,
}

impl Token {
    pub fn new(text: &[u8], kind: Kind) -> Token {
        Token { word: Word::new(text), kind, spaced: true, inert: false, own: false }
    }

    /// The one token that `text` spells.
    pub fn spelled(text: &[u8]) -> Token {
        Token::new(text, if text.is_empty() { Kind::Punctuator } else { scan(text).0 })
    }

    pub fn text(self) -> &'static [u8] {
        self.word.0
    }

    pub fn is(self, text: &str) -> bool {
        self.text() == text.as_bytes()
    }

    pub fn is_any(self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    /// What stands between the quotes of a literal, with the common escapes resolved.
    pub fn unquoted(self) -> Vec<u8> {
        let text = self.text();
        let start = text.find_byteset(b"\"'").map_or(0, |at| at + 1);
        let mut bytes = text.get(start..text.len().saturating_sub(1)).unwrap_or_default().iter();
        let mut result = Vec::new();
        while let Some(&byte) = bytes.next() {
            result.push(match (byte == b'\\').then(|| bytes.next()).flatten() {
                Some(b'n') => b'\n',
                Some(b't') => b'\t',
                Some(b'0') => 0,
                escaped => escaped.copied().unwrap_or(byte),
            });
        }
        result
    }
}

pub(crate) fn spell(tokens: &[Token]) -> Vec<u8> {
    let mut text = Vec::new();
    for token in tokens {
        if token.spaced && !text.is_empty() {
            text.push(b' ');
        }
        text.extend_from_slice(token.text());
    }
    text
}

/// A directive without its `#`, or all the code between two directives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    pub tokens: Range<usize>,
    pub directive: bool,
    /// For a directive that opens a branch: the one that ends it.
    pub branch_end: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    pub stretches: Vec<Stretch>,
}

pub(crate) fn lex(text: &[u8]) -> Lexed {
    let text = text.replace("\r\n", "\n").replace("\\\n", "");
    let mut spellings = spellings();
    let mut lexed = Lexed::default();
    let (mut rest, mut spaced, mut line_start) = (text.as_slice(), false, true);
    while let Some(&first) = rest.first() {
        let blank = match rest {
            [b'/', b'/', ..] => rest.find_byte(b'\n').unwrap_or(rest.len()),
            [b'/', b'*', inside @ ..] => inside.find("*/").map_or(rest.len(), |end| end + 4),
            _ => usize::from(first.is_ascii_whitespace() || !first.is_ascii()),
        };
        if blank > 0 {
            (spaced, line_start, rest) = (true, line_start || first == b'\n', &rest[blank..]);
            continue;
        }
        let (kind, length) = scan(rest);
        let directive = line_start && first == b'#';
        let next = lexed.tokens.len();
        if directive || (line_start && lexed.stretches.last().is_none_or(|it| it.directive)) {
            lexed.stretches.push(Stretch { tokens: next..next, directive, branch_end: usize::MAX });
        }
        if let Some(stretch) = lexed.stretches.last_mut().filter(|_| !directive) {
            let word = Word::within(&mut spellings, &rest[..length]);
            lexed.tokens.push(Token { word, kind, spaced, inert: false, own: false });
            stretch.tokens.end += 1;
        }
        (spaced, line_start, rest) = (false, false, &rest[length..]);
    }
    link_branches(&mut lexed);
    lexed
}

fn scan(text: &[u8]) -> (Kind, usize) {
    let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$');
    match text {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let more = text.windows(2).take_while(|pair| match pair {
                [b'e' | b'E' | b'p' | b'P', b'+' | b'-'] | [_, b'.' | b'\''] => true,
                _ => in_word(&&pair[1]),
            });
            (Kind::Number, 1 + more.count())
        }
        [b'"' | b'\'', ..] => literal(text, 0),
        _ => match text.iter().take_while(in_word).count() {
            0 => {
                let long = PUNCTUATORS.iter().find(|known| text.starts_with(known.as_bytes()));
                (Kind::Punctuator, long.map_or(1, |known| known.len()))
            }
            prefix
                if matches!(text.get(prefix), Some(b'"' | b'\''))
                    && matches!(&text[..prefix], b"L" | b"u" | b"U" | b"u8" | b"R") =>
            {
                literal(text, prefix)
            }
            length => (Kind::Identifier, length),
        },
    }
}

/// A quote that its line never closes is a token by itself, as in the text of an `#error`.
fn literal(text: &[u8], start: usize) -> (Kind, usize) {
    let quote = text[start];
    let mut at = start + 1;
    while let Some(&byte) = text.get(at).filter(|&&byte| byte != b'\n') {
        if byte == quote {
            return (if quote == b'"' { Kind::String } else { Kind::Character }, at + 1);
        }
        at += if byte == b'\\' { 2 } else { 1 };
    }
    (Kind::Punctuator, start + 1)
}

fn link_branches(lexed: &mut Lexed) {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..lexed.stretches.len() {
        let stretch = &lexed.stretches[index];
        let first = lexed.tokens[stretch.tokens.clone()].first().filter(|_| stretch.directive);
        let name = first.map_or(&[][..], |token| token.text());
        if (name.starts_with(b"el") || name == b"endif")
            && let Some(opener) = open.pop()
        {
            lexed.stretches[opener].branch_end = index;
        }
        if name.starts_with(b"el") || name.starts_with(b"if") {
            open.push(index);
        }
    }
}

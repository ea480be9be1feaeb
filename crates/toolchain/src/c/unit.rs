//! A preprocessed source file, indexed by where each name is first met.
//!
//! C declares a name before it uses it, so that place is the name's declaration.

use std::cell::Cell;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::constant;
use super::lexer::{Kind, Token, Word};
use crate::Identity;

/// What these are followed by, in parentheses, is no code.
const ANNOTATIONS: [&str; 9] = [
    "__attribute__",
    "__attribute",
    "__declspec",
    "__asm__",
    "__asm",
    "asm",
    "_Pragma",
    "_Alignas",
    "alignas",
];

#[derive(Clone, Copy)]
pub(crate) struct Declaration {
    pub at: usize,
    /// The `typedef` that opens its statement.
    pub typedef: Option<usize>,
}

pub(crate) struct Function {
    pub parameters: RangeInclusive<usize>,
    pub has_body: bool,
}

pub(crate) struct Unit {
    pub tokens: Vec<Token>,
    pub identity: Identity,
    names: FxHashMap<Word, Declaration>,
    /// The opening brace of each structure, union, class and enumeration that has a body.
    bodies: FxHashMap<Word, usize>,
    /// How many more types may be measured, since a damaged one can hold itself.
    pub(super) fuel: Cell<u32>,
    pub(super) depth: Cell<u32>,
}

pub(crate) fn is_tag_keyword(token: Token) -> bool {
    token.is_any(&["struct", "union", "enum", "class"])
}

/// The index of the bracket that closes the one at `open`, or else the length.
pub(crate) fn closing(tokens: &[Token], open: usize) -> usize {
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += nesting(*token);
        depth <= 0
    };
    tokens.iter().skip(open).position(closes).map_or(tokens.len(), |offset| open + offset)
}

fn nesting(token: Token) -> i32 {
    match token.text() {
        b"(" | b"[" | b"{" => 1,
        b")" | b"]" | b"}" => -1,
        _ => 0,
    }
}

/// The parts between each `separator` that stands in no brackets.
pub(crate) fn split<'a>(
    tokens: &'a [Token],
    separator: &'a str,
) -> impl Iterator<Item = &'a [Token]> {
    let mut depth = 0;
    let parts = tokens.split(move |token| {
        depth += nesting(*token);
        depth == 0 && token.is(separator)
    });
    parts.filter(|part| !part.is_empty())
}

fn without_annotations(tokens: &[Token]) -> Vec<Token> {
    let mut kept = Vec::with_capacity(tokens.len());
    let mut at = 0;
    while let Some(&token) = tokens.get(at) {
        let next_is = |offset: usize, text| tokens.get(at + offset).is_some_and(|it| it.is(text));
        if token.kind == Kind::Identifier && token.is_any(&ANNOTATIONS) {
            // `asm volatile (...)` has a word in between.
            at = (1..3)
                .find(|&offset| next_is(offset, "("))
                .map_or(at, |it| closing(tokens, at + it));
        } else if token.is("[") && next_is(1, "[") {
            at = closing(tokens, at);
        } else if !token.is("__extension__") {
            kept.push(token);
        }
        at += 1;
    }
    kept
}

impl Unit {
    pub fn new(tokens: &[Token], identity: Identity) -> Unit {
        let tokens = without_annotations(tokens);
        let (mut names, mut bodies) = (FxHashMap::default(), FxHashMap::default());
        let (mut typedef, mut outer) = (None, Vec::new());
        for (at, &token) in tokens.iter().enumerate() {
            match token.text() {
                b"typedef" => typedef = Some(at),
                b";" => typedef = None,
                b"{" => outer.push(typedef.take()),
                b"}" => typedef = outer.pop().flatten(),
                _ if token.kind != Kind::Identifier => {}
                _ if at > 0 && tokens[at - 1].is_any(&["struct", "union", "enum"]) => {
                    if tokens.get(at + 1).is_some_and(|next| next.is_any(&["{", ":"])) {
                        bodies.entry(token.word).or_insert(at + 1);
                    }
                }
                _ => _ = names.entry(token.word).or_insert(Declaration { at, typedef }),
            }
        }
        Unit { tokens, identity, names, bodies, fuel: Cell::new(100_000), depth: Cell::new(0) }
    }

    /// Empty past either end.
    pub fn text_at(&self, at: usize) -> &'static [u8] {
        self.tokens.get(at).map_or(b"", |token| token.text())
    }

    pub fn declaration(&self, name: Token) -> Option<Declaration> {
        self.names.get(&name.word).copied()
    }

    pub fn body_of(&self, tag: Token) -> Option<usize> {
        self.bodies.get(&tag.word).copied()
    }

    /// What stands between the bracket at `open` and its match.
    pub fn inside(&self, open: usize) -> &[Token] {
        self.tokens.get(open + 1..closing(&self.tokens, open)).unwrap_or_default()
    }

    pub fn function(&self, name: Token) -> Option<Function> {
        let declaration = self.declaration(name).filter(|it| it.typedef.is_none())?;
        let open = Some(declaration.at + 1).filter(|&open| self.text_at(open) == b"(")?;
        let inside = self.inside(open);
        let count = split(inside, ",").count();
        let parameters = match inside {
            [] => 0..=usize::MAX,
            [only] if only.is("void") => 0..=0,
            [.., last] if last.is("...") => count - 1..=usize::MAX,
            _ => count..=count,
        };
        Some(Function { parameters, has_body: self.text_at(open + inside.len() + 2) == b"{" })
    }

    pub fn constant(&self, tokens: &[Token]) -> Option<i128> {
        constant::evaluate(tokens, Some(self))
    }
}

//! The size and alignment of C types.

use super::lexer::{Kind, Token};
use super::unit::{Unit, closing, is_tag_keyword, split};
use crate::System;

const DEEPEST: u32 = 40;

pub(crate) const QUALIFIERS: [&str; 14] = [
    "const",
    "volatile",
    "static",
    "extern",
    "register",
    "inline",
    "__inline",
    "__inline__",
    "restrict",
    "__restrict",
    "__restrict__",
    "constexpr",
    "typedef",
    "_Atomic",
];

pub(crate) const TYPE_KEYWORDS: [&str; 18] = [
    "void",
    "char",
    "short",
    "int",
    "long",
    "float",
    "double",
    "signed",
    "unsigned",
    "__signed__",
    "_Bool",
    "_Complex",
    "__int128",
    "__float128",
    "_Float16",
    "_Float32",
    "_Float64",
    "_Float128",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub size: u64,
    pub alignment: u64,
    unsigned: bool,
}

impl Layout {
    fn scalar(size: u64, unsigned: bool) -> Layout {
        Layout { size, alignment: size.max(1), unsigned }
    }

    /// `value` as a cast to this type leaves it.
    pub(super) fn convert(self, value: i128) -> i128 {
        let spare = 128 - self.size.clamp(1, 15) * 8;
        if self.unsigned {
            ((value << spare) as u128 >> spare) as i128
        } else {
            value << spare >> spare
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measured {
    Known(Layout),
    /// It starts as a type does, but a compiler would reject it.
    Invalid,
    Unknown,
}

impl Unit {
    /// The layout of a type name such as `unsigned long` or `struct stat *`.
    pub fn measure(&self, tokens: &[Token]) -> Measured {
        match self.specifiers(tokens) {
            Some((base, rest)) if rest.iter().all(|it| !is_name(*it) || it.is_any(&QUALIFIERS)) => {
                self.declarator(base, rest)
            }
            Some((Measured::Known(_), [name])) if is_name(*name) => Measured::Invalid,
            _ => Measured::Unknown,
        }
    }

    /// As `measure`, where the operand may also be a member, as in `((struct stat *)0)->st_size`.
    pub fn measure_operand(&self, tokens: &[Token]) -> Measured {
        let [outer @ .., arrow, member] = tokens else { return self.measure(tokens) };
        if !arrow.is("->") {
            return self.measure(tokens);
        }
        let body = outer.iter().find_map(|&tag| self.body_of(tag));
        let members = body.into_iter().flat_map(|open| self.declared(self.inside(open)));
        members
            .filter(|(name, _)| name.iter().any(|it| it.word == member.word))
            .map(|it| it.1)
            .next()
            .unwrap_or(Measured::Unknown)
    }

    fn pointer(&self) -> Layout {
        Layout::scalar(self.identity.pointer_size.into(), true)
    }

    fn deeper(&self, measure: impl FnOnce() -> Measured) -> Measured {
        if self.depth.get() > DEEPEST || self.fuel.get() == 0 {
            return Measured::Unknown;
        }
        self.fuel.update(|fuel| fuel - 1);
        self.depth.update(|depth| depth + 1);
        let measured = measure();
        self.depth.update(|depth| depth - 1);
        measured
    }

    /// The type that `tokens` start with, and what follows it.
    fn specifiers<'a>(&self, tokens: &'a [Token]) -> Option<(Measured, &'a [Token])> {
        let skipped = |it: &&Token| it.is_any(&QUALIFIERS) || it.is_any(&["std", "::"]);
        let tokens = &tokens[tokens.iter().take_while(skipped).count()..];
        let (&first, rest) = tokens.split_first()?;
        let plain = |it: &&Token| it.is_any(&TYPE_KEYWORDS) || it.is_any(&QUALIFIERS);
        if let (words @ [_, ..], rest) = tokens.split_at(tokens.iter().take_while(plain).count()) {
            return Some((Measured::Known(self.arithmetic(words)), rest));
        }
        if !is_tag_keyword(first) {
            return Some((self.named(first)?, rest));
        }
        let (tag, rest) = rest.split_at(usize::from(is_name(*rest.first()?)));
        let (body, rest) = match rest.first().filter(|open| open.is("{")).map(|_| closing(rest, 0))
        {
            Some(close) => (rest.get(1..close), rest.get(close + 1..)?),
            None => (self.body_of(*tag.first()?).map(|open| self.inside(open)), rest),
        };
        // A pointer needs no layout of its target, which may hold that very pointer.
        let pointed_to = rest.first().is_some_and(|it| it.is("*"));
        let measured = match body {
            _ if first.is("enum") => Measured::Known(Layout::scalar(4, true)),
            Some(body) if !pointed_to => self.deeper(|| self.aggregate(body, first.is("union"))),
            _ => Measured::Invalid,
        };
        Some((measured, rest))
    }

    fn arithmetic(&self, words: &[Token]) -> Layout {
        let has = |word: &str| words.iter().any(|it| it.is(word));
        let longs = words.iter().filter(|it| it.is("long")).count();
        let identity = &self.identity;
        let wide = identity.pointer_size == 8;
        let size = match longs {
            1 if has("double") => match identity.architecture.map_or("", |it| it.name) {
                _ if identity.family.takes_msvc_options() => 8,
                "aarch64" if identity.system == System::Apple => 8,
                "i386" => 12,
                _ => 8 << u8::from(wide),
            },
            1 if wide && identity.system != System::Windows => 8,
            2 => 8,
            _ if has("double") || has("_Float64") => 8,
            _ if has("__int128") || has("__float128") || has("_Float128") => 16,
            _ if has("short") || has("_Float16") => 2,
            _ if has("char") || has("_Bool") || has("void") => 1,
            _ => 4,
        };
        let layout = Layout::scalar(size, has("unsigned"));
        Layout { size: size << u8::from(has("_Complex")), ..layout }
    }

    /// `None` where `name` is no type.
    fn named(&self, name: Token) -> Option<Measured> {
        let declaration = self.declaration(name).filter(|_| is_name(name))?;
        let Some(start) = declaration.typedef else {
            return match self.body_of(name).filter(|_| !self.tokens[declaration.at].own) {
                Some(open) => Some(self.deeper(|| self.aggregate(self.inside(open), false))),
                None => self.predefined(name.text()).map(Measured::Known),
            };
        };
        let statement = split(&self.tokens[start..], ";").next()?;
        Some(self.deeper(|| {
            let mut declared = self.declared(statement).into_iter();
            let own =
                declared.find(|(declarator, _)| declarator.iter().any(|it| it.word == name.word));
            own.map_or(Measured::Unknown, |(_, measured)| measured)
        }))
    }

    /// Types that C++ or the compiler has built in, or that every system gives the same size.
    fn predefined(&self, name: &[u8]) -> Option<Layout> {
        let windows = self.identity.system == System::Windows;
        let unsigned = name.starts_with(b"u") || name.starts_with(b"__u") || name == b"size_t";
        let stem = name.strip_prefix(b"__").unwrap_or(name);
        let stem = stem.strip_prefix(b"u").unwrap_or(stem);
        let size = match stem.strip_suffix(b"_t").unwrap_or(stem) {
            b"bool" | b"int8" => 1,
            b"int16" | b"char16" => 2,
            b"wchar" if windows => 2,
            b"off" if windows => 4,
            b"int32" | b"char32" | b"wchar" | b"socklen" | b"pid" => 4,
            b"int64" | b"intmax" | b"time" | b"off" => 8,
            b"int128" => 16,
            b"ssize" if self.identity.family.takes_msvc_options() => return None,
            b"size" | b"ssize" | b"ptrdiff" | b"intptr" => self.pointer().size,
            _ => return None,
        };
        let spelled_as_type =
            name.ends_with(b"_t") || name == b"bool" || (windows && name.starts_with(b"__"));
        spelled_as_type.then(|| Layout::scalar(size, unsigned))
    }

    /// Each declarator of the statements in `tokens`, with its type.
    fn declared<'a>(&self, tokens: &'a [Token]) -> Vec<(&'a [Token], Measured)> {
        let mut all = Vec::new();
        for statement in split(tokens, ";") {
            match self.specifiers(statement) {
                Some((base, rest @ [])) => all.push((rest, base)),
                Some((base, rest)) => {
                    all.extend(split(rest, ",").map(|part| (part, self.declarator(base, part))));
                }
                None => all.push((statement, Measured::Unknown)),
            }
        }
        all
    }

    fn declarator(&self, base: Measured, tokens: &[Token]) -> Measured {
        let bracket = tokens.iter().position(|it| it.is("[")).unwrap_or(tokens.len());
        let mut layout = match base {
            _ if tokens[..bracket].iter().any(|it| it.is("*")) => self.pointer(),
            Measured::Known(layout) if !tokens[..bracket].iter().any(|it| it.is("(")) => layout,
            Measured::Invalid => return base,
            _ => return Measured::Unknown,
        };
        let mut open = bracket;
        while tokens.get(open).is_some_and(|it| it.is("[")) {
            let close = closing(tokens, open);
            let inside = &tokens[open + 1..close.max(open + 1)];
            let length = self.deeper(|| match self.constant(inside).map(u64::try_from) {
                Some(Ok(length)) => Measured::Known(Layout::scalar(length, true)),
                _ if inside.is_empty() => Measured::Known(Layout::scalar(0, true)),
                _ => Measured::Unknown,
            });
            let Measured::Known(length) = length else { return length };
            layout.size = layout.size.saturating_mul(length.size);
            open = close + 1;
        }
        Measured::Known(layout)
    }

    fn aggregate(&self, body: &[Token], is_union: bool) -> Measured {
        let aligned = |size: u64, to| size.checked_next_multiple_of(to).unwrap_or(u64::MAX);
        let mut whole = Layout::scalar(0, true);
        for (_, member) in self.declared(body) {
            let Measured::Known(member) = member else { return Measured::Unknown };
            let offset = if is_union { 0 } else { aligned(whole.size, member.alignment) };
            whole.size = whole.size.max(offset.saturating_add(member.size));
            whole.alignment = whole.alignment.max(member.alignment);
        }
        Measured::Known(Layout { size: aligned(whole.size, whole.alignment), ..whole })
    }
}

fn is_name(token: Token) -> bool {
    token.kind == Kind::Identifier
}

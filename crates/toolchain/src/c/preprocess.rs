//! Follows the directives of a source file and of all that it includes.

use bstr::{BString, ByteSlice};
use db::{Db, File};
use rustc_hash::FxHashSet;
use text::path;

use super::constant;
use super::expand::Macros;
use super::lexer::{Kind, Lexed, Token, lex, spell};
use super::unit::closing;
use crate::SourceFile;

const DEEPEST_INCLUDE: usize = 100;
/// Several times what all of the C++ library comes to.
const MOST_TOKENS: usize = 4_000_000;

#[salsa::tracked]
fn lexed(db: &dyn Db, file: File) -> Lexed {
    file.contents(db).as_ref().map(|text| lex(text)).unwrap_or_default()
}

/// Does ahead of time what including the header needs.
pub fn prepare_header(db: &dyn Db, file: File) {
    lexed(db, file);
}

/// Where headers are looked for.
pub(crate) struct Includes<'a> {
    pub directories: Vec<BString>,
    /// Files that are not on the disk.
    pub generated: &'a [SourceFile],
    /// Tells whether a header that is not there would be, on a system that cannot be looked at.
    pub supposed: &'a dyn Fn(&[u8]) -> bool,
}

/// The file that is being read.
#[derive(Clone, Copy)]
struct Origin<'a> {
    path: &'a [u8],
    /// The first directory that `#include_next` looks in.
    next_directory: usize,
    depth: usize,
}

pub(crate) struct Preprocessor<'a> {
    db: &'a dyn Db,
    includes: Includes<'a>,
    /// Answers `__has_builtin`.
    has_builtin: &'a dyn Fn(&[u8]) -> bool,
    macros: Macros,
    once: FxHashSet<Vec<u8>>,
    pub output: Vec<Token>,
    /// The text of each `#warning` and `#pragma message`.
    pub remarks: Vec<BString>,
    /// A header was taken to exist, so what it declares is unknown.
    pub incomplete: bool,
}

impl<'a> Preprocessor<'a> {
    pub fn new(
        db: &'a dyn Db,
        includes: Includes<'a>,
        has_builtin: &'a dyn Fn(&[u8]) -> bool,
    ) -> Preprocessor<'a> {
        Preprocessor {
            db,
            includes,
            has_builtin,
            macros: Macros::new(MOST_TOKENS),
            once: FxHashSet::default(),
            output: Vec::new(),
            remarks: Vec::new(),
            incomplete: false,
        }
    }

    /// The error is the compiler's complaint.
    pub fn run(&mut self, path: &[u8], text: &[u8]) -> Result<(), String> {
        self.file(&lex(text), Origin { path, next_directory: 0, depth: 0 })
    }

    fn file(&mut self, file: &Lexed, origin: Origin<'_>) -> Result<(), String> {
        let (mut index, mut seeking) = (0, false);
        while let Some(stretch) = file.stretches.get(index) {
            index += 1;
            self.macros.budget = self.macros.budget.saturating_sub(1);
            if self.macros.budget == 0 {
                return Err("the source is too large to judge".to_owned());
            }
            let tokens = &file.tokens[stretch.tokens.clone()];
            if !stretch.directive {
                let start = self.output.len();
                self.macros.expand(tokens, &mut self.output);
                // A header's inline code is not ours to judge.
                self.output[start..].iter_mut().for_each(|token| token.own = origin.depth == 0);
                continue;
            }
            let Some((name, rest)) = tokens.split_first() else { continue };
            let defined = rest.first().is_some_and(|&name| self.is_defined(name));
            let entered = match name.text() {
                b"endif" => true,
                // The branch before it was taken.
                text if text.starts_with(b"el") && !seeking => {
                    index = stretch.branch_end;
                    continue;
                }
                b"else" => true,
                b"if" | b"elif" => self.condition(rest, origin),
                b"ifdef" | b"elifdef" => defined,
                b"ifndef" | b"elifndef" => !defined,
                other => self.directive(other, rest, origin).map(|()| true)?,
            };
            seeking = !entered;
            if seeking {
                index = stretch.branch_end;
            }
        }
        Ok(())
    }

    fn directive(&mut self, name: &[u8], rest: &[Token], origin: Origin<'_>) -> Result<(), String> {
        match (name, rest) {
            (b"define", _) => self.macros.define(rest),
            (b"undef", [name, ..]) => self.macros.undefine(*name),
            (b"error", _) => return Err(format!("#error {}", spell(rest).as_bstr())),
            (b"warning", _) if origin.depth == 0 => self.remarks.push(spell(rest).into()),
            (b"pragma", [once]) if once.is("once") => _ = self.once.insert(origin.path.to_vec()),
            (b"pragma", [message, rest @ ..]) if message.is("message") => {
                let expanded = self.expanded(rest).into_iter().filter(|it| it.kind == Kind::String);
                self.remarks.push(expanded.flat_map(Token::unquoted).collect());
            }
            (b"include" | b"include_next" | b"import", _) => {
                return self.include(name, rest, origin);
            }
            _ => {}
        }
        Ok(())
    }

    fn expanded(&mut self, tokens: &[Token]) -> Vec<Token> {
        let mut expanded = Vec::new();
        self.macros.expand(tokens, &mut expanded);
        expanded
    }

    fn include(&mut self, how: &[u8], operand: &[Token], origin: Origin<'_>) -> Result<(), String> {
        let (name, quoted) = self.header_name(operand);
        let Some((path, next_directory)) = self.find(&name, quoted, how == b"include_next", origin)
        else {
            self.incomplete = true;
            let missing = || format!("{}: No such file or directory", name.as_bstr());
            return (self.includes.supposed)(&name).then_some(()).ok_or_else(missing);
        };
        if origin.depth > DEEPEST_INCLUDE {
            return Err("#include nested too deeply".to_owned());
        }
        if self.once.contains(&path) || (how == b"import" && !self.once.insert(path.clone())) {
            return Ok(());
        }
        let inner = Origin { path: &path, next_directory, depth: origin.depth + 1 };
        match self.includes.generated.iter().find(|file| file.path == path) {
            Some(file) => self.file(&lex(&file.text), inner),
            None => self.file(lexed(self.db, File::at(self.db, &path)), inner),
        }
    }

    fn header_name(&mut self, operand: &[Token]) -> (Vec<u8>, bool) {
        let computed = operand.first().is_some_and(|it| it.kind == Kind::Identifier);
        let operand = if computed { self.expanded(operand) } else { operand.to_vec() };
        match operand.first() {
            Some(name) if name.kind == Kind::String => (name.unquoted(), true),
            _ => {
                let inside = operand.iter().skip(1).take_while(|token| !token.is(">"));
                (inside.flat_map(|token| token.text()).copied().collect(), false)
            }
        }
    }

    fn find(
        &self,
        name: &[u8],
        quoted: bool,
        next: bool,
        origin: Origin<'_>,
    ) -> Option<(Vec<u8>, usize)> {
        let beside = (quoted && !next).then(|| (path::parent(origin.path), 0));
        let searched = self.includes.directories.iter().zip(1..).map(|(it, next)| (&it[..], next));
        let skipped = if next { origin.next_directory } else { 0 };
        beside.into_iter().chain(searched.skip(skipped)).find_map(|(directory, next)| {
            let path = path::absolute(directory, name);
            let generated = self.includes.generated.iter().any(|file| file.path == path);
            (generated || db::is_file(self.db, &path)).then_some((path, next))
        })
    }

    fn is_defined(&self, name: Token) -> bool {
        const TESTS: [&str; 6] = [
            "__has_include",
            "__has_include_next",
            "__has_builtin",
            "__has_attribute",
            "__has_cpp_attribute",
            "__has_c_attribute",
        ];
        self.macros.has(name) || name.is_any(&TESTS)
    }

    fn condition(&mut self, tokens: &[Token], origin: Origin<'_>) -> bool {
        // A header's name may hold words that are macros, so its test comes before expansion.
        let tested = self.answer_tests(tokens, origin, false);
        let expanded = self.expanded(&tested);
        let numbers = self.answer_tests(&expanded, origin, true);
        constant::evaluate(&numbers, None).is_some_and(|value| value != 0)
    }

    /// Replaces `defined` and its like by a number and, once `expanded`, every other name too.
    fn answer_tests(
        &mut self,
        mut tokens: &[Token],
        origin: Origin<'_>,
        expanded: bool,
    ) -> Vec<Token> {
        let mut result = Vec::with_capacity(tokens.len());
        while let Some((&token, rest)) = tokens.split_first() {
            tokens = rest;
            let name = token.text();
            let is_test = name == b"defined" || name.starts_with(b"__has_include");
            if token.kind != Kind::Identifier || !(is_test || expanded) {
                result.push(token);
                continue;
            }
            let opens = rest.first().is_some_and(|it| it.is("("));
            let (operand, length) = match opens.then(|| closing(rest, 0)) {
                Some(close) if close == rest.len() => (&rest[1..], close),
                Some(close) => (&rest[1..close], close + 1),
                _ if name == b"defined" && !rest.is_empty() => (&rest[..1], 1),
                _ => (&rest[..0], 0),
            };
            tokens = &rest[length..];
            let holds = match (name, operand) {
                (b"defined", [name]) => self.is_defined(*name),
                (b"__has_include" | b"__has_include_next", _) => {
                    let (header, quoted) = self.header_name(operand);
                    self.find(&header, quoted, name.ends_with(b"next"), origin).is_some()
                        || (self.includes.supposed)(&header)
                }
                (b"__has_builtin", [name]) => (self.has_builtin)(name.text()),
                (b"true" | b"__has_attribute" | b"__has_cpp_attribute", _) => true,
                (b"__has_feature" | b"__has_extension", [name]) => name.text().starts_with(b"c"),
                _ => false,
            };
            result.push(Token::new(if holds { b"1" } else { b"0" }, Kind::Number));
        }
        result
    }
}

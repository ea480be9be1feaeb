//! Looks for what a check's source uses and nothing declares.

use bstr::ByteSlice;

use super::options::Options;
use super::{Probe, platform};
use crate::c::{
    Kind, Measured, QUALIFIERS, TYPE_KEYWORDS, Token, Unit, closing, is_tag_keyword, split,
};

/// Words after which an expression follows.
const OPERATORS: &str =
    "return else case goto sizeof do new delete throw co_return co_await not and or";
const C_KEYWORDS: &str = "if while for switch default break continue struct union enum auto typeof \
    _Alignof _Generic _Noreturn _Static_assert _Thread_local _Decimal32 _Decimal64";
const CXX_KEYWORDS: &str = "alignof bool catch char8_t char16_t char32_t class concept const_cast \
    consteval constinit decltype dynamic_cast explicit false final friend mutable namespace \
    noexcept nullptr operator override private protected public reinterpret_cast requires \
    static_assert static_cast template this thread_local true try typeid typename using virtual \
    wchar_t";
/// Keywords and changing macros, which a compiler leaves out when it lists its macros.
const UNLISTED_WORDS: &str = "__func__ __FUNCTION__ __PRETTY_FUNCTION__ __FUNCSIG__ __FUNCDNAME__ \
    __FILE__ __FILE_NAME__ __BASE_FILE__ __LINE__ __INCLUDE_LEVEL__ __COUNTER__ __DATE__ __TIME__ \
    __TIMESTAMP__ __VA_OPT__ __const__ __volatile__ __complex__ __real__ __imag__ __label__ \
    __alignof__ __typeof__";
/// How far to look back for the start of a statement.
const LONGEST_STATEMENT: usize = 500;

#[derive(Default)]
pub(super) struct Usage {
    /// Functions that the linker must find, and those that this source gives it.
    pub needed: Vec<&'static [u8]>,
    pub defined: Vec<&'static [u8]>,
    pub exit_code: Option<i32>,
}

struct Checker<'a> {
    probe: &'a Probe,
    options: &'a Options,
    unit: &'a Unit,
    /// Some header could not be read.
    incomplete: bool,
    usage: Usage,
}

fn among(words: &str, token: Token) -> bool {
    words.split(' ').any(|word| token.is(word))
}

/// The error is the compiler's complaint.
pub(super) fn check(
    probe: &Probe,
    options: &Options,
    unit: &Unit,
    incomplete: bool,
) -> Result<Usage, String> {
    let mut checker = Checker { probe, options, unit, incomplete, usage: Usage::default() };
    let own = unit.tokens.iter().enumerate().filter(|(_, token)| token.own);
    for (at, &token) in own {
        checker
            .token(at, token)
            .map_err(|fault| format!("'{}' {fault}", token.text().as_bstr()))?;
    }
    Ok(checker.usage)
}

impl Checker<'_> {
    fn before(&self, at: usize) -> Option<Token> {
        self.unit.tokens.get(at.checked_sub(1)?).copied()
    }

    fn is_keyword(&self, token: Token) -> bool {
        token.is_any(&TYPE_KEYWORDS)
            || token.is_any(&QUALIFIERS)
            || among(C_KEYWORDS, token)
            || among(OPERATORS, token)
            || (self.probe.is_cxx() && among(CXX_KEYWORDS, token))
    }

    fn token(&mut self, at: usize, token: Token) -> Result<(), &'static str> {
        let unit = self.unit;
        let called = unit.text_at(at + 1) == b"(";
        match token.text() {
            b"[" if self.before(at).is_some() && self.is_declarator(at - 1) => {
                let negative = unit.constant(unit.inside(at)).is_some_and(|length| length < 0);
                return if negative { Err("has a negative size") } else { Ok(()) };
            }
            b"_Static_assert" | b"static_assert" if called => {
                let condition = split(unit.inside(at + 1), ",").next().unwrap_or_default();
                return if unit.constant(condition) == Some(0) { Err("failed") } else { Ok(()) };
            }
            b"sizeof" if called && !self.incomplete => {
                let invalid = unit.measure(unit.inside(at + 1)) == Measured::Invalid;
                return if invalid { Err("is applied to no complete type") } else { Ok(()) };
            }
            _ if token.kind != Kind::Identifier || self.is_keyword(token) => return Ok(()),
            _ => {}
        }
        let before = self.before(at);
        if before.is_some_and(|it| it.is("goto")) {
            return Ok(());
        }
        if before.is_some_and(is_tag_keyword) {
            return self.tag(at, token);
        }
        let first = unit.declaration(token).map_or(at, |declaration| declaration.at);
        let is_member = before.is_some_and(|it| it.is_any(&[".", "->", "::"]));
        if !is_member && self.is_declarator(at) {
            if called && unit.text_at(closing(&unit.tokens, at + 1) + 1) == b"{" {
                self.define(at, token);
            }
            return Ok(());
        }
        if first == at && !(self.probe.is_cxx() && unit.body_of(token).is_some()) {
            return self.undeclared(at, token, called && !is_member);
        }
        if is_member { Ok(()) } else { self.function_use(at, first, token) }
    }

    fn tag(&self, at: usize, tag: Token) -> Result<(), &'static str> {
        let holds_one =
            self.unit.tokens.get(at + 1).is_some_and(|next| next.kind == Kind::Identifier);
        let complete = self.incomplete || self.probe.is_cxx() || self.unit.body_of(tag).is_some();
        if holds_one && !complete { Err("is an incomplete type") } else { Ok(()) }
    }

    fn define(&mut self, at: usize, name: Token) {
        self.usage.defined.push(name.text());
        if name.is("main") {
            let body = self.unit.inside(closing(&self.unit.tokens, at + 1) + 1);
            self.usage.exit_code = first_return(self.unit, body).map(|code| code as i32 & 0xff);
        }
    }

    fn undeclared(&mut self, at: usize, name: Token, called: bool) -> Result<(), &'static str> {
        let identity = &self.probe.identity;
        let is_member = self.before(at).is_some_and(|it| it.is_any(&[".", "->"]));
        let known = if name.text().starts_with(b"__") && !is_member {
            // A name like `__MINGW32__` is a macro of some other compiler or platform.
            let is_object =
                name.text().ends_with(b"__") || self.before(at).is_some_and(|it| it.is("&"));
            let is_missing =
                is_object && !called && !self.incomplete && !among(UNLISTED_WORDS, name);
            !is_missing && platform::has_builtin(identity, name.text())
        } else {
            self.incomplete && platform::has_name(identity.system, name.text())
        };
        // C++ lets a class use a member before it declares it.
        let later = || {
            (at + 1..self.unit.tokens.len())
                .any(|later| self.unit.tokens[later].word == name.word && self.is_declarator(later))
        };
        if known || matches!(self.unit.text_at(at + 1), b":") || (self.probe.is_cxx() && later()) {
            return Ok(());
        }
        if !called || self.options.rejects_undeclared_calls {
            return Err("was not declared");
        }
        self.usage.needed.push(name.text());
        Ok(())
    }

    fn function_use(&mut self, at: usize, first: usize, name: Token) -> Result<(), &'static str> {
        let unit = self.unit;
        let function = unit.function(name).filter(|_| self.is_declarator(first));
        let Some(function) = function else { return Ok(()) };
        // C++ has overloads, and gives its own functions other names in a library.
        let is_c = !self.probe.is_cxx();
        if is_c && unit.text_at(at + 1) == b"(" {
            let count = split(unit.inside(at + 1), ",").count();
            if !function.parameters.contains(&count) {
                return Err("gets the wrong number of arguments");
            }
        }
        let c_linkage = is_c || self.statement_start(first).is_some_and(|it| it.is("extern"));
        if c_linkage && !function.has_body && !name.text().starts_with(b"__") {
            self.usage.needed.push(name.text());
        }
        Ok(())
    }

    fn may_be_type(&self, token: Token) -> bool {
        let is_typedef = || self.unit.declaration(token).is_none_or(|it| it.typedef.is_some());
        let unread = || {
            self.incomplete
                && self.unit.declaration(token).is_some_and(|it| !self.is_variable(it.at))
        };
        token.is_any(&TYPE_KEYWORDS)
            || token.is_any(&QUALIFIERS)
            || is_tag_keyword(token)
            || (token.kind == Kind::Identifier
                && !among(OPERATORS, token)
                && (self.probe.is_cxx()
                    || self.unit.body_of(token).is_some()
                    || is_typedef()
                    || unread()))
    }

    fn is_variable(&self, at: usize) -> bool {
        self.before(at).is_some_and(|it| it.is("*") || it.kind == Kind::Identifier)
    }

    /// Whether the name at `at` is being declared there.
    fn is_declarator(&self, at: usize) -> bool {
        let tokens = &self.unit.tokens;
        if tokens[at].kind != Kind::Identifier {
            return false;
        }
        let modifies = |it: &&Token| it.is_any(&["*", "&", "&&", "..."]) || it.is_any(&QUALIFIERS);
        let skipped = tokens[..at].iter().rev().take_while(modifies).count();
        let start = at - skipped;
        let points = tokens[start..at].iter().any(|it| it.kind == Kind::Punctuator);
        let Some(before) = self.before(start) else { return tokens[at].is("main") };
        match before.text() {
            _ if before.kind == Kind::Identifier && points => self.may_be_type(before),
            _ if before.kind == Kind::Identifier => !among(OPERATORS, before),
            b">" | b">>" => self.probe.is_cxx(),
            b"(" => {
                points
                    && self
                        .before(start - 1)
                        .is_some_and(|it| it.is("*") || it.is_any(&TYPE_KEYWORDS))
            }
            b"}" if matches!(self.unit.text_at(at + 1), b";" | b"," | b"[" | b"=") => true,
            b"," | b"{" if self.in_enumeration(start) => true,
            b"," => {
                // The second name in `struct { ... } a, b;`.
                let follows_body = self.unit.text_at(start.wrapping_sub(3)) == b"}";
                follows_body
                    || self.statement_start(start).is_some_and(|first| self.may_be_type(first))
            }
            // Old C leaves out the `int` of `int main()`.
            _ => tokens[at].is("main"),
        }
    }

    /// The index of the `;` or the opening bracket that `at` comes after, at its own nesting.
    fn boundary(&self, at: usize) -> Option<usize> {
        let mut depth = 0;
        (at.saturating_sub(LONGEST_STATEMENT)..at).rev().find(|&index| {
            let text = self.unit.text_at(index);
            let ends_block =
                text == b"}" && !matches!(self.unit.text_at(index + 1), b"," | b")" | b"}");
            let found = depth == 0 && (matches!(text, b";" | b"(" | b"[" | b"{") || ends_block);
            depth += i32::from(matches!(text, b")" | b"]" | b"}"));
            depth -= i32::from(matches!(text, b"(" | b"[" | b"{"));
            found
        })
    }

    fn statement_start(&self, at: usize) -> Option<Token> {
        self.unit.tokens.get(self.boundary(at).map_or(0, |boundary| boundary + 1)).copied()
    }

    fn in_enumeration(&self, at: usize) -> bool {
        let open = self.boundary(at).filter(|&open| self.unit.text_at(open) == b"{");
        open.is_some_and(|open| {
            self.unit.tokens[open.saturating_sub(3)..open].iter().any(|it| it.is("enum"))
        })
    }
}

/// The value of the first `return` that is sure to be reached, where it is a constant.
fn first_return(unit: &Unit, mut body: &[Token]) -> Option<i128> {
    while let Some(at) = body.iter().position(|it| it.is_any(&["return", "if"])) {
        let rest = &body[at + 1..];
        if body[at].is("return") {
            return unit.constant(split(rest, ";").next()?);
        }
        let close = closing(rest, 0);
        let holds = unit.constant(rest.get(1..close)?)? != 0;
        body = rest.get(close + 1..)?;
        if !holds {
            let block = body.first()?.is("{").then(|| closing(body, 0));
            body = body.get(block.or_else(|| body.iter().position(|it| it.is(";")))? + 1..)?;
        }
    }
    None
}

/// Adds the string literals and the constant arrays of characters, by which checks pass on sizes
/// and versions.
pub(super) fn constant_strings(unit: &Unit, strings: &mut Vec<u8>) {
    for (at, token) in unit.tokens.iter().enumerate().filter(|(_, token)| token.own) {
        let next = unit.tokens.get(at + 1).map(|next| next.kind);
        if token.kind == Kind::String {
            strings.extend(token.unquoted());
            strings.extend((next != Some(Kind::String)).then_some(b'\n'));
        } else if token.is("{") && next == Some(Kind::Character) {
            let characters = split(unit.inside(at), ",").map_while(|it| unit.constant(it));
            strings.extend(characters.map(|code| code as u8).take_while(|&byte| byte != 0));
            strings.push(b'\n');
        }
    }
}

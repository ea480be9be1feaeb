//! Defines and expands macros.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Kind, Token, Word, spell};

const DEEPEST: usize = 100;

struct Macro {
    parameters: Option<Vec<Word>>,
    variadic: bool,
    body: Vec<Token>,
}

pub(super) struct Macros {
    known: FxHashMap<Word, Rc<Macro>>,
    /// Those whose replacement is being read.
    active: FxHashSet<Word>,
    /// Tokens that may still be made, since macros can double their output at each step.
    pub budget: usize,
}

enum Pending {
    Token(Token),
    EndOf(Word),
}

/// Replacements that are yet to be read, and then the rest of the input.
struct Stream<'a> {
    pending: Vec<Pending>,
    rest: std::slice::Iter<'a, Token>,
}

impl Stream<'_> {
    fn next(&mut self, active: &mut FxHashSet<Word>) -> Option<Token> {
        loop {
            match self.pending.pop() {
                Some(Pending::Token(token)) => return Some(token),
                Some(Pending::EndOf(name)) => _ = active.remove(&name),
                None => return self.rest.next().copied(),
            }
        }
    }

    fn opens_call(&self) -> bool {
        let mut waiting = self.pending.iter().rev().filter_map(|pending| match pending {
            Pending::Token(token) => Some(token),
            Pending::EndOf(_) => None,
        });
        waiting.next().or(self.rest.as_slice().first()).is_some_and(|token| token.is("("))
    }
}

impl Macros {
    pub fn new(budget: usize) -> Macros {
        Macros { known: FxHashMap::default(), active: FxHashSet::default(), budget }
    }

    pub fn has(&self, name: Token) -> bool {
        self.known.contains_key(&name.word)
    }

    pub fn undefine(&mut self, name: Token) {
        self.known.remove(&name.word);
    }

    /// From all that follows `#define`.
    pub fn define(&mut self, tokens: &[Token]) {
        let Some((name, mut body)) = tokens.split_first() else { return };
        let (mut parameters, mut variadic) = (None, false);
        if body.first().is_some_and(|open| open.is("(") && !open.spaced)
            && let Some(close) = body.iter().position(|token| token.is(")"))
        {
            variadic = body[close - 1].is("...");
            let named = |part: &[Token]| {
                let first = part.first()?;
                Some(if first.is("...") { Word::new(b"__VA_ARGS__") } else { first.word })
            };
            parameters = Some(body[1..close].split(|it| it.is(",")).filter_map(named).collect());
            body = &body[close + 1..];
        }
        self.known.insert(name.word, Rc::new(Macro { parameters, variadic, body: body.to_vec() }));
    }

    pub fn expand(&mut self, input: &[Token], output: &mut Vec<Token>) {
        self.expand_at(0, input, output);
    }

    fn expand_at(&mut self, depth: usize, input: &[Token], output: &mut Vec<Token>) {
        let mut stream = Stream { pending: Vec::new(), rest: input.iter() };
        while let Some(mut token) = stream.next(&mut self.active) {
            self.budget = self.budget.saturating_sub(1);
            let may_expand = token.kind == Kind::Identifier && !token.inert && self.budget > 0;
            let found = may_expand.then(|| self.known.get(&token.word).cloned()).flatten();
            let Some(found) = found.filter(|_| depth < DEEPEST) else {
                output.push(token);
                if token.is("defined") {
                    self.pass_operand(&mut stream, output);
                }
                continue;
            };
            token.inert = self.active.contains(&token.word);
            if token.inert || (found.parameters.is_some() && !stream.opens_call()) {
                output.push(token);
                continue;
            }
            let arguments = self.arguments(&found, &mut stream);
            let mut replacement = self.substitute(depth, &found, &arguments);
            if let Some(first) = replacement.first_mut() {
                first.spaced = token.spaced;
            }
            self.active.insert(token.word);
            stream.pending.push(Pending::EndOf(token.word));
            stream.pending.extend(replacement.into_iter().rev().map(Pending::Token));
        }
    }

    /// The name after `defined` stays as it is.
    fn pass_operand(&mut self, stream: &mut Stream<'_>, output: &mut Vec<Token>) {
        for _ in 0..1 + usize::from(stream.opens_call()) {
            output.extend(stream.next(&mut self.active));
        }
    }

    fn arguments(&mut self, called: &Macro, stream: &mut Stream<'_>) -> Vec<Vec<Token>> {
        let Some(parameters) = &called.parameters else { return Vec::new() };
        let (mut arguments, mut current, mut nesting) = (Vec::new(), Vec::new(), 0);
        stream.next(&mut self.active);
        while let Some(token) = stream.next(&mut self.active) {
            let takes_all = called.variadic && arguments.len() + 1 >= parameters.len();
            match token.text() {
                b")" if nesting == 0 => break,
                b"," if nesting == 0 && !takes_all => arguments.push(std::mem::take(&mut current)),
                text => {
                    nesting += i32::from(text == b"(") - i32::from(text == b")");
                    current.push(token);
                }
            }
        }
        arguments.push(current);
        arguments.resize(parameters.len(), Vec::new());
        arguments
    }

    fn substitute(&mut self, depth: usize, called: &Macro, arguments: &[Vec<Token>]) -> Vec<Token> {
        let argument = |token: &Token| {
            let index = called.parameters.as_ref()?.iter().position(|it| *it == token.word)?;
            Some(arguments[index].as_slice())
        };
        let mut result = Vec::with_capacity(called.body.len());
        let mut body = called.body.iter().peekable();
        // Where the left side of a `##` starts, which is the end where that side is empty.
        let mut operand = 0;
        while let Some(token) = body.next().filter(|_| result.len() < self.budget) {
            if token.is("##") {
                let Some(next) = body.next() else { break };
                paste(&mut result, operand, argument(next).unwrap_or(std::slice::from_ref(next)));
                continue;
            }
            operand = result.len();
            let quoted = body.peek().filter(|_| token.is("#")).and_then(|next| argument(next));
            match (quoted, argument(token)) {
                (Some(quoted), _) => {
                    body.next();
                    result.push(Token::new(
                        &[b"\"", &spell(quoted)[..], b"\""].concat(),
                        Kind::String,
                    ));
                }
                (_, Some(raw)) if body.peek().is_some_and(|next| next.is("##")) => {
                    result.extend(raw)
                }
                (_, Some(raw)) => self.expand_at(depth + 1, raw, &mut result),
                (None, None) => result.push(*token),
            }
        }
        self.budget = self.budget.saturating_sub(result.len());
        result
    }
}

fn paste(result: &mut Vec<Token>, operand: usize, right: &[Token]) {
    /// Pasting can double a word's length at each step, and words are kept for good.
    const LONGEST: usize = 256;
    let left = result[operand.min(result.len())..].last().copied();
    match (left, right) {
        // GNU C drops the comma of `, ## __VA_ARGS__` where there are no arguments.
        (Some(left), []) if left.is(",") => _ = result.pop(),
        (Some(left), [first, rest @ ..]) if !left.is(",") && left.text().len() < LONGEST => {
            result.pop();
            result.push(Token::spelled(&[left.text(), first.text()].concat()));
            result.extend(rest);
        }
        _ => result.extend(right),
    }
}

//! Evaluates integer constant expressions.

use bstr::ByteSlice;

use super::lexer::{Kind, Token};
use super::types::Measured;
use super::unit::{Unit, closing};

const DEEPEST: usize = 100;

/// Loosest first.
const PRECEDENCE: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// `None` where the tokens are no constant, or one that needs more of C than is known here.
pub(super) fn evaluate(tokens: &[Token], unit: Option<&Unit>) -> Option<i128> {
    let mut parser = Parser { tokens, unit, depth: 0 };
    parser.conditional().filter(|_| parser.tokens.is_empty())
}

struct Parser<'a> {
    tokens: &'a [Token],
    unit: Option<&'a Unit>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn take(&mut self, text: &str) -> bool {
        self.tokens.first().is_some_and(|it| it.is(text)) && self.tokens.split_off_first().is_some()
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Option<i128>) -> Option<i128> {
        self.depth += 1;
        let value = if self.depth > DEEPEST { None } else { parse(self) };
        self.depth -= 1;
        value
    }

    fn conditional(&mut self) -> Option<i128> {
        let test = self.binary(0)?;
        if !self.take("?") {
            return Some(test);
        }
        let then = self.nested(Self::conditional).filter(|_| self.take(":"))?;
        let otherwise = self.nested(Self::conditional)?;
        Some(if test != 0 { then } else { otherwise })
    }

    fn binary(&mut self, loosest: usize) -> Option<i128> {
        let mut left = self.nested(Self::unary)?;
        while let Some(&operator) = self.tokens.first() {
            let level = PRECEDENCE.iter().position(|level| operator.is_any(level));
            let Some(level) = level.filter(|&level| level >= loosest) else { break };
            self.tokens = &self.tokens[1..];
            left = apply(operator.text(), left, self.binary(level + 1)?);
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<i128> {
        if let Some((inside, rest)) = self.parenthesised()
            && let Some(Measured::Known(layout)) = self.unit.map(|unit| unit.measure(inside))
        {
            self.tokens = rest;
            return self.nested(Self::unary).map(|value| layout.convert(value));
        }
        let token = *self.tokens.split_off_first()?;
        match (token.kind, token.text()) {
            (Kind::Number, digits) => number(digits),
            (Kind::Character, _) => token.unquoted().first().map(|&byte| byte.into()),
            (_, b"false") => Some(0),
            (_, b"true") => Some(1),
            (_, b"(") => self.conditional().filter(|_| self.take(")")),
            (_, b"!") => self.nested(Self::unary).map(|value| (value == 0).into()),
            (_, b"-") => self.nested(Self::unary).map(i128::wrapping_neg),
            (_, b"~") => self.nested(Self::unary).map(|value| !value),
            (_, b"+") => self.nested(Self::unary),
            (_, b"sizeof" | b"_Alignof" | b"alignof" | b"__alignof__") => {
                let (inside, rest) = self.parenthesised()?;
                self.tokens = rest;
                let Measured::Known(layout) = self.unit?.measure_operand(inside) else {
                    return None;
                };
                Some(if token.is("sizeof") { layout.size } else { layout.alignment }.into())
            }
            _ => None,
        }
    }

    fn parenthesised(&self) -> Option<(&'a [Token], &'a [Token])> {
        self.unit?;
        self.tokens.first().filter(|it| it.is("("))?;
        let close = closing(self.tokens, 0);
        Some((self.tokens.get(1..close)?, self.tokens.get(close + 1..)?))
    }
}

/// A division by zero may stand in a branch that is not taken, so it gives zero.
fn apply(operator: &[u8], left: i128, right: i128) -> i128 {
    match operator {
        b"||" => (left != 0 || right != 0).into(),
        b"&&" => (left != 0 && right != 0).into(),
        b"|" => left | right,
        b"^" => left ^ right,
        b"&" => left & right,
        b"==" => (left == right).into(),
        b"!=" => (left != right).into(),
        b"<" => (left < right).into(),
        b">" => (left > right).into(),
        b"<=" => (left <= right).into(),
        b">=" => (left >= right).into(),
        b"<<" => left.wrapping_shl(right as u32),
        b">>" => left.wrapping_shr(right as u32),
        b"+" => left.wrapping_add(right),
        b"-" => left.wrapping_sub(right),
        b"*" => left.wrapping_mul(right),
        b"/" => left.checked_div(right).unwrap_or(0),
        _ => left.checked_rem(right).unwrap_or(0),
    }
}

fn number(text: &[u8]) -> Option<i128> {
    let text = text.to_str().ok()?.trim_end_matches(['u', 'U', 'l', 'L']);
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', b'b' | b'B', ..] => (&text[2..], 2),
        [b'0', ..] => (text, 8),
        _ => (text, 10),
    };
    i128::from_str_radix(digits, radix).ok()
}

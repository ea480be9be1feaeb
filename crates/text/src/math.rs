//! The integer expressions of `math(EXPR)`.

use smallvec::SmallVec;

use crate::string::is_space;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub value: i64,
    /// What CMake lets pass with a warning.
    pub warning: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pending {
    Open,
    Unary(u8),
    /// A left operand and its operator. The shifts go by their first byte.
    Binary(i64, u8),
}

fn precedence(operator: u8) -> u8 {
    match operator {
        b'|' => 1,
        b'^' => 2,
        b'&' => 3,
        b'<' | b'>' => 4,
        b'+' | b'-' => 5,
        _ => 6,
    }
}

/// The value of `expression`, or a sentence on what is wrong with it.
pub fn evaluate(mut expression: &[u8]) -> Result<Outcome, String> {
    let mut machine = Machine { pending: SmallVec::new(), warning: None };
    let mut operand = None;
    while let Some(&byte) = expression.first() {
        let mut length = 1;
        let is_shift = matches!(expression, [b'<', b'<', ..] | [b'>', b'>', ..]);
        match (byte, operand) {
            (b'0'..=b'9', None) => {
                let (value, digits) = number(expression)?;
                (operand, length) = (Some(value), digits);
            }
            (b'(', None) => machine.pending.push(Pending::Open),
            (b'+' | b'-' | b'~', None) => machine.pending.push(Pending::Unary(byte)),
            (b')', Some(value)) => {
                operand = Some(machine.reduce(value, 0)?);
                machine.pending.pop().ok_or("a `)` has no `(` before it")?;
            }
            (b'0'..=b'9' | b'(' | b'~', Some(_)) => {
                return Err(format!("an operator is missing before `{}`", char::from(byte)));
            }
            _ if is_shift || b"+-*/%|&^)".contains(&byte) => {
                let missing = || format!("a number is missing before `{}`", char::from(byte));
                let left = machine.reduce(operand.take().ok_or_else(missing)?, precedence(byte))?;
                machine.pending.push(Pending::Binary(left, byte));
                length += usize::from(is_shift);
            }
            _ if is_space(byte) => {}
            // CMake skips what it cannot read, so `1a + 2` is 3.
            _ => machine.warn(|| format!("`{}` means nothing and is skipped", byte.escape_ascii())),
        }
        expression = &expression[length..];
    }
    let value = machine.reduce(operand.ok_or("a number is missing at its end")?, 0)?;
    if !machine.pending.is_empty() {
        return Err("a `(` is never closed".into());
    }
    Ok(Outcome { value, warning: machine.warning })
}

/// The number that `text` starts with, and its length. A leading zero does not make it octal.
fn number(text: &[u8]) -> Result<(i64, usize), &'static str> {
    let (radix, prefix) = match text {
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => (16, 2),
        _ => (10, 0),
    };
    let mut digits = text[prefix..].iter().map_while(|&byte| char::from(byte).to_digit(radix));
    let add = |(value, length): (i64, usize), digit: u32| {
        Some((value.checked_mul(radix.into())?.checked_add(digit.into())?, length + 1))
    };
    digits.try_fold((0, prefix), add).ok_or("a number does not fit in 64 signed bits")
}

struct Machine {
    pending: SmallVec<[Pending; 8]>,
    warning: Option<String>,
}

impl Machine {
    fn warn(&mut self, sentence: impl FnOnce() -> String) {
        self.warning.get_or_insert_with(sentence);
    }

    /// Applies to `value` the waiting operators that bind at least as tightly as `least`.
    fn reduce(&mut self, mut value: i64, least: u8) -> Result<i64, &'static str> {
        loop {
            value = match self.pending.last() {
                Some(Pending::Unary(b'~')) => !value,
                Some(&Pending::Unary(sign)) => self.apply(0, sign, value)?,
                Some(&Pending::Binary(left, operator)) if precedence(operator) >= least => {
                    self.apply(left, operator, value)?
                }
                _ => return Ok(value),
            };
            self.pending.pop();
        }
    }

    fn apply(&mut self, left: i64, operator: u8, right: i64) -> Result<i64, &'static str> {
        const OVERFLOW: &str = "a quotient does not fit in 64 bits";
        let wild_shift = !(0..64).contains(&right);
        let (value, overflowed) = match operator {
            b'/' | b'%' if right == 0 => return Err("it divides by zero"),
            b'/' => (left.checked_div(right).ok_or(OVERFLOW)?, false),
            b'%' => (left.checked_rem(right).ok_or(OVERFLOW)?, false),
            b'+' => left.overflowing_add(right),
            b'-' => left.overflowing_sub(right),
            b'*' => left.overflowing_mul(right),
            b'<' => (left.wrapping_shl(right as u32), wild_shift),
            b'>' => (left.wrapping_shr(right as u32), wild_shift),
            b'|' => (left | right, false),
            b'&' => (left & right, false),
            _ => (left ^ right, false),
        };
        if overflowed {
            self.warn(|| "a result or a shift does not fit in 64 bits, and wraps around".into());
        }
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_precedence_of_c() {
        for (expression, value) in
            [("1|2^3&4<<1+2*3", 3), ("10-3-2", 5), ("-(2+3)*~0", 5), ("010+0xA", 20), ("-7/2", -3)]
        {
            assert_eq!(evaluate(expression.as_bytes()), Ok(Outcome { value, warning: None }));
        }
    }

    #[test]
    fn rejects_what_is_no_expression() {
        for expression in ["", "1.5", "1<2", "(1", "1)", "()", "*1", "1%0", "0xFFFFFFFFFFFFFFFF"] {
            assert!(evaluate(expression.as_bytes()).is_err(), "{expression}");
        }
    }

    #[test]
    fn nesting_needs_no_stack() {
        let expression = ["(".repeat(200_000), "7".into(), ")".repeat(200_000)].concat();
        assert_eq!(evaluate(expression.as_bytes()).map(|it| it.value), Ok(7));
    }
}

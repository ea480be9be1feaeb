//! Conditions, logical operators, comparisons and escaped characters.

use std::cmp::Ordering;

use model::Value;

use super::call::{Call, Outcome};
use super::table::{Expression, MANY};

type Test = fn(Ordering) -> bool;

const ORDERS: [(&str, Test); 5] = [
    ("EQUAL", Ordering::is_eq),
    ("LESS", Ordering::is_lt),
    ("GREATER", Ordering::is_gt),
    ("LESS_EQUAL", Ordering::is_le),
    ("GREATER_EQUAL", Ordering::is_ge),
];

const CHARACTERS: [(&str, &str); 4] =
    [("ANGLE-R", ">"), ("COMMA", ","), ("SEMICOLON", ";"), ("QUOTE", "\"")];

pub(super) fn rows() -> Vec<Expression> {
    let nothing = |name| Expression::new(name, (1, 1), |_| Ok(Value::EMPTY)).greedy().lazy();
    let content = |name| Expression::new(name, (1, 1), |call| call.parameter(0)).greedy().lazy();
    let mut rows = vec![
        nothing("0"),
        content("1"),
        nothing("INSTALL_INTERFACE"),
        content("BUILD_INTERFACE"),
        content("BUILD_LOCAL_INTERFACE"),
        Expression::new("IF", (3, 3), choose).lazy(),
        Expression::new("BOOL", (1, 1), |call| call.truth(!call.values[0].is_off())),
        Expression::new("AND", (1, MANY), |call| first_that_is(call, false)).lazy(),
        Expression::new("OR", (1, MANY), |call| first_that_is(call, true)).lazy(),
        Expression::new("NOT", (1, 1), |call| call.truth(!condition(&call.values[0])?)),
        Expression::new("EQUAL", (2, 2), |call| {
            call.truth(operand(&call.values[0])? == operand(&call.values[1])?)
        }),
    ];
    for (order, holds) in ORDERS {
        rows.push(Expression::new(&format!("STR{order}"), (2, 2), move |call| {
            call.truth(holds(call.values[0].bytes().cmp(&call.values[1])))
        }));
        rows.push(Expression::new(&format!("VERSION_{order}"), (2, 2), move |call| {
            call.truth(holds(text::version::compare(&call.values[0], &call.values[1])))
        }));
    }
    // CMake ignores any parameters of these.
    let escape = |(name, text)| Expression::new(name, (0, MANY), move |it| Ok(it.computed(text)));
    rows.extend(CHARACTERS.map(escape));
    rows
}

fn condition(value: &Value) -> Outcome<bool> {
    match value.bytes() {
        b"0" => Ok(false),
        b"1" => Ok(true),
        [] => Err("a condition is empty, but must be 0 or 1; wrap it in `$<BOOL:...>`".into()),
        _ => Err(format!("`{value}` must be 0 or 1; wrap it in `$<BOOL:...>`").into()),
    }
}

fn choose(call: &mut Call) -> Outcome {
    let test = call.parameter(0)?;
    call.evaluation.assumed |= test.doubt();
    let chosen = call.parameter(if condition(&test)? { 1 } else { 2 })?;
    Ok(chosen.assuming(test.doubt()))
}

/// Stops at the first parameter that is `deciding`, and then rests on that one alone.
fn first_that_is(call: &mut Call, deciding: bool) -> Outcome {
    for index in 0..call.parsed.parameters.len() {
        let value = call.parameter(index)?;
        if condition(&value)? == deciding {
            return Ok(value);
        }
        call.evaluation.assumed |= value.doubt();
    }
    call.truth(!deciding)
}

fn operand(value: &Value) -> Outcome<i64> {
    let (sign, digits) = split_sign(value);
    let binary = digits.strip_prefix(b"0b").or_else(|| digits.strip_prefix(b"0B"));
    let number = binary.map_or_else(|| integer(value), |digits| in_base(sign, digits, 2));
    number.ok_or_else(|| format!("`{value}` is not an integer").into())
}

/// The whole of `text` as C reads an integer: decimal, octal after `0` or hexadecimal after `0x`.
pub(crate) fn integer(text: &[u8]) -> Option<i64> {
    match split_sign(text.trim_ascii_start()) {
        (sign, [b'0', b'x' | b'X', digits @ ..]) => in_base(sign, digits, 16),
        (sign, digits @ [b'0', ..]) => in_base(sign, digits, 8),
        (sign, digits) => in_base(sign, digits, 10),
    }
}

fn split_sign(text: &[u8]) -> (i128, &[u8]) {
    match text {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] => (1, digits),
        digits => (1, digits),
    }
}

fn in_base(sign: i128, digits: &[u8], base: u32) -> Option<i64> {
    let digits = str::from_utf8(digits).ok().filter(|digits| !digits.starts_with('+'))?;
    (sign * i128::from(u64::from_str_radix(digits, base).ok()?)).try_into().ok()
}

//! Integers, read as CMake reads them.

use crate::string::is_space;

/// The whole of `text` as a decimal integer. Spaces may lead, but not follow.
pub fn parse(text: &[u8]) -> Option<i64> {
    match leading(text)? {
        (number, []) => number.try_into().ok(),
        _ => None,
    }
}

/// The integer that `text` starts with, or zero, as C's `atoi` gives it.
pub fn parse_leniently(text: &[u8]) -> i32 {
    leading(text).map_or(0, |(number, _)| number.clamp(i64::MIN.into(), i64::MAX.into()) as i32)
}

/// The integer that `text` starts with, and what follows it.
pub fn leading(text: &[u8]) -> Option<(i128, &[u8])> {
    let text = &text[text.iter().take_while(|&&byte| is_space(byte)).count()..];
    let (sign, text) = match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, text),
    };
    let (digits, rest) = text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count());
    let add = |sum: i128, digit: &u8| (sum * 10 + i128::from(digit - b'0')).min(1 << 70);
    (!digits.is_empty()).then(|| (sign * digits.iter().fold(0, add), rest))
}

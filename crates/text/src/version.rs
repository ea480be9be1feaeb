//! Dotted version numbers.

use std::cmp::Ordering;

/// Compares component by component. A missing one is zero, and the first non-digit ends a version.
pub fn compare(mut left: &[u8], mut right: &[u8]) -> Ordering {
    let starts_with_digit = |text: &[u8]| text.first().is_some_and(u8::is_ascii_digit);
    while starts_with_digit(left) || starts_with_digit(right) {
        let (a, b) = (take_component(&mut left), take_component(&mut right));
        match a.len().cmp(&b.len()).then_with(|| a.cmp(b)) {
            Ordering::Equal => {}
            unequal => return unequal,
        }
    }
    Ordering::Equal
}

/// The digits without leading zeros, so that components of any length compare.
fn take_component<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    let length = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (digits, rest) = text.split_at(length);
    *text = rest.strip_prefix(b".").unwrap_or(rest);
    &digits[digits.iter().take_while(|&&byte| byte == b'0').count()..]
}

/// The leading numeric components of `text`, four at most.
pub fn components(text: &[u8]) -> Vec<u32> {
    let mut found = Vec::new();
    for part in text.split(|&byte| byte == b'.').take(4) {
        let length = part.iter().take_while(|byte| byte.is_ascii_digit()).count();
        match std::str::from_utf8(&part[..length]).ok().and_then(|digits| digits.parse().ok()) {
            Some(number) => found.push(number),
            None => break,
        }
        if length < part.len() {
            break;
        }
    }
    found
}

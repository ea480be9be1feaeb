//! Operations on plain strings. Those that keep text give ranges, so that provenance survives.

use std::ops::Range;

/// White space as C knows it, which includes the vertical tab.
#[inline]
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The part of `text` without white space at its ends.
pub fn stripped(text: &[u8]) -> Range<usize> {
    let end = text.iter().rposition(|&byte| !is_space(byte)).map_or(0, |at| at + 1);
    text[..end].iter().take_while(|&&byte| is_space(byte)).count()..end
}

/// The range that `SUBSTRING` takes of `size` bytes, or a sentence on what is wrong.
pub fn substring(size: usize, begin: i64, length: i64) -> Result<Range<usize>, String> {
    let Some(start) = usize::try_from(begin).ok().filter(|&start| start <= size) else {
        return Err(format!("the start `{begin}` lies outside the string; give 0 to {size}"));
    };
    match usize::try_from(length) {
        Ok(length) => Ok(start..size.min(start.saturating_add(length))),
        Err(_) if length == -1 => Ok(start..size),
        Err(_) => Err(format!("the length `{length}` is negative; give -1 for all the rest")),
    }
}

pub fn c_identifier(text: &[u8]) -> Vec<u8> {
    let prefix = text.first().is_some_and(u8::is_ascii_digit).then_some(b'_');
    let keep = |&byte: &u8| if byte.is_ascii_alphanumeric() { byte } else { b'_' };
    prefix.into_iter().chain(text.iter().map(keep)).collect()
}

/// Two lower-case digits for each byte.
pub fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

/// The bytes that pairs of hexadecimal digits stand for.
pub fn from_hex(digits: &[u8]) -> Option<Vec<u8>> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    digits
        .chunks(2)
        .map(|pair| Some((digit(&pair[0])? * 16 + digit(pair.get(1)?)?) as u8))
        .collect()
}

/// What remains of `text` without its generator expressions, and then without empty elements.
pub fn outside_expressions(text: &[u8]) -> Vec<Range<usize>> {
    let (mut kept, mut at) = (Vec::<Range<usize>>::new(), 0);
    let (mut after_separator, mut unclosed) = (true, false);
    while at < text.len() {
        if !unclosed && text[at..].starts_with(b"$<") {
            match expression_length(&text[at..]) {
                Some(length) => at += length,
                None => unclosed = true,
            }
            continue;
        }
        if !(after_separator && text[at] == b';') {
            after_separator = text[at] == b';';
            match kept.last_mut() {
                Some(last) if last.end == at => last.end += 1,
                _ => kept.push(at..at + 1),
            }
        }
        at += 1;
    }
    if let Some(last) = kept.last_mut().filter(|_| after_separator) {
        last.end -= 1;
    }
    kept
}

fn expression_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0usize;
    for (at, &byte) in text.iter().enumerate().skip(1) {
        match byte {
            b'<' if text[at - 1] == b'$' => depth += 1,
            b'>' if depth == 1 => return Some(at + 1),
            b'>' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// What stands in for a random string: the same for the same `seed`, so that answers hold still.
/// An empty alphabet means letters and digits.
pub fn random(length: usize, alphabet: &[u8], mut seed: u64) -> Vec<u8> {
    const USUAL: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    let alphabet = if alphabet.is_empty() { USUAL } else { alphabet };
    let next = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        alphabet[(seed >> 33) as usize % alphabet.len()]
    };
    std::iter::repeat_with(next).take(length).collect()
}

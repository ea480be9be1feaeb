//! Command lines, split into arguments and put together again.

use std::borrow::Cow;
use std::ops::Range;

use crate::string::is_space;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shell {
    Unix,
    Windows,
}

/// One argument, and where it stands in the command line with its quotes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word<'a> {
    pub text: Cow<'a, [u8]>,
    pub range: Range<usize>,
}

impl Shell {
    pub const HOST: Shell = if cfg!(windows) { Shell::Windows } else { Shell::Unix };

    pub fn split(self, line: &[u8]) -> impl Iterator<Item = Word<'_>> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let start = at + line[at..].iter().position(|&byte| !is_space(byte))?;
            let rest = &line[start..];
            let plain = rest.iter().take_while(|&&it| !is_space(it) && !b"\\\"'".contains(&it));
            let plain = plain.count();
            let (text, length) = if rest.get(plain).is_none_or(|&byte| is_space(byte)) {
                (Cow::Borrowed(&rest[..plain]), plain)
            } else {
                let (text, length) = match self {
                    Shell::Unix => unix_word(rest),
                    Shell::Windows => windows_word(rest),
                };
                (Cow::Owned(text), length)
            };
            at = start + length;
            Some(Word { text, range: start..at })
        })
    }

    /// `argument` in a form that the shell reads back as one argument.
    pub fn quote(self, argument: &[u8]) -> Cow<'_, [u8]> {
        let special: &[u8] = match self {
            Shell::Unix => b" \t\n\"'`\\;#&$()~<>|*^?[",
            Shell::Windows => b" \t\n\"'#&<>|^",
        };
        if !argument.is_empty() && !argument.iter().any(|byte| special.contains(byte)) {
            return Cow::Borrowed(argument);
        }
        let (mut quoted, mut backslashes) = (vec![b'"'], 0);
        for &byte in argument {
            let escapes = match (self, byte) {
                (Shell::Unix, b'"' | b'\\' | b'`' | b'$') => 1,
                (Shell::Windows, b'"') => backslashes + 1,
                _ => 0,
            };
            quoted.extend(std::iter::repeat_n(b'\\', escapes).chain([byte]));
            backslashes = if byte == b'\\' && self == Shell::Windows { backslashes + 1 } else { 0 };
        }
        quoted.extend(std::iter::repeat_n(b'\\', backslashes).chain([b'"']));
        Cow::Owned(quoted)
    }
}

/// Unlike a real shell, CMake lets a backslash escape within single quotes too.
fn unix_word(line: &[u8]) -> (Vec<u8>, usize) {
    let (mut word, mut quote, mut bytes) = (Vec::new(), None, line.iter().enumerate());
    while let Some((at, &byte)) = bytes.next() {
        match byte {
            b'\\' => word.extend(bytes.next().map(|(_, escaped)| escaped)),
            b'"' | b'\'' if quote.is_none() => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ if quote.is_none() && is_space(byte) => return (word, at),
            _ => word.push(byte),
        }
    }
    (word, line.len())
}

/// Backslashes are plain unless a quote follows: then each pair is one, and an odd one escapes it.
fn windows_word(line: &[u8]) -> (Vec<u8>, usize) {
    let (mut word, mut quoted, mut backslashes) = (Vec::new(), false, 0usize);
    for (at, &byte) in line.iter().enumerate() {
        if byte == b'"' {
            word.truncate(word.len() - backslashes.div_ceil(2));
            if backslashes % 2 == 1 {
                word.push(b'"');
            } else {
                quoted = !quoted;
            }
        } else if is_space(byte) && !quoted {
            return (word, at);
        } else {
            word.push(byte);
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
    }
    (word, line.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoting_and_splitting_undo_each_other() {
        let mut random = fastrand::Rng::with_seed(2);
        for shell in [Shell::Unix, Shell::Windows].repeat(500) {
            let mut byte = || *random.choice(b"a \\\"'$").unwrap();
            let arguments = [vec![byte(), byte(), byte()], vec![], vec![byte()]];
            let line = arguments.each_ref().map(|argument| shell.quote(argument)).join(&b' ');
            let words: Vec<_> = shell.split(&line).map(|word| word.text).collect();
            assert_eq!(words, arguments);
        }
    }
}

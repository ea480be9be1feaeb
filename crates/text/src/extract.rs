//! Finds the readable strings in a file, as `file(STRINGS)` does.

use std::borrow::Cow;
use std::ops::ControlFlow;

use bstr::ByteSlice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    name: &'static str,
    mark: &'static [u8],
    width: usize,
    big_endian: bool,
}

/// UTF-32LE stands before UTF-16LE, whose byte-order mark its own starts with.
const ENCODINGS: [Encoding; 5] = [
    Encoding { name: "UTF-8", mark: b"\xef\xbb\xbf", width: 1, big_endian: false },
    Encoding { name: "UTF-32LE", mark: b"\xff\xfe\0\0", width: 4, big_endian: false },
    Encoding { name: "UTF-32BE", mark: b"\0\0\xfe\xff", width: 4, big_endian: true },
    Encoding { name: "UTF-16LE", mark: b"\xff\xfe", width: 2, big_endian: false },
    Encoding { name: "UTF-16BE", mark: b"\xfe\xff", width: 2, big_endian: true },
];

impl Encoding {
    pub fn named(name: &[u8]) -> Option<Encoding> {
        ENCODINGS.into_iter().find(|encoding| encoding.name.as_bytes() == name)
    }

    /// The encoding that the byte-order mark of `contents` names, and what follows the mark.
    pub fn of(contents: &[u8]) -> (Option<Encoding>, &[u8]) {
        let found = ENCODINGS.into_iter().find(|encoding| contents.starts_with(encoding.mark));
        (found, &contents[found.map_or(0, |encoding| encoding.mark.len())..])
    }

    pub fn is_wide(self) -> bool {
        self.width > 1
    }

    /// A byte for each unit. CMake reads no character beyond ASCII from a wide encoding.
    fn narrow(self, contents: &[u8]) -> Vec<u8> {
        let low = if self.big_endian { self.width - 1 } else { 0 };
        let is_narrow = |unit: &[u8]| unit.iter().filter(|&&byte| byte != 0).count() == 1;
        contents
            .chunks_exact(self.width)
            .map(|it| if is_narrow(it) { it[low] } else { 0 })
            .collect()
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub encoding: Option<Encoding>,
    /// A string that reaches this length is ended there.
    pub longest: Option<usize>,
    pub most_input: Option<usize>,
    pub keeps_newlines: bool,
}

/// Gives `found` each string until it breaks. Only a line can be an empty string.
pub fn strings(contents: &[u8], rules: Rules, mut found: impl FnMut(&[u8]) -> ControlFlow<()>) {
    let (marked, body) = Encoding::of(contents);
    let encoding = rules.encoding.or(marked);
    let width = encoding.map_or(1, |it| it.width);
    let allowed = rules.most_input.map_or(usize::MAX, |most| {
        most.saturating_sub(contents.len() - body.len()).div_ceil(width)
    });
    let body =
        encoding.filter(|it| it.is_wide()).map_or(body.into(), |it| Cow::from(it.narrow(body)));
    let is_utf8 = encoding.is_some_and(|it| !it.is_wide());
    let is_plain =
        |byte: u8| matches!(byte, b' '..=b'~' | b'\t') || (byte == b'\n' && rules.keeps_newlines);

    let (mut at, end, mut string) = (0, body.len().min(allowed), Vec::new());
    while at < end {
        let room = rules.longest.filter(|&most| most > string.len()).map(|it| it - string.len());
        let window = &body[at..end.min(at.saturating_add(room.unwrap_or(usize::MAX)))];
        let mut length = window.iter().take_while(|&&byte| is_plain(byte)).count();
        if length == 0 && is_utf8 && !body[at].is_ascii() {
            length = match bstr::decode_utf8(&body[at..]) {
                (Some(_), length) => length,
                (None, _) => 0,
            };
        }
        string.extend_from_slice(&body[at..at + length]);
        let ends = match (length, body[at]) {
            (0, b'\r') => false,
            (0, b'\n') => true,
            (0, _) => !string.is_empty(),
            _ => rules.longest == Some(string.len()),
        };
        at += length.max(1);
        if ends {
            if found(&string).is_break() {
                return;
            }
            string.clear();
        }
    }
    if !string.is_empty() {
        let _ = found(&string);
    }
}

/// The data of an Intel HEX or Motorola S-record file. `None` for any other file.
pub fn decode_hex_records(contents: &[u8]) -> Option<Vec<u8>> {
    let is_intel = *contents.first().filter(|first| b":S".contains(first))? == b':';
    let mut data = Vec::new();
    for line in contents.lines() {
        let header = match line {
            [b':', _, _, _, _, _, _, b'0', b'0', ..] if is_intel => 9,
            [b':', _, _, _, _, _, _, b'0', b'1'..=b'5', ..] if is_intel => continue,
            [b'S', kind @ b'1'..=b'3', ..] if !is_intel => 6 + 2 * usize::from(kind - b'0'),
            [b'S', b'0' | b'5' | b'7'..=b'9', rest @ ..] if !is_intel && is_hex(rest) => continue,
            _ => return None,
        };
        let digits = line.get(header..line.len() - 2).filter(|_| is_hex(&line[header..]))?;
        data.extend(crate::string::from_hex(digits)?);
    }
    Some(data)
}

fn is_hex(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_hexdigit)
}

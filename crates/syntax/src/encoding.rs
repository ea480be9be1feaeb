//! Recognises files that are saved in a form which CMake cannot read.

use crate::{Span, SyntaxError};

const MARKS: [(&[u8], &str); 4] = [
    (b"\xFF\xFE\0\0", "UTF-32"),
    (b"\0\0\xFE\xFF", "UTF-32"),
    (b"\xFF\xFE", "UTF-16"),
    (b"\xFE\xFF", "UTF-16"),
];

/// Why the file cannot be read, judged by its size and first bytes.
pub(crate) fn refusal(text: &[u8]) -> Option<SyntaxError> {
    if text.len() > i32::MAX as usize {
        return Some(error("this file is larger than 2 GiB; split it".to_owned()));
    }
    MARKS.iter().find(|(mark, _)| text.starts_with(mark)).map(|(_, name)| wide(name))
}

/// Explains a file that failed to parse for the way in which it was saved.
pub(crate) fn fault(text: &[u8]) -> Option<SyntaxError> {
    match text {
        [1..=127, 0, 0, 0, 1..=127, 0, ..] | [0, 0, 0, 1..=127, 0, 0, ..] => Some(wide("UTF-32")),
        [1..=127, 0, 1..=127, 0, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(wide("UTF-16")),
        _ if !text.contains(&b'\n') && memchr::memmem::find(text, b")\r").is_some() => Some(error(
            "this file's lines end in a carriage return alone; save it with LF or CRLF".to_owned(),
        )),
        _ => {
            let sample = &text[..text.len().min(8192)];
            let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26)).count();
            (controls > 2 && controls > sample.len() / 50)
                .then(|| error("this file holds binary data, not CMake code".to_owned()))
        }
    }
}

fn wide(encoding: &str) -> SyntaxError {
    error(format!("this file is saved as {encoding}, which CMake cannot read; save it as UTF-8"))
}

fn error(message: String) -> SyntaxError {
    SyntaxError { span: Span::default(), message, fatal: true }
}

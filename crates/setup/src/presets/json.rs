//! A JSON file whose values can be traced back to their bytes.

use std::ops::Range;
use std::sync::Arc;

use bstr::{BString, ByteSlice};
use model::Severity;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Deserializer, Value};
use text::extract::Encoding;

use crate::FileProblem;
use crate::fault::without_byte_order_mark;

pub(super) struct Document {
    pub path: BString,
    text: Arc<[u8]>,
    pub root: Value,
}

impl Document {
    pub fn parse(path: &[u8], text: &[u8]) -> Result<Document, FileProblem> {
        if Encoding::of(text).0.is_some_and(Encoding::is_wide) {
            let message = "this preset file is saved as UTF-16 or UTF-32".to_owned();
            let help = Some("save it as UTF-8".to_owned());
            return Err(FileProblem { help, ..problem_in(path, 0..0, message) });
        }
        // CMake takes any bytes in a string. Each that is no UTF-8 gets a stand-in of its length.
        let readable = |chunk: std::str::Utf8Chunk<'_>| {
            [chunk.valid().as_bytes(), &b"?".repeat(chunk.invalid().len())].concat()
        };
        let text: Arc<[u8]> = <[u8]>::utf8_chunks(text).flat_map(readable).collect();
        let body = without_byte_order_mark(&text);
        match serde_json::from_slice(body) {
            Ok(root) => Ok(Document { path: path.into(), text: text.clone(), root }),
            Err(error) => {
                let earlier = body.lines_with_terminator().take(error.line().saturating_sub(1));
                let line = text.len() - body.len() + earlier.map(<[u8]>::len).sum::<usize>();
                let end = (line + error.column()).min(text.len());
                let cause = error.to_string();
                let cause = cause.split(" at line ").next().unwrap_or_default();
                let message = format!("this preset file is not valid JSON: {cause}");
                Err(problem_in(path, end.saturating_sub(1)..end, message))
            }
        }
    }

    /// A problem at `value`, which is a part of this document.
    pub fn problem(&self, value: &Value, message: String) -> FileProblem {
        let start = self.text.len() - without_byte_order_mark(&self.text).len();
        let range = locate(&self.text, start, &self.root, value).unwrap_or(start..start);
        problem_in(&self.path, range, message)
    }

    pub fn holds(&self, value: &Value) -> bool {
        holds(&self.root, value)
    }
}

pub(super) fn problem_in(file: &[u8], range: Range<usize>, message: String) -> FileProblem {
    FileProblem { file: file.into(), range, severity: Severity::Error, message, help: None }
}

fn holds(outer: &Value, wanted: &Value) -> bool {
    std::ptr::eq(outer, wanted)
        || match outer {
            Value::Array(items) => items.iter().any(|item| holds(item, wanted)),
            Value::Object(members) => members.values().any(|member| holds(member, wanted)),
            _ => false,
        }
}

/// The bytes of `wanted` within `outer`, whose text follows `at`. Of a list or an object, only the
/// opening bracket.
fn locate(text: &[u8], at: usize, outer: &Value, wanted: &Value) -> Option<Range<usize>> {
    let (_, whole) = next::<IgnoredAny>(text, at)?;
    if std::ptr::eq(outer, wanted) {
        let nested = outer.is_array() || outer.is_object();
        return Some(if nested { whole.start..whole.start + 1 } else { whole });
    }
    let mut at = whole.start + 1;
    for index in 0.. {
        let inner = if outer.is_object() {
            let (key, range) = next::<String>(text, at)?;
            at = range.end;
            outer.get(key)?
        } else {
            outer.get(index)?
        };
        if holds(inner, wanted) {
            return locate(text, at, inner, wanted);
        }
        at = next::<IgnoredAny>(text, at)?.1.end;
    }
    None
}

/// The value that follows `at` and any punctuation.
fn next<T: DeserializeOwned>(text: &[u8], at: usize) -> Option<(T, Range<usize>)> {
    let start = at + text[at..].find_not_byteset(b" \t\r\n,:")?;
    let mut values = Deserializer::from_slice(&text[start..]).into_iter::<T>();
    let value = values.next()?.ok()?;
    Some((value, start..start + values.byte_offset()))
}

//! Puts a value together from parts, each keeping its provenance.

use std::ops::Range;

use super::{Buffer, Span, Value};
use crate::{Assumed, Place};

#[derive(Default)]
pub struct ValueBuilder {
    buffer: Buffer,
    shape: Assumed,
}

impl ValueBuilder {
    #[inline]
    pub fn new() -> ValueBuilder {
        ValueBuilder::default()
    }

    pub fn with_capacity(bytes: usize) -> ValueBuilder {
        let mut builder = ValueBuilder::default();
        builder.buffer.bytes.reserve_exact(bytes);
        builder
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.buffer.bytes
    }

    #[inline]
    pub fn push(&mut self, value: &Value) {
        self.push_assuming(value, Assumed::NONE);
    }

    #[inline]
    pub fn push_assuming(&mut self, value: &Value, assumed: Assumed) {
        self.buffer.push(value, assumed);
        self.shape |= value.shape;
    }

    pub fn push_slice(&mut self, value: &Value, range: Range<usize>) {
        if !range.is_empty() {
            self.push(&value.slice(range));
        }
    }

    /// Adds text that no file spells out, such as a separator.
    #[inline]
    pub fn push_plain(&mut self, text: &[u8]) {
        self.buffer.bytes.extend_from_slice(text);
    }

    #[inline]
    pub fn push_text(&mut self, text: &[u8], place: Place, assumed: Assumed) {
        let start = self.buffer.bytes.len() as u32;
        self.push_plain(text);
        if assumed.is_some() || (place.is_some() && !text.is_empty()) {
            self.buffer.push_span(Span { start, end: start + text.len() as u32, place, assumed });
        }
    }

    #[inline]
    pub fn finish(self) -> Value {
        if self.buffer.bytes.is_empty() && self.buffer.assumed.is_none() {
            Value::EMPTY.with_shape(self.shape)
        } else {
            Value::whole(self.buffer, self.shape)
        }
    }
}

impl Buffer {
    pub(super) fn push(&mut self, value: &Value, assumed: Assumed) {
        let offset = self.bytes.len() as u32;
        self.bytes.extend_from_slice(value);
        let unplaced = |start, end| Span { start, end, place: Place::NONE, assumed };
        let mut covered = offset;
        for span in value.spans() {
            let (start, end) = (span.start + offset, span.end + offset);
            if assumed.is_some() && covered < start {
                self.push_span(unplaced(covered, start));
            }
            self.push_span(Span { start, end, place: span.place, assumed: span.assumed | assumed });
            covered = end;
        }
        let end = self.bytes.len() as u32;
        if assumed.is_some() && (covered < end || value.is_empty()) {
            self.push_span(unplaced(covered, end));
        }
    }

    #[inline]
    fn push_span(&mut self, span: Span) {
        self.assumed |= span.assumed;
        match self.spans.last_mut() {
            Some(last)
                if last.end == span.start && last.start == last.end && span.start == span.end =>
            {
                last.assumed |= span.assumed;
            }
            Some(last)
                if (last.end, last.place, last.assumed)
                    == (span.start, span.place, span.assumed) =>
            {
                last.end = span.end;
            }
            _ => self.spans.push(span),
        }
    }
}

//! Byte strings that know where each part was written and what it rests on.

mod builder;

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use bstr::ByteSlice;
use smallvec::{SmallVec, smallvec};

pub use builder::ValueBuilder;

use crate::{Assumed, Name, Place};

/// A stretch of a value with one source. An empty one stands for an assumed empty string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
    pub place: Place,
    pub assumed: Assumed,
}

#[derive(Default)]
struct Buffer {
    bytes: SmallVec<[u8; 48]>,
    /// In order and not overlapping. Separators and built-in text need none.
    spans: SmallVec<[Span; 1]>,
    /// The union of the spans' marks.
    assumed: Assumed,
    /// The name that the whole text spells, once it was asked for; zero before.
    name: AtomicU32,
}

impl Clone for Buffer {
    fn clone(&self) -> Buffer {
        let (bytes, spans) = (SmallVec::from_slice(&self.bytes), SmallVec::from_slice(&self.spans));
        Buffer { bytes, spans, assumed: self.assumed, name: AtomicU32::new(0) }
    }
}

/// A slice of a shared buffer, so that cloning a value and splitting a list copy no text.
///
/// It derefs to its bytes. `==` between values also compares provenance: use [`Value::is`], or
/// compare [`Value::bytes`], for the text alone.
#[derive(Clone, Default)]
pub struct Value {
    buffer: Option<Arc<Buffer>>,
    start: u32,
    end: u32,
    /// Doubt about which elements there are, which casts none on those that are there.
    shape: Assumed,
}

impl Value {
    pub const EMPTY: Value = Value { buffer: None, start: 0, end: 0, shape: Assumed::NONE };

    /// Text that no file spells out.
    pub fn plain(text: impl AsRef<[u8]>) -> Value {
        Value::new(text, Place::NONE, Assumed::NONE)
    }

    #[inline]
    pub fn new(text: impl AsRef<[u8]>, place: Place, assumed: Assumed) -> Value {
        Value::from_bytes(text.as_ref(), place, assumed)
    }

    fn from_bytes(text: &[u8], place: Place, assumed: Assumed) -> Value {
        if text.is_empty() && assumed.is_none() {
            return Value::EMPTY;
        }
        let span = Span { start: 0, end: text.len() as u32, place, assumed };
        let spans =
            if place.is_some() || assumed.is_some() { smallvec![span] } else { smallvec![] };
        let bytes = SmallVec::from_slice(text);
        Value::whole(Buffer { bytes, spans, assumed, name: AtomicU32::new(0) }, Assumed::NONE)
    }

    fn whole(buffer: Buffer, shape: Assumed) -> Value {
        Value { start: 0, end: buffer.bytes.len() as u32, buffer: Some(Arc::new(buffer)), shape }
    }

    /// The values with `separator` between them.
    pub fn join<'a>(values: impl IntoIterator<Item = &'a Value>, separator: &[u8]) -> Value {
        let mut values = values.into_iter().peekable();
        let Some(first) = values.next() else { return Value::EMPTY };
        if values.peek().is_none() {
            return first.clone();
        }
        let mut joined = ValueBuilder::new();
        joined.push(first);
        for value in values {
            joined.push_plain(separator);
            joined.push(value);
        }
        joined.finish()
    }

    pub fn list<'a>(elements: impl IntoIterator<Item = &'a Value>) -> Value {
        Value::join(elements, b";")
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match &self.buffer {
            Some(buffer) => &buffer.bytes[self.start as usize..self.end as usize],
            None => &[],
        }
    }

    pub fn text(&self) -> Cow<'_, str> {
        self.bytes().to_str_lossy()
    }

    #[inline]
    pub fn is(&self, text: impl AsRef<[u8]>) -> bool {
        self.bytes() == text.as_ref()
    }

    pub fn is_on(&self) -> bool {
        text::truth::is_on(self)
    }

    pub fn is_off(&self) -> bool {
        text::truth::is_off(self)
    }

    #[inline]
    fn whole_buffer(&self) -> Option<&Buffer> {
        let buffer = self.buffer.as_deref()?;
        (self.start == 0 && self.end as usize == buffer.bytes.len()).then_some(buffer)
    }

    /// Roughly the bytes that it takes, provenance included. A slice counts only its text.
    #[inline]
    pub fn memory(&self) -> usize {
        let spans = self.whole_buffer().map_or(0, |buffer| buffer.spans.len());
        (self.end - self.start) as usize + spans * size_of::<Span>()
    }

    /// The text as a name. A literal argument remembers it, so asking again is free.
    #[inline]
    pub fn name(&self) -> Name {
        let Some(buffer) = self.whole_buffer() else { return Name::new(self) };
        match buffer.name.load(Ordering::Acquire) {
            0 => {
                let name = Name::new(self);
                buffer.name.store(name.index() as u32, Ordering::Release);
                name
            }
            index => Name::from_index(index),
        }
    }

    /// The bytes in `range`, with their provenance.
    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Value {
        assert!(range.start <= range.end && range.end <= (self.end - self.start) as usize);
        let (start, end) = (self.start + range.start as u32, self.start + range.end as u32);
        Value { buffer: self.buffer.clone(), start, end, shape: Assumed::NONE }
    }

    /// The spans, measured from the start of this value.
    pub fn spans(&self) -> impl Iterator<Item = Span> + Clone + '_ {
        let (start, end) = (self.start, self.end);
        let all = self.buffer.as_ref().map_or(&[][..], |buffer| &buffer.spans);
        let first = if start == 0 { 0 } else { all.partition_point(|span| span.end < start) };
        all[first..].iter().take_while(move |span| span.start <= end).filter_map(move |span| {
            let (from, to) = (span.start.max(start), span.end.min(end));
            let marks_empty = span.start == span.end || (start == end && span.assumed.is_some());
            (from < to || marks_empty).then_some(Span {
                start: from - start,
                end: to - start,
                ..*span
            })
        })
    }

    /// The assumptions that the text rests on.
    #[inline]
    pub fn assumed(&self) -> Assumed {
        match &self.buffer {
            Some(buffer) if buffer.assumed.is_some() => self.assumed_of_spans(),
            _ => Assumed::NONE,
        }
    }

    fn assumed_of_spans(&self) -> Assumed {
        match self.whole_buffer() {
            Some(buffer) => buffer.assumed,
            None => self.spans().map(|span| span.assumed).collect(),
        }
    }

    /// The assumptions under which elements may be missing.
    #[inline]
    pub fn shape(&self) -> Assumed {
        self.shape
    }

    /// What a test of the whole value, or anything computed from it, rests on.
    #[inline]
    pub fn doubt(&self) -> Assumed {
        self.assumed() | self.shape
    }

    /// The same value with every part marked.
    #[must_use]
    #[inline]
    pub fn assuming(self, assumed: Assumed) -> Value {
        if assumed.is_none() {
            return self;
        }
        let mut marked = ValueBuilder::new();
        marked.push_assuming(&self, assumed);
        marked.finish()
    }

    /// The same value, where elements may be missing under `assumed`.
    #[must_use]
    #[inline]
    pub fn with_shape(mut self, assumed: Assumed) -> Value {
        self.shape |= assumed;
        self
    }

    /// Other text with the provenance of this value, as for its absolute or upper-case form.
    #[must_use]
    pub fn derive(&self, text: impl AsRef<[u8]>) -> Value {
        if self.is(&text) {
            return self.clone();
        }
        Value::new(text, self.written(), self.assumed()).with_shape(self.shape)
    }

    /// For text that may be the content of a file: where it has several lines and many parts, it
    /// stands at `place` as a whole, since the places of its parts would outweigh it. Marks stay.
    #[must_use]
    pub fn condensed(self, place: Place) -> Value {
        const MOST_PARTS: usize = 32;
        let has_many_parts = self.whole_buffer().is_some_and(|it| it.spans.len() > MOST_PARTS);
        if !has_many_parts || !self.contains(&b'\n') {
            return self;
        }
        let (mut condensed, mut done) = (ValueBuilder::with_capacity(self.len()), 0);
        for span in self.spans().filter(|span| span.assumed.is_some()) {
            let (start, end) = (span.start as usize, span.end as usize);
            condensed.push_text(&self[done..start], place, Assumed::NONE);
            condensed.push_text(&self[start..end], place, span.assumed);
            done = end;
        }
        condensed.push_text(&self[done..], place, Assumed::NONE);
        condensed.finish().with_shape(self.shape)
    }

    /// Where the text was spelled out. Of several parts, that is the one which tells most: the
    /// last of a path and the first of anything else, but never a bare separator or flag.
    pub fn written(&self) -> Place {
        let bytes = self.bytes();
        let placed = self.spans().filter(|span| span.place.is_some());
        let mut telling = placed.clone().filter(|span| {
            let part = &bytes[span.start as usize..span.end as usize];
            !matches!(part, [b'-', _]) && part.iter().any(|byte| !byte.is_ascii_punctuation())
        });
        let best = if text::path::is_absolute(bytes) { telling.last() } else { telling.next() };
        best.or_else(|| placed.last()).map_or(Place::NONE, |span| span.place)
    }

    /// The elements of this list that are not empty, as an unquoted argument gives them.
    pub fn elements(&self) -> impl Iterator<Item = Value> + '_ {
        let elements = text::list::elements(self).filter(|element| !element.range.is_empty());
        elements.map(|element| self.element(element))
    }

    pub fn elements_keeping_empty(&self) -> impl Iterator<Item = Value> + '_ {
        text::list::elements(self).map(|element| self.element(element))
    }

    #[inline]
    pub fn element(&self, element: text::list::Element) -> Value {
        let value = self.slice(element.range);
        if element.escaped { value.replace(b"\\;", b";") } else { value }
    }

    /// Every `from` replaced by `to`, which takes the provenance of what it replaces.
    #[must_use]
    pub fn replace(&self, from: &[u8], to: &[u8]) -> Value {
        let mut matches = memchr::memmem::find_iter(self, from).peekable();
        if from.is_empty() || matches.peek().is_none() {
            return self.clone();
        }
        let (mut result, mut done) = (ValueBuilder::new(), 0);
        for at in matches {
            result.push_slice(self, done..at);
            done = at + from.len();
            let replaced = self.slice(at..done);
            result.push_text(to, replaced.written(), replaced.assumed());
        }
        result.push_slice(self, done..self.len());
        result.finish().with_shape(self.shape)
    }

    /// Adds `separator` and `other`, in place where no other value shares the text.
    pub fn append(&mut self, separator: &[u8], other: &Value) {
        if self.buffer.is_none() && separator.is_empty() {
            *self = other.clone().with_shape(self.shape);
            return;
        }
        let whole = self.whole_buffer().is_some();
        if let Some(buffer) = self.buffer.as_mut().and_then(Arc::get_mut).filter(|_| whole) {
            buffer.bytes.extend_from_slice(separator);
            buffer.push(other, Assumed::NONE);
            *buffer.name.get_mut() = 0;
            self.end = buffer.bytes.len() as u32;
            self.shape |= other.shape;
        } else {
            *self = Value::join([&*self, other], separator);
        }
    }
}

impl Deref for Value {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.bytes()
    }
}

impl AsRef<[u8]> for Value {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self.bytes()
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        let address = |value: &Value| value.buffer.as_ref().map(Arc::as_ptr);
        let shared =
            address(self) == address(other) && (self.start, self.end) == (other.start, other.end);
        self.shape == other.shape && (shared || (self.is(other) && self.spans().eq(other.spans())))
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bytes().hash(state);
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bytes().as_bstr().fmt(f)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.bytes().as_bstr())?;
        if self.doubt().is_some() { write!(f, " assuming {:?}", self.doubt()) } else { Ok(()) }
    }
}

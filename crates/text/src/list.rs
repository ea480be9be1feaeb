//! Semicolon-separated lists.

mod index;
mod order;

use std::borrow::Cow;
use std::ops::Range;

pub use index::{Selector, insertion_point, parse_index, position, remove_at, sublist};
pub use order::{Sort, natural_order, remove_duplicates};

/// Where one element lies in a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    pub range: Range<usize>,
    /// The element holds `\;`, which stands for a plain semicolon.
    pub escaped: bool,
}

/// The elements of `list`, empty ones included. The empty string has none.
///
/// A semicolon inside square brackets does not separate, even where the brackets never close.
pub fn elements(list: &[u8]) -> Elements<'_> {
    Elements { list, next: (!list.is_empty()).then_some(0) }
}

pub struct Elements<'a> {
    list: &'a [u8],
    next: Option<usize>,
}

impl Iterator for Elements<'_> {
    type Item = Element;

    #[inline]
    fn next(&mut self) -> Option<Element> {
        let start = self.next?;
        let (mut at, mut brackets, mut escaped) = (start, 0i32, false);
        while let Some(&byte) = self.list.get(at) {
            match byte {
                b'\\' if self.list.get(at + 1) == Some(&b';') => {
                    escaped = true;
                    at += 1;
                }
                b'[' => brackets += 1,
                b']' => brackets -= 1,
                b';' if brackets == 0 => {
                    self.next = Some(at + 1);
                    return Some(Element { range: start..at, escaped });
                }
                _ => {}
            }
            at += 1;
        }
        self.next = None;
        Some(Element { range: start..at, escaped })
    }
}

/// The number of elements, empty ones included.
pub fn count(list: &[u8]) -> usize {
    if list.is_empty() || memchr::memchr3(b'[', b']', b'\\', list).is_some() {
        return elements(list).count();
    }
    memchr::memchr_iter(b';', list).count() + 1
}

/// The text of each element, empty ones included.
pub fn split_keeping_empty(list: &[u8]) -> impl Iterator<Item = Cow<'_, [u8]>> {
    elements(list).map(|element| {
        let text = &list[element.range];
        if element.escaped {
            Cow::Owned(bstr::ByteSlice::replace(text, b"\\;", b";"))
        } else {
            Cow::Borrowed(text)
        }
    })
}

/// The text of each element that is not empty.
pub fn split(list: &[u8]) -> impl Iterator<Item = Cow<'_, [u8]>> {
    split_keeping_empty(list).filter(|element| !element.is_empty())
}

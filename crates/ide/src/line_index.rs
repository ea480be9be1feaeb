//! Between byte offsets and lines with columns.

use std::sync::Arc;

use bstr::ByteSlice;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Character,
}

impl Unit {
    /// An editor shows one replacement character for each broken sequence.
    fn width(self, character: char) -> u32 {
        match self {
            Unit::Utf8 => character.len_utf8() as u32,
            Unit::Utf16 => character.len_utf16() as u32,
            Unit::Character => 1,
        }
    }
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

/// A file's text with the starts of its lines. A byte-order mark takes up no column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    text: Arc<[u8]>,
    starts: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: Arc<[u8]>) -> LineIndex {
        let first = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let ends_line = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
        let later = memchr::memchr2_iter(b'\n', b'\r', &text).filter(ends_line).map(|at| at + 1);
        let starts = std::iter::once(first).chain(later).map(|at| at as u32).collect();
        LineIndex { text, starts }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn line_count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// Counts from 0.
    pub fn line_of(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset).saturating_sub(1) as u32
    }

    /// The end of the text for a line past the last.
    pub fn line_start(&self, line: u32) -> u32 {
        self.starts.get(line as usize).copied().unwrap_or(self.text.len() as u32)
    }

    /// Without its line break.
    pub fn line(&self, line: u32) -> &[u8] {
        let end = self.line_start(line.saturating_add(1));
        let text = &self.text[self.line_start(line) as usize..end as usize];
        let text = text.strip_suffix(b"\n").unwrap_or(text);
        text.strip_suffix(b"\r").unwrap_or(text)
    }

    pub fn position(&self, offset: u32, unit: Unit) -> LineColumn {
        let line = self.line_of(offset);
        let start = self.line_start(line) as usize;
        let before = &self.text[start..(offset as usize).clamp(start, self.text.len())];
        let column = if before.is_ascii() {
            before.len() as u32
        } else {
            before.chars().map(|character| unit.width(character)).sum()
        };
        LineColumn { line, column }
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, position: LineColumn, unit: Unit) -> u32 {
        let line = self.line(position.line);
        let mut column = 0;
        let reached = line.char_indices().find(|&(_, _, character)| {
            column += unit.width(character);
            column > position.column
        });
        self.line_start(position.line) + reached.map_or(line.len(), |(start, ..)| start) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_the_unit_asked_for_and_skip_the_byte_order_mark() {
        let index = LineIndex::new("\u{FEFF}a\r\né😀x\rb".as_bytes().into());
        assert_eq!(index.position(3, Unit::Utf16), LineColumn { line: 0, column: 0 });
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Character, 2)] {
            assert_eq!(index.position(12, unit), LineColumn { line: 1, column });
            assert_eq!(index.offset(LineColumn { line: 1, column }, unit), 12);
        }
        assert_eq!(index.line(2), b"b");
    }

    #[test]
    fn positions_out_of_range_are_brought_back_in() {
        let index = LineIndex::new(b"ab\ncd".as_slice().into());
        assert_eq!(index.offset(LineColumn { line: 0, column: 9 }, Unit::Utf16), 2);
        assert_eq!(index.offset(LineColumn { line: u32::MAX, column: 0 }, Unit::Utf16), 5);
        assert_eq!(index.position(99, Unit::Utf16), LineColumn { line: 1, column: 2 });
    }
}

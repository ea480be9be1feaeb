//! The text of a file that the editor has open.

use std::sync::Arc;

use ide::Unit;
use ropey::Rope;

use super::lsp;

pub struct Document {
    /// As the editor spells it.
    pub uri: lsp::Uri,
    pub version: i32,
    /// Whether the analysis has yet to be given the text. A burst of edits is handed over once.
    pub is_ahead: bool,
    text: Rope,
}

impl Document {
    pub fn new(item: lsp::TextDocumentItem) -> Document {
        Document { uri: item.uri, version: item.version, is_ahead: true, text: item.text.into() }
    }

    pub fn apply(&mut self, change: &lsp::TextDocumentContentChangeEvent, unit: Unit) {
        self.is_ahead = true;
        let Some(range) = change.range else {
            self.text = change.text.as_str().into();
            return;
        };
        let (start, end) =
            (self.character_at(range.start, unit), self.character_at(range.end, unit));
        self.text.remove(start.min(end)..start.max(end));
        self.text.insert(start.min(end), &change.text);
    }

    pub fn bytes(&self) -> Arc<[u8]> {
        String::from(&self.text).into_bytes().into()
    }

    /// A position past the end of its line, or of the text, means that end.
    fn character_at(&self, position: lsp::Position, unit: Unit) -> usize {
        let Some(line) = self.text.get_line(position.line as usize) else {
            return self.text.len_chars();
        };
        let column = position.character as usize;
        let within = match unit {
            Unit::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Unit::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            Unit::Character => column,
        };
        let backwards = line.chars_at(line.len_chars()).reversed();
        let line_break = backwards.take_while(|it| matches!(it, '\r' | '\n')).count();
        self.text.line_to_char(position.line as usize) + within.min(line.len_chars() - line_break)
    }
}

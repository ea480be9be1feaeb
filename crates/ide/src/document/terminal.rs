//! A document as text in columns.

use std::borrow::Cow;

use model::FileId;
use syntax::Span;

use super::{Block, Document, Line, Look, Row};
use crate::markdown::printable;

/// A wider cell does not push the others' columns out: what follows it goes on the next line.
const WIDEST_COLUMN: usize = 44;
const GAP: usize = 2;

/// The stretch of text that is a link, with the file and the line, from 1, that it leads to.
pub type TextLink = (Span, FileId, u32);

impl Document {
    pub fn to_text(&self) -> String {
        self.print(false).text
    }

    /// With a terminal's escape codes.
    pub fn to_coloured_text(&self) -> String {
        self.print(true).text
    }

    pub fn to_linked_text(&self) -> (String, Vec<TextLink>) {
        let page = self.print(false);
        (page.text, page.links)
    }

    fn print(&self, coloured: bool) -> Page {
        let mut page = Page { coloured, ..Page::default() };
        let mut previous: Option<&Block> = None;
        for block in &self.blocks {
            let follows_closely = matches!(
                (previous, block),
                (None | Some(Block::Part(_)), _) | (Some(Block::Paragraph(_)), Block::Paragraph(_))
            );
            if !follows_closely {
                page.text.push('\n');
            }
            let (Block::Paragraph(line) | Block::Part(line) | Block::Section(line, _)) = block;
            page.write(line, 0);
            page.text.push('\n');
            match block {
                Block::Paragraph(_) | Block::Part(_) => {}
                Block::Section(_, rows) => page.write_rows(rows),
            }
            previous = Some(block);
        }
        page
    }
}

#[derive(Default)]
struct Page {
    coloured: bool,
    text: String,
    links: Vec<TextLink>,
}

impl Page {
    fn write_rows(&mut self, rows: &[Row]) {
        let indent = |row: &Row| GAP * (row.depth + 1);
        let followed = |column: usize| {
            rows.iter().filter(move |row| row.cells[column + 1..].iter().any(|it| !it.is_empty()))
        };
        let subjects = followed(0).map(|row| indent(row) + row.cells[0].width());
        let second =
            subjects.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(2 * GAP) + GAP;
        let sources = followed(1).map(|row| row.cells[1].width());
        let third = second
            + sources
                .filter(|width| (1..=WIDEST_COLUMN).contains(width))
                .max()
                .map_or(0, |it| it + GAP);
        for row in rows {
            let mut column = 0;
            for (cell, start) in row.cells.iter().zip([indent(row), second, third]) {
                if cell.is_empty() {
                    continue;
                }
                if column + GAP > start {
                    self.text.push('\n');
                    column = 0;
                }
                self.text.extend(std::iter::repeat_n(' ', start - column));
                self.write(cell, start);
                column = start + cell.width();
            }
            self.text.push('\n');
        }
    }

    fn write(&mut self, line: &Line, column: usize) {
        for (look, text) in &line.0 {
            if *look == Look::Break {
                self.text += &format!("\n{:column$}", "");
                continue;
            }
            let start = self.text.len();
            let text = look.shown(text);
            match look.colour().filter(|_| self.coloured) {
                Some(colour) => self.text += &format!("\x1b[{colour}m{text}\x1b[0m"),
                None => self.text += &text,
            }
            if let Look::Link(file, line) = *look {
                self.links.push((Span::new(start, self.text.len()), file, line));
            }
        }
    }
}

impl Look {
    fn shown(self, text: &str) -> Cow<'_, str> {
        match self {
            Look::Code if text.is_empty() => "\"\"".into(),
            Look::Quoted => format!("`{}`", printable(text)).into(),
            _ => printable(text),
        }
    }

    fn colour(self) -> Option<u8> {
        match self {
            Look::Plain | Look::Quoted | Look::Break => None,
            Look::Strong => Some(1),
            Look::Faint => Some(2),
            Look::Link(..) => Some(34),
            Look::Code => Some(36),
        }
    }
}

impl Line {
    /// That of its last line.
    fn width(&self) -> usize {
        let last = self.0.iter().rev().take_while(|(look, _)| *look != Look::Break);
        last.map(|(look, text)| look.shown(text).chars().count()).sum()
    }
}

//! A document as Markdown. It uses lists, since a table is unreadable where Markdown is shown as text.

use super::{Block, Document, Line, Look, Row};
use crate::markdown;

impl Document {
    pub fn to_markdown(&self) -> String {
        let block = |block: &Block| match block {
            Block::Paragraph(line) => line.to_markdown(),
            Block::Part(heading) => format!("---\n\n{}", heading.to_markdown()),
            Block::Section(heading, rows) => {
                let rows: Vec<String> = rows.iter().map(Row::to_markdown).collect();
                format!("{}\n{}", heading.to_markdown(), rows.join("\n"))
            }
        };
        self.blocks.iter().map(block).collect::<Vec<_>>().join("\n\n")
    }
}

impl Row {
    fn to_markdown(&self) -> String {
        let cells = self.cells.iter().filter(|cell| !cell.is_empty()).map(Line::to_markdown);
        format!("{}- {}", "  ".repeat(self.depth), cells.collect::<Vec<_>>().join(" · "))
    }
}

impl Line {
    fn to_markdown(&self) -> String {
        let piece = |(look, text): &(Look, String)| match *look {
            Look::Plain | Look::Break => markdown::escape(text),
            Look::Strong => format!("**{}**", markdown::escape(text)),
            Look::Faint => format!("*{}*", markdown::escape(text)),
            Look::Code | Look::Quoted => markdown::code(text),
            Look::Link(file, line) => markdown::link(&markdown::escape(text), file.path(), line),
        };
        self.0.iter().map(piece).collect()
    }
}

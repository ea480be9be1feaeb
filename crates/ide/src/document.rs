//! Text for people, which is shown as Markdown in an editor and as columns in a terminal.

mod markup;
mod terminal;

use model::FileId;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Document {
    blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Block {
    Paragraph(Line),
    /// Starts a group of sections.
    Part(Line),
    Section(Line, Vec<Row>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Row {
    pub depth: usize,
    /// What the row is about, where that comes from, and anything else.
    pub cells: [Line; 3],
}

impl Row {
    pub fn new(subject: Line, source: Line, remarks: Line) -> Row {
        Row { depth: 0, cells: [subject, source, remarks] }
    }

    pub fn of(subject: Line) -> Row {
        Row::new(subject, Line::new(), Line::new())
    }

    pub fn nested(self) -> Row {
        Row { depth: self.depth + 1, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Look {
    Plain,
    Strong,
    Faint,
    /// A project's text, which stands out by its place.
    Code,
    /// A project's text within a sentence.
    Quoted,
    Link(FileId, u32),
    /// Where a terminal starts a new line within a cell. Markdown is wrapped by its viewer.
    Break,
}

/// Pieces of text. None of it is markup yet, so each form of output escapes it in its own way.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line(Vec<(Look, String)>);

impl Line {
    pub fn new() -> Line {
        Line::default()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn to_plain(&self) -> String {
        self.0.iter().map(|(_, text)| text.as_str()).collect()
    }

    fn piece(mut self, look: Look, text: impl Into<String>) -> Line {
        self.0.push((look, text.into()));
        self
    }

    pub fn text(self, text: impl Into<String>) -> Line {
        self.piece(Look::Plain, text)
    }

    pub fn strong(self, text: impl Into<String>) -> Line {
        self.piece(Look::Strong, text)
    }

    pub fn faint(self, text: impl Into<String>) -> Line {
        self.piece(Look::Faint, text)
    }

    pub fn code(self, text: impl Into<String>) -> Line {
        self.piece(Look::Code, text)
    }

    /// A sentence that has names in backticks, as messages do.
    pub fn sentence(self, text: &str) -> Line {
        let looks = [Look::Plain, Look::Quoted].into_iter().cycle();
        let parts = looks.zip(text.split('`')).filter(|(_, part)| !part.is_empty());
        parts.fold(self, |line, (look, part)| line.piece(look, part))
    }

    pub fn link(self, label: impl Into<String>, file: FileId, line: u32) -> Line {
        self.piece(Look::Link(file, line), label)
    }

    /// Adds `other`, after `separator` where neither is empty.
    pub fn then(mut self, separator: &str, other: Line) -> Line {
        if !self.is_empty() && !other.is_empty() && !separator.is_empty() {
            self = self.text(separator);
        }
        self.0.extend(other.0);
        self
    }

    pub fn stack(lines: impl IntoIterator<Item = Line>) -> Line {
        lines
            .into_iter()
            .reduce(|all, line| all.piece(Look::Break, " ").then("", line))
            .unwrap_or_default()
    }

    pub fn join(lines: impl IntoIterator<Item = Line>, separator: &str) -> Line {
        lines.into_iter().fold(Line::new(), |all, line| all.then(separator, line))
    }
}

impl Document {
    pub(crate) fn paragraph(&mut self, line: Line) {
        self.blocks.push(Block::Paragraph(line));
    }

    pub(crate) fn titled(mut self, title: Line) -> Document {
        self.blocks.insert(0, Block::Paragraph(title));
        self
    }

    /// Left out where it has no rows.
    pub(crate) fn section(&mut self, heading: Line, rows: Vec<Row>) {
        if !rows.is_empty() {
            self.blocks.push(Block::Section(heading, rows));
        }
    }

    /// Left out where `contents` is empty.
    pub(crate) fn part(&mut self, heading: Line, contents: Document) {
        if !contents.blocks.is_empty() {
            self.blocks.push(Block::Part(heading));
            self.blocks.extend(contents.blocks);
        }
    }
}

/// As in "1 link" and "3 links".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// As in "Debug, Release and MinSizeRel".
pub(crate) fn enumerated(words: &[String]) -> String {
    match words {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => words.concat(),
    }
}

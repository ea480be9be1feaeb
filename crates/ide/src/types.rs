//! Positions, edits and the other small types that many features share.

use std::fmt;

use model::FileId;
use syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FilePosition {
    pub file: FileId,
    pub offset: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileRange {
    pub file: FileId,
    pub span: Span,
}

impl FileRange {
    pub fn start(self) -> FilePosition {
        FilePosition { file: self.file, offset: self.span.start }
    }

    pub fn end(self) -> FilePosition {
        FilePosition { file: self.file, offset: self.span.end }
    }

    /// Whether the two share a position, their ends included.
    pub fn touches(self, other: FileRange) -> bool {
        self.file == other.file
            && self.span.start <= other.span.end
            && other.span.start <= self.span.end
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub span: Span,
    pub text: String,
}

/// Edits that do not overlap, each measured in the text before any of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileEdit {
    pub file: FileId,
    pub edits: Vec<TextEdit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    pub markdown: String,
}

/// A question that has no answer, such as one about an unknown target. The text says why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrongCall(pub String);

impl WrongCall {
    /// As in "there is no target `ap`; did you mean `app`?".
    pub(crate) fn unknown<'a>(
        kind: &str,
        wrong: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> WrongCall {
        let known: Vec<&str> = known.into_iter().collect();
        let advice = match text::suggest::nearest(wrong, known.iter().copied()) {
            Some(meant) => format!("; did you mean `{meant}`?"),
            None if (1..=8).contains(&known.len()) => {
                format!("; choose from `{}`", known.join("`, `"))
            }
            None => String::new(),
        };
        WrongCall(format!("there is no {kind} `{wrong}`{advice}"))
    }
}

impl fmt::Display for WrongCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WrongCall {}

//! The flat form of a file: its commands, their arguments and how its blocks pair up.
//!
//! Evaluation reads this form alone, since it is much cheaper to make than a tree.

use std::ops::Range;

/// A range of bytes in the file as it was saved, a byte-order mark included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// Whether a cursor at `offset` is inside, or at either end.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    pub commands: Vec<Command>,
    pub arguments: Vec<Argument>,
    pub errors: Vec<SyntaxError>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    pub name: Span,
    /// From the name to the closing parenthesis, or to the last argument where that is missing.
    pub span: Span,
    /// Indices into [`Outline::arguments`].
    pub arguments: Range<u32>,
    /// False where a syntax error lies in the command, so that its arguments are a guess.
    pub intact: bool,
    /// For a command that opens a block or a branch, the index of the one that ends it: the next
    /// `elseif`, `else` or `end...`. A block left open ends where its enclosing one does, at the
    /// index of that one's closer or at `commands.len()`, or at a closer of the wrong kind.
    /// A stray `else` or `elseif` has none.
    pub partner: Option<u32>,
    /// Set on an opener or a branch whose `partner` is not its own closer or next branch.
    pub unclosed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArgumentKind {
    /// Nested parentheses are unquoted arguments of their own, as in CMake.
    Unquoted,
    Quoted,
    Bracket,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Argument {
    pub kind: ArgumentKind,
    pub span: Span,
    /// Without quotes or brackets, and without the line break that may open a bracket argument.
    /// Escapes, line continuations and carriage returns are still as written.
    pub content: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    /// False for what CMake only warns about.
    pub fatal: bool,
}

impl Outline {
    /// Reads any bytes. What CMake accepts is read as CMake reads it.
    pub fn parse(text: &[u8]) -> Outline {
        crate::reader::read(text)
    }

    /// Whether CMake would refuse the file.
    pub fn has_fatal_error(&self) -> bool {
        self.errors.iter().any(|error| error.fatal)
    }

    pub fn arguments_of(&self, command: &Command) -> &[Argument] {
        &self.arguments[command.arguments.start as usize..command.arguments.end as usize]
    }
}

//! The lossless tree, for features that care about layout and nesting.

mod builder;

use rowan::GreenNode;

use crate::{Outline, Span};

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum SyntaxKind { $($(#[$doc])* $kind,)* }

        const KINDS: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];
    };
}

kinds! {
    ByteOrderMark,
    /// Line breaks included.
    Whitespace,
    Comment,
    BracketComment,
    CommandName,
    OpenParenthesis,
    CloseParenthesis,
    /// Quotes, brackets, and the punctuation of references and expressions.
    Delimiter,
    Text,
    Error,

    File,
    /// From an opening command to its closer, with a `Body` for each branch.
    Block,
    Body,
    Command,
    /// Parentheses among the arguments.
    Group,
    UnquotedArgument,
    QuotedArgument,
    BracketArgument,
    Reference,
    Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum CMake {}

impl rowan::Language for CMake {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        KINDS[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<CMake>;
pub type SyntaxToken = rowan::SyntaxToken<CMake>;

impl From<rowan::TextRange> for Span {
    fn from(range: rowan::TextRange) -> Span {
        Span { start: range.start().into(), end: range.end().into() }
    }
}

/// Offsets in the tree are those of the file: a byte that is not UTF-8 has a stand-in of one byte.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    green: GreenNode,
    /// The offset and value of each byte that has a stand-in.
    replaced: Vec<(u32, u8)>,
}

impl Tree {
    /// `outline` is that of `text`.
    pub fn new(text: &[u8], outline: &Outline) -> Tree {
        builder::build(text, outline)
    }

    pub fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn tokens(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        self.root().descendants_with_tokens().filter_map(|element| element.into_token())
    }

    /// The file, exactly.
    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = self.green.to_string().into_bytes();
        self.replaced.iter().for_each(|&(offset, byte)| bytes[offset as usize] = byte);
        bytes
    }
}

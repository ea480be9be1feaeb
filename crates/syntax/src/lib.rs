//! CMake text as a flat outline and as a lossless tree.

mod blocks;
mod encoding;
mod format;
mod lexer;
mod outline;
mod pieces;
mod reader;
mod tree;

pub use blocks::{Block, Role};
pub use format::{FormatError, FormatOptions, Replacement, format};
pub use outline::*;
pub use pieces::{Piece, PieceKind};
pub use tree::{SyntaxKind, SyntaxNode, SyntaxToken, Tree};

//! CMake text as a flat outline and as a lossless tree.

mod blocks;
mod encoding;
mod lexer;
mod outline;
mod reader;

pub use blocks::{Block, Role};
pub use outline::*;

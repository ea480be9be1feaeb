//! Enough of C to tell what a few lines that include some headers can use.

mod constant;
mod expand;
mod lexer;
mod preprocess;
mod types;
mod unit;

pub(crate) use lexer::{Kind, Token};
pub use preprocess::prepare_header;
pub(crate) use preprocess::{Includes, Preprocessor};
pub(crate) use types::{Measured, QUALIFIERS, TYPE_KEYWORDS};
pub(crate) use unit::{Unit, closing, is_tag_keyword, split};

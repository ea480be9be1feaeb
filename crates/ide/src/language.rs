//! Features of the language itself, a file for each.
//!
//! `meaning` tells from syntax alone what each word of a command is, and `help` reads the installed
//! CMake's manual. What a word came to when it ran is in [`model::Observations`].

mod callable;
mod completion;
mod definition;
mod folding;
mod formatting;
mod help;
mod hover;
mod inactive;
mod inlay_hints;
mod links;
mod meaning;
mod references;
mod rename;
mod selection;
mod semantic_tokens;
mod signature_help;
mod symbols;
#[cfg(test)]
mod tests;
mod values;

pub use completion::{Completion, CompletionKind, Completions};
pub(crate) use definition::definition;
pub use folding::{Fold, FoldKind};
pub(crate) use hover::hover;
pub use inactive::InactiveRange;
pub use inlay_hints::{InlayHint, InlayOptions};
pub use links::DocumentLink;
pub use meaning::Access;
pub use references::Reference;
pub use semantic_tokens::{SemanticToken, TokenKind};
pub use signature_help::{Signature, SignatureHelp};
pub use symbols::{Symbol, SymbolKind, WorkspaceSymbol};
pub use syntax::FormatOptions;

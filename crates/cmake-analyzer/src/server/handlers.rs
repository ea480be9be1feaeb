//! The requests, each a function from a snapshot and LSP's parameters to LSP's result.

pub mod completion;
pub mod diagnostics;
pub mod editing;
pub mod hierarchy;
pub mod navigation;
pub mod project;
pub mod structure;
pub mod tokens;

use super::snapshot::Outcome;

type Answer<T> = Outcome<Option<T>>;

fn all<T, U>(
    items: impl IntoIterator<Item = T>,
    convert: impl FnMut(T) -> Outcome<U>,
) -> Answer<Vec<U>> {
    items.into_iter().map(convert).collect::<Outcome<_>>().map(Some)
}

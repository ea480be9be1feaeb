//! Features of the language itself.

use crate::{FilePosition, FileRange, Hover, Workspace};

pub(crate) fn hover(_: Workspace<'_>, _: FilePosition) -> Option<Hover> {
    None
}

pub(crate) fn definition(_: Workspace<'_>, _: FilePosition) -> Vec<FileRange> {
    Vec::new()
}

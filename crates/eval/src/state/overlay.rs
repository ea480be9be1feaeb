//! What the project's commands wrote. It lies over the disk, which is never touched.

use model::{Assumed, Name, Stack, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Overlaid {
    File(Value),
    /// A copy of this file on the disk, which is read only if the copy is.
    Copy(Name),
    Directory {
        /// It was removed before it was made again, so nothing of the disk shows through.
        opaque: bool,
    },
    Link(Name),
    Removed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OverlayEntry {
    pub content: Overlaid,
    pub origin: Stack,
    /// What its presence or absence rests on.
    pub assumed: Assumed,
}

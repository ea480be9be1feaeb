//! What the build system gets for a target: sources, flags, outputs and link lines.

/// What one [`crate::Graph`] remembers for this module.
#[derive(Default)]
pub(crate) struct Memos {}

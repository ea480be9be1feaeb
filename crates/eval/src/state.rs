//! All that an evaluation holds: variables in their scopes, and the store of everything else.

mod overlay;
mod scoped;
mod scopes;
mod store;

pub(crate) use overlay::{Overlaid, OverlayEntry};
pub(crate) use scoped::Scoped;
pub(crate) use scopes::{Scopes, Slot, Stamp};
pub(crate) use store::{Cell, DirectoryFacts, Effect, Key, Owner, Store, TargetFacts};

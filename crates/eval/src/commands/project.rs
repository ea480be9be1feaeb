//! Commands.

use super::Builtin;

pub(super) const COMMANDS: &[Builtin] = &[];

//! What CMake defines before the first command runs.

use crate::interpreter::Interpreter;

/// Runs in the top directory's scope, before its file.
pub(crate) fn prepare(_it: &mut Interpreter) {}

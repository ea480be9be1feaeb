//! Commands.

use super::Builtin;

pub(super) const COMMANDS: &[Builtin] = &[];

/// Runs before the top `CMakeLists.txt`, which gets a `project()` of CMake's own if it has none.
pub(crate) fn before_top_file(
    _it: &mut crate::interpreter::Interpreter,
    _program: &crate::lower::Program,
) {
}

/// Stands in for one of CMake's modules, by its name (`FetchContent`, `FindThreads`), where that
/// is needed. `found` tells whether the installed CMake has it. `None` runs the module's file.
pub(crate) fn native_module(
    _it: &mut crate::interpreter::Interpreter,
    _name: &[u8],
    _found: bool,
) -> Option<crate::interpreter::Outcome> {
    None
}

//! Commands.

use super::Builtin;

pub(super) const COMMANDS: &[Builtin] = &[];

pub(super) fn reports_missing_package(
    _it: &mut crate::interpreter::Interpreter,
    _problem: &model::Problem,
) -> bool {
    false
}

//! Stand-ins for CMake's modules.

use model::Value;

use crate::interpreter::{Interpreter, Outcome};

pub(crate) fn native_module(_it: &mut Interpreter, _name: &[u8], _found: bool) -> Option<Outcome> {
    None
}

pub(super) fn describe_language(_it: &mut Interpreter, _language: &Value) -> Outcome {
    Ok(())
}

//! The JSON forms of answers, which the command line and the server share.

use ide::{Analysis, Cancellable, ProjectId, WrongCall};

/// One target as `targets --format json` has it.
pub fn target(
    _: &Analysis,
    _: ProjectId,
    name: &str,
) -> Cancellable<Result<serde_json::Value, WrongCall>> {
    Ok(Err(WrongCall(format!("there is no target `{name}`"))))
}

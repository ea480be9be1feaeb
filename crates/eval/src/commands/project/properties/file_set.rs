//! The properties of file sets.

use model::{Name, TargetId, Value, Visibility, hidden};

use super::{Change, stored};
use crate::commands::project::file_sets::Existing;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

/// Where `property` is stored. The one list of files shows under the names that the scope allows.
fn storage(set: Existing, property: &[u8]) -> Option<Name> {
    match (property, set.visibility) {
        (b"SOURCES", Visibility::Interface) | (b"INTERFACE_SOURCES", Visibility::Private) => None,
        (b"INTERFACE_SOURCES", _) => Some(hidden::file_set_property(set.name, b"SOURCES")),
        _ => Some(hidden::file_set_property(set.name, property)),
    }
}

pub(super) fn read(
    it: &mut Interpreter,
    target: TargetId,
    set: Existing,
    property: Name,
) -> Option<Value> {
    match property.bytes() {
        b"SCOPE" => Some(Value::plain(set.visibility.keyword())),
        other => stored(it, Owner::Target(target), storage(set, other)?),
    }
}

pub(super) fn write(
    it: &mut Interpreter,
    target: TargetId,
    set: Existing,
    change: &Change,
) -> Outcome {
    let word = change.word;
    if word.is("TYPE") || word.is("SCOPE") {
        return Err(it.bad_at(
            word,
            format_args!(
                "cannot set `{word}` of the file set `{}`, since it is read-only",
                set.name
            ),
        ));
    }
    if let Some(name) = storage(set, word) {
        change.apply(it, Owner::Target(target), name);
    }
    Ok(())
}

//! Properties of every scope: reading with what is computed and inherited, and writing with checks.

pub(super) mod cache;
pub(super) mod define;
mod directory;
mod file_set;
pub(super) mod get;
mod global;
pub(super) mod set;
pub(super) mod source;
mod subject;
mod target;

use model::{Entry, Name, Property, Value};

pub(super) use self::global::note_component;
use crate::interpreter::Interpreter;
use crate::state::Owner;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Set,
    Append,
    AppendString,
}

/// What a command does to one property.
#[derive(Clone)]
struct Change<'a> {
    /// The property's name, as an argument.
    word: &'a Value,
    mode: Mode,
    /// `None` unsets.
    value: Option<Value>,
}

/// Adds an entry at the end or, with `before`, in front.
pub(super) fn insert(it: &mut Interpreter, owner: Owner, name: Name, entry: Entry, before: bool) {
    if !before {
        return it.append_entry(owner, name, entry);
    }
    let later = it.property(owner, name).map_or(&[][..], Property::entries);
    let property = [entry].into_iter().chain(later.iter().cloned()).collect();
    it.set_property(owner, name, Some(property));
}

/// The value as it is stored. Appending to an empty one adds no separator.
fn stored(it: &mut Interpreter, owner: Owner, name: Name) -> Option<Value> {
    Some(match it.property(owner, name)?.entries() {
        [first, rest @ ..] if first.value.is_empty() && !rest.is_empty() => {
            Value::list(rest.iter().map(|entry| &entry.value))
        }
        entries => Value::list(entries.iter().map(|entry| &entry.value)),
    })
}

impl Change<'_> {
    /// The same for a list that CMake keeps by entries, to which no text can be added.
    fn by_entries(&self) -> Self {
        Change {
            mode: if self.mode == Mode::Set { Mode::Set } else { Mode::Append },
            ..self.clone()
        }
    }

    fn apply(&self, it: &mut Interpreter, owner: Owner, name: Name) {
        let Some(value) = self.value.clone() else {
            return if self.mode == Mode::Set {
                it.set_property(owner, name, None)
            };
        };
        let mut entry = it.entry(value);
        if let Owner::Target(target) = owner {
            // Names in a target's links are looked up from its own directory.
            entry.directory = target.directory;
        }
        match self.mode {
            Mode::Set => it.set_property(owner, name, Some(entry.into())),
            _ if entry.value.is_empty() => {}
            Mode::Append => it.append_entry(owner, name, entry),
            Mode::AppendString => {
                let mut entries =
                    it.property(owner, name).map(|old| old.entries().to_vec()).unwrap_or_default();
                if let Some(last) = entries.pop() {
                    entry.value = Value::join([&last.value, &entry.value], b"");
                }
                it.set_property(owner, name, Some(entries.into_iter().chain([entry]).collect()));
            }
        }
    }
}

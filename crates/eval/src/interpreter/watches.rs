//! `variable_watch`: commands that run when a variable is read or written.
//!
//! They run after the command that made the access, which is a little later than in CMake.

use model::{Name, Value, name};

use super::{Interpreter, Outcome};
use crate::state::Owner;

#[derive(Default)]
pub(super) struct Watches {
    pending: Vec<(Name, &'static str, Value)>,
    running: bool,
}

impl Watches {
    #[inline]
    pub(super) fn is_pending(&self) -> bool {
        !self.pending.is_empty()
    }
}

fn watchers() -> Owner {
    Owner::Private(name!("watchers"), Name::EMPTY)
}

impl Interpreter<'_> {
    pub(crate) fn watch_variable(&mut self, variable: Name, command: Value) {
        // The slot's flag is no effect that a replay would repeat.
        self.recorder.spoil();
        self.scopes.slot(variable).special = true;
        self.append_value(watchers(), variable, command);
        self.append_value(watchers(), Name::EMPTY, Value::plain(variable));
    }

    /// A new watch changes what any code does, so every unit depends on them all.
    pub(super) fn has_watches(&mut self) -> bool {
        self.property(watchers(), Name::EMPTY).is_some()
    }

    pub(super) fn watch_read(&mut self, name: Name) {
        self.note_access(name, "READ_ACCESS", "UNKNOWN_READ_ACCESS");
    }

    pub(super) fn watch_write(&mut self, name: Name) {
        self.note_access(name, "MODIFIED_ACCESS", "REMOVED_ACCESS");
    }

    fn note_access(&mut self, name: Name, with_value: &'static str, without: &'static str) {
        if !self.watches.running && self.property(watchers(), name).is_some() {
            let value = self.normal_variable(name);
            let access = if value.is_some() { with_value } else { without };
            self.watches.pending.push((name, access, value.unwrap_or_default()));
        }
    }

    #[cold]
    pub(super) fn run_watches(&mut self) -> Outcome {
        self.watches.running = true;
        let outcome = std::mem::take(&mut self.watches.pending).into_iter().try_for_each(
            |(name, access, value)| {
                let file = self.peek(name!("CMAKE_CURRENT_LIST_FILE")).unwrap_or_default();
                let arguments =
                    [Value::plain(name), Value::plain(access), value, file.clone(), file];
                let commands = self.property_value(watchers(), name).unwrap_or_default();
                commands.elements().try_for_each(|command| self.call(&command, &arguments))
            },
        );
        self.watches.running = false;
        outcome
    }
}

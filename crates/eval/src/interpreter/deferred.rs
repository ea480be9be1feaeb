//! Calls that are put off until the end of a directory.

use model::{DirectoryId, Entry, Name, Property, Value, name};
use syntax::ArgumentKind;

use super::{Call, Interpreter, Outcome, Stop};
use crate::state::Owner;

/// How the kind of each argument of a deferred call is stored: as the first byte of its text.
const KINDS: [(u8, ArgumentKind); 3] =
    [(b'u', ArgumentKind::Unquoted), (b'q', ArgumentKind::Quoted), (b'b', ArgumentKind::Bracket)];

/// Has the property `ids`, and one for each call under its position there.
fn deferred(directory: DirectoryId) -> Owner {
    Owner::Private(name!("deferred"), directory.0)
}

impl Interpreter<'_> {
    /// Puts `call` off until the end of `directory`.
    pub(crate) fn defer(&mut self, directory: DirectoryId, id: Value, call: Call) {
        let position =
            self.property(deferred(directory), name!("ids")).map_or(0, |ids| ids.entries().len());
        self.append_value(deferred(directory), name!("ids"), id);
        let stored = call.arguments.iter().map(|(kind, text)| {
            let tag = KINDS.iter().find(|(_, known)| known == kind).map_or(b'u', |(tag, _)| *tag);
            Entry { value: Value::join([&Value::plain([tag]), text], b""), ..Entry::default() }
        });
        let entries: Property = [self.entry(call.name)].into_iter().chain(stored).collect();
        self.set_property(deferred(directory), Name::new(position.to_string()), Some(entries));
    }

    /// The call at `position` with its id, unless it was cancelled or has run; `None` past the last.
    pub(crate) fn deferred_call(
        &mut self,
        directory: DirectoryId,
        position: usize,
    ) -> Option<Option<(Entry, Call)>> {
        let id = self.property(deferred(directory), name!("ids"))?.entries().get(position)?.clone();
        let stored = self.property(deferred(directory), Name::new(position.to_string()));
        Some(stored.and_then(|stored| stored.entries().split_first()).map(|(name, arguments)| {
            let argument = |entry: &Entry| {
                let kind = KINDS
                    .iter()
                    .find(|(tag, _)| *tag == entry.value[0])
                    .map_or(ArgumentKind::Unquoted, |it| it.1);
                (kind, entry.value.slice(1..entry.value.len()))
            };
            (
                id,
                Call {
                    name: name.value.clone(),
                    arguments: arguments.iter().map(argument).collect(),
                },
            )
        }))
    }

    pub(crate) fn cancel_deferred(&mut self, directory: DirectoryId, position: usize) {
        self.set_property(deferred(directory), Name::new(position.to_string()), None);
    }

    /// For the commands that CMake refuses in a deferred call.
    pub(crate) fn refuse_if_deferred(&mut self) -> Outcome {
        if self.property(deferred(self.directory), name!("running")).is_none() {
            return Ok(());
        }
        let problem = self.complaint("cannot run in a deferred call");
        Err(problem.help("call it directly, at the end of the directory").into())
    }

    pub(super) fn run_deferred(&mut self) -> Outcome {
        let mut position = 0;
        while let Some(pending) = self.deferred_call(self.directory, position) {
            self.cancel_deferred(self.directory, position);
            position += 1;
            let Some((id, call)) = pending else { continue };
            // `subdirs` puts its directories off too, under no id.
            let running = (!id.value.is_empty()).then(Property::default);
            self.set_property(deferred(self.directory), name!("running"), running);
            match self.run_later_call(&call, id.origin.innermost()) {
                Err(Stop::Failed(problem)) => self.report(*problem),
                Err(Stop::Limit) if self.absorbs_limit() => break,
                Err(stop @ (Stop::Limit | Stop::Exit)) => return Err(stop),
                _ => {}
            }
        }
        Ok(())
    }
}

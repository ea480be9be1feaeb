//! The assumptions that the running command rests on.

use model::{Assumed, AssumptionKind, Entry, Name, Value, name};

use super::Interpreter;
use crate::state::Owner;

/// Why the running code might not have run at all.
#[derive(Clone, Copy, Default)]
pub(super) struct Control {
    /// The conditions of the branches that it stands in, its callers' included.
    pub branch: Assumed,
    /// Those of a `return` that was passed by, until the function or file ends.
    pub body: Assumed,
    /// Those of a `break` or `continue` that was passed by, until the iteration ends.
    pub iteration: Assumed,
    /// Those of the jump that is under way.
    pub jump: Assumed,
    /// What the function or file was entered under, which a jump within it does not rest on.
    pub entry: Assumed,
    /// A variable that the innermost `if` found unset.
    pub unset: Name,
}

impl Control {
    #[inline]
    pub(super) fn all(self) -> Assumed {
        self.branch | self.body | self.iteration
    }

    /// For the body of a function or a file that is run from here.
    #[inline]
    pub(super) fn for_callee(self) -> Control {
        Control { branch: self.all(), entry: self.all(), ..Control::default() }
    }
}

pub(super) fn unknown() -> Owner {
    Owner::Private(name!("unknown"), Name::EMPTY)
}

impl Interpreter<'_> {
    /// A new assumption, made by the running command.
    pub(crate) fn assume(&mut self, kind: AssumptionKind, sentence: impl Into<String>) -> Assumed {
        Assumed::new(kind, sentence, self.origin())
    }

    /// The assumptions under which the running command runs at all.
    #[inline]
    pub(crate) fn control(&self) -> Assumed {
        self.control.all()
    }

    /// Those of its arguments, and of the variables and files that it has read so far.
    #[inline]
    pub(crate) fn doubt(&self) -> Assumed {
        self.current.doubt
    }

    #[inline]
    pub(crate) fn add_doubt(&mut self, assumed: Assumed) {
        self.current.doubt |= assumed;
    }

    /// For a command whose result does not depend on all that it was given.
    pub(crate) fn replace_doubt(&mut self, assumed: Assumed) -> Assumed {
        self.current.shape = Assumed::NONE;
        self.current.read_unset = false;
        std::mem::replace(&mut self.current.doubt, assumed)
    }

    /// A result of the running command, which rests on all that the command has read.
    #[inline]
    pub(crate) fn computed(&self, text: impl AsRef<[u8]>) -> Value {
        Value::new(text, self.current.site.whole(), self.current.doubt)
    }

    /// Runs `body` as if in a branch that is taken under `assumed`.
    pub(crate) fn under<T>(&mut self, assumed: Assumed, body: impl FnOnce(&mut Self) -> T) -> T {
        let branch = self.control.branch;
        self.control.branch |= assumed;
        let result = body(self);
        self.control.branch = branch;
        result
    }

    /// Marks the rest of the running function or included file, which CMake would not have reached.
    pub(crate) fn doubt_rest_of_body(&mut self, assumed: Assumed) {
        if !self.frame.stack.is_empty() {
            self.control.body |= assumed;
        }
    }

    /// Notes that targets whose names start with `prefix` may exist, unseen, under `assumed`.
    pub(crate) fn may_have_targets(&mut self, prefix: Name, assumed: Assumed) {
        self.note_unknown(name!("targets"), prefix, assumed);
    }

    /// Notes that files at or below `path` may exist, unseen, under `assumed`.
    pub(crate) fn may_have_files(&mut self, path: &[u8], assumed: Assumed) {
        self.note_unknown(name!("files"), Name::new(path), assumed);
    }

    /// Notes that functions and macros may have been defined, unseen, under `assumed`.
    pub(crate) fn may_have_commands(&mut self, assumed: Assumed) {
        self.note_unknown(name!("commands"), Name::EMPTY, assumed);
    }

    /// Notes that variables whose names start with `prefix` may have been set, unseen, under `assumed`.
    pub(super) fn may_have_variables(&mut self, prefix: Name, assumed: Assumed) {
        self.note_unknown(name!("variables"), prefix, assumed);
    }

    fn note_unknown(&mut self, what: Name, prefix: Name, assumed: Assumed) {
        if assumed.is_some() {
            let value = Value::new(prefix, model::Place::NONE, assumed);
            self.append_entry(unknown(), what, Entry { value, ..Entry::default() });
        }
    }

    fn first_unknown(&mut self, what: Name, covers: impl Fn(&[u8]) -> bool) -> Assumed {
        let entries = self.property(unknown(), what).map_or(&[][..], |it| it.entries());
        entries
            .iter()
            .rfind(|entry| covers(&entry.value))
            .map_or(Assumed::NONE, |it| it.value.assumed())
    }

    /// Why a target of this name may exist, though none is known. For an error about it.
    pub(crate) fn unseen_target(&mut self, name: &[u8]) -> Assumed {
        self.first_unknown(name!("targets"), |prefix| name.starts_with(prefix))
    }

    /// The same, but only for a reason that speaks of this name, and not of every name.
    pub(super) fn likely_target(&mut self, name: &[u8]) -> Assumed {
        self.first_unknown(name!("targets"), |prefix| {
            !prefix.is_empty() && name.starts_with(prefix)
        })
    }

    /// Why this file may exist, though it is not there.
    pub(crate) fn unseen_file(&mut self, path: &[u8]) -> Assumed {
        self.first_unknown(name!("files"), |directory| text::path::below(directory, path).is_some())
    }

    /// Why an error may be due to a variable that was set unseen. Only errors ask, since one
    /// computed name would else mark every test of an unset variable.
    pub(super) fn unseen_variable(&mut self) -> Assumed {
        let name = self.control.unset.bytes();
        let own =
            self.first_unknown(name!("variables"), |it| !name.is_empty() && name.starts_with(it));
        // The project needs that variable, so whatever fails from here on may fail for lack of it.
        self.note_unknown(name!("needed variables"), Name::EMPTY, own);
        self.first_unknown(name!("needed variables"), |_| true)
    }

    pub(super) fn unseen_command(&mut self) -> Assumed {
        self.first_unknown(name!("commands"), |_| true)
    }
}

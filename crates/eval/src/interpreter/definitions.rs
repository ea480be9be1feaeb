//! The commands that exist: the built-in ones, and the functions and macros that the project defines.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use model::{Callable, Name, Policies, Value, name};

use super::parameters::MacroCall;
use super::{Actions, Interpreter, Outcome, Watched};
use crate::Builtin;
use crate::lower::{Form, Program};
use crate::state::{Effect, Key};

#[derive(Clone)]
pub(crate) enum Definition {
    Builtin(&'static Builtin),
    Own(Arc<OwnCommand>),
}

impl PartialEq for Definition {
    fn eq(&self, other: &Definition) -> bool {
        match (self, other) {
            (Definition::Builtin(a), Definition::Builtin(b)) => a.name == b.name,
            (Definition::Own(a), Definition::Own(b)) => {
                Arc::ptr_eq(a, b) || a.fingerprint() == b.fingerprint()
            }
            _ => false,
        }
    }
}

/// A function or a macro.
pub(crate) struct OwnCommand {
    pub callable: Callable,
    pub(super) program: Arc<Program>,
    pub(super) body: Range<usize>,
    pub(super) policies: Policies,
    pub(super) actions: Actions,
    pub(super) watched: bool,
    /// The macro in whose body it was defined: that one's parameters are part of its text.
    pub(super) enclosing: Option<Arc<MacroCall>>,
    /// The values of `CMAKE_CURRENT_FUNCTION`, `..._LIST_FILE` and `..._LIST_DIR`.
    pub(super) identity: [Value; 3],
    fingerprint: OnceLock<u64>,
}

impl OwnCommand {
    pub(super) fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let mut hasher = rustc_hash::FxHasher::default();
            let Callable { name, parameters, is_macro, .. } = &self.callable;
            (name, parameters, is_macro, self.policies, self.actions, self.watched, &self.identity)
                .hash(&mut hasher);
            self.program.fingerprint_of(self.body.clone()).hash(&mut hasher);
            for call in std::iter::successors(self.enclosing.as_ref(), |call| {
                call.command.enclosing.as_ref()
            }) {
                (call.command.fingerprint(), &call.arguments).hash(&mut hasher);
                call.arguments
                    .iter()
                    .flat_map(Value::spans)
                    .for_each(|span| (span.place, span.assumed).hash(&mut hasher));
            }
            hasher.finish()
        })
    }
}

impl Interpreter<'_> {
    pub(super) fn define(&mut self, program: &Arc<Program>, index: usize) -> Outcome {
        self.with_arguments(program.templates(index), |it, arguments| {
            let [name, parameters @ ..] = arguments else { return Err(it.bad("needs a name")) };
            let key = Name::new(name.to_ascii_lowercase());
            if Form::of(key.bytes()) != Form::Call
                || matches!(key.bytes(), b"break" | b"continue" | b"return")
            {
                return Err(it.bad_at(
                    name,
                    format_args!("cannot replace `{key}`, which controls the flow"),
                ));
            }
            let defined_at = program.site(index);
            let file = match program.file() {
                Some(file) => Value::plain(file.path()),
                None => it.peek(name!("CMAKE_CURRENT_LIST_FILE")).unwrap_or_default(),
            };
            let command = OwnCommand {
                callable: Callable {
                    name: name.name(),
                    parameters: parameters.iter().map(Value::name).collect(),
                    is_macro: program.commands[index].form == Form::Macro,
                    defined_at,
                },
                program: program.clone(),
                body: program.body(index),
                policies: *it.policies(),
                actions: it.actions(),
                watched: it.frame.watched && it.watched != Watched::OutsideOfBodies,
                enclosing: it.frame.macro_call.clone(),
                identity: [
                    name.clone(),
                    file.clone(),
                    file.slice(0..text::path::parent(&file).len()),
                ],
                fingerprint: OnceLock::new(),
            };
            // The command that is replaced stays within reach, under a leading underscore.
            if let Some(earlier) = it.definition(key) {
                it.apply(Effect::Define(Name::of(&[b"_", key.bytes()]), earlier));
            }
            it.apply(Effect::Define(key, Definition::Own(Arc::new(command))));
            Ok(())
        })
    }

    /// Makes a native command stand in for one that a module would define.
    pub(crate) fn define_native(&mut self, builtin: &'static Builtin) {
        self.apply(Effect::Define(Name::new(builtin.name), Definition::Builtin(builtin)));
    }

    /// `name` is in lower case.
    #[inline]
    pub(crate) fn definition(&mut self, name: Name) -> Option<Definition> {
        self.recorder.read_cell(Key::Command(name), &self.store);
        self.store.commands.get(&name).cloned()
    }

    pub(crate) fn has_command(&mut self, name: &[u8]) -> bool {
        self.definition(Name::new(name.to_ascii_lowercase())).is_some()
    }

    /// The names of all commands in lower case, sorted, each with its definition.
    pub(crate) fn definitions(&mut self) -> Vec<(Name, Definition)> {
        self.recorder.read_all(Key::Command(Name::EMPTY));
        let mut all: Vec<_> =
            self.store.commands.iter().map(|(name, it)| (*name, it.clone())).collect();
        all.sort_unstable_by_key(|(name, _)| *name);
        all
    }
}

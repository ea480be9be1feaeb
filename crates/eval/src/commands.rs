//! The built-in commands, a module for each family.

mod find;
pub(crate) mod host;
mod language;
pub(crate) mod project;
pub(crate) mod script;

use model::Value;

pub(crate) use self::language::defer;
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

type Run = fn(&mut Interpreter, &[Value]) -> Outcome;

/// One row of a family's table.
pub struct Builtin {
    pub name: &'static str,
    /// Those of each of its signatures, for completion.
    pub keywords: &'static [&'static Keywords],
    pub(crate) run: Run,
    /// Whether `cmake -P` has it.
    pub scriptable: bool,
}

impl Builtin {
    pub(crate) const fn scripting(name: &'static str, run: Run) -> Builtin {
        Builtin { name, keywords: &[], run, scriptable: true }
    }

    pub(crate) const fn project(name: &'static str, run: Run) -> Builtin {
        Builtin { name, keywords: &[], run, scriptable: false }
    }

    pub(crate) const fn keywords(self, keywords: &'static [&'static Keywords]) -> Builtin {
        Builtin { keywords, ..self }
    }
}

/// Every built-in command.
pub fn builtins() -> impl Iterator<Item = &'static Builtin> {
    [language::COMMANDS, script::COMMANDS, project::COMMANDS, find::COMMANDS, host::COMMANDS]
        .into_iter()
        .flatten()
}

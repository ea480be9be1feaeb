//! What the words of a command stand for, as far as syntax tells.

mod builtins;
mod call;
mod condition;
mod mention;
mod scope;
mod slots;

pub(super) use builtins::{builtin_commands, is_builtin, keywords};
pub(super) use call::{Call, Cursor};
pub(super) use condition::takes_condition;
pub(super) use mention::{Mention, expression_slot};
pub(super) use scope::LocalScopes;
pub(super) use slots::{slots, subcommands};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Makes a target, a function or a parameter.
    Declaration,
    Write,
    Read,
}

/// What carries a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holder {
    Target,
    Directory,
    Source,
    Test,
    Global,
    Cache,
    Install,
    FileSet,
}

/// What is expected at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Variable(Access),
    /// A variable that is read and then written, as by `list(APPEND)`.
    Update,
    Environment,
    Command(Access),
    Target(Access),
    Property(Holder),
    Expression,
    Keyword,
    Operator,
    Module,
    Package,
    Policy,
    Language,
    Configuration,
    Feature,
    File,
    Directory,
    Subdirectory,
    Text,
}

impl Slot {
    pub fn is_variable(self) -> bool {
        matches!(self, Slot::Variable(_) | Slot::Update)
    }

    pub fn access(self) -> Access {
        match self {
            Slot::Variable(access) | Slot::Command(access) | Slot::Target(access) => access,
            Slot::Update => Access::Write,
            _ => Access::Read,
        }
    }
}

/// Whether the file is the one that a directory runs.
pub(super) fn is_list(file: model::FileId) -> bool {
    text::path::file_name(file.path()) == b"CMakeLists.txt"
}

/// Whether `typed` is in `name` in order, as editors filter their lists.
pub(super) fn matches_loosely(name: &str, typed: &str) -> bool {
    let mut rest = name.bytes();
    typed.bytes().all(|wanted| rest.any(|byte| byte.eq_ignore_ascii_case(&wanted)))
}

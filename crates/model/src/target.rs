//! Targets, as the commands left them and before any link is followed.

use crate::{Assumed, DirectoryId, Name, Place, Policies, Properties, Stack};

/// The same from one evaluation to the next. Imported targets in two directories may share a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TargetId {
    pub name: Name,
    /// Where it was declared.
    pub directory: DirectoryId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TargetKind {
    Executable,
    StaticLibrary,
    SharedLibrary,
    ModuleLibrary,
    ObjectLibrary,
    InterfaceLibrary,
    UnknownLibrary,
    Utility,
}

impl TargetKind {
    /// The value of the `TYPE` property.
    pub fn type_name(self) -> &'static str {
        match self {
            TargetKind::Executable => "EXECUTABLE",
            TargetKind::StaticLibrary => "STATIC_LIBRARY",
            TargetKind::SharedLibrary => "SHARED_LIBRARY",
            TargetKind::ModuleLibrary => "MODULE_LIBRARY",
            TargetKind::ObjectLibrary => "OBJECT_LIBRARY",
            TargetKind::InterfaceLibrary => "INTERFACE_LIBRARY",
            TargetKind::UnknownLibrary => "UNKNOWN_LIBRARY",
            TargetKind::Utility => "UTILITY",
        }
    }

    /// As a sentence has it.
    pub fn description(self) -> &'static str {
        match self {
            TargetKind::Executable => "executable",
            TargetKind::StaticLibrary => "static library",
            TargetKind::SharedLibrary => "shared library",
            TargetKind::ModuleLibrary => "module library",
            TargetKind::ObjectLibrary => "object library",
            TargetKind::InterfaceLibrary => "interface library",
            TargetKind::UnknownLibrary => "library",
            TargetKind::Utility => "custom target",
        }
    }

    pub fn compiles(self) -> bool {
        use TargetKind::*;
        matches!(self, Executable | StaticLibrary | SharedLibrary | ModuleLibrary | ObjectLibrary)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub id: TargetId,
    pub kind: TargetKind,
    pub imported: bool,
    /// The command that declared it.
    pub origin: Stack,
    /// Where its name was spelled out, which for a wrapper function is the call.
    pub named_at: Place,
    /// What its existence rests on.
    pub assumed: Assumed,
    /// As they stood when it was declared.
    pub policies: Policies,
    /// Holds no property that the fields above decide, such as `NAME` and `TYPE`.
    pub properties: Properties,
}

/// What a name stands for: a target, under its own name or under an alias.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TargetName {
    pub target: TargetId,
    pub alias: bool,
    /// Visible in every directory, and not only in its own and those below.
    pub global: bool,
    /// The command that brought the name in.
    pub origin: Stack,
    pub named_at: Place,
    pub assumed: Assumed,
}

/// What CMake keeps on a target outside of its properties, held under names that no project uses.
pub mod hidden {
    use crate::{Name, name};

    /// Include directories given with `SYSTEM`, on a target or on a directory.
    pub fn system_includes() -> Name {
        name!("#SYSTEM_INCLUDES")
    }
}

//! Targets, as the commands left them and before any link is followed.
//!
//! Properties hold what `get_property` gives, an entry for each command and scope keyword.
//!
//! # Links
//!
//! `target_link_libraries` makes an entry for each item:
//!
//! | Given as | `LINK_LIBRARIES` | `INTERFACE_LINK_LIBRARIES` |
//! |---|---|---|
//! | `PUBLIC a`, or `a` with no keyword | `a` | `a` |
//! | `INTERFACE a` | | `a` |
//! | `PRIVATE a` | `a` | `$<LINK_ONLY:a>`, for a static or object library only |
//! | `debug a` | `$<$<CONFIG:DEBUG>:a>` | likewise |
//! | `optimized a` | `$<$<NOT:$<CONFIG:DEBUG>>:a>` | likewise |
//!
//! The wrapping text has no place, so the place of `a` is the only one in the entry.
//! [`Entry::visibility`](crate::Entry) is the keyword, if there was one.
//! [`Entry::directory`](crate::Entry) is where names are looked up: the calling directory for
//! `target_link_libraries`, and the target's own for `set_property`. So the `::@` marks that CMake
//! puts around a link from another directory are never stored.
//!
//! # What the directory gives
//!
//! Its include directories, compile and link options, link directories and `link_libraries` are
//! already in the target's properties. Its `COMPILE_DEFINITIONS` and [`hidden::define_flags`] are
//! not: they reach every target of the directory as they stand at its end.
//!
//! # Sources
//!
//! `SOURCES` has names as they were given, so a relative one may mean the source or the binary
//! directory. The files of [`FileSet`]s are not in it, though the base directories of header sets
//! are in the include directories. See [`Directory::source_properties`](crate::Directory).

mod file_set;
pub mod hidden;
mod sources;

pub use file_set::{FileSet, FileSetKind, FileSetView};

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

impl Target {
    /// Whether CMake adds it to verify header sets. No command spells the name of such a target.
    pub fn is_verifier(&self) -> bool {
        self.properties.get(hidden::verified_target()).is_some()
    }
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

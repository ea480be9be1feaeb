//! What the build system gets for a target: sources, flags, outputs and link lines.

/// The [`model::Name`] that a pattern spells, with each `{}` replaced by the next argument.
macro_rules! named {
    ($pattern:expr $(, $part:expr)+) => {
        $crate::generate::subject::fill($pattern, &[$($crate::generate::subject::Part::part(&$part)),+])
    };
}

mod autogen;
mod checks;
mod commands;
mod export;
mod files;
mod flags;
mod groups;
mod includes;
mod languages;
mod link;
mod objects;
mod output;
mod precompile;
mod sources;
mod standard;
mod subject;
mod target_file;
mod unity;
mod verify;

use std::cell::RefCell;
use std::sync::Arc;

use model::{DirectoryId, Language, Map, Name, Set, TargetId, Value};

pub use checks::{check_project, check_target};
pub use commands::CompileCommand;
pub use export::InstalledInterface;
pub use groups::{CompileGroup, hidden_in_flags};
pub use link::LinkLine;
pub use output::{Artifact, Output};
pub use sources::Source;
pub use target_file::{NamePart, TargetFile};

use crate::memo::Memo;

/// What one [`crate::Graph`] remembers for this module.
#[derive(Default)]
pub(crate) struct Memos {
    listed_sources: Memo<TargetId, Arc<[Source]>>,
    sources: Memo<TargetId, Arc<[Source]>>,
    languages: Memo<TargetId, Vec<Language>>,
    linker_languages: Memo<TargetId, Option<Language>>,
    output_names: Memo<(TargetId, Artifact), Value>,
    output_directories: Memo<(TargetId, Artifact), Value>,
    /// The outputs of a directory's rules that are written with generator expressions.
    computed_outputs: Memo<DirectoryId, Arc<Set<Name>>>,
    /// The object files that were named so far, each with the target that compiles it.
    object_owners: RefCell<Map<Name, TargetId>>,
}

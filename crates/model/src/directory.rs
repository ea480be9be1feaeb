//! Directories of the build: the top one and each `add_subdirectory`.

use crate::{Assumed, Map, Name, Policies, Properties, Record, Stack, TargetName, Variables};

/// A directory, by its binary directory: one source directory can be added twice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DirectoryId(pub Name);

impl DirectoryId {
    pub fn binary_dir(self) -> &'static [u8] {
        self.0.bytes()
    }
}

/// An imported target or an alias that only its directory and later subdirectories see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocalName {
    pub meaning: TargetName,
    /// How many subdirectories had been added by then. Those do not see it.
    pub earlier_children: usize,
}

#[derive(Clone, Debug)]
pub struct Directory {
    pub id: DirectoryId,
    pub source_dir: Name,
    pub parent: Option<DirectoryId>,
    /// Its position among the parent's children.
    pub position: usize,
    pub children: Vec<DirectoryId>,
    /// The `add_subdirectory` call.
    pub origin: Stack,
    pub assumed: Assumed,
    /// As they stood at its end.
    pub policies: Policies,
    pub properties: Properties,
    /// Source-file properties, by absolute path.
    pub sources: Map<Name, Properties>,
    pub local_names: Map<Name, LocalName>,
    pub records: Vec<Record>,
    /// What the parent had changed when this directory was added.
    pub inherited: Variables,
    /// What this directory changed. [`crate::Project::variable`] puts the two together.
    pub variables: Variables,
}

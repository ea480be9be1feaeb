//! The result of one evaluation.

use std::sync::Arc;

use crate::{
    Assumed, Binding, Config, Directory, DirectoryId, FileId, Generator, Language, Limits, Map,
    Name, Observations, OrderedMap, OrderedSet, Problem, Properties, Set, Site, Stack, Target,
    TargetId, TargetName, Value, Version,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CacheType {
    Bool,
    Path,
    FilePath,
    String,
    Internal,
    Static,
    /// Given by `-D` with no type.
    Uninitialized,
}

impl CacheType {
    const NAMES: [(CacheType, &str); 7] = [
        (CacheType::Bool, "BOOL"),
        (CacheType::Path, "PATH"),
        (CacheType::FilePath, "FILEPATH"),
        (CacheType::String, "STRING"),
        (CacheType::Internal, "INTERNAL"),
        (CacheType::Static, "STATIC"),
        (CacheType::Uninitialized, "UNINITIALIZED"),
    ];

    pub fn from_name(name: &[u8]) -> Option<CacheType> {
        CacheType::NAMES.iter().find(|(_, known)| known.as_bytes() == name).map(|(kind, _)| *kind)
    }

    pub fn name(self) -> &'static str {
        CacheType::NAMES[self as usize].1
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CacheEntry {
    pub value: Value,
    pub kind: CacheType,
    pub help: Value,
    /// [`Site::NONE`] where it comes from the cache file, a preset or `-D`.
    pub set_at: Site,
}

/// A function or a macro.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Callable {
    /// As its definition spells it.
    pub name: Name,
    pub parameters: Vec<Name>,
    pub is_macro: bool,
    pub defined_at: Site,
}

#[derive(Debug, Default)]
pub struct Project {
    pub source_dir: Name,
    pub top: DirectoryId,
    pub generator: Generator,
    /// The configuration that the project ended with.
    pub config: Config,
    /// `CMAKE_CONFIGURATION_TYPES` where that is set, or else the standard four.
    pub configurations: Vec<Config>,
    /// Where this is false, the evaluation stands for every build type.
    pub reads_build_type: bool,
    /// The folder that holds the installed CMake's `Modules` and `Help`.
    pub cmake_root: Option<Name>,
    pub cmake_version: Version,
    pub limits: Limits,
    pub languages: Vec<Language>,
    /// Parents come before their children.
    pub directories: OrderedMap<DirectoryId, Directory>,
    /// In the order of their declaration.
    pub targets: OrderedMap<TargetId, Arc<Target>>,
    pub global_names: Map<Name, TargetName>,
    pub global_properties: Properties,
    pub cache: Map<Name, CacheEntry>,
    /// By the name in lower case: the last definition of each.
    pub callables: Map<Name, Callable>,
    /// Every file that ran. Syntax errors are not among `problems`: they come from these files' text.
    pub files: OrderedSet<FileId>,
    /// Those of `files` with an error or a warning of syntax.
    pub malformed_files: OrderedSet<FileId>,
    /// Each `if` and `elseif` that ran and read `CMAKE_BUILD_TYPE`.
    pub build_type_tests: OrderedSet<Site>,
    /// Files and directories that exist only because a command made them, with that command.
    pub written: Map<Name, Stack>,
    /// Files and directories that a command removed.
    pub removed: Set<Name>,
    /// Why files, or targets, may exist that the evaluation does not know of: a program that was
    /// not run, a download or an error. Each comes with the directory or name prefix that it covers.
    pub unknown_files: Vec<(Name, Assumed)>,
    pub unknown_targets: Vec<(Name, Assumed)>,
    /// The commands that ran, as against those whose effects were replayed.
    pub commands_run: u64,
    /// The work of a fresh evaluation, as [`Limits::steps`] counts it.
    pub steps: u64,
    pub problems: Vec<Problem>,
    /// Of open files, less the bodies of their functions and macros.
    pub observations: Observations,
}

impl Project {
    pub fn build_dir(&self) -> &'static [u8] {
        self.top.binary_dir()
    }

    fn lineage(&self, directory: DirectoryId) -> impl Iterator<Item = &Directory> {
        let parent = |child: &&Directory| self.directories.get(&child.parent?);
        std::iter::successors(self.directories.get(&directory), parent)
    }

    /// What `name` means in `directory`.
    pub fn resolve(&self, directory: DirectoryId, name: Name) -> Option<TargetName> {
        let mut position = usize::MAX;
        for directory in self.lineage(directory) {
            match directory.local_names.get(&name) {
                Some(local) if local.earlier_children <= position => return Some(local.meaning),
                _ => position = directory.position,
            }
        }
        self.global_names.get(&name).copied()
    }

    /// The normal variable as `directory` ended with it.
    pub fn binding(&self, directory: DirectoryId, name: Name) -> Option<&Binding> {
        let own = self.directories.get(&directory)?.variables.get(name);
        own.or_else(|| self.lineage(directory).find_map(|it| it.inherited.get(name)))
    }

    /// What `${name}` would give at the end of `directory`.
    pub fn variable(&self, directory: DirectoryId, name: Name) -> Option<&Value> {
        let normal = self.binding(directory, name).and_then(|binding| binding.value.as_ref());
        normal.or_else(|| self.cache.get(&name).map(|entry| &entry.value))
    }

    /// The names of the normal and cache variables at the end of `directory`, sorted.
    pub fn variable_names(&self, directory: DirectoryId) -> Vec<Name> {
        let own = self.directories.get(&directory).into_iter().map(|it| &it.variables);
        let layers = own.chain(self.lineage(directory).map(|it| &it.inherited));
        let all: Set<Name> = layers
            .flat_map(|it| it.changes())
            .map(|(name, _)| name)
            .chain(self.cache.keys().copied())
            .collect();
        let mut names: Vec<Name> =
            all.into_iter().filter(|&name| self.variable(directory, name).is_some()).collect();
        names.sort_unstable();
        names
    }
}

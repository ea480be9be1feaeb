//! Everything but variables, as cells that are read by key and changed only by effects.
//!
//! That one form is what lets a stretch of the evaluation be recorded and replayed.

use std::sync::Arc;

use model::{
    Assumed, CacheEntry, Directory, DirectoryId, Entry, FileId, Language, LocalName, Map, Name,
    Policies, Problem, Project, Properties, Property, Record, Site, Stack, Target, TargetId,
    TargetKind, TargetName, Variables,
};

use super::{Overlaid, OverlayEntry};
use crate::interpreter::Definition;

/// What has properties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Global,
    Directory(DirectoryId),
    Target(TargetId),
    /// A source file by its absolute path, as one directory sees it.
    Source(DirectoryId, Name),
    /// State that only the interpreter needs, by a kind and an instance: a test, a cache entry's
    /// properties, a search already made. It is not part of the [`Project`].
    Private(Name, Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Cache(Name),
    Command(Name),
    Property(Owner, Name),
    /// A target's name: local to a directory, or global.
    TargetName(Option<DirectoryId>, Name),
    Target(TargetId),
    Directory(DirectoryId),
    File(Name),
}

impl Key {
    /// Stands for the variables of a directory, where another one reads them.
    pub(crate) fn variables_of(directory: DirectoryId) -> Key {
        Key::Property(Owner::Directory(directory), model::name!("#variables"))
    }

    /// The key that stands for a read of all keys of this kind.
    pub(crate) fn whole_kind(self) -> Option<Key> {
        match self {
            Key::Cache(_) => Some(Key::Cache(Name::EMPTY)),
            Key::Command(_) => Some(Key::Command(Name::EMPTY)),
            Key::TargetName(..) => Some(Key::TargetName(None, Name::EMPTY)),
            _ => None,
        }
    }
}

/// What never changes about a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TargetFacts {
    pub id: TargetId,
    pub kind: TargetKind,
    pub imported: bool,
    pub origin: Stack,
    pub assumed: Assumed,
    pub policies: Policies,
}

/// What never changes about a directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DirectoryFacts {
    pub id: DirectoryId,
    pub source_dir: Name,
    pub parent: Option<DirectoryId>,
    pub origin: Stack,
    pub assumed: Assumed,
}

/// What a key held when it was read.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Cell {
    #[default]
    Absent,
    Cache(Box<CacheEntry>),
    Command(Definition),
    Property(Property),
    TargetName(Box<TargetName>),
    Target(Box<TargetFacts>),
    Directory(DirectoryFacts),
    File(Box<OverlayEntry>),
}

#[derive(Clone, PartialEq)]
pub(crate) enum Effect {
    SetCache(Name, Option<CacheEntry>),
    Define(Name, Definition),
    SetProperty(Owner, Name, Option<Property>),
    /// Reads nothing, so that adding to a global list does not tie a directory to all before it.
    Append(Owner, Name, Entry),
    DeclareTarget(Arc<Target>),
    NameTarget(Option<DirectoryId>, Name, Option<Box<TargetName>>),
    OpenDirectory(DirectoryFacts, Variables),
    CloseDirectory(DirectoryId, Box<Policies>, Variables),
    WriteFile(Name, OverlayEntry),
    Record(DirectoryId, Box<Record>),
    Report(Box<Problem>),
    RanFile {
        file: FileId,
        malformed: bool,
    },
    EnableLanguage(Language),
    /// With the condition that read it, if one did.
    ReadBuildType(Option<Site>),
}

impl Effect {
    /// The cell that it changes, if it is one that can be read.
    pub(crate) fn key(&self) -> Option<Key> {
        Some(match self {
            Effect::SetCache(name, _) => Key::Cache(*name),
            Effect::Define(name, _) => Key::Command(*name),
            Effect::SetProperty(owner, name, _) | Effect::Append(owner, name, _) => {
                Key::Property(*owner, *name)
            }
            Effect::DeclareTarget(target) => Key::Target(target.id),
            Effect::NameTarget(scope, name, _) => Key::TargetName(*scope, *name),
            Effect::OpenDirectory(facts, _) => Key::Directory(facts.id),
            Effect::WriteFile(path, _) => Key::File(*path),
            _ => return None,
        })
    }

    /// Roughly the memory that it takes. What it replaces is not given back, so this is a bound.
    fn bytes(&self) -> usize {
        match self {
            Effect::SetCache(_, Some(entry)) => 64 + entry.value.len(),
            Effect::SetProperty(.., Some(property)) => {
                64 + property.entries().last().map_or(0, |entry| entry.value.len())
            }
            Effect::Append(.., entry) => 200 + entry.value.len(),
            Effect::WriteFile(_, OverlayEntry { content: Overlaid::File(text), .. }) => {
                200 + text.len() / 8
            }
            Effect::DeclareTarget(_) | Effect::OpenDirectory(..) => 3000,
            Effect::Record(..) | Effect::Report(_) => 1000,
            _ => 64,
        }
    }
}

#[derive(Default)]
pub(crate) struct Store {
    pub project: Project,
    pub commands: Map<Name, Definition>,
    pub overlay: Map<Name, OverlayEntry>,
    private: Map<(Name, Name), Properties>,
    reported: model::Set<Problem>,
    pub bytes: usize,
}

impl Store {
    #[inline]
    pub(crate) fn properties(&self, owner: Owner) -> Option<&Properties> {
        let project = &self.project;
        match owner {
            Owner::Global => Some(&project.global_properties),
            Owner::Directory(id) => Some(&project.directories.get(&id)?.properties),
            Owner::Target(id) => Some(&project.targets.get(&id)?.properties),
            Owner::Source(id, path) => project.directories.get(&id)?.sources.get(&path),
            Owner::Private(kind, instance) => self.private.get(&(kind, instance)),
        }
    }

    fn properties_mut(&mut self, owner: Owner) -> Option<&mut Properties> {
        let project = &mut self.project;
        Some(match owner {
            Owner::Global => &mut project.global_properties,
            Owner::Directory(id) => &mut project.directories.get_mut(&id)?.properties,
            Owner::Target(id) => &mut Arc::make_mut(project.targets.get_mut(&id)?).properties,
            Owner::Source(id, path) => {
                project.directories.get_mut(&id)?.sources.entry(path).or_default()
            }
            Owner::Private(kind, instance) => self.private.entry((kind, instance)).or_default(),
        })
    }

    #[inline]
    pub(crate) fn property(&self, owner: Owner, name: Name) -> Option<&Property> {
        self.properties(owner)?.get(name)
    }

    pub(crate) fn target_name(&self, scope: Option<DirectoryId>, name: Name) -> Option<TargetName> {
        match scope {
            Some(id) => Some(self.project.directories.get(&id)?.local_names.get(&name)?.meaning),
            None => self.project.global_names.get(&name).copied(),
        }
    }

    pub(crate) fn target(&self, id: TargetId) -> Option<TargetFacts> {
        let &Target { kind, imported, origin, assumed, policies, .. } =
            &**self.project.targets.get(&id)?;
        Some(TargetFacts { id, kind, imported, origin, assumed, policies })
    }

    pub(crate) fn directory(&self, id: DirectoryId) -> Option<DirectoryFacts> {
        let &Directory { source_dir, parent, origin, assumed, .. } =
            self.project.directories.get(&id)?;
        Some(DirectoryFacts { id, source_dir, parent, origin, assumed })
    }

    pub(crate) fn cell(&self, key: Key) -> Cell {
        let cell = match key {
            Key::Cache(name) => {
                self.project.cache.get(&name).cloned().map(Box::new).map(Cell::Cache)
            }
            Key::Command(name) => self.commands.get(&name).cloned().map(Cell::Command),
            Key::Property(owner, name) => self.property(owner, name).cloned().map(Cell::Property),
            Key::TargetName(scope, name) => {
                self.target_name(scope, name).map(Box::new).map(Cell::TargetName)
            }
            Key::Target(id) => self.target(id).map(Box::new).map(Cell::Target),
            Key::Directory(id) => self.directory(id).map(Cell::Directory),
            Key::File(path) => self.overlay.get(&path).cloned().map(Box::new).map(Cell::File),
        };
        cell.unwrap_or(Cell::Absent)
    }

    pub(crate) fn apply(&mut self, effect: Effect) {
        self.bytes += effect.bytes();
        let project = &mut self.project;
        match effect {
            Effect::SetCache(name, Some(entry)) => _ = project.cache.insert(name, entry),
            Effect::SetCache(name, None) => _ = project.cache.remove(&name),
            Effect::Define(name, definition) => _ = self.commands.insert(name, definition),
            Effect::SetProperty(owner, name, property) => {
                if let Some(properties) = self.properties_mut(owner) {
                    properties.set(name, property);
                }
            }
            Effect::Append(owner, name, entry) => {
                if let Some(properties) = self.properties_mut(owner) {
                    properties.append(name, entry);
                }
            }
            Effect::DeclareTarget(target) => _ = project.targets.insert(target.id, target),
            Effect::NameTarget(scope, name, meaning) => {
                self.name_target(scope, name, meaning.map(|it| *it))
            }
            Effect::OpenDirectory(facts, inherited) => self.open_directory(facts, inherited),
            Effect::CloseDirectory(id, policies, variables) => {
                if let Some(directory) = project.directories.get_mut(&id) {
                    (directory.policies, directory.variables) = (*policies, variables);
                }
            }
            Effect::WriteFile(path, entry) => _ = self.overlay.insert(path, entry),
            Effect::Record(id, record) => {
                if let Some(directory) = project.directories.get_mut(&id) {
                    directory.records.push(*record);
                }
            }
            Effect::Report(problem) => {
                if self.reported.insert((*problem).clone()) {
                    project.problems.push(*problem);
                }
            }
            Effect::RanFile { file, malformed } => {
                project.files.insert(file);
                project.malformed_files.extend(malformed.then_some(file));
            }
            Effect::EnableLanguage(language) if project.languages.contains(&language) => {}
            Effect::EnableLanguage(language) => project.languages.push(language),
            Effect::ReadBuildType(test) => {
                project.reads_build_type = true;
                project.build_type_tests.extend(test);
            }
        }
    }

    fn name_target(&mut self, scope: Option<DirectoryId>, name: Name, meaning: Option<TargetName>) {
        let project = &mut self.project;
        match (scope.and_then(|id| project.directories.get_mut(&id)), meaning) {
            (Some(directory), Some(meaning)) => {
                let earlier_children = directory.children.len();
                directory.local_names.insert(name, LocalName { meaning, earlier_children });
            }
            (Some(directory), None) => _ = directory.local_names.remove(&name),
            (None, Some(meaning)) => _ = project.global_names.insert(name, meaning),
            (None, None) => _ = project.global_names.remove(&name),
        }
    }

    fn open_directory(&mut self, facts: DirectoryFacts, inherited: Variables) {
        let DirectoryFacts { id, source_dir, parent, origin, assumed } = facts;
        let directories = &mut self.project.directories;
        let position = parent.and_then(|parent| directories.get_mut(&parent)).map_or(0, |parent| {
            parent.children.push(id);
            parent.children.len() - 1
        });
        let directory = Directory {
            id,
            source_dir,
            parent,
            position,
            children: Vec::new(),
            origin,
            assumed,
            policies: Policies::default(),
            properties: Properties::default(),
            sources: Map::default(),
            local_names: Map::default(),
            records: Vec::new(),
            inherited,
            variables: Variables::default(),
        };
        directories.insert(id, directory);
    }
}

//! Comparable parts of the evaluated project. An edit stops at those that it leaves equal.

mod names;

use std::sync::Arc;

use db::Db;
use eval::{Build, evaluate};
use model::{
    Assumed, Config, DirectoryId, Entry, Generator, Language, Limits, Map, Name, Policies,
    Properties, Record, Set, Stack, Target, TargetId, Value, Version,
};

pub use names::Meaning;
pub(crate) use names::{nearest_target, resolve};

use crate::link::has_direct_links;
use crate::{Compatibility, Requirement, Usage};

/// What holds for the whole project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub source_dir: Name,
    pub top: DirectoryId,
    pub generator: Generator,
    pub configurations: Vec<Config>,
    pub cmake_root: Option<Name>,
    pub cmake_version: Version,
    pub limits: Limits,
    pub languages: Vec<Language>,
}

#[salsa::tracked]
pub(crate) fn settings(db: &dyn Db, build: Build) -> Settings {
    let project = evaluate(db, build);
    Settings {
        source_dir: project.source_dir,
        top: project.top,
        generator: project.generator.clone(),
        configurations: project.configurations.clone(),
        cmake_root: project.cmake_root,
        cmake_version: project.cmake_version,
        limits: project.limits,
        languages: project.languages.clone(),
    }
}

#[salsa::tracked]
pub(crate) fn target_ids(db: &dyn Db, build: Build) -> Vec<TargetId> {
    evaluate(db, build).targets.keys().copied().collect()
}

#[salsa::tracked]
fn targets_by_directory(db: &dyn Db, build: Build) -> Map<DirectoryId, Vec<TargetId>> {
    let mut all = Map::<_, Vec<_>>::default();
    target_ids(db, build).iter().for_each(|id| all.entry(id.directory).or_default().push(*id));
    all
}

#[salsa::tracked]
pub(crate) fn targets_in(db: &dyn Db, build: Build, id: DirectoryId) -> Vec<TargetId> {
    targets_by_directory(db, build).get(&id).cloned().unwrap_or_default()
}

#[salsa::tracked]
pub(crate) fn directory_ids(db: &dyn Db, build: Build) -> Vec<DirectoryId> {
    evaluate(db, build).directories.keys().copied().collect()
}

#[salsa::tracked]
pub(crate) fn target(db: &dyn Db, build: Build, id: TargetId) -> Option<Arc<Target>> {
    evaluate(db, build).targets.get(&id).cloned()
}

/// A directory without its variables, names and records.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DirectoryView {
    pub source_dir: Name,
    pub parent: Option<DirectoryId>,
    pub policies: Policies,
    pub properties: Properties,
    /// Source-file properties, by absolute path.
    pub sources: Map<Name, Properties>,
}

#[salsa::tracked]
pub(crate) fn directory(db: &dyn Db, build: Build, id: DirectoryId) -> DirectoryView {
    let directory = evaluate(db, build).directories.get(&id);
    directory.map_or_else(DirectoryView::default, |it| DirectoryView {
        source_dir: it.source_dir,
        parent: it.parent,
        policies: it.policies,
        properties: it.properties.clone(),
        sources: it.sources.clone(),
    })
}

#[salsa::tracked]
pub(crate) fn records(db: &dyn Db, build: Build, id: DirectoryId) -> Vec<Record> {
    evaluate(db, build).directories.get(&id).map(|it| it.records.clone()).unwrap_or_default()
}

/// What some target asks of its consumers. Most projects have none of it, and need not look.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Declared {
    /// Custom transitive properties, with and without `INTERFACE_`.
    pub transitive: Set<Name>,
    pub compatible: Set<Name>,
    pub direct_links: bool,
}

#[salsa::tracked]
pub(crate) fn declared(db: &dyn Db, build: Build) -> Declared {
    let mut declared = Declared::default();
    for target in evaluate(db, build).targets.values() {
        for usage in [Usage::Compile, Usage::Link] {
            for (name, _) in names_in(target, usage.custom_list()) {
                let interface = Requirement::Custom(name, usage).interface_property();
                declared.transitive.extend([name, interface]);
            }
        }
        for kind in Compatibility::ALL {
            declared.compatible.extend(names_in(target, kind.list()).map(|(name, _)| name));
        }
        declared.direct_links |= has_direct_links(target);
    }
    declared
}

/// Whether any target's values for `what` ask for the language or the step that they are used in.
#[salsa::tracked]
pub(crate) fn tests_language(db: &dyn Db, build: Build, what: Requirement) -> bool {
    const STARTS: [&[u8]; 4] =
        [b"$<COMPILE_LANG", b"$<LINK_LANG", b"$<HOST_LINK", b"$<DEVICE_LINK"];
    let tests = |entry: &Entry| {
        let mut dollars = memchr::memchr_iter(b'$', &entry.value);
        dollars.any(|at| STARTS.iter().any(|start| entry.value[at..].starts_with(start)))
    };
    let properties = [what.property(), what.interface_property()];
    let mut targets = evaluate(db, build).targets.values();
    targets.any(|it| properties.iter().flat_map(|&name| it.properties.entries(name)).any(tests))
}

/// The elements of a property that lists other properties, each with the entry that has it.
pub(crate) fn names_in(target: &Target, list: Name) -> impl Iterator<Item = (Name, &Entry)> {
    let entries = target.properties.entries(list).iter();
    entries.flat_map(|entry| entry.value.elements().map(move |name| (name.name(), entry)))
}

/// One variable in every directory.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Column {
    top: Option<Value>,
    differing: Map<DirectoryId, Option<Value>>,
}

#[salsa::tracked]
fn column(db: &dyn Db, build: Build, name: Name) -> Column {
    let project = evaluate(db, build);
    let top = project.variable(project.top, name);
    let all = project.directories.keys().map(|&id| (id, project.variable(id, name)));
    let differing = all.filter(|(_, value)| *value != top).map(|(id, value)| (id, value.cloned()));
    Column { top: top.cloned(), differing: differing.collect() }
}

pub(crate) fn variable(
    db: &dyn Db,
    build: Build,
    directory: DirectoryId,
    name: Name,
) -> Option<&Value> {
    let column = column(db, build, name);
    column.differing.get(&directory).unwrap_or(&column.top).as_ref()
}

#[salsa::tracked]
pub(crate) fn global_property(db: &dyn Db, build: Build, name: Name) -> Option<Value> {
    evaluate(db, build).global_properties.value(name)
}

/// How the commands changed the disk, and where they may have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overlay {
    pub written: Map<Name, Stack>,
    pub removed: Set<Name>,
    pub unknown: Vec<(Name, Assumed)>,
}

#[salsa::tracked]
pub(crate) fn overlay(db: &dyn Db, build: Build) -> Overlay {
    let project = evaluate(db, build);
    Overlay {
        written: project.written.clone(),
        removed: project.removed.clone(),
        unknown: project.unknown_files.clone(),
    }
}

#[salsa::tracked]
pub(crate) fn unknown_targets(db: &dyn Db, build: Build) -> Vec<(Name, Assumed)> {
    evaluate(db, build).unknown_targets.clone()
}

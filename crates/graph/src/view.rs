//! Comparable parts of the evaluated project. An edit stops at those that it leaves equal.

use std::sync::Arc;

use db::Db;
use eval::{Build, evaluate};
use model::{
    Assumed, Config, DirectoryId, Generator, Language, Limits, LocalName, Map, Name, Policies,
    Properties, Record, Set, Stack, Target, TargetId, TargetName, Value, Version,
};

/// Names are projected in this many groups, so that a new one disturbs few lookups.
const SHARDS: usize = 256;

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

/// What one name stands for, everywhere.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Meanings {
    global: Option<TargetName>,
    local: Map<DirectoryId, LocalName>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Shard(Map<Name, Meanings>);

#[salsa::tracked(no_eq)]
fn shards(db: &dyn Db, build: Build) -> Vec<Arc<Shard>> {
    let project = evaluate(db, build);
    let mut shards = vec![Shard::default(); SHARDS];
    for (&name, &meaning) in &project.global_names {
        shards[name.index() % SHARDS].0.entry(name).or_default().global = Some(meaning);
    }
    for directory in project.directories.values() {
        for (&name, &local) in &directory.local_names {
            let meanings = shards[name.index() % SHARDS].0.entry(name).or_default();
            meanings.local.insert(directory.id, local);
        }
    }
    shards.into_iter().map(Arc::new).collect()
}

#[salsa::tracked]
fn shard(db: &dyn Db, build: Build, index: usize) -> Arc<Shard> {
    shards(db, build)[index].clone()
}

/// The directory and those above it, each with the position of the child that leads there.
#[salsa::tracked]
fn lineage(db: &dyn Db, build: Build, id: DirectoryId) -> Vec<(DirectoryId, usize)> {
    let directories = &evaluate(db, build).directories;
    let up = |(child, _): &(DirectoryId, usize)| {
        let child = directories.get(child)?;
        Some((child.parent?, child.position))
    };
    std::iter::successors(Some((id, usize::MAX)), up).collect()
}

pub(crate) fn resolve(
    db: &dyn Db,
    build: Build,
    directory: DirectoryId,
    name: Name,
) -> Option<TargetName> {
    let meanings = shard(db, build, name.index() % SHARDS).0.get(&name)?;
    if meanings.local.is_empty() {
        return meanings.global;
    }
    let visible = |(directory, position): &(DirectoryId, usize)| {
        meanings.local.get(directory).filter(|local| local.earlier_children <= *position)
    };
    let local = lineage(db, build, directory).iter().find_map(visible);
    local.map(|local| local.meaning).or(meanings.global)
}

/// Every name of a target or an alias, sorted.
#[salsa::tracked]
pub(crate) fn target_names(db: &dyn Db, build: Build) -> Vec<Name> {
    let shards = shards(db, build).iter();
    let mut names: Vec<Name> = shards.flat_map(|shard| shard.0.keys().copied()).collect();
    names.sort_unstable();
    names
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

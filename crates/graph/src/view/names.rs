//! What the names of targets stand for, projected so that an edit disturbs few lookups.

use std::sync::Arc;

use db::Db;
use eval::{Build, evaluate};
use model::{Assumed, DirectoryId, Map, Name, Set, Target, TargetId, TargetKind, TargetName};

use crate::link::has_exports;

/// Names are projected in this many groups. A query for each name would cost more than it saves.
const SHARDS: usize = 1024;

/// What a name stands for. It holds no place, so it stays equal when commands move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meaning {
    pub target: TargetId,
    pub alias: bool,
    pub global: bool,
    pub assumed: Assumed,
    /// An executable without exports. A link needs to know no more of the target that it names.
    pub is_program: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Meanings {
    global: Option<Meaning>,
    /// Each with the number of the directory's children that do not see it.
    local: Map<DirectoryId, (Meaning, usize)>,
}

type Shard = Map<Name, Meanings>;

#[salsa::tracked(no_eq)]
fn shards(db: &dyn Db, build: Build) -> Vec<Arc<Shard>> {
    let project = evaluate(db, build);
    let is_program = |it: &&Arc<Target>| it.kind == TargetKind::Executable && !has_exports(it);
    let programs: Set<TargetId> =
        project.targets.values().filter(is_program).map(|it| it.id).collect();
    let meaning = |TargetName { target, alias, global, assumed, .. }| Meaning {
        target,
        alias,
        global,
        assumed,
        is_program: programs.contains(&target),
    };
    let mut shards = vec![Shard::default(); SHARDS];
    for (&name, &global) in &project.global_names {
        shards[name.index() % SHARDS].entry(name).or_default().global = Some(meaning(global));
    }
    for directory in project.directories.values() {
        for (&name, local) in &directory.local_names {
            let meanings = shards[name.index() % SHARDS].entry(name).or_default();
            meanings.local.insert(directory.id, (meaning(local.meaning), local.earlier_children));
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
) -> Option<Meaning> {
    let meanings = shard(db, build, name.index() % SHARDS).get(&name)?;
    let visible = |(directory, position): &(DirectoryId, usize)| {
        meanings.local.get(directory).filter(|(_, unaware)| unaware <= position)
    };
    let lineage = if meanings.local.is_empty() { &[][..] } else { lineage(db, build, directory) };
    lineage.iter().find_map(visible).map(|(meaning, _)| *meaning).or(meanings.global)
}

/// The other name of a target or an alias that is most like `wrong`.
#[salsa::tracked]
pub(crate) fn nearest_target(db: &dyn Db, build: Build, wrong: Name) -> Option<String> {
    let names = shards(db, build).iter().flat_map(|shard| shard.keys());
    let others = names.filter(|&&name| name != wrong);
    let others = others.filter_map(|name| str::from_utf8(name.bytes()).ok());
    text::suggest::nearest(&wrong.text(), others).map(str::to_owned)
}

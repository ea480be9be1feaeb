//! The targets that CMake adds to verify header sets, once all of the project's code has run.
//!
//! They follow from the finished project alone, so replay need not know of them.

use std::sync::Arc;

use model::{
    Code, Entry, FileSet, FileSetKind, Name, Place, Policy, Problem, Project, Properties, Target,
    TargetId, TargetKind, TargetName, Value, Version, Visibility, hidden, name,
};

use super::from_variables::{FOR_EVERY_CONFIG, for_config};
use super::initial::inherited_lists;
use crate::commands::project::links;

/// From this version on a verifier exists even where it has no header to compile.
const ALWAYS_MADE: Version = Version::new(4, 4, 0);
const PRIVATE_SIDE: Version = Version::new(4, 3, 0);
const INTERFACE_SIDE: Version = Version::new(3, 24, 0);

/// What a private verifier takes over from its target, where that has it set.
const COPIED: &str = "COMPILE_DEFINITIONS COMPILE_FEATURES COMPILE_FLAGS COMPILE_OPTIONS \
    INCLUDE_DIRECTORIES LINK_LIBRARIES C_STANDARD C_STANDARD_REQUIRED C_EXTENSIONS \
    CXX_STANDARD CXX_STANDARD_REQUIRED CXX_EXTENSIONS";
const SWITCHED_ON: &str = "EXCLUDE_FROM_ALL DISABLE_PRECOMPILE_HEADERS";
const SWITCHED_OFF: &str = "AUTOMOC AUTORCC AUTOUIC UNITY_BUILD CXX_SCAN_FOR_MODULES \
    VERIFY_INTERFACE_HEADER_SETS VERIFY_PRIVATE_HEADER_SETS";

/// Whether the headers are compiled as a consumer sees them, or as their target does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Interface,
    Private,
}

impl Side {
    fn switch(self) -> Name {
        match self {
            Side::Interface => name!("VERIFY_INTERFACE_HEADER_SETS"),
            Side::Private => name!("VERIFY_PRIVATE_HEADER_SETS"),
        }
    }

    fn selection(self) -> Name {
        match self {
            Side::Interface => name!("INTERFACE_HEADER_SETS_TO_VERIFY"),
            Side::Private => name!("PRIVATE_HEADER_SETS_TO_VERIFY"),
        }
    }

    fn verifier_of(self, target: Name) -> Name {
        Name::of(&[target.bytes(), b"_", &self.switch().bytes().to_ascii_lowercase()])
    }

    fn sees(self, set: &FileSet) -> bool {
        let unseen = match self {
            Side::Interface => Visibility::Private,
            Side::Private => Visibility::Interface,
        };
        set.kind == FileSetKind::Headers && set.visibility != unseen
    }

    fn is_asked_by(self, target: &Target) -> bool {
        let may_ask = || match target.kind {
            _ if self == Side::Private => target.kind != TargetKind::Utility,
            TargetKind::Executable => {
                target.policies.is_new(Policy(209))
                    || target.properties.is_on(name!("ENABLE_EXPORTS"))
            }
            kind => !matches!(kind, TargetKind::ModuleLibrary | TargetKind::Utility),
        };
        target.properties.is_on(self.switch()) && !target.imported && may_ask()
    }
}

pub(crate) fn add_verifiers(project: &mut Project) {
    let mut groups = Vec::new();
    for (side, since) in [(Side::Interface, INTERFACE_SIDE), (Side::Private, PRIVATE_SIDE)] {
        if project.cmake_version < since {
            continue;
        }
        let asking: Vec<Arc<Target>> =
            project.targets.values().filter(|it| side.is_asked_by(it)).cloned().collect();
        let verifiers: Vec<TargetId> =
            asking.iter().filter_map(|target| add_verifier(project, target, side)).collect();
        groups.extend(add_group(project, side.verifier_of(name!("all")), &verifiers));
    }
    if project.cmake_version >= PRIVATE_SIDE {
        add_group(project, name!("all_verify_header_sets"), &groups);
    }
}

fn add_verifier(project: &mut Project, target: &Target, side: Side) -> Option<TargetId> {
    let sets = chosen_sets(target, side).map_err(|fault| project.problems.push(*fault)).ok()?;
    let directory = project.directories.get(&target.id.directory)?;
    let is_compiled = |file: Value| {
        !directory.source_properties(&file).is_some_and(|it| it.is_on(name!("SKIP_LINTING")))
    };
    let mut files = sets.iter().flat_map(FileSet::files).flat_map(|entry| entry.value.elements());
    let compiles = files.any(is_compiled);
    if !compiles && project.cmake_version < ALWAYS_MADE {
        return None;
    }

    let switch = target.properties.get(side.switch())?;
    let mut verifier = Target {
        id: TargetId { name: side.verifier_of(target.id.name), directory: directory.id },
        kind: TargetKind::Utility,
        imported: false,
        origin: switch.origin(),
        named_at: Place::NONE,
        assumed: target.assumed | switch.assumed(),
        policies: directory.policies,
        properties: Properties::default(),
    };
    if compiles {
        verifier.kind = TargetKind::ObjectLibrary;
        copy_variables(project, &mut verifier);
        copy_directory(project, &mut verifier);
        match side {
            Side::Interface => append(&mut verifier, name!("LINK_LIBRARIES"), target.id.name),
            Side::Private => copy_properties(&target.properties, &mut verifier, names(COPIED)),
        }
        for (switches, state) in [(SWITCHED_ON, name!("ON")), (SWITCHED_OFF, name!("OFF"))] {
            for property in names(switches) {
                verifier.properties.set(property, None);
                append(&mut verifier, property, state);
            }
        }
        sets.iter().for_each(|set| append(&mut verifier, hidden::verified_sets(), set.name));
    }
    append(&mut verifier, hidden::verified_target(), target.id.name);
    declare(project, verifier)
}

fn chosen_sets(target: &Target, side: Side) -> Result<Vec<FileSet<'_>>, Box<Problem>> {
    let mut sets: Vec<FileSet> = target.file_sets().filter(|set| side.sees(set)).collect();
    let selection = target.properties.get(side.selection());
    if let Some(selection) = selection.filter(|it| !it.value().is_empty()) {
        let named: Vec<Value> = selection.value().elements().collect();
        if let Some(stray) = named.iter().find(|it| sets.iter().all(|set| set.name != it.name())) {
            let (property, name) = (side.selection(), target.id.name);
            let message =
                format!("`{name}` has no header set `{stray}` that `{property}` can name");
            let fault = Problem::error(Code::BadArguments, message)
                .from(selection.origin())
                .at(stray.written())
                .help("check the name, and the scope that `target_sources` gives the set")
                .assuming(target.assumed | selection.assumed());
            return Err(Box::new(fault));
        }
        sets.retain(|set| named.iter().any(|it| it.name() == set.name));
    }
    sets.retain(|set| !matches!(set.entries(b"SKIP_LINTING"), [it] if it.value.is_on()));
    Ok(sets)
}

/// A custom target that builds all of `members`.
fn add_group(project: &mut Project, name: Name, members: &[TargetId]) -> Option<TargetId> {
    let mut group = Target {
        id: TargetId { name, directory: project.top },
        kind: TargetKind::Utility,
        properties: Properties::default(),
        ..**project.targets.get(members.first()?)?
    };
    members.iter().for_each(|member| append(&mut group, hidden::dependencies(), member.name));
    append(&mut group, hidden::verified_target(), Name::EMPTY);
    declare(project, group)
}

fn declare(project: &mut Project, target: Target) -> Option<TargetId> {
    let Target { id, origin, named_at, assumed, .. } = target;
    if project.global_names.contains_key(&id.name) || project.targets.contains_key(&id) {
        return None;
    }
    let meaning = TargetName { target: id, alias: false, global: true, origin, named_at, assumed };
    project.global_names.insert(id.name, meaning);
    project.targets.insert(id, Arc::new(target));
    Some(id)
}

/// Variables count as they stand at the end of the directory.
fn copy_variables(project: &Project, verifier: &mut Target) {
    let configs = project.configurations.iter().chain([&project.config]);
    let by_config: Vec<_> = configs.flat_map(|&config| for_config(config)).collect();
    let kind = verifier.kind;
    for it in FOR_EVERY_CONFIG.iter().chain(&by_config).filter(|it| it.reach.covers(kind, false)) {
        let given = project.variable(verifier.id.directory, it.variable);
        let given = given.map(|value| entry(verifier, value.clone()).into());
        verifier.properties.set(it.property, given.or_else(|| it.default.clone()));
    }
}

fn copy_directory(project: &Project, verifier: &mut Target) {
    let properties = &project.directories[&verifier.id.directory].properties;
    copy_properties(properties, verifier, inherited_lists());
    let listed = properties.value(name!("LINK_LIBRARIES")).unwrap_or_default();
    let debug = || project.global_properties.value(name!("DEBUG_CONFIGURATIONS"));
    for item in links::with_conditions(&listed, debug) {
        verifier.properties.append(name!("LINK_LIBRARIES"), entry(verifier, item));
    }
}

fn copy_properties(from: &Properties, to: &mut Target, names: impl IntoIterator<Item = Name>) {
    for name in names {
        if let Some(property) = from.get(name) {
            to.properties.set(name, Some(property.clone()));
        }
    }
}

fn names(words: &str) -> impl Iterator<Item = Name> {
    words.split(' ').map(Name::new)
}

fn append(target: &mut Target, property: Name, word: Name) {
    target.properties.append(property, entry(target, Value::plain(word)));
}

fn entry(target: &Target, value: Value) -> Entry {
    Entry { value, origin: target.origin, directory: target.id.directory, visibility: None }
}

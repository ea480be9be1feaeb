//! Checks a new target's name, and brings the target into being.

mod from_variables;
mod initial;
mod verifiers;

use model::{
    Code, Name, Policy, Problem, Properties, Target, TargetId, TargetKind, TargetName, Value, name,
};

pub(crate) use self::verifiers::add_verifiers;
use crate::interpreter::{Interpreter, Outcome, Stop};
use crate::state::Owner;

/// Every generator has targets of these names.
const RESERVED: [&str; 10] = [
    "all",
    "ALL_BUILD",
    "clean",
    "edit_cache",
    "help",
    "install",
    "INSTALL",
    "preinstall",
    "rebuild_cache",
    "ZERO_CHECK",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Provenance {
    Built,
    Imported { global: bool },
}

pub(super) fn is_valid_name(name: &[u8]) -> bool {
    !name.is_empty()
        && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_.:+-".contains(byte))
}

/// Only imported targets and aliases are `namespaced`.
pub(super) fn check_spelling(it: &Interpreter, name: &Value, namespaced: bool) -> Outcome {
    let (fault, help) = if !it.is_new(37) {
        return Ok(());
    } else if !is_valid_name(name) {
        ("is no valid name for a target", "use letters, digits and `_.+-` only")
    } else if RESERVED.iter().any(|reserved| name.is(reserved)) {
        ("is the name of a target that CMake makes itself", "choose another name")
    } else if !namespaced && name.contains(&b':') {
        (
            "has a colon, which only imported targets and aliases may",
            "give it a plain name, and add an `ALIAS` with this one",
        )
    } else {
        return Ok(());
    };
    Err(Problem::error(Code::BadArguments, format!("`{name}` {fault}"))
        .at(name.written())
        .help(help)
        .into())
}

pub(super) fn check_unused(it: &mut Interpreter, name: &Value) -> Outcome {
    let Some(earlier) = it.resolve_target(name.name()) else { return Ok(()) };
    let what = if earlier.alias { "an alias" } else { "a target" };
    let problem =
        Problem::error(Code::DuplicateTarget, format!("there is already {what} named `{name}`"))
            .at(name.written())
            .related("the first one is declared here", earlier.origin, earlier.named_at)
            .help("rename one of the two, or guard this with `if(NOT TARGET ...)`");
    Err(problem.assuming(earlier.assumed).into())
}

/// Runs a declaring command. If it fails, the target exists all the same, as assumed, so that its
/// later uses are still answered.
pub(super) fn despite_failure(
    it: &mut Interpreter,
    name: &Value,
    kind: TargetKind,
    provenance: Provenance,
    command: impl FnOnce(&mut Interpreter) -> Outcome,
) -> Outcome {
    match command(it) {
        Err(Stop::Failed(problem)) if it.resolve_target(name.name()).is_none() => {
            let cause = problem.assumed | it.doubt();
            it.report(*problem);
            let mark = if cause.is_some() { cause } else { it.after_error() };
            it.under(mark, |it| declare(it, name, kind, provenance, |_, _| {}));
            Ok(())
        }
        outcome => outcome,
    }
}

/// `complete` adds the properties that the command's arguments give.
pub(super) fn declare(
    it: &mut Interpreter,
    name: &Value,
    kind: TargetKind,
    provenance: Provenance,
    complete: impl FnOnce(&mut Interpreter, &mut Properties),
) -> TargetId {
    let id = TargetId { name: name.name(), directory: it.directory() };
    let (origin, named_at, assumed) = (it.origin(), name.written(), it.control() | name.assumed());
    let imported = provenance != Provenance::Built;
    let mut properties = initial::properties(it, kind, provenance);
    complete(it, &mut properties);
    it.declare_target(Target {
        id,
        kind,
        imported,
        origin,
        named_at,
        assumed,
        policies: *it.policies(),
        properties,
    });

    let global = match provenance {
        Provenance::Imported { global } => global,
        // A custom target that may share its name is seen only from its own directory.
        Provenance::Built => kind != TargetKind::Utility || it.target_name(None, id.name).is_none(),
    };
    let meaning = TargetName { target: id, alias: false, global, origin, named_at, assumed };
    it.name_target((!global).then_some(id.directory), id.name, Some(meaning));
    let list = if imported { name!("IMPORTED_TARGETS") } else { name!("BUILDSYSTEM_TARGETS") };
    it.append_value(Owner::Directory(id.directory), list, name.clone());
    id
}

/// Some names are CMake's own only where the project, by its end, uses the feature behind them.
pub(crate) fn check_reserved_names(it: &mut Interpreter) {
    let has_file = |it: &mut Interpreter, file: &str| it.is_file(&it.binary_path(file.as_bytes()));
    for name in ["test", "RUN_TESTS", "package", "PACKAGE", "package_source", "codegen"] {
        let Some(meaning) = it.target_name(None, Name::new(name)) else {
            continue;
        };
        let target = it.target(meaning.target);
        let (reserved, user) = match name {
            "test" | "RUN_TESTS" => (it.is_on(name!("CMAKE_TESTING_ENABLED")), "`enable_testing`"),
            "package" | "PACKAGE" => (has_file(it, "CPackConfig.cmake"), "CPack"),
            "package_source" => (has_file(it, "CPackSourceConfig.cmake"), "CPack"),
            _ => (!meaning.alias && target.policies.is_new(Policy(171)), "policy CMP0171"),
        };
        if reserved && it.is_new(37) {
            let problem = Problem::error(
                Code::DuplicateTarget,
                format!("`{name}` is the name of a target that {user} brings"),
            );
            it.report(
                problem
                    .from(target.origin)
                    .at(meaning.named_at)
                    .help("choose another name")
                    .assuming(meaning.assumed),
            );
        }
    }
}

//! Target properties: the computed ones, the read-only ones, and the checks on others.

use model::{
    Code, FileSetView, Name, Policy, Problem, TargetKind, TargetName, Value, Version, hidden, name,
};

use super::global::sorted;
use super::{Change, Mode, stored};
use crate::commands::project::arguments::reported;
use crate::commands::project::file_sets;
use crate::commands::project::lookup;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::{Owner, TargetFacts};

/// CMake keeps these as entries, so an empty one stays and `APPEND_STRING` acts as `APPEND`.
fn is_kept_by_entries(name: &[u8]) -> bool {
    matches!(
        name,
        b"COMPILE_DEFINITIONS"
            | b"COMPILE_FEATURES"
            | b"COMPILE_OPTIONS"
            | b"INCLUDE_DIRECTORIES"
            | b"INTERFACE_LINK_LIBRARIES"
            | b"INTERFACE_LINK_LIBRARIES_DIRECT"
            | b"INTERFACE_LINK_LIBRARIES_DIRECT_EXCLUDE"
            | b"LINK_DIRECTORIES"
            | b"LINK_LIBRARIES"
            | b"LINK_OPTIONS"
            | b"PRECOMPILE_HEADERS"
            | b"SOURCES"
    )
}

pub(super) fn read(
    it: &mut Interpreter,
    meaning: TargetName,
    word: &Value,
) -> Outcome<Option<Value>> {
    let (target, name) = (it.target(meaning.target), word.name());
    let owner = Owner::Target(target.id);
    let flag = |on: bool| Some(Value::plain(if on { "TRUE" } else { "FALSE" }));
    check_interface_property(it, &target, word)?;
    Ok(match name.bytes() {
        b"ALIASED_TARGET" => meaning.alias.then(|| Value::plain(target.id.name)),
        b"ALIAS_GLOBAL" => flag(meaning.global).filter(|_| meaning.alias),
        b"NAME" => Some(Value::plain(target.id.name)),
        b"TYPE" => Some(Value::plain(target.kind.type_name())),
        b"IMPORTED" => flag(target.imported),
        b"IMPORTED_GLOBAL" | b"SYMBOLIC" => flag(it.property(owner, name).is_some()),
        b"BINARY_DIR" => Some(Value::plain(target.id.directory.binary_dir())),
        b"SOURCE_DIR" => {
            it.directory_facts(target.id.directory).map(|facts| Value::plain(facts.source_dir))
        }
        b"MANUALLY_ADDED_DEPENDENCIES" => {
            stored(it, owner, hidden::dependencies()).map(Some).map(sorted)
        }
        other if is_kept_by_entries(other) => it.property_value(owner, name),
        other => match (location_config(other), FileSetView::of(other)) {
            (Some(config), _) if has_location(target.kind) => {
                Some(location(it, &target, word, config)?)
            }
            (_, Some(view)) => file_sets::read(it, target.id, view),
            _ => stored(it, owner, name),
        },
    })
}

fn has_location(kind: TargetKind) -> bool {
    !matches!(kind, TargetKind::ObjectLibrary | TargetKind::InterfaceLibrary | TargetKind::Utility)
}

/// The configuration of `LOCATION`, `LOCATION_<CONFIG>` or `<CONFIG>_LOCATION`.
fn location_config(name: &[u8]) -> Option<&[u8]> {
    let suffixed = || {
        name.strip_suffix(b"_LOCATION")
            .filter(|config| *config != b"IMPORTED" && !config.starts_with(b"XCODE_ATTRIBUTE_"))
    };
    if name == b"LOCATION" { Some(b"") } else { name.strip_prefix(b"LOCATION_").or_else(suffixed) }
}

fn location(
    it: &mut Interpreter,
    target: &TargetFacts,
    word: &Value,
    config: &[u8],
) -> Outcome<Value> {
    let name = target.id.name;
    if !target.imported {
        if !it.is_new(26) {
            let sentence = format!("the location of `{name}` is known only when generating");
            let assumed = it.assume(model::AssumptionKind::Unsupported, sentence);
            return Ok(Value::plain(format!("$<TARGET_FILE:{name}>")).assuming(assumed));
        }
        let problem = Problem::error(
            Code::BadArguments,
            format!("`{word}` of `{name}` is not known before the build system is generated"),
        );
        return Err(problem.at(word.written()).help(format!("use `$<TARGET_FILE:{name}>`")).into());
    }
    let mut property = |parts: &[&[u8]]| {
        it.property_value(Owner::Target(target.id), Name::of(parts))
            .filter(|value| !value.is_empty())
    };
    let config = Value::plain(if config.is_empty() {
        b"NOCONFIG".to_vec()
    } else {
        config.to_ascii_uppercase()
    });
    let candidates: Vec<Value> = match property(&[b"MAP_IMPORTED_CONFIG_", &config]) {
        Some(mapped) => mapped.elements_keeping_empty().collect(),
        None => [config, Value::EMPTY]
            .into_iter()
            .chain(property(&[b"IMPORTED_CONFIGURATIONS"]).iter().flat_map(Value::elements))
            .collect(),
    };
    let found = candidates.iter().find_map(|config| {
        property(&[
            b"IMPORTED_LOCATION",
            if config.is_empty() { b"" } else { b"_" },
            &config.to_ascii_uppercase(),
        ])
    });
    let has_import_library = candidates.iter().any(|config| {
        property(&[
            b"IMPORTED_IMPLIB",
            if config.is_empty() { b"" } else { b"_" },
            &config.to_ascii_uppercase(),
        ])
        .is_some()
    });
    match found {
        Some(location) => Ok(location),
        None if target.policies.is_new(Policy(111)) && !has_import_library => {
            let message = format!("the imported target `{name}` has no location");
            Err(lookup::misuse(Code::BadArguments, target, word, message)
                .help("set its `IMPORTED_LOCATION` first")
                .into())
        }
        None => Ok(Value::plain(format!("{name}-NOTFOUND"))),
    }
}

/// Before CMake 3.19, an interface library could have only a few properties.
fn check_interface_property(it: &Interpreter, target: &TargetFacts, word: &Value) -> Outcome {
    const PREFIXES: [&str; 6] = [
        "INTERFACE_",
        "_",
        "COMPATIBLE_INTERFACE_",
        "MAP_IMPORTED_CONFIG_",
        "IMPORTED_LIBNAME",
        "IMPORTED_CONFIGURATIONS",
    ];
    const NAMES: &str = "ALIASED_TARGET ALIAS_GLOBAL EXPORT_NAME EXPORT_PROPERTIES IMPORTED \
        IMPORTED_GLOBAL MANUALLY_ADDED_DEPENDENCIES NAME NO_SYSTEM_FROM_IMPORTED \
        PRIVATE_HEADER PUBLIC_HEADER TYPE";
    if target.kind != TargetKind::InterfaceLibrary
        || it.cmake_version() >= Version::new(3, 19, 0)
        || word.first().is_none_or(u8::is_ascii_lowercase)
        || PREFIXES.iter().any(|prefix| word.starts_with(prefix.as_bytes()))
        || NAMES.split(' ').any(|name| word.is(name))
    {
        return Ok(());
    }
    let message = format!(
        "before CMake 3.19, the interface library `{}` cannot have the property `{word}`",
        target.id.name
    );
    let help = "start the name with `INTERFACE_`, `_` or a small letter";
    Err(lookup::misuse(Code::InterfaceMisuse, target, word, message).help(help).into())
}

fn is_read_only(it: &Interpreter, target: &TargetFacts, name: &[u8]) -> bool {
    match name {
        b"NAME" | b"TYPE" | b"SYMBOLIC" | b"MANUALLY_ADDED_DEPENDENCIES" => true,
        b"HEADER_SETS" | b"INTERFACE_HEADER_SETS" | b"SOURCE_SETS" | b"INTERFACE_SOURCE_SETS" => {
            true
        }
        b"EXPORT_NAME" | b"SOURCES" => target.imported,
        b"IMPORTED_GLOBAL" => !target.imported,
        b"ALIAS_GLOBAL" | b"BINARY_DIR" | b"SOURCE_DIR" | b"IMPORTED" | b"LOCATION"
        | b"LOCATION_CONFIG" => it.is_new(160),
        b"CXX_MODULE_SETS" | b"INTERFACE_CXX_MODULE_SETS" => it.is_new(160),
        _ => false,
    }
}

pub(super) fn write(it: &mut Interpreter, target: &TargetFacts, change: &Change) -> Outcome {
    // CMake goes on to the command's other properties.
    let outcome = try_write(it, target, change);
    reported(it, outcome).map(drop)
}

fn try_write(it: &mut Interpreter, target: &TargetFacts, change: &Change) -> Outcome {
    let (owner, word, name) = (Owner::Target(target.id), change.word, change.word.name());
    let refuse = |reason: &str| {
        let code = if target.imported { Code::InterfaceMisuse } else { Code::BadArguments };
        Err(lookup::misuse(
            code,
            target,
            word,
            format!("`{word}` cannot be set on `{}`: {reason}", target.id.name),
        )
        .into())
    };
    check_interface_property(it, target, word)?;
    if is_read_only(it, target, word) {
        return refuse(&format!("it is read-only on {}", lookup::described(target)));
    }
    if let Some(reason) = value_fault(target, change) {
        return refuse(reason);
    }
    match (name.bytes(), FileSetView::of(word)) {
        (b"IMPORTED_GLOBAL", _) if it.property(owner, name).is_some() => {}
        (b"IMPORTED_GLOBAL", _) if target.id.directory != it.directory() => {
            return refuse("only the directory that imported it can make it global");
        }
        (b"IMPORTED_GLOBAL", _) => promote(it, target),
        (_, Some(FileSetView::Content { kind, set, property })) => {
            match file_sets::find(it, target.id, set) {
                Some(set) if set.kind == kind => change.by_entries().apply(
                    it,
                    owner,
                    hidden::file_set_property(set.name, property),
                ),
                _ => {
                    return refuse("it has no such file set; make one with `target_sources` first");
                }
            }
        }
        _ if is_kept_by_entries(word) => change.by_entries().apply(it, owner, name),
        _ if change.mode == Mode::Append
            && change.value.is_some()
            && it.property(owner, name).is_some_and(is_blank) =>
        {
            Change { mode: Mode::Set, ..change.clone() }.apply(it, owner, name);
        }
        _ => change.apply(it, owner, name),
    }
    Ok(())
}

fn is_blank(property: &model::Property) -> bool {
    matches!(property.entries(), [only] if only.value.is_empty())
}

fn value_fault(target: &TargetFacts, change: &Change) -> Option<&'static str> {
    let (name, value) = (change.word.bytes(), change.value.as_ref().map_or(&[][..], Value::bytes));
    let is_link_interface = name == b"INTERFACE_LINK_LIBRARIES"
        || name.strip_prefix(b"IMPORTED_").unwrap_or(name).starts_with(b"LINK_INTERFACE_LIBRARIES");
    if name == b"IMPORTED_GLOBAL" && (change.mode != Mode::Set || !text::truth::is_on(value)) {
        Some("it can only be set to true")
    } else if is_link_interface
        && value
            .split(|&byte| byte == b';')
            .any(|item| matches!(item, b"debug" | b"optimized" | b"general"))
    {
        Some("a property needs `$<CONFIG:...>` instead of `debug`, `optimized` and `general`")
    } else if !name.starts_with(b"IMPORTED_LIBNAME") {
        None
    } else if change.mode != Mode::Set {
        Some("it holds one name, so nothing can be appended")
    } else if !(target.imported && target.kind == TargetKind::InterfaceLibrary) {
        Some("only an imported interface library has it")
    } else {
        (value.starts_with(b"-") || value.iter().any(|byte| b":/\\;".contains(byte)))
            .then_some("it takes one bare name, and no flag, path or list")
    }
}

fn promote(it: &mut Interpreter, target: &TargetFacts) {
    let (directory, name) = (Some(target.id.directory), target.id.name);
    if let Some(local) = it.target_name(directory, name) {
        it.name_target(directory, name, None);
        it.name_target(None, name, Some(TargetName { global: true, ..local }));
    }
    it.set_property_value(Owner::Target(target.id), name!("IMPORTED_GLOBAL"), Value::plain("TRUE"));
}

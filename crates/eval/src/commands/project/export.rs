//! `export`, and the export sets and files that it shares with `install`.

use model::{Code, Export, ExportFormat, Name, Rule, TargetId, TargetKind, Value, name};

use super::arguments::{filled, is_protected, reject_missing_values, reject_strays, wrap};
use super::{lookup, package_info};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::{Parsed, Section};
use crate::state::Owner;

const TARGETS: Keywords = Keywords {
    flags: &["APPEND", "EXPORT_LINK_INTERFACE_LIBRARIES"],
    single: &["ANDROID_MK", "CXX_MODULES_DIRECTORY", "FILE", "NAMESPACE"],
    multi: &["TARGETS"],
};
const SET: Keywords = Keywords {
    flags: &["EXPORT_PACKAGE_DEPENDENCIES"],
    single: &["EXPORT", "CXX_MODULES_DIRECTORY", "FILE", "NAMESPACE"],
    multi: &[],
};
const SETUP: Keywords = Keywords {
    flags: &[],
    single: &["SETUP", "PACKAGE_DEPENDENCY", "ENABLED", "TARGET", "XCFRAMEWORK_LOCATION"],
    multi: &["EXTRA_ARGS"],
};
const PACKAGE: Keywords = Keywords { single: &["PACKAGE"], ..Keywords::NONE };

pub(super) const KEYWORDS: &[&Keywords] =
    &[&TARGETS, &SET, &SETUP, &PACKAGE, &package_info::PACKAGE, &package_info::SBOM];

fn sets() -> Owner {
    Owner::Private(name!("export sets"), Name::EMPTY)
}

fn files() -> Owner {
    Owner::Private(name!("exported files"), Name::EMPTY)
}

pub(super) fn note_set(it: &mut Interpreter, set: Name) {
    it.set_property(sets(), set, Some(Default::default()));
}

pub(super) fn require_set(it: &mut Interpreter, set: &Value) -> Outcome {
    if it.property(sets(), set.name()).is_some() {
        return Ok(());
    }
    let problem = it.complaint(format_args!("finds no export set `{set}`")).at(set.written());
    Err(problem
        .help("fill it with `install(TARGETS ... EXPORT ...)` before this line")
        .assuming(it.unseen_target(b""))
        .into())
}

/// Whether `export` makes the file at the absolute `path`, which happens only when generating.
pub(crate) fn is_exported_file(it: &mut Interpreter, path: &[u8]) -> bool {
    it.property(files(), Name::new(path)).is_some()
}

/// With `once`, it is an error if an earlier command makes the same file.
pub(super) fn claim_file(it: &mut Interpreter, file: &Value, once: bool) -> Outcome {
    if let Some(earlier) = it
        .property(files(), file.name())
        .filter(|_| once)
        .and_then(|it| it.entries().first().cloned())
    {
        let problem =
            it.complaint(format_args!("would write `{file}` a second time")).at(file.written());
        let problem =
            problem.related("first written here", earlier.origin, earlier.value.written());
        return Err(problem
            .help("choose another name or, for `TARGETS`, add `APPEND`")
            .assuming(earlier.value.assumed())
            .into());
    }
    it.set_property_value(files(), file.name(), file.clone());
    Ok(())
}

/// An experimental keyword is unknown until its variable is set.
pub(super) fn check_experimental(it: &mut Interpreter, parsed: &Parsed) -> Outcome {
    for section in &parsed.sections {
        let switch = match section.keyword {
            "EXPORT_PACKAGE_DEPENDENCIES" | "PACKAGE_DEPENDENCY" => {
                "CMAKE_EXPERIMENTAL_EXPORT_PACKAGE_DEPENDENCIES"
            }
            "SBOM" => "CMAKE_EXPERIMENTAL_GENERATE_SBOM",
            _ => continue,
        };
        if it.variable(Name::new(switch)).is_none_or(|value| value.is_empty()) {
            return Err(it.bad_at(
                section.word,
                format_args!("takes `{}` only once `{switch}` is set", section.keyword),
            ));
        }
    }
    Ok(())
}

pub(super) fn export(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    match arguments.first().map(Value::bytes) {
        None => Err(it.bad("needs `TARGETS`, `EXPORT` or `PACKAGE`")),
        Some(b"EXPORT") => export_set(it, arguments),
        Some(b"PACKAGE") => package(it, &arguments[1..]),
        Some(b"PACKAGE_INFO") => package_info::package_info(it, arguments, &Keywords::NONE),
        Some(b"SBOM") => package_info::sbom(it, arguments, &Keywords::NONE),
        Some(b"SETUP") => {
            let parsed = SETUP.parse(arguments);
            reject_strays(it, &parsed)?;
            check_experimental(it, &parsed)?;
            note_set(it, parsed.single("SETUP").map(Value::name).unwrap_or_default());
            Ok(())
        }
        Some(_) => export_targets(it, arguments),
    }
}

fn package(it: &Interpreter, arguments: &[Value]) -> Outcome {
    match arguments {
        [name]
            if !name.is_empty()
                && name
                    .iter()
                    .all(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(byte)) =>
        {
            Ok(())
        }
        _ => Err(it.bad("takes one name after `PACKAGE`, of letters, digits and `_.-`")),
    }
}

fn exportable(it: &mut Interpreter, name: &Value) -> Outcome<TargetId> {
    let meaning = lookup::global(it, name)?;
    let target = lookup::without_alias(it, name, meaning)?;
    if target.kind == TargetKind::Utility {
        let message = format!("`{name}` is a custom target, which has nothing to export");
        return Err(lookup::misuse(Code::BadArguments, &target, name, message).into());
    }
    Ok(target.id)
}

fn export_targets(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = TARGETS.parse(arguments);
    reject_strays(it, &parsed)?;
    if !parsed.has("TARGETS") {
        return Err(it.bad("needs `TARGETS`, `EXPORT` or `PACKAGE`"));
    }
    let file =
        filled(parsed.single("ANDROID_MK")).or(parsed.single("FILE")).cloned().unwrap_or_default();
    let targets =
        parsed.multi("TARGETS").map(|name| exportable(it, name)).collect::<Outcome<_>>()?;
    record(it, &parsed, &file, None, targets)
}

fn export_set(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = SET.parse(arguments);
    reject_strays(it, &parsed)?;
    check_experimental(it, &parsed)?;
    if it.is_new(208) {
        reject_missing_values(it, &parsed)?;
        let is_empty = |section: &&Section| {
            section.keyword != "NAMESPACE" && section.values.iter().any(|it| it.is_empty())
        };
        if let Some(section) = parsed.sections.iter().find(is_empty) {
            return Err(it.bad_at(
                section.word,
                format_args!("gets an empty value for `{}`", section.keyword),
            ));
        }
    }
    let set = parsed.single("EXPORT").cloned().unwrap_or_default();
    require_set(it, &set)?;
    let file = filled(parsed.single("FILE")).cloned().unwrap_or_else(|| wrap(&[], &set, b".cmake"));
    record(it, &parsed, &file, Some(set.name()), Vec::new())
}

fn record(
    it: &mut Interpreter,
    parsed: &Parsed,
    name: &Value,
    set: Option<Name>,
    targets: Vec<TargetId>,
) -> Outcome {
    let format = if filled(parsed.single("ANDROID_MK")).is_some() {
        ExportFormat::AndroidMk
    } else {
        ExportFormat::CMake
    };
    if format == ExportFormat::CMake && !name.is_empty() && !name.ends_with(b".cmake") {
        return Err(
            it.bad_at(name, format_args!("needs a `FILE` that ends in `.cmake`, unlike `{name}`"))
        );
    }
    // CMake lets a missing `FILE` pass, and then writes nothing.
    let file = if name.is_empty() { Value::EMPTY } else { name.derive(it.binary_path(name)) };
    let append = parsed.has("APPEND");
    if is_protected(it, &file) {
        return Err(it.bad_at(
            name,
            format_args!("cannot write `{name}` while `CMAKE_DISABLE_SOURCE_CHANGES` is on"),
        ));
    }
    claim_file(it, &file, !append && it.is_new(103))?;
    let namespace = parsed.single("NAMESPACE").cloned().unwrap_or_default();
    let old_link_interface = parsed.has("EXPORT_LINK_INTERFACE_LIBRARIES");
    it.record(Rule::Export(Export {
        set,
        targets,
        namespace,
        file,
        format,
        append,
        old_link_interface,
        ..Export::default()
    }));
    Ok(())
}

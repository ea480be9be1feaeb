//! `install`, and the options that its forms share.

mod files;
mod targets;

use model::{Code, Export, ExportFormat, Problem, Rule, Value};

use super::arguments::{filled, record_expressions, reject_strays, wrap};
use super::properties::note_component;
use super::{export, package_info};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;

const FORMS: Keywords = Keywords {
    flags: &[],
    single: &[
        "SCRIPT",
        "CODE",
        "EXPORT",
        "EXPORT_ANDROID_MK",
        "PACKAGE_INFO",
        "RUNTIME_DEPENDENCY_SET",
        "SBOM",
    ],
    multi: &["TARGETS", "IMPORTED_RUNTIME_ARTIFACTS", "FILES", "PROGRAMS", "DIRECTORY"],
};
pub(super) const OPTIONS: Keywords = Keywords {
    flags: &["EXCLUDE_FROM_ALL", "NAMELINK_ONLY", "NAMELINK_SKIP", "OPTIONAL"],
    single: &["COMPONENT", "DESTINATION", "NAMELINK_COMPONENT", "RENAME", "TYPE"],
    multi: &["CONFIGURATIONS", "PERMISSIONS"],
};
const EXPORT: Keywords = Keywords {
    flags: &["EXPORT_LINK_INTERFACE_LIBRARIES", "EXPORT_PACKAGE_DEPENDENCIES"],
    single: &["EXPORT", "EXPORT_ANDROID_MK", "CXX_MODULES_DIRECTORY", "FILE", "NAMESPACE"],
    multi: &[],
};
const SCRIPT: Keywords = Keywords {
    flags: &["ALL_COMPONENTS", "EXCLUDE_FROM_ALL"],
    single: &["SCRIPT", "CODE", "COMPONENT"],
    multi: &[],
};

pub(super) const KEYWORDS: &[&Keywords] = &[
    &FORMS,
    &OPTIONS,
    &targets::GENERAL,
    &targets::ARTIFACTS,
    &targets::RUNTIME_FILTERS,
    &files::DIRECTORY,
    &EXPORT,
    &SCRIPT,
    &package_info::PACKAGE,
];

const PERMISSIONS: &str = "OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_WRITE \
    GROUP_EXECUTE WORLD_READ WORLD_WRITE WORLD_EXECUTE SETUID SETGID";

pub(super) fn install(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let Some(form) = arguments.first() else { return Ok(()) };
    match form.bytes() {
        b"TARGETS" => targets::built(it, arguments),
        b"IMPORTED_RUNTIME_ARTIFACTS" => targets::imported(it, arguments),
        b"RUNTIME_DEPENDENCY_SET" => targets::runtime_dependency_set(it, &arguments[1..]),
        b"FILES" | b"PROGRAMS" => files::files(it, arguments),
        b"DIRECTORY" => files::directories(it, arguments),
        b"SCRIPT" | b"CODE" => script(it, arguments),
        b"EXPORT" | b"EXPORT_ANDROID_MK" => export_set(it, arguments),
        b"PACKAGE_INFO" => package_info::package_info(it, arguments, &OPTIONS),
        b"SBOM" => package_info::sbom(it, arguments, &OPTIONS),
        _ => {
            let problem = it.complaint(format_args!("has no form `{form}`")).at(form.written());
            Err(problem.suggest(&form.text(), FORMS.all()).into())
        }
    }
}

/// Parses the keywords of one form together with the shared [`OPTIONS`].
fn with_options<'a>(own: &Keywords, arguments: &'a [Value]) -> Parsed<'a> {
    Parsed::by(arguments, |word| own.classify(word).or_else(|| OPTIONS.classify(word)))
}

fn check_options(it: &mut Interpreter, parsed: &Parsed) -> Outcome {
    let given = parsed
        .sections
        .iter()
        .filter(|section| section.keyword.ends_with("PERMISSIONS"))
        .flat_map(|section| section.values);
    for word in given {
        if !PERMISSIONS.split(' ').any(|known| word.is(known)) {
            let problem =
                it.complaint(format_args!("knows no permission `{word}`")).at(word.written());
            return Err(problem.suggest(&word.text(), PERMISSIONS.split(' ')).into());
        }
    }
    if let Some(destination) =
        parsed.single("DESTINATION").filter(|destination| text::path::is_absolute(destination))
    {
        let problem = Problem::warning(
            Code::NotRelocatable,
            format!("the destination `{destination}` ignores the install prefix"),
        );
        it.diagnose(
            "CMD_INSTALL_ABSOLUTE_DESTINATION",
            problem.at(destination.written()).help("make it relative"),
        );
    }
    Ok(())
}

fn script(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = SCRIPT.parse(arguments);
    if let Some(section) = parsed.missing_values().find(|section| section.keyword != "COMPONENT") {
        return Err(
            it.bad_at(section.word, format_args!("needs a value after `{}`", section.keyword))
        );
    }
    if let Some(component) =
        parsed.multi("COMPONENT").nth(usize::from(!parsed.has("ALL_COMPONENTS")))
    {
        return Err(it.bad_at(component, "takes either one `COMPONENT` or `ALL_COMPONENTS`"));
    }
    for script in parsed.multi("SCRIPT") {
        if it.is_directory(&it.source_path(script)) {
            return Err(it.bad_at(
                script,
                format_args!("needs a file after `SCRIPT`, but `{script}` is a directory"),
            ));
        }
    }
    note_component(it, parsed.single("COMPONENT"));
    if it.is_new(87) {
        record_expressions(it, parsed.multi("SCRIPT").chain(parsed.multi("CODE")));
    }
    Ok(())
}

fn export_set(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = with_options(&EXPORT, arguments);
    reject_strays(it, &parsed)?;
    export::check_experimental(it, &parsed)?;
    check_options(it, &parsed)?;
    let (format, suffix) = if parsed.has("EXPORT") {
        (ExportFormat::CMake, ".cmake")
    } else {
        (ExportFormat::AndroidMk, ".mk")
    };
    let set =
        parsed.single("EXPORT").or(parsed.single("EXPORT_ANDROID_MK")).cloned().unwrap_or_default();
    let destination =
        filled(parsed.single("DESTINATION")).ok_or_else(|| it.bad("needs a `DESTINATION`"))?;
    let file = match filled(parsed.single("FILE")) {
        Some(file) => file.clone(),
        None if format == ExportFormat::AndroidMk => Value::plain("Android.mk"),
        None => wrap(&[], &set, b".cmake"),
    };
    if file.iter().any(|byte| b":/\\".contains(byte)) || !file.ends_with(suffix.as_bytes()) {
        let problem =
            it.complaint(format_args!("cannot name the export file `{file}`")).at(file.written());
        return Err(problem
            .help(format!(
                "give `FILE` a bare name that ends in `{suffix}`, and `DESTINATION` the directory"
            ))
            .into());
    }
    note_component(it, parsed.single("COMPONENT"));
    export::note_set(it, set.name());
    it.record(Rule::Export(Export {
        set: Some(set.name()),

        namespace: parsed.single("NAMESPACE").cloned().unwrap_or_default(),
        destination: Some(destination.clone()),
        file,
        format,

        old_link_interface: parsed.has("EXPORT_LINK_INTERFACE_LIBRARIES"),
        ..Export::default()
    }));
    Ok(())
}

/// The directory for a `TYPE`, as `GNUInstallDirs` sets it or else as CMake has it built in.
fn directory_for(it: &mut Interpreter, kind: &[u8]) -> Option<Value> {
    /// Each type with its variable, the type that its default lies in, and that default.
    const TYPES: [(&str, &str, &str, &str); 15] = [
        ("BIN", "BINDIR", "", "bin"),
        ("SBIN", "SBINDIR", "", "sbin"),
        ("LIB", "LIBDIR", "", "lib"),
        ("LIBEXEC", "LIBEXECDIR", "", "libexec"),
        ("INCLUDE", "INCLUDEDIR", "", "include"),
        ("SYSCONF", "SYSCONFDIR", "", "etc"),
        ("SHAREDSTATE", "SHAREDSTATEDIR", "", "com"),
        ("LOCALSTATE", "LOCALSTATEDIR", "", "var"),
        ("RUNSTATE", "RUNSTATEDIR", "LOCALSTATE", "/run"),
        ("DATAROOT", "DATAROOTDIR", "", "share"),
        ("DATA", "DATADIR", "DATAROOT", ""),
        ("INFO", "INFODIR", "DATAROOT", "/info"),
        ("LOCALE", "LOCALEDIR", "DATAROOT", "/locale"),
        ("MAN", "MANDIR", "DATAROOT", "/man"),
        ("DOC", "DOCDIR", "DATAROOT", "/doc"),
    ];
    let (_, variable, parent, default) = TYPES.iter().find(|(name, ..)| name.as_bytes() == kind)?;
    let chosen = it
        .peek(model::Name::of(&[b"CMAKE_INSTALL_", variable.as_bytes()]))
        .filter(|value| !value.is_empty());
    chosen.or_else(|| {
        Some(wrap(
            &[],
            &directory_for(it, parent.as_bytes()).unwrap_or_default(),
            default.as_bytes(),
        ))
    })
}

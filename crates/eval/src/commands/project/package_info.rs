//! The `PACKAGE_INFO` and `SBOM` forms, which `install` and `export` have alike.

use model::{Export, ExportFormat, Name, Rule, Value};

use super::arguments::{reject_missing_values, reject_strays, wrap};
use super::export;
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;

pub(super) const PACKAGE: Keywords = Keywords {
    flags: &["LOWER_CASE_FILE", "NO_PROJECT_METADATA"],
    single: &[
        "PACKAGE_INFO",
        "APPENDIX",
        "COMPAT_VERSION",
        "CXX_MODULES_DIRECTORY",
        "DEFAULT_LICENSE",
        "DESCRIPTION",
        "EXPORT",
        "HOMEPAGE_URL",
        "LICENSE",
        "PROJECT",
        "VERSION",
        "VERSION_SCHEMA",
    ],
    multi: &["DEFAULT_CONFIGURATIONS", "DEFAULT_TARGETS"],
};
pub(super) const SBOM: Keywords = Keywords {
    flags: &["NO_PROJECT_METADATA"],
    single: &[
        "SBOM",
        "DESCRIPTION",
        "FORMAT",
        "HOMEPAGE_URL",
        "LICENSE",
        "PACKAGE_URL",
        "PROJECT",
        "VERSION",
    ],
    multi: &["EXPORTS"],
};

const NEEDS: [(&str, &str); 2] = [("COMPAT_VERSION", "VERSION"), ("VERSION_SCHEMA", "VERSION")];
const EXCLUDES: [(&str, &[&str]); 2] = [
    ("PROJECT", &["NO_PROJECT_METADATA"]),
    (
        "APPENDIX",
        &[
            "VERSION",
            "LICENSE",
            "DESCRIPTION",
            "HOMEPAGE_URL",
            "DEFAULT_TARGETS",
            "DEFAULT_CONFIGURATIONS",
            "PROJECT",
        ],
    ),
];

/// Gives the options, and the name that follows the form's keyword.
fn read<'a>(
    it: &mut Interpreter,
    arguments: &'a [Value],
    own: &Keywords,
    more: &Keywords,
    required: &str,
) -> Outcome<(Parsed<'a>, &'a Value)> {
    let parsed = Parsed::by(arguments, |word| own.classify(word).or_else(|| more.classify(word)));
    export::check_experimental(it, &parsed)?;
    reject_strays(it, &parsed)?;
    reject_missing_values(it, &parsed)?;
    for section in &parsed.sections {
        let (word, keyword) = (section.word, section.keyword);
        if own.single.contains(&keyword) && section.values[0].is_empty() {
            return Err(it.bad_at(word, format_args!("gets an empty value for `{word}`")));
        }
        if let Some((_, needed)) =
            NEEDS.iter().find(|(needy, needed)| *needy == keyword && !parsed.has(needed))
        {
            return Err(it.bad_at(word, format_args!("takes `{word}` only with `{needed}`")));
        }
        if let Some((other, _)) = EXCLUDES
            .iter()
            .find(|(other, excluded)| excluded.contains(&keyword) && parsed.has(other))
        {
            return Err(it.bad_at(word, format_args!("cannot combine `{word}` with `{other}`")));
        }
    }
    if !parsed.has(required) {
        return Err(it.bad(format_args!("needs `{required}` with `{}`", arguments[0])));
    }
    if let Some(project) = parsed.single("PROJECT")
        && it.variable(Name::of(&[project, b"_SOURCE_DIR"])).is_none()
    {
        return Err(it.bad_at(project, format_args!("finds no project `{project}`")));
    }
    let name = &arguments[1];
    if !super::new_target::is_valid_name(name) || name.contains(&b':') {
        return Err(it.bad_at(
            name,
            format_args!("cannot name a package `{name}`; use letters, digits and `_.+-`"),
        ));
    }
    Ok((parsed, name))
}

fn is_simple_version(version: &[u8]) -> bool {
    let numbers = version.split(|byte| matches!(byte, b'-' | b'+')).next().unwrap_or_default();
    numbers
        .split(|&byte| byte == b'.')
        .all(|number| !number.is_empty() && number.iter().all(u8::is_ascii_digit))
}

/// `install_options` is empty for `export`.
pub(super) fn package_info(
    it: &mut Interpreter,
    arguments: &[Value],
    install_options: &Keywords,
) -> Outcome {
    let (parsed, name) = read(it, arguments, &PACKAGE, install_options, "EXPORT")?;
    if parsed.single("VERSION_SCHEMA").is_none_or(|schema| schema.is("simple"))
        && let Some(version) = parsed
            .multi("VERSION")
            .chain(parsed.multi("COMPAT_VERSION"))
            .find(|version| !is_simple_version(version))
    {
        let problem =
            it.complaint(format_args!("cannot read `{version}` as numbers with dots between them"));
        return Err(problem
            .at(version.written())
            .help("put `-` or `+` before a label, or name another `VERSION_SCHEMA`")
            .into());
    }
    let set = parsed.single("EXPORT").cloned().unwrap_or_default();
    let stem = Value::join([name].into_iter().chain(parsed.single("APPENDIX")), b"-");
    let mut file = wrap(
        &[],
        &if parsed.has("LOWER_CASE_FILE") { stem.derive(stem.to_ascii_lowercase()) } else { stem },
        b".cps",
    );
    let mut destination = None;
    if install_options.single.is_empty() {
        export::require_set(it, &set)?;
        file = wrap(&[it.binary_dir(), b"/cps/", name, b"/"], &file, b"");
        export::claim_file(it, &file, true)?;
    } else {
        export::note_set(it, set.name());
        destination = Some(
            parsed
                .single("DESTINATION")
                .cloned()
                .unwrap_or_else(|| wrap(&[b"lib/cps/"], name, b"")),
        );
    }
    let (set, namespace, format) =
        (Some(set.name()), wrap(&[], name, b"::"), ExportFormat::PackageInfo);
    it.record(Rule::Export(Export {
        set,
        default_targets: parsed.multi("DEFAULT_TARGETS").cloned().collect(),
        namespace,
        destination,
        file,
        format,
        ..Export::default()
    }));
    Ok(())
}

pub(super) fn sbom(
    it: &mut Interpreter,
    arguments: &[Value],
    install_options: &Keywords,
) -> Outcome {
    let (parsed, name) = read(it, arguments, &SBOM, install_options, "EXPORTS")?;
    let directory = if install_options.single.is_empty() {
        it.binary_dir()
    } else {
        parsed.single("DESTINATION").map_or(&[][..], Value::bytes)
    };
    export::claim_file(it, &wrap(&[directory, b"/sbom/"], name, b".spdx.json"), true)
}

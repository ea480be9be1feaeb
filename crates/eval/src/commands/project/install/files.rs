//! `install(FILES)`, `install(PROGRAMS)` and `install(DIRECTORY)`.

use model::Value;

use super::{check_options, directory_for, with_options};
use crate::Keywords;
use crate::commands::project::arguments::{
    filled, has_expression, record_expressions, reject_strays,
};
use crate::commands::project::export;
use crate::commands::project::properties::note_component;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;

pub(super) const DIRECTORY: Keywords = Keywords {
    flags: &[
        "EXCLUDE",
        "EXCLUDE_EMPTY_DIRECTORIES",
        "EXCLUDE_FROM_ALL",
        "FILES_MATCHING",
        "MESSAGE_NEVER",
        "OPTIONAL",
        "USE_SOURCE_PERMISSIONS",
    ],
    single: &["COMPONENT", "DESTINATION", "PATTERN", "REGEX", "TYPE"],
    multi: &[
        "CONFIGURATIONS",
        "DIRECTORY",
        "DIRECTORY_PERMISSIONS",
        "FILE_PERMISSIONS",
        "PERMISSIONS",
    ],
};

const FILES: Keywords = Keywords { multi: &["FILES", "PROGRAMS"], ..Keywords::NONE };

fn finish(
    it: &mut Interpreter,
    paths: &[&Value],
    parsed: &Parsed,
    destination: Option<&Value>,
) -> Outcome {
    check_options(it, parsed)?;
    match (destination, filled(parsed.single("TYPE"))) {
        (None, None) => {
            return Err(
                it.bad("needs a `DESTINATION` or a `TYPE`; is the variable that holds it empty?")
            );
        }
        (Some(_), Some(kind)) => {
            return Err(it.bad_at(kind, "takes a `DESTINATION` or a `TYPE`, but not both"));
        }
        (None, Some(kind)) if kind.is("DATAROOT") || directory_for(it, kind).is_none() => {
            return Err(it.bad_at(kind, format_args!("knows no `TYPE` `{kind}`")));
        }
        _ => {}
    }
    note_component(it, parsed.single("COMPONENT"));
    record_expressions(it, paths.iter().copied().chain(destination).chain(parsed.single("RENAME")));
    Ok(())
}

pub(super) fn files(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = with_options(&FILES, arguments);
    let files: Vec<&Value> = parsed.multi("FILES").chain(parsed.multi("PROGRAMS")).collect();
    reject_strays(it, &parsed)?;
    if files.is_empty() {
        return Ok(());
    }
    if let (Some(name), [_, _, ..]) = (filled(parsed.single("RENAME")), &files[..]) {
        return Err(it.bad_at(name, "takes `RENAME` only for a single file"));
    }
    for file in files.iter().filter(|file| !has_expression(file)) {
        let path = it.source_path(file);
        if it.is_directory(&path) && it.read_link(&path).is_none() {
            return Err(
                it.bad_at(file, format_args!("needs `DIRECTORY` for `{file}`, which is no file"))
            );
        }
        if it.is_new(62) && export::is_exported_file(it, &path) {
            let problem = it.complaint(format_args!(
                "cannot install `{file}`, which `export` makes for the build tree"
            ));
            return Err(problem.at(file.written()).help("use `install(EXPORT)`").into());
        }
    }
    finish(it, &files, &parsed, filled(parsed.single("DESTINATION")))
}

pub(super) fn directories(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = DIRECTORY.parse(arguments);
    let directories: Vec<&Value> = parsed.multi("DIRECTORY").collect();
    reject_strays(it, &parsed)?;
    let mut in_rule = false;
    for section in &parsed.sections {
        match section.keyword {
            "PATTERN" | "REGEX" => in_rule = true,
            "EXCLUDE" | "PERMISSIONS" if in_rule => {}
            "EXCLUDE" | "PERMISSIONS" => {
                return Err(it.bad_at(
                    section.word,
                    format_args!("takes `{}` only after `PATTERN` or `REGEX`", section.word),
                ));
            }
            _ if in_rule => {
                return Err(it.bad_at(
                    section.word,
                    format_args!("needs `{}` before the first `PATTERN` or `REGEX`", section.word),
                ));
            }
            _ => {}
        }
    }
    for directory in directories.iter().filter(|directory| !has_expression(directory)) {
        if it.is_file(&it.source_path(directory)) {
            return Err(it.bad_at(
                directory,
                format_args!("needs `FILES` for `{directory}`, which is no directory"),
            ));
        }
    }
    let destination = parsed.single("DESTINATION");
    if directories.is_empty() && destination.is_none() {
        Ok(())
    } else {
        finish(it, &directories, &parsed, destination)
    }
}

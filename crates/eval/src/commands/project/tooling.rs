//! The commands that serve IDEs and other tools. Only their arguments matter here.

use model::{TargetKind, Value, name};
use text::path;

use super::arguments::{filled, has_expression, reject_missing_values, reject_strays};
use super::new_target::{self, Provenance};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

pub(super) const SOURCE_GROUP: Keywords =
    Keywords { flags: &[], single: &["TREE", "PREFIX", "REGULAR_EXPRESSION"], multi: &["FILES"] };
pub(super) const FILE_API: Keywords = Keywords {
    flags: &["QUERY"],
    single: &["API_VERSION"],
    multi: &["CODEMODEL", "CACHE", "CMAKEFILES", "TOOLCHAINS"],
};
pub(super) const INSTRUMENTATION: Keywords = Keywords {
    flags: &[],
    single: &["API_VERSION", "DATA_VERSION"],
    multi: &["HOOKS", "OPTIONS", "CALLBACK", "CUSTOM_CONTENT"],
};
pub(super) const BUILD_COMMAND: Keywords = Keywords {
    single: &["CONFIGURATION", "PARALLEL_LEVEL", "TARGET", "PROJECT_NAME"],
    ..Keywords::NONE
};
pub(super) const MS_PROJECT: Keywords =
    Keywords { single: &["TYPE", "GUID", "PLATFORM"], ..Keywords::NONE };

pub(super) fn source_group(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if arguments.is_empty() {
        return Err(it.bad("needs a name, or `TREE` with a directory"));
    }
    let start = arguments.iter().take_while(|word| SOURCE_GROUP.classify(word).is_none()).count();
    let parsed = SOURCE_GROUP.parse(&arguments[start..]);
    reject_strays(it, &parsed)?;
    // A relative root is taken from wherever CMake was started.
    let Some(root) = parsed.single("TREE").filter(|root| path::is_absolute(root)) else {
        return Ok(());
    };
    let root = it.source_path(root);
    for file in parsed.multi("FILES").filter(|file| !file.is_empty() && !has_expression(file)) {
        let absolute = it.source_path(file);
        // CMake compares the text alone, and passes over directories.
        if !absolute.starts_with(&root) && !it.is_directory(&absolute) {
            return Err(it.bad_at(
                file,
                format_args!(
                    "cannot place `{file}` in the tree at `{}`, since it lies outside",
                    bstr::BStr::new(&root)
                ),
            ));
        }
    }
    Ok(())
}

fn check_api_version(it: &Interpreter, version: Option<&Value>) -> Outcome {
    match version {
        Some(version) if version.is("1") || it.cmake_version().is_beyond_tables() => Ok(()),
        _ => Err(it.bad("needs `API_VERSION 1`")),
    }
}

/// `major` or `major.minor`.
fn version_parts(version: &Value) -> Option<(u32, u32)> {
    let text = version.text();
    let (major, minor) = text.split_once('.').unwrap_or((&text, "0"));
    Some((major.parse().ok()?, minor.parse().ok()?))
}

pub(super) fn cmake_file_api(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if !arguments.first().is_some_and(|verb| verb.is("QUERY")) {
        return Err(it.bad("needs `QUERY` first"));
    }
    let parsed = FILE_API.parse(arguments);
    reject_strays(it, &parsed)?;
    reject_missing_values(it, &parsed)?;
    check_api_version(it, parsed.single("API_VERSION"))?;
    for (kind, major) in [("CODEMODEL", 2), ("CACHE", 2), ("CMAKEFILES", 1), ("TOOLCHAINS", 1)] {
        if let Some(version) = parsed.multi(kind).find(|version| version_parts(version).is_none()) {
            return Err(it.bad_at(
                version,
                format_args!("cannot read `{version}` as a version of `{kind}`"),
            ));
        }
        if parsed.has(kind)
            && !parsed.multi(kind).filter_map(version_parts).any(|(asked, _)| asked == major)
        {
            return Err(it.bad(format_args!("has only version {major} of `{kind}`")));
        }
    }
    Ok(())
}

pub(super) fn cmake_instrumentation(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = INSTRUMENTATION.parse(arguments);
    reject_strays(it, &parsed)?;
    reject_missing_values(it, &parsed)?;
    check_api_version(it, parsed.single("API_VERSION"))?;
    if !matches!(parsed.single("DATA_VERSION").and_then(version_parts), Some((1, _)))
        && !it.cmake_version().is_beyond_tables()
    {
        return Err(it.bad("needs a `DATA_VERSION` whose major number is 1"));
    }
    for section in parsed.sections.iter().filter(|section| section.keyword == "CUSTOM_CONTENT") {
        let is_type = |word: &[u8]| matches!(word, b"STRING" | b"BOOL" | b"LIST" | b"JSON");
        if !matches!(section.values, [_, kind, _] if is_type(kind)) {
            return Err(it.bad_at(
                section.word,
                "needs a name, a type (STRING, BOOL, LIST or JSON) and a value here",
            ));
        }
    }
    Ok(())
}

pub(super) fn build_command(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable, rest @ ..] = arguments else { return Err(it.bad("needs a variable")) };
    // The old form has the build tool as its second argument, and nothing more.
    let parsed = BUILD_COMMAND.parse(if rest.len() == 1 { &[] } else { rest });
    reject_strays(it, &parsed)?;
    let config = filled(parsed.single("CONFIGURATION"))
        .cloned()
        .or_else(|| it.environment(b"CMAKE_CONFIG_TYPE"));
    let cmake = it.peek(name!("CMAKE_COMMAND")).unwrap_or_default();
    let mut line = format!(
        "{cmake} --build . --config \"{}\"",
        config.unwrap_or_else(|| Value::plain("Release"))
    );
    for (keyword, option) in [("PARALLEL_LEVEL", "--parallel"), ("TARGET", "--target")] {
        if let Some(value) = filled(parsed.single(keyword)) {
            line += &format!(" {option} \"{value}\"");
        }
    }
    it.set_computed(variable.name(), line);
    Ok(())
}

/// Only Visual Studio has such projects; with other generators this does nothing.
pub(super) fn include_external_msproject(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [name, location, rest @ ..] = arguments else {
        return Err(it.bad("needs a name and a project file"));
    };
    if it.settings().generator.is_visual_studio() {
        new_target::check_unused(it, name)?;
        new_target::declare(it, name, TargetKind::Utility, Provenance::Built, |it, properties| {
            properties.append(
                name!("EXTERNAL_MSPROJECT"),
                it.entry(location.derive(path::with_forward_slashes(location))),
            );
            for dependency in MS_PROJECT.parse(rest).unparsed {
                properties.append(model::hidden::dependencies(), it.entry(dependency.clone()));
            }
        });
    }
    Ok(())
}

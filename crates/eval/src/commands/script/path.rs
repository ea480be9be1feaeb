//! The `cmake_path` command.

use std::hash::BuildHasher;

use model::Value;
use text::pure_path::{self, Part};

use super::subcommand::{
    ANY, dispatch, join, options, part_of, set, set_computed, subcommands, unexpected,
};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;

subcommands! { SUBCOMMANDS, NAMES:
    "GET" [3..=4] "<path-variable> <part> [LAST_ONLY] <variable>" => get,
    "SET" [2..=3] "<path-variable> [NORMALIZE] <path>" => assign,
    "APPEND" [1..=ANY] "<path-variable> <path>... [OUTPUT_VARIABLE <variable>]" => append,
    "APPEND_STRING" [1..=ANY] "<path-variable> <text>... [OUTPUT_VARIABLE <variable>]" => |it, all| {
        change(it, all, &OUTPUT, ANY, |path, given| {
            given.unparsed.iter().fold(path.to_vec(), |path, more| [&path, more.bytes()].concat())
        })
    },
    "REMOVE_FILENAME" [1..=ANY] "<path-variable> [OUTPUT_VARIABLE <variable>]" => |it, all| {
        change(it, all, &OUTPUT, 0, |path, _| pure_path::remove_file_name(path).into())
    },
    "REPLACE_FILENAME" [1..=ANY] "<path-variable> <name> [OUTPUT_VARIABLE <variable>]" => |it, all| {
        change(it, all, &OUTPUT, 1, |path, given| pure_path::replace_file_name(path, operand(given)))
    },
    "REMOVE_EXTENSION" [1..=ANY] "<path-variable> [LAST_ONLY] [OUTPUT_VARIABLE <variable>]" => |it, all| {
        change(it, all, &EXTENSION, 0, |path, given| pure_path::remove_extension(path, given.has("LAST_ONLY")).into())
    },
    "REPLACE_EXTENSION" [1..=ANY] "<path-variable> [LAST_ONLY] <extension> [OUTPUT_VARIABLE <variable>]" => |it, all| {
        change(it, all, &EXTENSION, 1, |path, given| pure_path::replace_extension(path, operand(given), given.has("LAST_ONLY")))
    },
    "NORMAL_PATH" [1..=ANY] "<path-variable> [OUTPUT_VARIABLE <variable>]" => |it, all| {
        change(it, all, &OUTPUT, 0, |path, _| pure_path::normal(path))
    },
    "RELATIVE_PATH" [1..=ANY] "<path-variable> [BASE_DIRECTORY <path>] [OUTPUT_VARIABLE <variable>]" => relative,
    "ABSOLUTE_PATH" [1..=ANY] "<path-variable> [BASE_DIRECTORY <path>] [NORMALIZE] [OUTPUT_VARIABLE <variable>]" => absolute,
    "NATIVE_PATH" [2..=3] "<path-variable> [NORMALIZE] <variable>" => native,
    "CONVERT" [3..=4] "<paths> TO_CMAKE_PATH_LIST|TO_NATIVE_PATH_LIST <variable> [NORMALIZE]" => convert,
    "COMPARE" [4..=4] "<path> EQUAL|NOT_EQUAL <path> <variable>" => compare,
    "IS_ABSOLUTE" [2..=2] "<path-variable> <variable>" => |it, all| test(it, all, pure_path::is_absolute),
    "IS_RELATIVE" [2..=2] "<path-variable> <variable>" => |it, all| test(it, all, |path| !pure_path::is_absolute(path)),
    "IS_PREFIX" [3..=4] "<path-variable> <path> [NORMALIZE] <variable>" => is_prefix,
    "HAS_ROOT_NAME" [2..=2] "<path-variable> <variable>" => |it, all| has(it, all, Part::RootName),
    "HAS_ROOT_DIRECTORY" [2..=2] "<path-variable> <variable>" => |it, all| has(it, all, Part::RootDirectory),
    "HAS_ROOT_PATH" [2..=2] "<path-variable> <variable>" => |it, all| has(it, all, Part::RootPath),
    "HAS_FILENAME" [2..=2] "<path-variable> <variable>" => |it, all| has(it, all, Part::FileName),
    "HAS_EXTENSION" [2..=2] "<path-variable> <variable>" => |it, all| has(it, all, Part::Extension),
    "HAS_STEM" [2..=2] "<path-variable> <variable>" => |it, all| has(it, all, Part::Stem),
    "HAS_RELATIVE_PART" [2..=2] "<path-variable> <variable>" => |it, all| has(it, all, Part::RelativePart),
    "HAS_PARENT_PATH" [2..=2] "<path-variable> <variable>" => |it, all| has(it, all, Part::Parent),
    "HASH" [2..=2] "<path-variable> <variable>" => hash,
}

const OUTPUT: Keywords = Keywords { single: &["OUTPUT_VARIABLE"], ..Keywords::NONE };
const EXTENSION: Keywords = Keywords { flags: &["LAST_ONLY"], ..OUTPUT };
const NORMALIZE: Keywords = Keywords { flags: &["NORMALIZE"], ..Keywords::NONE };
const RELATIVE: Keywords =
    Keywords { single: &["OUTPUT_VARIABLE", "BASE_DIRECTORY"], ..Keywords::NONE };
const ABSOLUTE: Keywords = Keywords { flags: &["NORMALIZE"], ..RELATIVE };
const PARTS: Keywords = Keywords {
    flags: &[
        "ROOT_NAME",
        "ROOT_DIRECTORY",
        "ROOT_PATH",
        "FILENAME",
        "EXTENSION",
        "STEM",
        "RELATIVE_PART",
        "PARENT_PATH",
    ],
    ..Keywords::NONE
};
const CONVERSIONS: Keywords =
    Keywords { flags: &["TO_CMAKE_PATH_LIST", "TO_NATIVE_PATH_LIST"], ..Keywords::NONE };
const RELATIONS: Keywords = Keywords { flags: &["EQUAL", "NOT_EQUAL"], ..Keywords::NONE };

pub(super) const KEYWORDS: &[&Keywords] =
    &[&NAMES, &EXTENSION, &ABSOLUTE, &PARTS, &CONVERSIONS, &RELATIONS];

/// Between the paths of a search path such as `PATH`.
const SEARCH_SEPARATOR: u8 = if cfg!(windows) { b';' } else { b':' };

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    dispatch(it, "", SUBCOMMANDS, arguments)
}

/// The paths of a native search path. As in CMake, a separator that comes first is part of a path.
pub(super) fn split_search_path(paths: &Value) -> Vec<Value> {
    let (mut all, mut start) = (Vec::new(), 0);
    while start < paths.len() {
        let end = memchr::memchr(SEARCH_SEPARATOR, &paths[start + 1..])
            .map_or(paths.len(), |at| start + 1 + at);
        all.push(paths.slice(start..end));
        start = end + 1;
    }
    if paths.is_empty() {
        all.push(paths.slice(start..start));
    }
    all
}

fn input(it: &mut Interpreter, name: &Value) -> Outcome<Value> {
    let path = it.variable(name.name()).ok_or_else(|| {
        let problem = it.complaint(format_args!("finds no variable `{name}`")).at(name.written());
        problem.help("give the name of a variable that holds the path, and not the path itself")
    })?;
    it.spend(path.len() as u64 / 32)?;
    Ok(path)
}

fn output<'a>(it: &Interpreter, name: &'a Value) -> Outcome<&'a Value> {
    if name.is_empty() {
        Err(it.bad("needs the name of a variable, and gets an empty one"))
    } else {
        Ok(name)
    }
}

fn operand<'a>(given: &Parsed<'a>) -> &'a [u8] {
    given.unparsed.first().map_or(b"", |value| value.bytes())
}

fn normal_if_asked(path: &[u8], given: &Parsed) -> Vec<u8> {
    if given.has("NORMALIZE") { pure_path::normal(path) } else { path.to_vec() }
}

/// The arguments besides `NORMALIZE`, of which there must be `N`.
fn around_normalize<'a, const N: usize>(
    it: &Interpreter,
    arguments: &'a [Value],
) -> Outcome<([&'a Value; N], Parsed<'a>)> {
    let given = options(it, &NORMALIZE, arguments, N)?;
    let operands = given.unparsed[..]
        .try_into()
        .map_err(|_| it.bad("needs a further argument besides `NORMALIZE`"))?;
    Ok((operands, given))
}

fn get(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let part = Part::named(&arguments[1]).ok_or_else(|| unexpected(it, &arguments[1], &PARTS))?;
    let takes_flag = matches!(part, Part::Extension | Part::Stem);
    let (variable, last_only) = match &arguments[2..] {
        [flag] if takes_flag && flag.is("LAST_ONLY") => {
            return Err(it.bad("needs a variable after `LAST_ONLY`"));
        }
        [flag, variable] | [variable, flag] if takes_flag && flag.is("LAST_ONLY") => {
            (variable, true)
        }
        [variable] => (variable, false),
        _ => return Err(unexpected(it, &arguments[2], &Keywords::NONE)),
    };
    let path = input(it, &arguments[0])?;
    let part = part.of(&path, last_only);
    let start = part.first().and_then(|first| path.element_offset(first)).unwrap_or(0);
    set(it, output(it, variable)?, part_of(&path, start..start + part.len()))
}

fn assign(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let ([path], given) = around_normalize(it, &arguments[1..])?;
    set(
        it,
        output(it, &arguments[0])?,
        path.derive(normal_if_asked(&pure_path::from_native(path), &given)),
    )
}

/// Stores what `compute` makes of the path and the further arguments.
fn change(
    it: &mut Interpreter,
    arguments: &[Value],
    keywords: &Keywords,
    operands: usize,
    compute: impl FnOnce(&[u8], &Parsed) -> Vec<u8>,
) -> Outcome {
    let given = options(it, keywords, &arguments[1..], operands)?;
    let path = input(it, &arguments[0])?;
    store(it, &arguments[0], &path, &given, compute(&path, &given))
}

fn store(
    it: &mut Interpreter,
    name: &Value,
    path: &Value,
    given: &Parsed,
    text: Vec<u8>,
) -> Outcome {
    it.check_size(text.len())?;
    let written = given.unparsed.last().map_or(path, |last| last).written();
    let variable = output(it, given.single("OUTPUT_VARIABLE").unwrap_or(name))?;
    set(
        it,
        variable,
        if path.is(&text) {
            path.clone().assuming(it.doubt())
        } else {
            Value::new(text, written, it.doubt())
        },
    )
}

/// The one change that needs no path to start from.
fn append(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (name, given) = (output(it, &arguments[0])?, options(it, &OUTPUT, &arguments[1..], ANY)?);
    let path = it.variable(name.name()).unwrap_or_default();
    let mut text = path.to_vec();
    for more in &given.unparsed {
        it.check_size(text.len() + more.len())?;
        text = pure_path::append(&text, more);
    }
    store(it, name, &path, &given, text)
}

fn relative(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let source_dir = it.source_dir();
    change(it, arguments, &RELATIVE, 0, |path, given| {
        pure_path::relative(path, given.single("BASE_DIRECTORY").map_or(source_dir, Value::bytes))
    })
}

fn absolute(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let source_dir = it.source_dir();
    change(it, arguments, &ABSOLUTE, 0, |path, given| {
        let base = given.single("BASE_DIRECTORY").map_or(source_dir, Value::bytes);
        let is_absolute = pure_path::is_absolute(path);
        normal_if_asked(
            &if is_absolute { path.to_vec() } else { pure_path::append(base, path) },
            given,
        )
    })
}

fn native(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let ([variable], given) = around_normalize(it, &arguments[1..])?;
    let path = input(it, &arguments[0])?;
    set(
        it,
        output(it, variable)?,
        path.derive(pure_path::to_native(&normal_if_asked(&path, &given))),
    )
}

fn convert(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let ([variable], given) = around_normalize(it, &arguments[2..])?;
    let paths = &arguments[0];
    it.check_size(paths.len() * 4)?;
    let (converted, separator): (Vec<Value>, _) = match arguments[1].bytes() {
        b"TO_CMAKE_PATH_LIST" => {
            let convert =
                |path: &Value| path.derive(normal_if_asked(&pure_path::from_native(path), &given));
            (split_search_path(paths).iter().map(convert).collect(), b';')
        }
        b"TO_NATIVE_PATH_LIST" => {
            let convert =
                |path: Value| path.derive(pure_path::to_native(&normal_if_asked(&path, &given)));
            (paths.elements().map(convert).collect(), SEARCH_SEPARATOR)
        }
        _ => return Err(unexpected(it, &arguments[1], &CONVERSIONS)),
    };
    let result = join(it, &converted, &[separator])?;
    set(it, output(it, variable)?, result.with_shape(paths.doubt()))
}

fn answer(it: &mut Interpreter, variable: &Value, holds: bool) -> Outcome {
    set_computed(it, output(it, variable)?, if holds { "ON" } else { "OFF" })
}

fn compare(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [left, relation, right, variable] = arguments else { return Ok(()) };
    RELATIONS.classify(relation).ok_or_else(|| unexpected(it, relation, &RELATIONS))?;
    answer(it, variable, pure_path::equal(left, right) == relation.is("EQUAL"))
}

fn test(it: &mut Interpreter, arguments: &[Value], holds: impl FnOnce(&[u8]) -> bool) -> Outcome {
    let path = input(it, &arguments[0])?;
    answer(it, &arguments[1], holds(&path))
}

fn has(it: &mut Interpreter, arguments: &[Value], part: Part) -> Outcome {
    test(it, arguments, |path| !part.of(path, true).is_empty())
}

fn is_prefix(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let ([path, variable], given) = around_normalize(it, &arguments[1..])?;
    let prefix = input(it, &arguments[0])?;
    answer(
        it,
        variable,
        pure_path::is_prefix(&normal_if_asked(&prefix, &given), &normal_if_asked(path, &given)),
    )
}

/// CMake's own hash depends on the C++ library that it was built with.
fn hash(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let hash = rustc_hash::FxBuildHasher.hash_one(pure_path::normal(&input(it, &arguments[0])?));
    set_computed(it, output(it, &arguments[1])?, format!("{hash:016x}"))
}

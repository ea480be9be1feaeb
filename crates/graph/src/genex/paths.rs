//! `$<PATH>` and the other expressions on paths, none of which looks at the disk.

use model::{Assumed, Value};
use text::pure_path::{self as path, Part};

use super::call::{Call, Outcome};
use super::table::{Expression, MANY, Operation, expect_count};

const OPERATIONS: &[Operation] = &[
    ("HAS_ROOT_NAME", 1, 1, |call, it| has(call, it, Part::RootName)),
    ("HAS_ROOT_DIRECTORY", 1, 1, |call, it| has(call, it, Part::RootDirectory)),
    ("HAS_ROOT_PATH", 1, 1, |call, it| has(call, it, Part::RootPath)),
    ("HAS_FILENAME", 1, 1, |call, it| has(call, it, Part::FileName)),
    ("HAS_EXTENSION", 1, 1, |call, it| has(call, it, Part::Extension)),
    ("HAS_STEM", 1, 1, |call, it| has(call, it, Part::Stem)),
    ("HAS_RELATIVE_PART", 1, 1, |call, it| has(call, it, Part::RelativePart)),
    ("HAS_PARENT_PATH", 1, 1, |call, it| has(call, it, Part::Parent)),
    ("IS_ABSOLUTE", 1, 1, |call, it| call.truth(path::is_absolute(&it[0]))),
    ("IS_RELATIVE", 1, 1, |call, it| call.truth(!path::is_absolute(&it[0]))),
    ("IS_PREFIX", 2, 3, is_prefix),
    ("GET_ROOT_NAME", 1, 1, |_, it| get(it, Part::RootName)),
    ("GET_ROOT_DIRECTORY", 1, 1, |_, it| get(it, Part::RootDirectory)),
    ("GET_ROOT_PATH", 1, 1, |_, it| get(it, Part::RootPath)),
    ("GET_FILENAME", 1, 1, |_, it| get(it, Part::FileName)),
    ("GET_EXTENSION", 1, 2, |call, it| get_dotted(call, it, Part::Extension)),
    ("GET_STEM", 1, 2, |call, it| get_dotted(call, it, Part::Stem)),
    ("GET_RELATIVE_PART", 1, 1, |_, it| get(it, Part::RelativePart)),
    ("GET_PARENT_PATH", 1, 1, |_, it| get(it, Part::Parent)),
    ("CMAKE_PATH", 1, 2, |call, it| {
        let (normalize, it) = flag(call, it, "NORMALIZE", 1)?;
        each(it, |one| normal_if(normalize, &path::from_native(one)))
    }),
    ("NATIVE_PATH", 1, 2, |call, it| {
        let (normalize, it) = flag(call, it, "NORMALIZE", 1)?;
        each(it, |one| path::to_native(&normal_if(normalize, one)))
    }),
    ("APPEND", 1, MANY, |_, it| {
        each(it, |one| it[1..].iter().fold(one.to_vec(), |sum, more| path::append(&sum, more)))
    }),
    ("REMOVE_FILENAME", 1, 1, |_, it| each(it, |one| path::remove_file_name(one).to_vec())),
    ("REPLACE_FILENAME", 2, 2, |_, it| each(it, |one| path::replace_file_name(one, &it[1]))),
    ("REMOVE_EXTENSION", 1, 2, |call, it| {
        let (last_only, it) = flag(call, it, "LAST_ONLY", 1)?;
        each(it, |one| path::remove_extension(one, last_only).to_vec())
    }),
    ("REPLACE_EXTENSION", 2, 3, |call, it| {
        let (last_only, it) = flag(call, it, "LAST_ONLY", 2)?;
        each(it, |one| path::replace_extension(one, &it[1], last_only))
    }),
    ("NORMAL_PATH", 1, 1, |_, it| each(it, path::normal)),
    ("RELATIVE_PATH", 2, 2, |_, it| each(it, |one| path::relative(one, &it[1]))),
    ("ABSOLUTE_PATH", 2, 3, |call, it| {
        let (normalize, it) = flag(call, it, "NORMALIZE", 2)?;
        each(it, |one| normal_if(normalize, &path::append(&it[1], one)))
    }),
];

pub(super) fn rows() -> Vec<Expression> {
    let equal = |call: &mut Call| call.truth(path::equal(&call.values[0], &call.values[1]));
    vec![
        Expression::with_operations("PATH", 2, OPERATIONS),
        Expression::new("PATH_EQUAL", (2, 2), equal),
        Expression::new("SHELL_PATH", (1, 1), shell_path),
    ]
}

/// Whether the parameters start with `word`, and the `count` that must follow.
fn flag<'a>(
    call: &Call,
    it: &'a [Value],
    word: &str,
    count: usize,
) -> Outcome<(bool, &'a [Value])> {
    let given = it[0].is(word);
    let rest = &it[usize::from(given)..];
    expect_count(&call.values[0].text(), rest.len(), count, count)?;
    Ok((given, rest))
}

fn normal_if(normalize: bool, text: &[u8]) -> Vec<u8> {
    if normalize { path::normal(text) } else { text.to_vec() }
}

/// Changes each path of the list that is the first parameter.
fn each(it: &[Value], change: impl Fn(&[u8]) -> Vec<u8>) -> Outcome {
    let changed: Vec<Value> = it[0].elements().map(|one| one.derive(change(&one))).collect();
    let others: Assumed = it[1..].iter().map(Value::doubt).collect();
    Ok(Value::list(&changed).assuming(others).with_shape(it[0].doubt()))
}

fn has(call: &Call, it: &[Value], part: Part) -> Outcome {
    call.truth(!part.of(&it[0], false).is_empty())
}

fn get(it: &[Value], part: Part) -> Outcome {
    each(it, |one| part.of(one, false).to_vec())
}

fn get_dotted(call: &Call, it: &[Value], part: Part) -> Outcome {
    let (last_only, it) = flag(call, it, "LAST_ONLY", 1)?;
    each(it, |one| part.of(one, last_only).to_vec())
}

fn is_prefix(call: &Call, it: &[Value]) -> Outcome {
    let (normalize, it) = flag(call, it, "NORMALIZE", 2)?;
    call.truth(path::is_prefix(&normal_if(normalize, &it[0]), &normal_if(normalize, &it[1])))
}

fn shell_path(call: &mut Call) -> Outcome {
    let paths: Vec<Value> = call.values[0].elements().collect();
    if paths.is_empty() {
        return Err("it needs an absolute path, and got none".into());
    }
    if let Some(relative) = paths.iter().find(|it| !text::path::is_absolute(it)) {
        return Err(format!("`{relative}` is not an absolute path").into());
    }
    let native: Vec<Value> = paths.iter().map(|it| it.derive(path::to_native(it))).collect();
    Ok(Value::join(&native, if cfg!(windows) { b";" } else { b":" }))
}

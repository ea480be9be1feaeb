//! `set_property`, and its forms for one scope each.

use model::{Set, Value};
use smallvec::{SmallVec, smallvec};

use super::source::Source;
use super::subject::{Subject, directories_of, directory_at};
use super::{Change, Mode};
use crate::Keywords;
use crate::commands::project::arguments::{reject_missing_values, reject_strays, split_at};
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;

const SCOPES: &str = "GLOBAL, DIRECTORY, TARGET, FILE_SET, SOURCE, INSTALL, TEST or CACHE";
const MODES: &[&str] = &["APPEND", "APPEND_STRING"];
const PLAIN: Keywords = Keywords { flags: MODES, ..Keywords::NONE };
const OF_FILE_SET: Keywords = Keywords { single: &["TARGET"], ..PLAIN };
const OF_SOURCE: Keywords = Keywords { multi: &["DIRECTORY", "TARGET_DIRECTORY"], ..PLAIN };
const OF_TEST: Keywords = Keywords { single: &["DIRECTORY"], ..PLAIN };

pub(crate) const SET_PROPERTY: Keywords = Keywords {
    flags: &["GLOBAL", "APPEND", "APPEND_STRING"],
    single: &[],
    multi: &[
        "DIRECTORY",
        "TARGET",
        "FILE_SET",
        "SOURCE",
        "TARGET_DIRECTORY",
        "INSTALL",
        "TEST",
        "CACHE",
        "PROPERTY",
    ],
};
pub(crate) const PROPERTIES: Keywords = Keywords { multi: &["PROPERTIES"], ..Keywords::NONE };
pub(crate) const SOURCE_DIRECTORIES: Keywords = Keywords { flags: &[], ..OF_SOURCE };
pub(crate) const TEST_DIRECTORY: Keywords = Keywords { flags: &[], ..OF_TEST };

type Subjects<'a> = SmallVec<[Subject<'a>; 1]>;

fn sources<'a>(it: &mut Interpreter, parsed: &Parsed<'a>) -> Outcome<Subjects<'a>> {
    let is_elsewhere = parsed.has("DIRECTORY") || parsed.has("TARGET_DIRECTORY");
    let mut subjects = Subjects::new();
    for directory in directories_of(it, parsed)? {
        subjects.extend(
            parsed
                .unparsed
                .iter()
                .map(|name| Subject::Source(Source::named(it, directory, name, is_elsewhere))),
        );
    }
    Ok(subjects)
}

fn tests<'a>(it: &mut Interpreter, parsed: &Parsed<'a>) -> Outcome<Subjects<'a>> {
    reject_missing_values(it, parsed)?;
    let directory = directory_at(it, parsed.single("DIRECTORY"))?;
    parsed.unparsed.iter().map(|name| Subject::test(it, directory, name)).collect()
}

fn subjects<'a>(it: &mut Interpreter, scope: &Value, parsed: &Parsed<'a>) -> Outcome<Subjects<'a>> {
    let names = parsed.unparsed.iter().copied();
    match (scope.bytes(), &parsed.unparsed[..]) {
        (b"GLOBAL", []) => Ok(smallvec![Subject::Global]),
        (b"GLOBAL", [name, ..]) => {
            Err(it.bad_at(name, format_args!("takes no name after `GLOBAL`, but gets `{name}`")))
        }
        (b"DIRECTORY", [first, others @ ..]) if others.iter().any(|other| !other.is(first)) => {
            Err(it.bad_at(others[0], "takes one directory at most"))
        }
        (b"DIRECTORY", paths) => {
            Ok(smallvec![Subject::Directory(directory_at(it, paths.first().copied())?)])
        }
        (b"TARGET", _) => names.map(|name| Subject::target(it, name)).collect(),
        (b"FILE_SET", _) => {
            names.map(|name| Subject::file_set(it, parsed.single("TARGET"), name)).collect()
        }
        (b"SOURCE", _) => sources(it, parsed),
        (b"TEST", _) => tests(it, parsed),
        (b"CACHE", _) => Ok(names.map(Subject::Cache).collect()),
        (b"INSTALL", _) => Ok(names.map(|path| Subject::Installed(path.name())).collect()),
        _ => Err(it.bad_at(scope, format_args!("knows no scope `{scope}`; use {SCOPES}"))),
    }
}

pub(crate) fn set_property(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let Some(([scope, head @ ..], rest)) = split_at(arguments, "PROPERTY") else {
        return Err(it.bad("needs a scope, and then `PROPERTY` with a name"));
    };
    // These keywords count even among the values, and end them.
    let is_mode = |word: &&Value| MODES.iter().any(|mode| word.is(mode));
    let last = rest
        .rsplit(|word| word.is("PROPERTY"))
        .find(|words| words.first().is_some_and(|word| !is_mode(&word)))
        .unwrap_or_default();
    let (named, after) = last.split_at(last.iter().take_while(|word| !is_mode(word)).count());
    if let Some(stray) = after.iter().find(|word| !is_mode(word)) {
        return Err(it.bad_at(
            stray,
            format_args!(
                "cannot take `{stray}` as a value after `{}`, which belongs before `PROPERTY`",
                after[0]
            ),
        ));
    }
    let Some((word, values)) = named.split_first().filter(|(word, _)| !word.is_empty()) else {
        return Err(it.bad("needs a name after `PROPERTY`"));
    };
    let keywords = match scope.bytes() {
        b"FILE_SET" => &OF_FILE_SET,
        b"SOURCE" => &OF_SOURCE,
        b"TEST" => &OF_TEST,
        _ => &PLAIN,
    };
    let mut parsed = keywords.parse(head);
    if parsed.unparsed.len() > 1 {
        // A name that stands twice is appended to once.
        let mut seen = Set::default();
        parsed.unparsed.retain(|name| seen.insert(name.bytes()));
    }
    let mode = match arguments.iter().rfind(is_mode) {
        Some(word) if word.is("APPEND") => Mode::Append,
        Some(_) => Mode::AppendString,
        None => Mode::Set,
    };
    it.check_size(values.iter().map(|value| value.len() + 1).sum())?;
    let value = (!values.is_empty()).then(|| Value::list(values).with_shape(it.doubt()));
    let change = Change { word, mode, value };
    subjects(it, scope, &parsed)?.iter().try_for_each(|subject| subject.write(it, &change))
}

/// The arguments before `PROPERTIES`, and the names and values after it.
fn with_pairs<'a>(it: &Interpreter, arguments: &'a [Value]) -> Outcome<(&'a [Value], &'a [Value])> {
    split_at(arguments, "PROPERTIES")
        .ok_or_else(|| it.bad("needs `PROPERTIES`, with names and values after it"))
}

fn set_pairs(it: &mut Interpreter, subjects: &[Subject], pairs: &[Value]) -> Outcome {
    let (pairs, []) = pairs.as_chunks::<2>() else {
        let problem =
            it.complaint("needs a value for each property, but gets an odd number of arguments");
        return Err(problem.help("put quotes around a value that may be empty or a list").into());
    };
    for subject in subjects {
        for [word, value] in pairs {
            subject.write(it, &Change { word, mode: Mode::Set, value: Some(value.clone()) })?;
        }
    }
    Ok(())
}

pub(crate) fn set_target_properties(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (names, pairs) = with_pairs(it, arguments)?;
    if pairs.is_empty() {
        return Err(it.bad("needs a name and a value after `PROPERTIES`"));
    }
    let targets =
        names.iter().map(|name| Subject::target(it, name)).collect::<Outcome<Subjects>>()?;
    set_pairs(it, &targets, pairs)
}

pub(crate) fn set_tests_properties(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (head, pairs) = with_pairs(it, arguments)?;
    let tests = tests(it, &TEST_DIRECTORY.parse(head))?;
    set_pairs(it, &tests, pairs)
}

pub(crate) fn set_directory_properties(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    // The first argument should be `PROPERTIES`, but CMake does not look at it.
    let [_, pairs @ ..] = arguments else {
        return Err(it.bad("needs `PROPERTIES`, with names and values after it"));
    };
    if let Some(word) =
        pairs.iter().step_by(2).find(|word| word.is("VARIABLES") || word.is("MACROS"))
    {
        return Err(it.bad_at(word, format_args!("cannot set `{word}`, which CMake computes")));
    }
    set_pairs(it, &[Subject::Directory(it.directory())], pairs)
}

pub(crate) fn set_source_files_properties(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    // In the oldest form, a few properties stand before `PROPERTIES` or without it.
    const OLD: Keywords = Keywords {
        flags: &["ABSTRACT", "GENERATED", "WRAP_EXCLUDE"],
        single: &["COMPILE_FLAGS", "OBJECT_DEPENDS"],
        multi: &[],
    };
    if arguments.len() < 2 {
        return Err(it.bad("needs files, and `PROPERTIES` with names and values"));
    }
    let (head, pairs) = split_at(arguments, "PROPERTIES").unwrap_or((arguments, &[]));
    let (files, old) =
        head.split_at(head.iter().take_while(|word| OLD.classify(word).is_none()).count());
    let old = OLD.parse(old);
    reject_strays(it, &old)?;
    reject_missing_values(it, &old)?;
    let sources = sources(it, &SOURCE_DIRECTORIES.parse(files))?;
    for section in &old.sections {
        let value = section.values.first().cloned().unwrap_or_else(|| section.word.derive("1"));
        set_pairs(it, &sources, &[section.word.clone(), value])?;
    }
    set_pairs(it, &sources, pairs)
}

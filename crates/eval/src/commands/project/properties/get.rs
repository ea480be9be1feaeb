//! `get_property`, and its forms for one scope each.

use model::{Name, Value};

use super::define;
use super::source::Source;
use super::subject::{Subject, directories_of, directory_at};
use crate::Keywords;
use crate::commands::project::arguments::{filled, reject_missing_values, split_at};
use crate::commands::project::testing;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::{Arity, Parsed};

const QUESTIONS: &[&str] = &["SET", "DEFINED", "BRIEF_DOCS", "FULL_DOCS"];
const SCOPE_WORDS: &[&str] = &[
    "GLOBAL",
    "DIRECTORY",
    "TARGET",
    "FILE_SET",
    "SOURCE",
    "INSTALL",
    "TEST",
    "CACHE",
    "VARIABLE",
];

pub(crate) const SCOPES: Keywords = Keywords { multi: SCOPE_WORDS, ..Keywords::NONE };
pub(crate) const GET_PROPERTY: Keywords =
    Keywords { flags: QUESTIONS, single: &["PROPERTY"], multi: &[] };
pub(crate) const OF_SOURCE: Keywords =
    Keywords { single: &["DIRECTORY", "TARGET_DIRECTORY"], ..Keywords::NONE };
pub(crate) const OF_TEST: Keywords = Keywords { single: &["DIRECTORY"], ..Keywords::NONE };
pub(crate) const OF_DIRECTORY: Keywords =
    Keywords { single: &["DIRECTORY", "DEFINITION"], ..Keywords::NONE };
const OF_FILE_SET: Keywords = Keywords { single: &["TARGET"], ..Keywords::NONE };

/// Sets `variable` to the value, or to `fallback` where there is none.
fn answer(
    it: &mut Interpreter,
    variable: &Value,
    value: Option<Value>,
    fallback: &[&[u8]],
) -> Outcome {
    match value {
        Some(value) => {
            it.check_size(value.len())?;
            it.set(variable.name(), value.with_shape(it.doubt()));
        }
        None => it.set_computed(variable.name(), fallback.concat()),
    }
    Ok(())
}

fn source<'a>(it: &mut Interpreter, name: &Value, parsed: &Parsed) -> Outcome<Subject<'a>> {
    let is_elsewhere = parsed.has("DIRECTORY") || parsed.has("TARGET_DIRECTORY");
    let directory = directories_of(it, parsed)?[0];
    Ok(Subject::Source(Source::named(it, directory, name, is_elsewhere)))
}

fn subject<'a>(it: &mut Interpreter, scope: &Value, parsed: &Parsed<'a>) -> Outcome<Subject<'a>> {
    match (scope.bytes(), filled(parsed.unparsed.last().copied())) {
        (b"GLOBAL" | b"VARIABLE", Some(name)) => {
            Err(it.bad_at(name, format_args!("takes no name after `{scope}`, but gets `{name}`")))
        }
        (b"GLOBAL" | b"VARIABLE", None) => Ok(Subject::Global),
        (b"DIRECTORY", path) => Ok(Subject::Directory(directory_at(it, path)?)),
        (_, None) => Err(it.bad_at(scope, format_args!("needs a name after `{scope}`"))),
        (b"TARGET", Some(name)) => Subject::target(it, name),
        (b"FILE_SET", Some(name)) => Subject::file_set(it, parsed.single("TARGET"), name),
        (b"SOURCE", Some(name)) => source(it, name, parsed),
        (b"TEST", Some(name)) => {
            let directory = directories_of(it, parsed)?[0];
            Subject::test(it, directory, name)
        }
        (b"CACHE", Some(name)) => Ok(Subject::Cache(name)),
        (_, Some(path)) => Ok(Subject::Installed(path.name())),
    }
}

pub(crate) fn get_property(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable, scope, rest @ ..] = arguments else {
        return Err(it.bad("needs a variable, a scope and `PROPERTY` with a name"));
    };
    let keywords = match scope.bytes() {
        b"SOURCE" => &OF_SOURCE,
        b"TEST" => &OF_TEST,
        b"FILE_SET" => &OF_FILE_SET,
        _ if SCOPES.classify(scope).is_some() => &Keywords::NONE,
        _ => {
            return Err(it.bad_at(
                scope,
                format_args!("knows no scope `{scope}`; use one of {}", SCOPE_WORDS.join(", ")),
            ));
        }
    };
    let parsed =
        Parsed::by(rest, |word| GET_PROPERTY.classify(word).or_else(|| keywords.classify(word)));
    // Only the first argument after the scope can be a name.
    if let Some(stray) = parsed.unparsed.iter().find(|word| !std::ptr::eq(**word, &rest[0])) {
        return Err(it.bad_at(stray, format_args!("does not know the argument `{stray}` here")));
    }
    let word =
        filled(parsed.single("PROPERTY")).ok_or_else(|| it.bad("needs `PROPERTY` with a name"))?;
    let question = parsed
        .sections
        .iter()
        .rfind(|section| section.arity == Arity::Flag)
        .map(|section| section.keyword);
    let value = match question {
        Some("DEFINED") => Some(define::documentation(it, scope.name(), word.name()).is_some())
            .map(|defined| truth(it, defined)),
        Some("BRIEF_DOCS" | "FULL_DOCS") => {
            let documentation = define::documentation(it, scope.name(), word.name());
            let chosen = documentation
                .map(|[brief, full]| if question == Some("FULL_DOCS") { full } else { brief });
            return answer(it, variable, chosen.filter(|text| !text.is_empty()), &[b"NOTFOUND"]);
        }
        _ => {
            let subject = subject(it, scope, &parsed)?;
            let value = if scope.is("VARIABLE") {
                it.variable(word.name())
            } else {
                subject.read(it, word)?
            };
            if question.is_some() {
                it.add_doubt(value.as_ref().map(Value::assumed).unwrap_or_default());
                Some(truth(it, value.is_some()))
            } else {
                value
            }
        }
    };
    if value.is_none() {
        it.unset_assuming(variable.name(), it.doubt());
        return Ok(());
    }
    answer(it, variable, value, &[])
}

fn truth(it: &Interpreter, holds: bool) -> Value {
    it.computed(if holds { "1" } else { "0" })
}

pub(crate) fn get_target_property(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable, target, word] = arguments else {
        return Err(it.bad("takes a variable, a target and a property"));
    };
    let value = Subject::target(it, target)?.read(it, word)?;
    answer(it, variable, value, &[variable, b"-NOTFOUND"])
}

pub(crate) fn get_cmake_property(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable, word, ..] = arguments else {
        return Err(it.bad("takes a variable and a property"));
    };
    let subject = if word.is("VARIABLES") || word.is("MACROS") {
        Subject::Directory(it.directory())
    } else {
        Subject::Global
    };
    let value = if word.is("COMPONENTS") {
        Some(super::global::components(it))
    } else {
        subject.read(it, word)?
    };
    answer(it, variable, value, &[if word.is("MACROS") { b"" } else { b"NOTFOUND" }])
}

pub(crate) fn get_directory_property(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (variable, directory, rest) = match arguments {
        [variable, keyword, path, rest @ ..] if keyword.is("DIRECTORY") => {
            (variable, directory_at(it, Some(path))?, rest)
        }
        [variable, rest @ ..] => (variable, it.directory(), rest),
        [] => return Err(it.bad("needs a variable and a property")),
    };
    let value = match rest {
        [keyword, name, ..] if keyword.is("DEFINITION") => it.variable_in(directory, name.name()),
        [keyword] if keyword.is("DEFINITION") || keyword.is("DIRECTORY") => {
            return Err(it.bad_at(keyword, format_args!("needs a value after `{keyword}`")));
        }
        [word, ..] if !word.is_empty() => Subject::Directory(directory).read(it, word)?,
        _ => return Err(it.bad("needs the name of a property")),
    };
    answer(it, variable, value, &[])
}

pub(crate) fn get_source_file_property(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (variable, file, place, word) = match arguments {
        [variable, file, word] => (variable, file, &[][..], word),
        [variable, file, keyword, _, word] if OF_SOURCE.classify(keyword).is_some() => {
            (variable, file, &arguments[2..4], word)
        }
        _ => return Err(it.bad("takes a variable, a file, perhaps its directory, and a property")),
    };
    let value = source(it, file, &OF_SOURCE.parse(place))?.read(it, word)?;
    answer(it, variable, value, &[b"NOTFOUND"])
}

pub(crate) fn get_test_property(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [test, word, place @ .., variable] = arguments else {
        return Err(it.bad("takes a test, a property and a variable"));
    };
    reject_missing_values(it, &OF_TEST.parse(place))?;
    let directory =
        directory_at(it, split_at(place, "DIRECTORY").and_then(|(_, paths)| paths.first()))?;
    let test: Name = test.name();
    let value = if testing::exists(it, directory, test) {
        Subject::Test(directory, test).read(it, word)?
    } else {
        None
    };
    answer(it, variable, value, &[b"NOTFOUND"])
}

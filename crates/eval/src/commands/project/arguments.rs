//! What the project commands do alike with their arguments.

use model::{Rule, Value, ValueBuilder};
use text::path;

use crate::interpreter::{Interpreter, Outcome, Stop};
use crate::keywords::Parsed;

pub(super) fn has_expression(text: &[u8]) -> bool {
    let opening = memchr::memchr_iter(b'$', text).find(|&at| text.get(at + 1) == Some(&b'<'));
    opening.is_some_and(|at| text[at..].contains(&b'>'))
}

/// A path that starts with a generator expression may turn out absolute, so it is left alone.
pub(super) fn is_relative(path: &[u8]) -> bool {
    !(path::is_absolute(path) || (path.starts_with(b"$<") && path.contains(&b'>')))
}

/// `value` between two texts that no file spells out.
pub(super) fn wrap(before: &[&[u8]], value: &Value, after: &[u8]) -> Value {
    let mut wrapped = ValueBuilder::new();
    before.iter().for_each(|part| wrapped.push_plain(part));
    wrapped.push(value);
    wrapped.push_plain(after);
    wrapped.finish()
}

/// `path` below `base` if it is relative. As in CMake, `..` stays.
pub(super) fn based_on(base: &[u8], path: &Value) -> Value {
    if is_relative(path) { wrap(&[base, b"/"], path, b"") } else { path.clone() }
}

pub(super) fn with_forward_slashes(path: &Value) -> Value {
    path.derive(path::with_forward_slashes(path))
}

pub(super) fn list_of(values: impl IntoIterator<Item = Value>) -> Value {
    Value::list(&values.into_iter().collect::<smallvec::SmallVec<[Value; 4]>>())
}

/// The arguments before `keyword` and those after it.
pub(super) fn split_at<'a>(
    arguments: &'a [Value],
    keyword: &str,
) -> Option<(&'a [Value], &'a [Value])> {
    let at = arguments.iter().position(|word| word.is(keyword))?;
    Some((&arguments[..at], &arguments[at + 1..]))
}

pub(super) fn filled(value: Option<&Value>) -> Option<&Value> {
    value.filter(|value| !value.is_empty())
}

pub(super) fn reject_strays(it: &Interpreter, parsed: &Parsed) -> Outcome {
    match parsed.unparsed.first() {
        Some(stray) => {
            Err(it.bad_at(stray, format_args!("does not know the argument `{stray}` here")))
        }
        None => Ok(()),
    }
}

pub(super) fn reject_missing_values(it: &Interpreter, parsed: &Parsed) -> Outcome {
    match parsed.missing_values().next() {
        Some(section) => {
            Err(it.bad_at(section.word, format_args!("needs a value after `{}`", section.keyword)))
        }
        None => Ok(()),
    }
}

/// Reports a failure and gives `None`, for a command that goes on with its other arguments.
pub(super) fn reported<T>(it: &mut Interpreter, outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(Stop::Failed(problem)) => {
            it.report(*problem);
            Ok(None)
        }
        other => other.map(Some),
    }
}

/// Leaves those of `values` that hold generator expressions for the generate step to check.
pub(super) fn record_expressions<'a>(
    it: &mut Interpreter,
    values: impl IntoIterator<Item = &'a Value>,
) {
    let expressions: Vec<Value> =
        values.into_iter().filter(|value| has_expression(value)).cloned().collect();
    if !expressions.is_empty() {
        it.record(Rule::Expressions(expressions));
    }
}

/// Whether `CMAKE_DISABLE_SOURCE_CHANGES` forbids making the file at `path`.
pub(super) fn is_protected(it: &mut Interpreter, path: &[u8]) -> bool {
    let (source, build) = (it.top_source_dir(), it.top_directory().binary_dir());
    if !it.is_on(model::name!("CMAKE_DISABLE_SOURCE_CHANGES")) {
        false
    } else if source == build {
        it.is_on(model::name!("CMAKE_DISABLE_IN_SOURCE_BUILD"))
    } else {
        path::below(source, path).is_some() && path::below(build, path).is_none()
    }
}

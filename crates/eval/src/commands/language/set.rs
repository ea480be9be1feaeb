//! `set`, `unset` and `option`.

use model::{CacheEntry, CacheType, Code, Name, Problem, Value};

use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

pub(super) const SET: Keywords = Keywords {
    flags: &["PARENT_SCOPE", "CACHE", "FORCE", "BOOL", "FILEPATH", "PATH", "STRING", "INTERNAL"],
    ..Keywords::NONE
};
pub(super) const CACHE_FORM: Keywords =
    Keywords { flags: &["FORCE"], single: &["TYPE"], multi: &["HELP"] };
pub(super) const UNSET: Keywords = Keywords { flags: &["PARENT_SCOPE", "CACHE"], ..Keywords::NONE };

#[inline]
fn braced<'a>(prefix: &str, variable: &'a [u8]) -> Option<&'a [u8]> {
    variable.strip_suffix(b"}")?.strip_prefix(prefix.as_bytes()).filter(|name| !name.is_empty())
}

pub(super) fn set(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable, values @ ..] = arguments else {
        return Err(it.bad("needs the name of a variable"));
    };
    if let Some(name) = braced("ENV{", variable) {
        let value = values.first().filter(|value| !value.is_empty()).cloned();
        it.set_environment(name, value);
        return Ok(());
    }
    if let Some(name) = braced("CACHE{", variable)
        .filter(|_| (it.cmake_version().major, it.cmake_version().minor) >= (4, 2))
    {
        return set_cache_form(it, Name::new(name), values);
    }
    let name = variable.name();
    let list = |values: &[Value]| Value::list(values).assuming(variable.assumed());
    if values.len() > 1 {
        it.check_size(values.iter().map(|value| value.len() + 1).sum())?;
    }
    match values {
        [] => it.unset(name),
        [values @ .., last] if last.is("PARENT_SCOPE") => {
            set_in_parent(it, name, (!values.is_empty()).then(|| list(values)))
        }
        [values @ .., cache, kind, help, force] if cache.is("CACHE") && force.is("FORCE") => {
            declare_cache(it, name, list(values), CacheType::from_name(kind), help.clone(), true);
        }
        [values @ .., cache, kind, help]
            if cache.is("CACHE") && (values.is_empty() || !help.is("FORCE")) =>
        {
            declare_cache(it, name, list(values), CacheType::from_name(kind), help.clone(), false);
        }
        [.., last] if last.is("CACHE") => {
            return Err(it.bad_at(last, "needs a type and a help text after `CACHE`"));
        }
        [.., cache, _] if cache.is("CACHE") => {
            return Err(it.bad_at(cache, "needs a type and a help text after `CACHE`"));
        }
        [_, _, _, .., last] if last.is("FORCE") => {
            return Err(it.bad_at(last, "takes `FORCE` only after `CACHE`, a type and a help text"));
        }
        values => it.set(name, list(values)),
    }
    Ok(())
}

fn set_in_parent(it: &mut Interpreter, name: Name, value: Option<Value>) {
    if !it.has_parent_scope() {
        let problem = Problem::warning(
            Code::BadArguments,
            format!("`{name}` is not set, since the top scope has no parent"),
        );
        it.diagnose(
            "CMD_AUTHOR",
            problem.help("drop `PARENT_SCOPE`, or test `PROJECT_IS_TOP_LEVEL` first"),
        );
    }
    it.set_in_parent(name, value);
}

fn set_cache_form(it: &mut Interpreter, name: Name, arguments: &[Value]) -> Outcome {
    let Some(at) = arguments.iter().position(|word| word.is("VALUE")) else {
        return Err(it.bad("needs `VALUE` to set a `CACHE{...}` entry"));
    };
    let options = CACHE_FORM.parse(&arguments[..at]);
    if let Some(stray) = options.unparsed.first() {
        return Err(it.bad_at(
            stray,
            format_args!("takes `TYPE`, `HELP` and `FORCE` before `VALUE`, and not `{stray}`"),
        ));
    }
    if let Some(section) = options.missing_values().next() {
        return Err(
            it.bad_at(section.word, format_args!("needs a value after `{}`", section.keyword))
        );
    }
    let kind = match options.single("TYPE") {
        Some(kind) => {
            let known = CacheType::from_name(kind)
                .filter(|kind| !matches!(kind, CacheType::Static | CacheType::Uninitialized));
            Some(known.ok_or_else(|| {
                it.bad_at(
                    kind,
                    format_args!(
                        "knows no type `{kind}`; use BOOL, FILEPATH, PATH, STRING or INTERNAL"
                    ),
                )
            })?)
        }
        None => it
            .cache_entry(name)
            .map(|known| known.kind)
            .filter(|kind| *kind != CacheType::Uninitialized),
    };
    let known_help =
        it.cache_entry(name).map(|known| known.help.clone()).filter(|_| !options.has("HELP"));
    let help = known_help.unwrap_or_else(|| Value::join(options.multi("HELP"), b""));
    declare_cache(it, name, Value::list(&arguments[at + 1..]), kind, help, options.has("FORCE"));
    Ok(())
}

fn declare_cache(
    it: &mut Interpreter,
    name: Name,
    value: Value,
    kind: Option<CacheType>,
    help: Value,
    force: bool,
) {
    let kind = kind.unwrap_or(CacheType::String);
    let force = force || kind == CacheType::Internal;
    match if force { None } else { it.cache_entry(name).cloned() } {
        Some(given) if given.kind == CacheType::Uninitialized => {
            // A path from `-D` with no type is taken from where CMake was started.
            let is_path = matches!(kind, CacheType::Path | CacheType::FilePath);
            let absolute = |path: Value| {
                if path.is_off() {
                    path
                } else {
                    path.derive(text::path::absolute(it.top_source_dir(), &path))
                }
            };
            let value = if is_path {
                Value::list(&given.value.elements().map(absolute).collect::<Vec<_>>())
            } else {
                given.value
            };
            it.put_cache(name, Some(CacheEntry { value, kind, help, set_at: given.set_at }));
        }
        Some(known) => return adopt_declaration(it, name, known, value),
        None => it.set_cache(name, value, kind, help),
    }
    if !it.is_new(126) && it.normal_variable(name).is_some() {
        it.unset(name);
    }
}

/// An entry from the cache file has no place. It gets that of the command which declares it.
fn adopt_declaration(it: &mut Interpreter, name: Name, known: CacheEntry, default: Value) {
    if !known.set_at.is_some() && known.value.doubt().is_none() {
        let is_default = known.value.is(&default) && default.doubt().is_none();
        let value = if is_default { default } else { known.value };
        it.put_cache(name, Some(CacheEntry { value, set_at: it.site(), ..known }));
    }
}

pub(super) fn unset(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let ([variable] | [variable, _]) = arguments else {
        return Err(it.bad("takes a variable's name, and then `CACHE` or `PARENT_SCOPE` at most"));
    };
    if let Some(name) = braced("ENV{", variable) {
        it.set_environment(name, None);
        return Ok(());
    }
    match (braced("CACHE{", variable), arguments.get(1)) {
        (Some(name), None) => it.put_cache(Name::new(name), None),
        (None, None) => it.unset(variable.name()),
        (None, Some(scope)) if scope.is("CACHE") => it.put_cache(variable.name(), None),
        (None, Some(scope)) if scope.is("PARENT_SCOPE") => set_in_parent(it, variable.name(), None),
        (_, Some(stray)) => return Err(it.bad_at(stray, format_args!("cannot use `{stray}` here"))),
    }
    Ok(())
}

pub(super) fn option(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let ([variable, help] | [variable, help, _]) = arguments else {
        return Err(it.bad("takes a name, a help text and perhaps a first value"));
    };
    let name = variable.name();
    if it.is_new(77) && it.normal_variable(name).is_some() {
        return Ok(());
    }
    let known = it.cache_entry(name).cloned();
    let first =
        arguments.get(2).or(known.as_ref().map(|known| &known.value)).cloned().unwrap_or_default();
    let text = if first.is_on() { "ON" } else { "OFF" };
    let value = Value::new(text, it.site().whole(), first.doubt()).with_shape(it.doubt());
    // Unlike `set`, this takes the place of a normal variable only before CMP0077.
    declare_cache(it, name, value, Some(CacheType::Bool), help.clone(), false);
    if known.is_none_or(|known| known.kind == CacheType::Uninitialized)
        && it.normal_variable(name).is_some()
    {
        it.unset(name);
    }
    Ok(())
}

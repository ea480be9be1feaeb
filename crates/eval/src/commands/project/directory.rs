//! The commands that give values to the current directory, and so to its targets.

use bstr::ByteSlice;
use model::{Entry, Name, Property, TargetId, Value, hidden, name};

use super::arguments::{based_on, list_of, with_forward_slashes};
use super::properties;
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

pub(super) const ORDER: Keywords = Keywords { flags: &["AFTER", "BEFORE"], ..Keywords::NONE };
pub(super) const SYSTEM: Keywords = Keywords { flags: &["SYSTEM"], ..Keywords::NONE };

fn here(it: &Interpreter) -> Owner {
    Owner::Directory(it.directory())
}

fn append_each(it: &mut Interpreter, property: Name, values: &[Value]) -> Outcome {
    for value in values.iter().filter(|value| !value.is_empty()) {
        it.append_value(here(it), property, value.clone());
    }
    Ok(())
}

pub(super) fn add_compile_definitions(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    append_each(it, name!("COMPILE_DEFINITIONS"), arguments)
}

pub(super) fn add_compile_options(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    append_each(it, name!("COMPILE_OPTIONS"), arguments)
}

pub(super) fn add_link_options(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    append_each(it, name!("LINK_OPTIONS"), arguments)
}

/// `NAME` or `NAME=value`, where `flag` is just that after `-D` or `/D`.
fn definition(flag: &Value) -> Option<Value> {
    let [b'-' | b'/', b'D', rest @ ..] = flag.bytes() else { return None };
    let name = rest.split(|&byte| byte == b'=').next()?;
    let is_name = !name.first()?.is_ascii_digit()
        && name.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
    is_name.then(|| flag.slice(2..flag.len()))
}

pub(super) fn add_definitions(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for flag in arguments.iter().filter(|flag| !flag.is_empty()) {
        match definition(flag) {
            Some(definition) => it.append_value(here(it), name!("COMPILE_DEFINITIONS"), definition),
            None => it.append_value(
                here(it),
                hidden::define_flags(),
                flag.replace(b"\n", b" ").replace(b"\r", b" "),
            ),
        }
    }
    Ok(())
}

pub(super) fn remove_definitions(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for flag in arguments.iter().filter(|flag| !flag.is_empty()) {
        match definition(flag) {
            Some(removed) => {
                // CMake sets the whole list anew, so this command is the origin of all that stays.
                let origin = it.origin();
                rewrite(it, name!("COMPILE_DEFINITIONS"), |entry| {
                    let value = list_of(entry.value.elements().filter(|it| !it.is(&removed)));
                    Entry { value, origin, ..entry.clone() }
                });
            }
            None => rewrite(it, hidden::define_flags(), |entry| Entry {
                value: without_flag(&entry.value, flag),
                ..entry.clone()
            }),
        }
    }
    Ok(())
}

fn rewrite(it: &mut Interpreter, property: Name, change: impl Fn(&Entry) -> Entry) {
    let Some(old) = it.property(here(it), property) else { return };
    let changed = old.entries().iter().map(change);
    let new: Property = changed.filter(|entry| !entry.value.is_empty()).collect();
    it.set_property(here(it), property, Some(new));
}

fn without_flag(text: &Value, flag: &[u8]) -> Value {
    let is_gap = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_whitespace);
    let stands_alone = |&at: &usize| is_gap(text[..at].last()) && is_gap(text.get(at + flag.len()));
    let (mut kept, mut done) = (Vec::new(), 0);
    for at in text.find_iter(flag).filter(stands_alone) {
        kept.push(text.slice(done..at));
        done = at + flag.len();
    }
    kept.push(text.slice(done..text.len()));
    Value::join(&kept, b"")
}

/// Whether the values go in front, and the arguments after the keyword that says so.
fn order<'a>(it: &mut Interpreter, arguments: &'a [Value], default: Name) -> (bool, &'a [Value]) {
    match arguments {
        [word, rest @ ..] if word.is("BEFORE") => (true, rest),
        [word, rest @ ..] if word.is("AFTER") => (false, rest),
        _ => (it.is_on(default), arguments),
    }
}

pub(super) fn link_directories(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (before, paths) = order(it, arguments, name!("CMAKE_LINK_DIRECTORIES_BEFORE"));
    if !paths.is_empty() {
        let directories = list_of(
            paths.iter().map(|path| based_on(it.source_dir(), &with_forward_slashes(path))),
        );
        let entry = it.entry(directories);
        properties::insert(it, here(it), name!("LINK_DIRECTORIES"), entry, before);
    }
    Ok(())
}

/// Each line of an argument is a directory. A false constant, such as `x-NOTFOUND`, stays.
fn include_paths<'a>(base: &'a [u8], argument: &'a Value) -> impl Iterator<Item = Value> + 'a {
    let lines = argument
        .split(|&byte| byte == b'\n')
        .map(|line| line.trim_with(|it| it == ' ' || it == '\r'));
    lines.filter(|line| !line.is_empty()).map(move |line| {
        let path = argument.derive(line);
        if path.is_off() { path } else { based_on(base, &with_forward_slashes(&path)) }
    })
}

pub(super) fn include_directories(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (before, arguments) = order(it, arguments, name!("CMAKE_INCLUDE_DIRECTORIES_BEFORE"));
    let (mut paths, mut first_system) = (Vec::new(), None);
    for argument in arguments {
        if argument.is("SYSTEM") {
            first_system.get_or_insert(paths.len());
        } else if argument.is_empty() {
            return Err(it.bad_at(
                argument,
                "gets an empty directory; drop the quotes if the value may be empty",
            ));
        } else {
            paths.extend(include_paths(it.source_dir(), argument));
        }
    }
    let system = Value::list(&paths[first_system.unwrap_or(paths.len())..]);
    // Each one goes to the very front in its turn.
    if before {
        paths.reverse();
    }
    // Unlike the other commands here, this also reaches the targets that are already declared.
    let directory = it.directory();
    let declared = it.property(here(it), name!("BUILDSYSTEM_TARGETS")).cloned().unwrap_or_default();
    let targets = declared
        .entries()
        .iter()
        .map(|entry| Owner::Target(TargetId { name: entry.value.name(), directory }));
    let additions = [
        (name!("INCLUDE_DIRECTORIES"), Value::list(&paths), before),
        (hidden::system_includes(), system, false),
    ];
    for (property, value, before) in additions.into_iter().filter(|(_, value, _)| !value.is_empty())
    {
        let entry = it.entry(value);
        it.spend(declared.entries().len() as u64)?;
        for owner in targets.clone().chain([here(it)]) {
            properties::insert(it, owner, property, entry.clone(), before);
        }
    }
    Ok(())
}

pub(super) fn include_regular_expression(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let ([pattern] | [pattern, _]) = arguments else {
        return Err(it.bad("takes one or two regular expressions"));
    };
    it.set_property_value(here(it), name!("INCLUDE_REGULAR_EXPRESSION"), pattern.clone());
    Ok(())
}

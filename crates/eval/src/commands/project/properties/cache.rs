//! The properties of cache entries, and `mark_as_advanced`.

use model::{CacheEntry, CacheType, Entry, Name, Property, Value, name};

use super::{Change, Mode, stored};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

pub(crate) const ADVANCED: Keywords = Keywords { flags: &["CLEAR", "FORCE"], ..Keywords::NONE };

const SETTABLE: &str = "ADVANCED, HELPSTRING, STRINGS, TYPE and VALUE";

fn owner(entry: Name) -> Owner {
    Owner::Private(name!("cache entry"), entry)
}

/// Before CMP0102, `mark_as_advanced` makes an entry with no value, which only its properties show.
fn valueless() -> Name {
    name!("#VALUELESS")
}

fn entry(it: &mut Interpreter, name: Name) -> Option<CacheEntry> {
    it.cache_entry(name).cloned().or_else(|| {
        let set_at = it.property(owner(name), valueless())?.origin().innermost();
        Some(CacheEntry {
            value: Value::EMPTY,
            kind: CacheType::Uninitialized,
            help: Value::EMPTY,
            set_at,
        })
    })
}

pub(super) fn read(it: &mut Interpreter, name: Name, property: Name) -> Option<Value> {
    let entry = entry(it, name)?;
    match property.bytes() {
        b"VALUE" => Some(entry.value),
        b"TYPE" => Some(Value::plain(entry.kind.name())),
        b"HELPSTRING" => Some(entry.help),
        _ => stored(it, owner(name), property),
    }
}

pub(super) fn write(it: &mut Interpreter, variable: &Value, change: &Change) -> Outcome {
    let (name, word, value) =
        (variable.name(), change.word, change.value.clone().unwrap_or_default());
    let changed = |old: &Value| match change.mode {
        Mode::Set => value.clone(),
        _ if value.is_empty() => old.clone(),
        Mode::Append if !old.is_empty() => Value::list([old, &value]),
        _ => Value::join([old, &value], b""),
    };
    let Some(entry) = entry(it, name) else {
        // For the doubt of a declaration that may have been skipped.
        it.variable(name);
        return Err(it.bad_at(
            variable,
            format_args!(
                "finds no cache entry `{variable}`; declare it with `set(... CACHE ...)` first"
            ),
        ));
    };
    match word.bytes() {
        b"VALUE" => it.set_cache(name, changed(&entry.value), entry.kind, entry.help),
        b"HELPSTRING" => {
            it.put_cache(name, Some(CacheEntry { help: changed(&entry.help), ..entry }))
        }
        b"TYPE" => {
            let kind = CacheType::from_name(&value)
                .ok_or_else(|| it.bad_at(&value, format_args!("knows no cache type `{value}`")))?;
            it.put_cache(name, Some(CacheEntry { kind, ..entry }));
        }
        b"ADVANCED" if !value.is_on() && !value.is_off() => {
            return Err(it.bad_at(&value, "needs a boolean value for `ADVANCED`"));
        }
        b"ADVANCED" | b"STRINGS" => change.apply(it, owner(name), word.name()),
        _ => {
            return Err(
                it.bad_at(word, format_args!("cannot set `{word}`; a cache entry has {SETTABLE}"))
            );
        }
    }
    Ok(())
}

pub(crate) fn mark_as_advanced(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (mode, variables) = match arguments {
        [] => return Err(it.bad("needs the name of a cache entry")),
        [mode, variables @ ..] if ADVANCED.classify(mode).is_some() => (Some(mode), variables),
        variables => (None, variables),
    };
    let value = Value::plain(if mode.is_some_and(|mode| mode.is("CLEAR")) { "0" } else { "1" });
    for name in variables.iter().map(Value::name) {
        if it.cache_entry(name).is_none() {
            if it.is_new(102) {
                continue;
            }
            it.set_property(owner(name), valueless(), Some(Property::default()));
        }
        if mode.is_some() || it.property(owner(name), name!("ADVANCED")).is_none() {
            let entry = Entry { value: value.clone(), ..Entry::default() };
            it.set_property(owner(name), name!("ADVANCED"), Some(entry.into()));
        }
    }
    Ok(())
}

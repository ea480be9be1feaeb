//! Global properties, with those that CMake computes.

use model::{Name, Value, name};

use super::stored;
use crate::commands::project::arguments::list_of;
use crate::commands::project::features;
use crate::interpreter::Interpreter;
use crate::state::Owner;

pub(super) fn names(names: impl IntoIterator<Item = Name>) -> Value {
    list_of(names.into_iter().map(Value::plain))
}

/// The elements of `list` in order, each once.
pub(super) fn sorted(list: Option<Value>) -> Value {
    let mut elements: Vec<Value> = list.iter().flat_map(Value::elements).collect();
    elements.sort_by(|a, b| a.bytes().cmp(b));
    elements.dedup_by(|a, b| a.is(b));
    Value::list(&elements)
}

pub(super) fn read(it: &mut Interpreter, name: Name) -> Option<Value> {
    let flag = |on: bool| Some(Value::plain(if on { "1" } else { "0" }));
    match name.bytes() {
        b"CACHE_VARIABLES" => Some(names(it.cache_names())),
        b"CMAKE_ROLE" => Some(Value::plain(if it.options().script { "SCRIPT" } else { "PROJECT" })),
        b"COMMANDS" => Some(names(it.definitions().into_iter().map(|(name, _)| name))),
        b"ENABLED_LANGUAGES" => Some(sorted(stored(it, Owner::Global, name))),
        b"GENERATOR_IS_MULTI_CONFIG" => flag(it.settings().generator.is_multi_config()),
        b"IN_TRY_COMPILE" => flag(false),
        other => stored(it, Owner::Global, name).or_else(|| features::known(other)),
    }
}

fn install_components() -> Owner {
    Owner::Private(name!("install components"), Name::EMPTY)
}

/// `None` stands for the default component.
pub(crate) fn note_component(it: &mut Interpreter, component: Option<&Value>) {
    let default = |it: &mut Interpreter| {
        it.peek(name!("CMAKE_INSTALL_DEFAULT_COMPONENT_NAME")).filter(|name| !name.is_empty())
    };
    let component =
        component.cloned().or_else(|| default(it)).unwrap_or_else(|| Value::plain("Unspecified"));
    it.append_value(install_components(), Name::EMPTY, component);
}

pub(super) fn components(it: &mut Interpreter) -> Value {
    sorted(stored(it, install_components(), Name::EMPTY))
}

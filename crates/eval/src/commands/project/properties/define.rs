//! `define_property`, and what its definitions decide.

use model::{Entry, Name, Value, name};

use crate::Keywords;
use crate::commands::project::arguments::{filled, reject_strays};
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

pub(crate) const SCOPES: Keywords = Keywords {
    flags: &[
        "GLOBAL",
        "DIRECTORY",
        "TARGET",
        "FILE_SET",
        "SOURCE",
        "TEST",
        "VARIABLE",
        "CACHED_VARIABLE",
    ],
    ..Keywords::NONE
};
pub(crate) const OPTIONS: Keywords = Keywords {
    flags: &["INHERITED"],
    single: &["PROPERTY", "INITIALIZE_FROM_VARIABLE"],
    multi: &["BRIEF_DOCS", "FULL_DOCS"],
};

/// Each defined property has two entries: its brief and its full documentation.
fn definitions(scope: Name) -> Owner {
    Owner::Private(name!("defined properties"), scope)
}

fn inherited(scope: Name) -> Owner {
    Owner::Private(name!("inherited properties"), scope)
}

/// Its one property, of the empty name, has each target property followed by its variable.
fn initialized() -> Owner {
    Owner::Private(name!("initialized properties"), Name::EMPTY)
}

pub(super) fn documentation(
    it: &mut Interpreter,
    scope: Name,
    property: Name,
) -> Option<[Value; 2]> {
    let scope = if scope == name!("CACHE") { name!("CACHED_VARIABLE") } else { scope };
    let [brief, full] = it.property(definitions(scope), property)?.entries() else { return None };
    Some([brief.value.clone(), full.value.clone()])
}

pub(super) fn is_inherited(it: &mut Interpreter, scope: Name, property: Name) -> bool {
    let is_launcher = matches!(
        property.bytes(),
        b"RULE_LAUNCH_COMPILE" | b"RULE_LAUNCH_LINK" | b"RULE_LAUNCH_CUSTOM"
    );
    (is_launcher && matches!(scope.bytes(), b"DIRECTORY" | b"TARGET"))
        || it.property(inherited(scope), property).is_some()
}

/// Each target property with the variable that it starts from.
pub(crate) fn initialized_from_variables(it: &mut Interpreter) -> Vec<(Name, Name)> {
    let entries = it.property(initialized(), Name::EMPTY).map_or(&[][..], |it| it.entries());
    entries
        .as_chunks::<2>()
        .0
        .iter()
        .map(|[property, variable]| (property.value.name(), variable.value.name()))
        .collect()
}

pub(crate) fn define_property(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [scope, rest @ ..] = arguments else {
        return Err(it.bad("needs a scope, and `PROPERTY` with a name"));
    };
    if SCOPES.classify(scope).is_none() {
        return Err(it.bad_at(
            scope,
            format_args!("knows no scope `{scope}`; use one of {}", SCOPES.flags.join(", ")),
        ));
    }
    let parsed = OPTIONS.parse(rest);
    reject_strays(it, &parsed)?;
    let property =
        filled(parsed.single("PROPERTY")).ok_or_else(|| it.bad("needs `PROPERTY` with a name"))?;
    let variable = filled(parsed.single("INITIALIZE_FROM_VARIABLE"));
    if let Some(variable) = variable {
        check_initializer(it, scope, property, variable)?;
    }
    // The first definition stands.
    if documentation(it, scope.name(), property.name()).is_some() {
        return Ok(());
    }
    let text =
        |keyword| Entry { value: Value::join(parsed.multi(keyword), b""), ..Entry::default() };
    it.set_property(
        definitions(scope.name()),
        property.name(),
        Some([text("BRIEF_DOCS"), text("FULL_DOCS")].into_iter().collect()),
    );
    if parsed.has("INHERITED") {
        it.set_property(inherited(scope.name()), property.name(), Some(Default::default()));
    }
    for name in variable.into_iter().flat_map(|variable| [property, variable]) {
        it.append_value(initialized(), Name::EMPTY, name.clone());
    }
    Ok(())
}

fn check_initializer(
    it: &Interpreter,
    scope: &Value,
    property: &Value,
    variable: &Value,
) -> Outcome {
    let rule = if !scope.is("TARGET") {
        "only target properties start from a variable"
    } else if !variable.ends_with(property) {
        "the variable's name must end with the property's"
    } else if !property.contains(&b'_') {
        "the property's name needs an underscore, as after a prefix for the project"
    } else if variable.starts_with(b"CMAKE_") || variable.starts_with(b"_CMAKE_") {
        "names with that prefix are CMake's own"
    } else {
        return Ok(());
    };
    Err(it
        .bad_at(variable, format_args!("cannot initialize `{property}` from `{variable}`: {rule}")))
}

//! `cmake_language` and `variable_watch`. The interpreter itself picks out `CALL`, whose
//! arguments must not be expanded early.

use model::{DirectoryId, Name, Value, name};

use crate::Keywords;
use crate::interpreter::{Call, Interpreter, Outcome, Stop};
use crate::state::Owner;

pub(super) const VERBS: Keywords = Keywords {
    flags: &["EVAL", "DEFER"],
    single: &["SET_DEPENDENCY_PROVIDER", "GET_MESSAGE_LOG_LEVEL", "EXIT", "TRACE"],
    multi: &["CALL", "CODE", "SUPPORTED_METHODS"],
};
pub(super) const DEFER: Keywords = Keywords {
    flags: &[],
    single: &["DIRECTORY", "ID", "ID_VAR", "GET_CALL_IDS"],
    multi: &["GET_CALL", "CANCEL_CALL"],
};

const LOG_LEVELS: [&str; 7] = ["ERROR", "WARNING", "NOTICE", "STATUS", "VERBOSE", "DEBUG", "TRACE"];

pub(super) fn cmake_language(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [verb, rest @ ..] = arguments else {
        return Err(it.bad("needs an operation, such as `CALL` or `EVAL`"));
    };
    match (verb.bytes(), rest) {
        (b"EVAL", [code, parts @ ..]) if code.is("CODE") => it.run_code(&Value::join(parts, b" ")),
        (b"EVAL", _) => Err(it.bad_at(verb, "needs `CODE` straight after `EVAL`")),
        (b"CALL", [name, arguments @ ..]) => it.call(name, arguments),
        (b"CALL", []) => Err(it.bad_at(verb, "needs a command's name after `CALL`")),
        (b"DEFER", _) => manage_deferred(it, rest),
        (b"SET_DEPENDENCY_PROVIDER", _) => set_dependency_provider(it, rest),
        (b"GET_MESSAGE_LOG_LEVEL", [variable]) => {
            let asked = it.peek(name!("CMAKE_MESSAGE_LOG_LEVEL")).unwrap_or_default();
            let level =
                LOG_LEVELS.into_iter().find(|level| asked.eq_ignore_ascii_case(level.as_bytes()));
            it.set_computed(variable.name(), level.unwrap_or("STATUS"));
            Ok(())
        }
        // Experimental features need a token that changes with each release, so none counts as on.
        (b"GET_EXPERIMENTAL_FEATURE_ENABLED", [_, variable]) => {
            it.set_computed(variable.name(), "FALSE");
            Ok(())
        }
        (b"EXIT", [_]) if !it.options().script => {
            Err(it.bad_at(verb, "takes `EXIT` only in a script"))
        }
        (b"EXIT", [code]) if code.text().parse::<i32>().is_ok() => Err(Stop::Exit),
        (b"TRACE", [switch, options @ ..])
            if options.is_empty()
                || (switch.is_on() && options.len() == 1 && options[0].is("EXPAND")) =>
        {
            trace(it, switch)
        }
        (
            b"GET_MESSAGE_LOG_LEVEL" | b"GET_EXPERIMENTAL_FEATURE_ENABLED" | b"EXIT" | b"TRACE",
            _,
        ) => Err(it.bad_at(verb, format_args!("cannot use `{verb}` with these arguments"))),
        _ => Err(it.bad_at(verb, format_args!("has no operation `{verb}`"))),
    }
}

/// Nothing is traced, but each `OFF` needs an `ON` before it.
fn trace(it: &mut Interpreter, switch: &Value) -> Outcome {
    let (owner, key) = (Owner::Private(name!("trace"), Name::EMPTY), name!("levels"));
    let levels: u64 =
        it.property_value(owner, key).and_then(|it| it.text().parse().ok()).unwrap_or(0);
    let levels = if switch.is_on() { Some(levels + 1) } else { levels.checked_sub(1) };
    let levels = levels.ok_or_else(|| it.bad_at(switch, "turns off a `TRACE` that is not on"))?;
    it.set_property_value(owner, key, Value::plain(levels.to_string()));
    Ok(())
}

fn chosen_directory(it: &mut Interpreter, path: Option<&Value>) -> Outcome<DirectoryId> {
    if it.options().script {
        return Err(it.bad("cannot `DEFER` in a script, which has no directory to end"));
    }
    let Some(path) = path else { return Ok(it.directory()) };
    let found = if path.is_empty() { None } else { it.find_directory(&it.source_path(path)) };
    found.filter(|&directory| it.is_open(directory)).ok_or_else(|| {
        it.bad_at(
            path,
            format_args!(
                "can `DEFER` only to the current directory or one above it, and not to `{path}`"
            ),
        )
    })
}

/// Ids that start with a capital letter would read as keywords.
fn check_id(it: &Interpreter, id: &Value) -> Outcome {
    match id.first() {
        Some(first) if !first.is_ascii_uppercase() => Ok(()),
        _ => Err(it.bad_at(
            id,
            format_args!(
                "needs an id that is not empty and starts with no capital letter, unlike `{id}`"
            ),
        )),
    }
}

fn parse_options<'a>(
    it: &Interpreter,
    options: &'a [Value],
) -> Outcome<crate::keywords::Parsed<'a>> {
    let parsed = DEFER.parse(options);
    if let Some(stray) = parsed.unparsed.first() {
        return Err(
            it.bad_at(stray, format_args!("does not know `{stray}` as an option of `DEFER`"))
        );
    }
    for (at, section) in parsed.sections.iter().enumerate() {
        if section.values.is_empty() && section.keyword != "CANCEL_CALL" {
            return Err(
                it.bad_at(section.word, format_args!("needs a value after `{}`", section.keyword))
            );
        }
        if parsed.sections[..at].iter().any(|earlier| earlier.keyword == section.keyword) {
            return Err(
                it.bad_at(section.word, format_args!("takes `{}` only once", section.keyword))
            );
        }
    }
    Ok(parsed)
}

/// `cmake_language(DEFER <options> CALL ...)`.
pub(crate) fn defer(it: &mut Interpreter, options: &[Value], call: Call) -> Outcome {
    let options = parse_options(it, options)?;
    let directory = chosen_directory(it, options.single("DIRECTORY"))?;
    if call.name.eq_ignore_ascii_case(b"return") {
        return Err(it.bad_at(&call.name, "cannot `DEFER` a `return`"));
    }
    let id = match options.single("ID") {
        Some(id) => check_id(it, id).map(|()| id.clone())?,
        None => {
            let counter = Owner::Private(name!("deferred ids"), Name::EMPTY);
            it.append_entry(counter, Name::EMPTY, model::Entry::default());
            // Only a project that asks for the id can tell it, and only then does it tie this
            // directory to all before it.
            let count = if options.has("ID_VAR") {
                it.property(counter, Name::EMPTY).map(|ids| ids.entries().len())
            } else {
                None
            };
            count.map_or_else(
                || Value::plain("__"),
                |count| Value::plain(format!("__{}", count - 1)),
            )
        }
    };
    if let Some(variable) = options.single("ID_VAR") {
        if variable.is_empty() {
            return Err(it.bad("needs a variable's name after `ID_VAR`"));
        }
        it.set(variable.name(), id.clone());
    }
    it.defer(directory, id, call);
    Ok(())
}

fn manage_deferred(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let options = parse_options(it, arguments)?;
    let directory = chosen_directory(it, options.single("DIRECTORY"))?;
    let all = (0..).map_while(|position| Some((position, it.deferred_call(directory, position)?)));
    let pending: Vec<_> = all
        .filter_map(|(position, call)| call.map(|(id, call)| (position, id.value, call)))
        .collect();
    let operation =
        options.sections.last().filter(|_| !options.has("ID") && !options.has("ID_VAR"));
    match operation.map(|section| (section.keyword, section.values)) {
        Some(("GET_CALL_IDS", [variable])) => {
            it.set(variable.name(), Value::list(pending.iter().map(|(_, id, _)| id)))
        }
        Some(("GET_CALL", [id, variable])) => {
            check_id(it, id)?;
            let call = pending.iter().find(|(_, known, _)| known.is(id)).map(|(.., call)| call);
            let words = call.into_iter().flat_map(|call| {
                [&call.name].into_iter().chain(call.arguments.iter().map(|(_, text)| text))
            });
            it.set(variable.name(), Value::list(words));
        }
        Some(("CANCEL_CALL", ids)) => {
            ids.iter().try_for_each(|id| check_id(it, id))?;
            for (position, ..) in
                pending.iter().filter(|(_, known, _)| ids.iter().any(|id| id.is(known)))
            {
                it.cancel_deferred(directory, *position);
            }
        }
        _ => return Err(it.bad(
            "needs `CALL` and a command, `GET_CALL_IDS`, `GET_CALL` or `CANCEL_CALL` after `DEFER`",
        )),
    }
    Ok(())
}

fn set_dependency_provider(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    const METHODS: [&str; 2] = ["FIND_PACKAGE", "FETCHCONTENT_MAKEAVAILABLE_SERIAL"];
    if !it.is_setting_up() {
        return Err(it.bad(
            "can set a dependency provider only in a file of `CMAKE_PROJECT_TOP_LEVEL_INCLUDES`",
        ));
    }
    let (command, methods) = match arguments {
        [command] if command.is_empty() => (command, &[][..]),
        [command, keyword, methods @ ..]
            if keyword.is("SUPPORTED_METHODS") && !methods.is_empty() =>
        {
            (command, methods)
        }
        _ => {
            return Err(it.bad("needs a command, then `SUPPORTED_METHODS` and at least one method"));
        }
    };
    if !command.is_empty() && !it.has_command(command) {
        return Err(it.bad_at(
            command,
            format_args!("cannot use `{command}` as a provider: no such command is defined"),
        ));
    }
    if let Some(wrong) = methods.iter().find(|method| !METHODS.iter().any(|known| method.is(known)))
    {
        return Err(it.bad_at(
            wrong,
            format_args!("knows no method `{wrong}`; use {}", METHODS.join(" or ")),
        ));
    }
    // FetchContent looks for the second under this name.
    for (method, property) in METHODS.into_iter().zip([
        name!("#FIND_PACKAGE_PROVIDER"),
        name!("__FETCHCONTENT_MAKEAVAILABLE_SERIAL_PROVIDER"),
    ]) {
        let provider =
            methods.iter().any(|given| given.is(method)).then(|| it.entry(command.clone()).into());
        it.set_property(Owner::Global, property, provider);
    }
    Ok(())
}

pub(super) fn variable_watch(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    match arguments {
        [] => return Err(it.bad("needs the name of a variable")),
        [variable, ..] if variable.is("CMAKE_CURRENT_LIST_FILE") => {
            return Err(it.bad_at(variable, "cannot watch `CMAKE_CURRENT_LIST_FILE`"));
        }
        [variable, command, ..] => it.watch_variable(variable.name(), command.clone()),
        [_] => {}
    }
    Ok(())
}

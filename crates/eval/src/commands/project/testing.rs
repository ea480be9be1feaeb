//! `enable_testing`, `add_test` and `discover_tests`, and the commands that only CTest has.

use model::{DirectoryId, Name, Rule, Value, name};

use super::arguments::{
    filled, has_expression, record_expressions, reject_missing_values, reject_strays,
};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

pub(super) const TEST: Keywords = Keywords {
    flags: &["COMMAND_EXPAND_LISTS"],
    single: &["WORKING_DIRECTORY"],
    multi: &["COMMAND", "CONFIGURATIONS", "BUILD_DEPENDS"],
};
pub(super) const NAME: Keywords = Keywords { single: &["NAME"], ..Keywords::NONE };
pub(super) const DISCOVERY: Keywords = Keywords {
    flags: &["COMMAND_EXPAND_LISTS"],
    single: &["DISCOVERY_MATCH", "TEST_NAME"],
    multi: &[
        "COMMAND",
        "CONFIGURATIONS",
        "DISCOVERY_ARGS",
        "DISCOVERY_PROPERTIES",
        "TEST_ARGS",
        "TEST_PROPERTIES",
    ],
};

pub(super) fn owner(directory: DirectoryId, test: Name) -> Owner {
    Owner::Private(directory.0, test)
}

/// Set on every test: `NAME` for the form that has that keyword, and otherwise empty.
fn form() -> Name {
    name!("#FORM")
}

pub(crate) fn exists(it: &mut Interpreter, directory: DirectoryId, test: Name) -> bool {
    it.property(owner(directory, test), form()).is_some()
}

/// Without `enable_testing`, CMake never looks at a test again.
fn is_enabled(it: &mut Interpreter) -> bool {
    it.is_on(name!("CMAKE_TESTING_ENABLED"))
}

/// Only the form with `NAME` has generator expressions in its properties.
pub(super) fn note_property(
    it: &mut Interpreter,
    directory: DirectoryId,
    test: Name,
    value: Option<&Value>,
) {
    if let Some(value) = value.filter(|value| has_expression(value))
        && it.property_value(owner(directory, test), form()).is_some_and(|form| !form.is_empty())
        && is_enabled(it)
    {
        it.record_in(directory, Rule::Expressions(vec![value.clone()]));
    }
}

pub(super) fn enable_testing(it: &mut Interpreter, _: &[Value]) -> Outcome {
    it.set_computed(name!("CMAKE_TESTING_ENABLED"), "1");
    Ok(())
}

fn declare(it: &mut Interpreter, name: &Value, keyword: Value) -> Outcome {
    let test = owner(it.directory(), name.name());
    match it.property(test, form()).and_then(|it| it.entries().first().cloned()) {
        // The old form may replace a test of its own kind.
        Some(earlier) if earlier.value.is_empty() && keyword.is_empty() => {}
        Some(earlier) => {
            let problem = it
                .complaint(format_args!("cannot add a second test `{name}` to this directory"))
                .at(name.written());
            let problem = problem.related(
                "the first one is added here",
                earlier.origin,
                earlier.origin.innermost().whole(),
            );
            return Err(problem.assuming(earlier.value.assumed()).into());
        }
        None => {
            it.set_property_value(test, form(), keyword.assuming(name.assumed()));
            it.append_value(Owner::Directory(it.directory()), name!("TESTS"), name.clone());
        }
    }
    Ok(())
}

pub(super) fn add_test(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (keyword, name, rest) = match arguments {
        [keyword, name, rest @ ..] if keyword.is("NAME") && !name.is_empty() => {
            (keyword, name, rest)
        }
        [name, _, ..] if !name.is("NAME") => return declare(it, name, Value::EMPTY),
        _ => return Err(it.bad("needs a name and a command")),
    };
    let parsed = TEST.parse(rest);
    let is_repeated = |at: &usize| {
        parsed.sections[..*at].iter().any(|earlier| earlier.keyword == parsed.sections[*at].keyword)
    };
    if let Some(at) = (0..parsed.sections.len()).find(is_repeated) {
        let word = parsed.sections[at].word;
        return Err(it.bad_at(word, format_args!("takes `{word}` only once")));
    }
    reject_strays(it, &parsed)?;
    if parsed.single("COMMAND").is_none() {
        return Err(it.bad_at(name, format_args!("needs a `COMMAND` for the test `{name}`")));
    }
    declare(it, name, keyword.clone())?;
    let directory = filled(parsed.single("WORKING_DIRECTORY"));
    if let Some(directory) = directory {
        it.set_property_value(
            owner(it.directory(), name.name()),
            name!("WORKING_DIRECTORY"),
            directory.clone(),
        );
    }
    if is_enabled(it) {
        record_expressions(it, parsed.multi("COMMAND").chain(directory));
    }
    Ok(())
}

pub(super) fn discover_tests(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let mut parsed = DISCOVERY.parse(arguments);
    reject_strays(it, &parsed)?;
    for keyword in ["DISCOVERY_PROPERTIES", "TEST_PROPERTIES"] {
        if parsed.multi(keyword).count() % 2 == 1 {
            return Err(it.bad(format_args!("needs a value for each name after `{keyword}`")));
        }
    }
    let required = ["COMMAND", "DISCOVERY_ARGS", "DISCOVERY_MATCH", "TEST_NAME", "TEST_ARGS"];
    if let Some(keyword) = required.into_iter().find(|keyword| !parsed.has(keyword)) {
        return Err(it.bad(format_args!("needs `{keyword}`")));
    }
    parsed.sections.retain(|section| required.contains(&section.keyword));
    reject_missing_values(it, &parsed)?;
    if is_enabled(it) {
        record_expressions(it, parsed.multi("COMMAND"));
    }
    Ok(())
}

/// A dashboard script is run by `ctest -S`, which the analyzer leaves to CTest.
pub(super) fn ctest_command(it: &mut Interpreter, _: &[Value]) -> Outcome {
    if !it.options().script {
        let message =
            format!("`{}` exists only in a script that `ctest -S` runs", it.command_name());
        return Err(model::Problem::error(model::Code::UnknownCommand, message).into());
    }
    let assumed =
        it.assume(model::AssumptionKind::Program, format!("`{}` was not run", it.command_name()));
    it.may_have_files(b"/", assumed);
    Ok(())
}

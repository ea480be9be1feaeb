//! Expressions on the configuration, the platform, the compilers and the language being compiled.

use model::{Assumed, Language, Name, Policy, Value, name};

use super::Purpose;
use super::call::{Call, Outcome, is_word};
use super::linking;
use super::table::{Expression, MANY};

/// The languages that have expressions of their own, with whether those cover the linker.
const LANGUAGES: [(&str, bool); 8] = [
    ("C", true),
    ("CXX", true),
    ("CUDA", true),
    ("OBJC", true),
    ("OBJCXX", true),
    ("Fortran", true),
    ("HIP", true),
    ("ISPC", false),
];

pub(super) fn rows() -> Vec<Expression> {
    let mut rows = vec![
        Expression::new("CONFIG", (0, MANY), config),
        Expression::new("CONFIGURATION", (0, MANY), |it| Ok(it.computed(it.graph().config.0))),
        Expression::new("OUTPUT_CONFIG", (1, 1), in_custom_command).greedy(),
        Expression::new("COMMAND_CONFIG", (1, 1), in_custom_command).greedy(),
        Expression::new("PLATFORM_ID", (0, MANY), |call| {
            value_or_test(call, call.variable(name!("CMAKE_SYSTEM_NAME")))
        }),
        Expression::new("COMPILE_LANGUAGE", (0, MANY), |call| {
            let language = compile_language(call)?;
            value_or_test(call, Value::plain(language))
        }),
        Expression::new("COMPILE_LANG_AND_ID", (2, MANY), |call| {
            let language = compile_language(call)?;
            call.require_target()?;
            matches_compiler(call, language)
        }),
        Expression::new("COMPILE_FEATURES", (1, MANY), compile_features),
        Expression::new("INSTALL_PREFIX", (0, MANY), install_prefix),
    ];
    for (language, has_linker) in LANGUAGES {
        let facts = ["ID", "FRONTEND_VARIANT", "LINKER_ID", "LINKER_FRONTEND_VARIANT"];
        for fact in &facts[..if has_linker { 4 } else { 2 }] {
            let name = format!("{language}_COMPILER_{fact}");
            let variable = Name::new(format!("CMAKE_{name}"));
            rows.push(Expression::new(&name, (0, MANY), move |call| {
                call.require_target()?;
                identity(call, &call.values, call.variable(variable))
            }));
        }
        let name = format!("{language}_COMPILER_VERSION");
        let variable = Name::new(format!("CMAKE_{name}"));
        rows.push(Expression::new(&name, (0, 1), move |call| version(call, variable)));
    }
    rows
}

/// `actual` where there are no parameters, and otherwise whether it is one of them.
fn value_or_test(call: &Call, actual: Value) -> Outcome {
    let result = match &call.values[..] {
        [] => call.computed(&actual),
        wanted => call.truth(wanted.iter().any(|it| it.is(&actual)))?,
    };
    Ok(result.assuming(actual.doubt()))
}

/// Like [`value_or_test`], but the names in `wanted` are checked as far as the first match.
fn identity(call: &Call, wanted: &[Value], actual: Value) -> Outcome {
    let deciding = match actual.is_empty() {
        true => wanted.first().filter(|it| it.is_empty()),
        false => wanted.iter().find(|it| it.is(&actual) || !is_word(it)),
    };
    let result = match deciding {
        _ if wanted.is_empty() => call.computed(&actual),
        Some(odd) if !is_word(odd) => {
            return Err(format!("`{odd}` may hold only letters, digits and `_`").into());
        }
        _ => call.truth(deciding.is_some())?,
    };
    Ok(result.assuming(actual.doubt()))
}

/// Whether the parameters are `language` and, among others, the id of its compiler.
pub(super) fn matches_compiler(call: &Call, language: Name) -> Outcome {
    if !call.values[0].is(language) {
        return call.truth(false);
    }
    let id = call.variable(Name::of(&[b"CMAKE_", language.bytes(), b"_COMPILER_ID"]));
    identity(call, &call.values[1..], id)
}

fn version(call: &Call, variable: Name) -> Outcome {
    call.require_target()?;
    let actual = call.variable(variable);
    let result = match call.values.first() {
        None => call.computed(&actual),
        Some(wanted) if !wanted.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.') => {
            return Err(format!("`{wanted}` is no version; give digits and dots").into());
        }
        Some(wanted) if actual.is_empty() => call.truth(wanted.is_empty())?,
        Some(wanted) => call.truth(text::version::compare(wanted, &actual).is_eq())?,
    };
    Ok(result.assuming(actual.doubt()))
}

fn config(call: &mut Call) -> Outcome {
    let (graph, wanted) = (call.graph(), &call.values);
    // CMake only warns of an odd name after the first.
    match wanted.first() {
        None => return Ok(call.computed(graph.config.0)),
        Some(odd) if !is_word(odd) => {
            return Err(format!("`{odd}` cannot be the name of a configuration").into());
        }
        Some(_) => {}
    }
    if wanted.iter().any(|name| graph.config.matches(name)) {
        return call.truth(true);
    }
    let is_wanted = |name: &[u8]| wanted.iter().any(|it| it.eq_ignore_ascii_case(name));
    let current = call.context().current;
    let Some((id, selected)) = current.and_then(|id| Some((id, graph.imported_config(id)?))) else {
        return call.truth(false);
    };
    if selected.suffix.bytes().strip_prefix(b"_").is_some_and(is_wanted) {
        return call.truth(true);
    }
    let mapping = Name::of(&[b"MAP_IMPORTED_CONFIG_", &graph.config.upper()]);
    let mapped = graph.target(id).properties.value(mapping).unwrap_or_default();
    if !mapped.elements().any(|name| is_wanted(&name)) {
        return call.truth(false);
    }
    // Until its consumer follows CMP0199, a mapped configuration matches even if it is not chosen.
    let is_new = match call.context().head {
        Some(_) => call.head()?.policies.is_new(Policy(199)),
        None => call.is_new(199),
    };
    call.truth(!is_new)
}

fn in_custom_command(call: &mut Call) -> Outcome {
    if call.evaluation.purpose != Purpose::CustomCommand || !call.evaluation.is_outermost() {
        return Err("it must be outermost in an argument of a custom command".into());
    }
    Ok(call.values[0].clone())
}

fn install_prefix(call: &mut Call) -> Outcome {
    if call.evaluation.purpose != Purpose::Script
        && call.outermost_property() != b"INSTALL_NAME_DIR"
    {
        return Err("it belongs inside `$<INSTALL_INTERFACE:...>` or in install code".into());
    }
    Ok(call.variable(name!("CMAKE_INSTALL_PREFIX")))
}

/// Empty where a compile property is asked for with no language in mind.
fn compile_language(call: &mut Call) -> Outcome<Name> {
    call.evaluation.reads_language = true;
    match (call.context().language, call.outermost_property()) {
        (Some(language), _) => Ok(language.0),
        (None, b"INCLUDE_DIRECTORIES" | b"COMPILE_DEFINITIONS" | b"COMPILE_OPTIONS") => {
            Ok(Name::EMPTY)
        }
        (None, _) if linking::in_link_step(call) => linking::language_of_link(call),
        (None, _) => Err("no language is being compiled here; use it in include directories, \
                          definitions, options or `file(GENERATE)`"
            .into()),
    }
}

fn compile_features(call: &mut Call) -> Outcome {
    let (head, graph) = (call.head()?.id, call.graph());
    let (mut available, mut assumed) = (true, Assumed::NONE);
    for feature in &call.values {
        let language = feature.split(|&byte| byte == b'_').next().unwrap_or_default();
        let language = Language(Name::new(language.to_ascii_uppercase()));
        let known = call.variable(Name::of(&[b"CMAKE_", language.0.bytes(), b"_COMPILE_FEATURES"]));
        assumed |= known.doubt();
        // A link that asks for a feature may be what raises the standard, so there it is granted.
        let granted = matches!(call.evaluation.purpose, Purpose::Links { .. });
        available &= (granted && known.elements().any(|it| it.is(feature)))
            || graph.has_feature(head, feature)?;
        if !graph.settings().languages.contains(&language) {
            return Err(format!("`{feature}` needs the language {}; enable it", language.0).into());
        }
    }
    Ok(call.truth(available)?.assuming(assumed))
}

//! `try_compile` and `try_run`: the cache's answer, or else a marked guess.

mod request;
mod signature;

use model::{Assumed, AssumptionKind, CacheType, Name, Value, name};
use toolchain::Verdict;

use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::{Arity, Parsed};

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &["NO_CACHE", "NO_LOG"],
    single: &[
        "PROJECT",
        "SOURCE_DIR",
        "BINARY_DIR",
        "TARGET",
        "SOURCES_TYPE",
        "LOG_DESCRIPTION",
        "LINKER_LANGUAGE",
        "OUTPUT_VARIABLE",
        "COPY_FILE",
        "COPY_FILE_ERROR",
        "C_STANDARD",
        "C_STANDARD_REQUIRED",
        "C_EXTENSIONS",
        "CXX_STANDARD",
        "CXX_STANDARD_REQUIRED",
        "CXX_EXTENSIONS",
    ],
    multi: &[
        "SOURCES",
        "SOURCE_FROM_CONTENT",
        "SOURCE_FROM_VAR",
        "SOURCE_FROM_FILE",
        "CMAKE_FLAGS",
        "COMPILE_DEFINITIONS",
        "LINK_OPTIONS",
        "LINK_LIBRARIES",
    ],
};
pub(super) const RUN_KEYWORDS: Keywords = Keywords {
    flags: &[],
    single: &[
        "COMPILE_OUTPUT_VARIABLE",
        "RUN_OUTPUT_VARIABLE",
        "RUN_OUTPUT_STDOUT_VARIABLE",
        "RUN_OUTPUT_STDERR_VARIABLE",
        "WORKING_DIRECTORY",
    ],
    multi: &["ARGS"],
};

pub(super) fn try_compile(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [result, rest @ ..] = arguments else { return Err(it.bad("needs a result variable")) };
    compile(it, result, &parse(it, rest)?).map(|_| ())
}

pub(super) fn try_run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [exit_code, result, rest @ ..] = arguments else {
        return Err(it.bad("needs a variable for the run's result and one for the build's"));
    };
    let parsed = parse(it, rest)?;
    let (builds, verdict) = compile(it, result, &parsed)?;
    if !builds.is_on() {
        it.unset_assuming(exit_code.name(), builds.assumed());
        return Ok(());
    }
    let mark =
        it.assume(AssumptionKind::Probe, format!("the test program for {exit_code} was not run"));
    let guess = verdict.and_then(|verdict| verdict.exit_code).unwrap_or(0);
    let value = recorded(it, exit_code, &parsed)
        .unwrap_or_else(|| Value::plain(guess.to_string()).assuming(mark));
    store(it, exit_code, value, &parsed);
    for keyword in
        ["RUN_OUTPUT_VARIABLE", "RUN_OUTPUT_STDOUT_VARIABLE", "RUN_OUTPUT_STDERR_VARIABLE"]
    {
        if let Some(variable) = parsed.single(keyword) {
            // A cross build, which cannot run the program either, takes its output from the cache.
            let given = it.peek(Name::of(&[exit_code, b"__TRYRUN_OUTPUT"]));
            it.set(variable.name(), given.unwrap_or_else(|| Value::EMPTY.assuming(mark)));
        }
    }
    Ok(())
}

fn trust() -> Name {
    name!("#trusted checks")
}

/// Runs a module whose checks only ask which library has a function. That is a search of the disk,
/// and so a fact, where the libraries are there to be read.
pub(super) fn trusting(
    it: &mut Interpreter,
    module: impl FnOnce(&mut Interpreter) -> Outcome,
) -> Outcome {
    it.restoring(&[trust()], |it| {
        it.set_builtin(trust(), "1");
        module(it)
    })
}

fn parse<'a>(it: &Interpreter, arguments: &'a [Value]) -> Outcome<Parsed<'a>> {
    if arguments.len() < 2 {
        return Err(it.bad("needs sources, or a project, to build"));
    }
    let parsed = Parsed::by(arguments, |word| {
        let of_language = ["_STANDARD", "_STANDARD_REQUIRED", "_EXTENSIONS"]
            .iter()
            .filter_map(|suffix| word.strip_suffix(suffix.as_bytes()))
            .any(|language| matches!(language, b"CUDA" | b"HIP" | b"OBJC" | b"OBJCXX"));
        let known = KEYWORDS.classify(word).or_else(|| RUN_KEYWORDS.classify(word));
        known.or(of_language.then_some(("", Arity::Single)))
    });
    let unfinished =
        parsed.missing_values().find(|it| it.arity == Arity::Single || it.keyword == "SOURCES");
    if let Some(section) = unfinished {
        return Err(it.bad_at(section.word, format_args!("needs a value after `{}`", section.word)));
    }
    signature::check(it, arguments, &parsed).map(|()| parsed)
}

/// Sets the result and the outputs. The verdict is there where the sources had to be judged.
fn compile<'db>(
    it: &mut Interpreter<'db>,
    result: &Value,
    parsed: &Parsed,
) -> Outcome<(Value, Option<&'db Verdict>)> {
    let known = recorded(it, result, parsed);
    let outputs =
        ["OUTPUT_VARIABLE", "COMPILE_OUTPUT_VARIABLE"].map(|keyword| parsed.single(keyword));
    // The log of a build that failed is how some checks pass on a value.
    let wants_log =
        outputs.iter().any(Option::is_some) && known.as_ref().is_some_and(|it| !it.is_on());
    let needed = known.is_none() || wants_log || parsed.has("COPY_FILE");
    let verdict = if needed { request::judge(it, parsed)? } else { None };
    let builds = verdict.is_none_or(|verdict| verdict.builds);
    let sentence = match &known {
        Some(_) => format!("the cache has the result of the check {result}, but not its output"),
        None => format!(
            "the check {result} was not run, and is taken to {}",
            if builds { "pass" } else { "fail" }
        ),
    };
    let is_trusted = verdict.is_some_and(|it| it.looked_up) && it.is_on(trust());
    let mark = if is_trusted { Assumed::NONE } else { it.assume(AssumptionKind::Probe, sentence) };
    it.replace_doubt(Assumed::NONE);
    let value =
        known.unwrap_or_else(|| Value::plain(if builds { "TRUE" } else { "FALSE" }).assuming(mark));
    store(it, result, value.clone(), parsed);
    for variable in outputs.into_iter().flatten() {
        let log = Value::plain(verdict.map_or("", |verdict| &verdict.log));
        it.set(variable.name(), log.assuming(mark));
    }
    if let Some(copy) = parsed.single("COPY_FILE").filter(|_| value.is_on()) {
        let strings = Value::plain(verdict.map_or(&[][..], |verdict| &verdict.strings));
        it.write_file(&it.binary_path(copy), strings.assuming(mark));
    }
    if let Some(variable) = parsed.single("COPY_FILE_ERROR") {
        it.set(variable.name(), Value::EMPTY);
    }
    Ok((value, verdict))
}

/// What the cache holds for this very check.
fn recorded(it: &mut Interpreter, variable: &Value, parsed: &Parsed) -> Option<Value> {
    let entry = it.cache_entry(variable.name()).filter(|entry| !entry.set_at.is_some())?;
    let value = entry.value.clone();
    // A function that spells the variable itself uses it for each check, and the cache has the last.
    let is_shared =
        it.parameter_count().is_some() && variable.spans().all(|span| span.place.site == it.site());
    (!is_shared && !parsed.has("NO_CACHE")).then_some(value)
}

fn store(it: &mut Interpreter, variable: &Value, value: Value, parsed: &Parsed) {
    if parsed.has("NO_CACHE") {
        it.set(variable.name(), value);
    } else {
        it.set_cache(variable.name(), value, CacheType::Internal, Value::EMPTY);
    }
}

//! `execute_process` and `exec_program`. Neither runs what the project names.

mod cmake_tool;
mod git;
mod programs;

use bstr::ByteSlice;
use model::{Assumed, AssumptionKind, CacheType, Code, Problem, Value};

pub(super) use self::programs::with_pkg_config;
use super::{setting, words};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::{Arity, Parsed};

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &[
        "OUTPUT_QUIET",
        "ERROR_QUIET",
        "OUTPUT_STRIP_TRAILING_WHITESPACE",
        "ERROR_STRIP_TRAILING_WHITESPACE",
        "ECHO_OUTPUT_VARIABLE",
        "ECHO_ERROR_VARIABLE",
    ],
    single: &[
        "WORKING_DIRECTORY",
        "TIMEOUT",
        "RESULT_VARIABLE",
        "RESULTS_VARIABLE",
        "OUTPUT_VARIABLE",
        "ERROR_VARIABLE",
        "INPUT_FILE",
        "OUTPUT_FILE",
        "ERROR_FILE",
        "COMMAND_ECHO",
        "ENCODING",
        "COMMAND_ERROR_IS_FATAL",
    ],
    multi: &["COMMAND", "ENVIRONMENT", "ENVIRONMENT_MODIFICATION"],
};
pub(super) const OLD_KEYWORDS: Keywords =
    Keywords { flags: &[], single: &["OUTPUT_VARIABLE", "RETURN_VALUE"], multi: &["ARGS"] };

/// One command of a pipeline.
#[derive(Clone, Copy)]
struct Launch<'a> {
    /// The program, and then its arguments. Never empty.
    command: &'a [Value],
    directory: &'a [u8],
    /// Nothing reads its output, so it is run for what it does to files.
    for_effect: bool,
}

/// What a program gave, or is taken to have given.
#[derive(Default)]
struct Reply {
    /// The exit code, or why the program did not start.
    status: String,
    stdout: Vec<u8>,
    stderr: Vec<u8>,
    assumed: Assumed,
}

impl Reply {
    fn printing(stdout: impl Into<Vec<u8>>) -> Reply {
        Reply { status: "0".into(), stdout: stdout.into(), ..Reply::default() }
    }

    fn exiting(code: i32) -> Reply {
        Reply { status: code.to_string(), ..Reply::default() }
    }

    fn assuming(self, assumed: Assumed) -> Reply {
        Reply { assumed: self.assumed | assumed, ..self }
    }

    fn failed(&self) -> bool {
        self.status != "0"
    }
}

impl From<&db::tools::Output> for Reply {
    fn from(output: &db::tools::Output) -> Reply {
        Reply {
            stdout: output.stdout.clone(),
            stderr: output.stderr.clone(),
            ..Reply::exiting(output.status)
        }
    }
}

impl Launch<'_> {
    fn arguments(&self) -> Vec<&[u8]> {
        self.command[1..].iter().map(Value::bytes).collect()
    }

    /// The mark for an answer that the program did not give.
    fn not_run(&self, it: &mut Interpreter) -> Assumed {
        const LONGEST: usize = 40;
        let words = self.command.iter().take(3).map(|word| text::path::file_name(word));
        let words = words.take_while(|word| word.len() < LONGEST && !word.contains(&b'\n'));
        let shown = bstr::BString::from(bstr::join(" ", words));
        it.assume(AssumptionKind::Program, format!("`{shown}` was not run"))
    }
}

fn check(it: &Interpreter, parsed: &Parsed) -> Outcome {
    if let Some(stray) = parsed.unparsed.first() {
        return Err(it.bad_at(stray, format_args!("does not know the option `{stray}`")));
    }
    let needs_value =
        |it: &&crate::keywords::Section| it.arity == Arity::Single || it.keyword == "COMMAND";
    if let Some(section) = parsed.missing_values().find(needs_value) {
        return Err(
            it.bad_at(section.word, format_args!("needs a value after `{}`", section.keyword))
        );
    }
    if !parsed.has("COMMAND") {
        return Err(it.bad("needs a `COMMAND`"));
    }
    let choices = [
        ("COMMAND_ERROR_IS_FATAL", ["ANY", "LAST", "NONE"]),
        ("COMMAND_ECHO", ["STDERR", "STDOUT", "NONE"]),
    ];
    for (keyword, known) in choices {
        if let Some(wrong) =
            parsed.single(keyword).filter(|value| !known.iter().any(|it| value.is(it)))
        {
            return Err(
                it.bad_at(wrong, format_args!("takes `{}` after `{keyword}`", known.join("`, `")))
            );
        }
    }
    if let Some(wrong) = parsed.multi("ENVIRONMENT_MODIFICATION").find(|it| !is_modification(it)) {
        let problem = it.complaint(format_args!("cannot change the environment by `{wrong}`"));
        let help = "write `NAME=operation:value`, with an operation such as `set` or `unset`";
        return Err(problem.at(wrong.written()).help(help).into());
    }
    Ok(())
}

fn is_modification(text: &[u8]) -> bool {
    let operation = text.split_once_str("=").and_then(|(_, rest)| rest.split_once_str(":"));
    operation.is_some_and(|(operation, _)| {
        let whole = operation.strip_suffix(b"_append").or(operation.strip_suffix(b"_prepend"));
        matches!(operation, b"reset" | b"set" | b"unset")
            || matches!(whole, Some(b"string" | b"path_list" | b"cmake_list"))
    })
}

pub(super) fn execute_process(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = KEYWORDS.parse(arguments);
    check(it, &parsed)?;
    let directory = it.binary_path(parsed.single("WORKING_DIRECTORY").map_or(b".", |it| it));
    let for_effect = !parsed.has("OUTPUT_VARIABLE") && !parsed.has("OUTPUT_FILE");
    let mut replies = Vec::new();
    let commands = parsed.sections.iter().filter(|section| section.keyword == "COMMAND");
    for section in commands.clone() {
        replies.push(programs::run(
            it,
            Launch { command: section.values, directory: &directory, for_effect },
        )?);
    }
    let Some(last) = replies.last() else { return Ok(()) };
    it.add_doubt(replies.iter().map(|reply| reply.assumed).collect());
    let errors: Vec<u8> = replies.iter().flat_map(|reply| &reply.stderr).copied().collect();
    let is_shared = |kind: &str| {
        let [output, error] =
            ["OUTPUT", "ERROR"].map(|stream| parsed.single(&format!("{stream}_{kind}")));
        output.zip(error).is_some_and(|(output, error)| output.is(error))
    };
    let both = [&last.stdout[..], &errors].concat();
    for (stream, own) in [("ERROR", &errors), ("OUTPUT", &last.stdout)] {
        let quiet = parsed.has(&format!("{stream}_QUIET"));
        let text = |kind| {
            if quiet {
                &[][..]
            } else if is_shared(kind) {
                &both
            } else {
                own
            }
        };
        let file = parsed.single(&format!("{stream}_FILE"));
        if let Some(file) = file {
            it.write_file(&text::path::absolute(&directory, file), it.computed(text("FILE")));
        }
        if let Some(variable) = parsed.single(&format!("{stream}_VARIABLE")) {
            let text = if file.is_some() { &[] } else { text("VARIABLE") };
            let strips = parsed.has(&format!("{stream}_STRIP_TRAILING_WHITESPACE"));
            set_output(it, variable, if strips { text.trim_ascii_end() } else { text }, last);
        }
    }
    if let Some(variable) = parsed.single("RESULT_VARIABLE") {
        it.set_computed(variable.name(), &last.status);
    }
    if let Some(variable) = parsed.single("RESULTS_VARIABLE") {
        it.set_computed(
            variable.name(),
            bstr::join(";", replies.iter().map(|reply| &reply.status)),
        );
    }

    let has_result = parsed.has("RESULT_VARIABLE") || parsed.has("RESULTS_VARIABLE");
    let by_default =
        (!has_result).then(|| setting(it, "CMAKE_EXECUTE_PROCESS_COMMAND_ERROR_IS_FATAL"));
    let watched =
        match parsed.single("COMMAND_ERROR_IS_FATAL").or(by_default.as_ref()).map(Value::bytes) {
            Some(b"ANY") => replies.len(),
            Some(b"LAST") => 1,
            _ => 0,
        };
    match replies.iter().rev().zip(commands.rev()).take(watched).find(|(reply, _)| reply.failed()) {
        Some((reply, section)) => {
            let program = &section.values[0];
            Err(it.bad_at(
                program,
                format_args!("must succeed, but `{program}` gives: {}", reply.status),
            ))
        }
        None => Ok(()),
    }
}

/// Where the output is a guess, the user's or the cache's value of the same name settles it.
fn set_output(it: &mut Interpreter, variable: &Value, text: &[u8], reply: &Reply) {
    let given = reply.assumed.is_some().then(|| it.cache_entry(variable.name())).flatten();
    match given.filter(|entry| {
        !entry.set_at.is_some() && entry.kind != CacheType::Static && !entry.value.is_empty()
    }) {
        Some(entry) => {
            let value = entry.value.clone();
            it.set(variable.name(), value);
        }
        None => it.set_computed(variable.name(), text),
    }
}

pub(super) fn exec_program(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if it.is_new(153) {
        let problem =
            Problem::error(Code::BadArguments, "`exec_program` is gone under policy CMP0153");
        return Err(problem.help("use `execute_process`").into());
    }
    let parsed = OLD_KEYWORDS.parse(arguments);
    let Some(&program) = parsed.unparsed.first() else { return Err(it.bad("needs a program")) };
    let line = Value::join([program].into_iter().chain(parsed.multi("ARGS")), b" ");
    let command: Vec<Value> = words(&line).iter().map(|word| line.derive(word)).collect();
    if command.is_empty() {
        return Ok(());
    }
    let directory = it.binary_path(parsed.unparsed.get(1).map_or(b".", |it| it));
    let for_effect = !parsed.has("OUTPUT_VARIABLE");
    let reply = programs::run(it, Launch { command: &command, directory: &directory, for_effect })?;
    it.add_doubt(reply.assumed);
    if let Some(variable) = parsed.single("OUTPUT_VARIABLE") {
        set_output(it, variable, [&reply.stdout[..], &reply.stderr].concat().trim_ascii(), &reply);
    }
    if let Some(variable) = parsed.single("RETURN_VALUE") {
        it.set_computed(variable.name(), reply.status.parse().unwrap_or(127).to_string());
    }
    Ok(())
}

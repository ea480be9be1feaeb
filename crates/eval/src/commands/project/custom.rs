//! `add_custom_command` and `add_custom_target`.

use model::{Code, CustomCommand, Name, Problem, Rule, TargetId, TargetKind, Value, name};

use super::arguments::{based_on, filled, has_expression, is_protected, reject_strays};
use super::lookup;
use super::new_target::{self, Provenance};
use super::properties::source;
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::{Arity, Parsed};
use crate::state::Owner;

pub(super) const COMMAND: Keywords = Keywords {
    flags: &[
        "APPEND",
        "CODEGEN",
        "COMMAND_EXPAND_LISTS",
        "DEPENDS_EXPLICIT_ONLY",
        "POST_BUILD",
        "PRE_BUILD",
        "PRE_LINK",
        "USES_TERMINAL",
        "VERBATIM",
        "ARGS",
    ],
    single: &[
        "COMMENT",
        "DEPFILE",
        "JOB_POOL",
        "JOB_SERVER_AWARE",
        "MAIN_DEPENDENCY",
        "SOURCE",
        "TARGET",
        "WORKING_DIRECTORY",
    ],
    multi: &["BYPRODUCTS", "COMMAND", "DEPENDS", "IMPLICIT_DEPENDS", "OUTPUT", "OUTPUTS"],
};
pub(super) const TARGET: Keywords = Keywords {
    flags: &["COMMAND_EXPAND_LISTS", "USES_TERMINAL", "VERBATIM"],
    single: &["COMMENT", "JOB_POOL", "JOB_SERVER_AWARE", "WORKING_DIRECTORY"],
    multi: &["BYPRODUCTS", "COMMAND", "DEPENDS", "SOURCES"],
};
pub(super) const ALL: Keywords = Keywords { flags: &["ALL"], ..Keywords::NONE };

const EVENTS: &[&str] = &["PRE_BUILD", "PRE_LINK", "POST_BUILD"];
/// What CMP0175 rejects in each form, besides the events.
const NOT_WITH_APPEND: &[&str] = &[
    "BYPRODUCTS",
    "COMMAND_EXPAND_LISTS",
    "DEPENDS_EXPLICIT_ONLY",
    "DEPFILE",
    "JOB_POOL",
    "JOB_SERVER_AWARE",
    "USES_TERMINAL",
    "VERBATIM",
];
const NOT_WITH_TARGET: &[&str] = &[
    "DEPENDS",
    "DEPENDS_EXPLICIT_ONLY",
    "DEPFILE",
    "IMPLICIT_DEPENDS",
    "JOB_POOL",
    "JOB_SERVER_AWARE",
    "MAIN_DEPENDENCY",
];

/// The files that rules of this directory make. The empty name stands for any with an expression.
fn outputs_here(it: &Interpreter) -> Owner {
    Owner::Private(name!("custom command outputs"), it.directory().0)
}

/// Here a flag does not end the values before it, and a later value replaces a single one. So the
/// flags are taken out first, and every other keyword is read as having many values.
struct Split<'a> {
    flags: Vec<&'a Value>,
    others: Vec<Value>,
}

impl<'a> Split<'a> {
    fn new(keywords: &Keywords, arguments: &'a [Value]) -> Split<'a> {
        let (flags, others): (Vec<_>, Vec<_>) =
            arguments.iter().partition(|word| keywords.flags.iter().any(|flag| word.is(flag)));
        Split { flags, others: others.into_iter().cloned().collect() }
    }

    fn parse(&self, keywords: &Keywords) -> Parsed<'_> {
        Parsed::by(&self.others, |word| {
            keywords.classify(word).map(|(keyword, _)| (keyword, Arity::Multi))
        })
    }

    fn word(&self, keywords: &[&str]) -> Option<&Value> {
        self.flags
            .iter()
            .copied()
            .chain(&self.others)
            .find(|word| keywords.iter().any(|keyword| word.is(keyword)))
    }
}

fn made_file(it: &mut Interpreter, name: &Value) -> Outcome<Value> {
    let path = based_on(it.binary_dir(), name);
    if has_expression(&path) {
        return Ok(path);
    }
    let path = path.derive(text::path::collapse(&path));
    if path.iter().any(|byte| matches!(byte, b'<' | b'>')) {
        return Err(it.bad_at(
            name,
            format_args!("cannot make `{name}`: no generator can have `<` or `>` in a file's name"),
        ));
    }
    if is_protected(it, &path) {
        return Err(it.bad_at(
            name,
            format_args!(
                "cannot make `{name}` in the source tree while `CMAKE_DISABLE_SOURCE_CHANGES` is on"
            ),
        ));
    }
    Ok(path)
}

/// The parts that both commands share. The files that it makes are marked as generated.
fn rule(it: &mut Interpreter, split: &Split, parsed: &Parsed) -> Outcome<CustomCommand> {
    let mut files = |keyword| {
        parsed.multi(keyword).map(|name| made_file(it, name)).collect::<Outcome<Vec<_>>>()
    };
    let (outputs, byproducts) = (files("OUTPUT")?, files("BYPRODUCTS")?);
    for path in outputs.iter().chain(&byproducts).filter(|path| !has_expression(path)) {
        source::mark_generated(it, path);
    }
    let commands = parsed
        .sections
        .iter()
        .filter(|section| section.keyword == "COMMAND")
        .map(|section| section.values.to_vec());
    let first = parsed.unparsed.iter().copied().cloned().collect();
    let command_lines: Vec<Vec<Value>> =
        [first].into_iter().chain(commands).filter(|line: &Vec<_>| !line.is_empty()).collect();
    if let Some(program) =
        command_lines.iter().map(|line| &line[0]).find(|program| program.starts_with(b"\""))
    {
        return Err(it.bad_at(
            program,
            format_args!(
                "cannot run `{program}`: drop the escaped quotes, since CMake adds its own"
            ),
        ));
    }
    if let (Some(word), Some(_)) =
        (split.word(&["USES_TERMINAL"]), filled(parsed.single("JOB_POOL")))
    {
        return Err(it.bad_at(word, "cannot combine `USES_TERMINAL` with `JOB_POOL`"));
    }
    let depends = parsed
        .multi("DEPENDS")
        .chain(parsed.single("MAIN_DEPENDENCY"))
        .filter(|it| !it.is_empty())
        .cloned()
        .collect();
    let others = ["WORKING_DIRECTORY", "COMMENT", "DEPFILE"]
        .into_iter()
        .filter_map(|keyword| parsed.single(keyword));
    let main_dependency = filled(parsed.single("MAIN_DEPENDENCY")).map(|name| {
        if has_expression(name) { name.clone() } else { name.derive(it.source_path(name)) }
    });
    let append = split.word(&["APPEND"]).is_some();
    Ok(CustomCommand {
        target: None,
        outputs,
        byproducts,
        append,
        depends,
        main_dependency,
        command_lines,
        other_expressions: others.cloned().collect(),
    })
}

pub(super) fn add_custom_command(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if arguments.len() < 4 {
        return Err(it.bad("needs `OUTPUT` or `TARGET`, and a `COMMAND`"));
    }
    let split = Split::new(&COMMAND, arguments);
    let parsed = split.parse(&COMMAND);
    reject_strays(it, &parsed)?;
    let mut rule = rule(it, &split, &parsed)?;
    if let Some(word) = split
        .word(&["SOURCE", "OUTPUTS"])
        .filter(|word| parsed.multi(&word.text()).next().is_some())
    {
        return Err(
            it.bad_at(word, format_args!("no longer has the form with `{word}`; use `OUTPUT`"))
        );
    }
    check_combinations(it, &split, &parsed)?;
    if it.is_new(175) {
        check_strictly(it, &split, &parsed)?;
    }
    match (filled(parsed.single("TARGET")), rule.outputs.first()) {
        (None, None) => return Err(it.bad("needs `OUTPUT` or `TARGET`")),
        (Some(name), Some(_)) => {
            return Err(it.bad_at(name, "takes `OUTPUT` or `TARGET`, but not both"));
        }
        (Some(name), None) if rule.append => {
            return Err(it.bad_at(name, "takes `APPEND` only with `OUTPUT`"));
        }
        (Some(name), None) => rule.target = Some(event_target(it, name)?),
        (None, Some(first)) if rule.append => check_appended(it, first)?,
        (None, Some(_)) => {
            for output in &rule.outputs {
                let key = if has_expression(output) { Name::EMPTY } else { output.name() };
                it.set_property(outputs_here(it), key, Some(Default::default()));
            }
        }
    }
    it.record(Rule::CustomCommand(rule));
    Ok(())
}

fn check_appended(it: &mut Interpreter, output: &Value) -> Outcome {
    if has_expression(output)
        || [output.name(), Name::EMPTY]
            .into_iter()
            .any(|key| it.property(outputs_here(it), key).is_some())
    {
        return Ok(());
    }
    Err(it.bad_at(
        output,
        format_args!("cannot `APPEND`: no earlier command of this directory makes `{output}`"),
    ))
}

fn check_combinations(it: &Interpreter, split: &Split, parsed: &Parsed) -> Outcome {
    let scans = parsed.multi("IMPLICIT_DEPENDS").nth(1).is_some();
    if let Some(file) = filled(parsed.single("DEPFILE")).filter(|_| scans) {
        return Err(it.bad_at(file, "cannot combine `DEPFILE` with `IMPLICIT_DEPENDS`"));
    }
    match split.word(&["CODEGEN"]) {
        Some(word) if !it.is_new(171) => {
            Err(it.bad_at(word, "takes `CODEGEN` only where policy CMP0171 is NEW"))
        }
        Some(word)
            if scans || parsed.single("OUTPUT").is_none() || split.word(&["APPEND"]).is_some() =>
        {
            Err(it.bad_at(
                word,
                "takes `CODEGEN` only with `OUTPUT`, and no `APPEND` or `IMPLICIT_DEPENDS`",
            ))
        }
        _ => Ok(()),
    }
}

/// What CMP0175 adds.
fn check_strictly(it: &Interpreter, split: &Split, parsed: &Parsed) -> Outcome {
    let reject = |keywords, form| match split.word(keywords) {
        Some(word) => Err(it.bad_at(word, format_args!("does not take `{word}` with `{form}`"))),
        None => Ok(()),
    };
    if let Some(section) =
        parsed.missing_values().find(|section| COMMAND.single.contains(&section.keyword))
    {
        return Err(
            it.bad_at(section.word, format_args!("needs a value after `{}`", section.keyword))
        );
    }
    if let Some(second) = parsed.multi("COMMENT").nth(1) {
        return Err(it.bad_at(second, "takes one `COMMENT` of one argument; put it in quotes"));
    }
    if !parsed.has("TARGET") {
        reject(EVENTS, "OUTPUT")?;
        return split.word(&["APPEND"]).map_or(Ok(()), |_| reject(NOT_WITH_APPEND, "APPEND"));
    }
    reject(NOT_WITH_TARGET, "TARGET")?;
    if EVENTS.iter().filter(|event| split.word(&[event]).is_some()).count() != 1 {
        return Err(
            it.bad("needs just one of `PRE_BUILD`, `PRE_LINK` and `POST_BUILD` with `TARGET`")
        );
    }
    if parsed.single("COMMAND").is_none() {
        Err(it.bad("needs a `COMMAND` with `TARGET`"))
    } else {
        Ok(())
    }
}

fn event_target(it: &mut Interpreter, name: &Value) -> Outcome<TargetId> {
    let meaning = lookup::visible(it, name)?;
    let target = it.target(meaning.target);
    let (code, reason) = match target.kind {
        _ if target.imported => (Code::InterfaceMisuse, "is imported"),
        _ if target.id.directory != it.directory() => {
            (Code::BadArguments, "is declared in another directory")
        }
        TargetKind::ObjectLibrary => (Code::BadArguments, "is an object library"),
        TargetKind::InterfaceLibrary => (Code::InterfaceMisuse, "is an interface library"),
        _ => return Ok(target.id),
    };
    Err(lookup::misuse(
        code,
        &target,
        name,
        format!("`{name}` {reason}, so it cannot get a build event here"),
    )
    .into())
}

pub(super) fn add_custom_target(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [name, rest @ ..] = arguments else { return Err(it.bad("needs the name of the target")) };
    let in_all = rest.first().is_some_and(|word| word.is("ALL"));
    let split = Split::new(&TARGET, &rest[usize::from(in_all)..]);
    let parsed = split.parse(&TARGET);
    new_target::despite_failure(it, name, TargetKind::Utility, Provenance::Built, |it| {
        new_target::check_spelling(it, name, false)?;
        if !may_share_name(it, name) {
            new_target::check_unused(it, name)?;
        }
        let follows_flag = |pair: &&[Value]| {
            TARGET.flags.iter().any(|flag| pair[0].is(flag)) && TARGET.classify(&pair[1]).is_none()
        };
        if let Some([flag, stray]) = rest.windows(2).find(follows_flag) {
            return Err(it.bad_at(
                stray,
                format_args!(
                    "needs a keyword before `{stray}`, since `{flag}` ends the values before it"
                ),
            ));
        }
        let rule = rule(it, &split, &parsed)?;
        let needs_command = split.word(&["USES_TERMINAL", "COMMAND_EXPAND_LISTS"]);
        let needs_command =
            needs_command.or(split.word(&["BYPRODUCTS"]).filter(|_| !rule.byproducts.is_empty()));
        if let Some(word) = needs_command.filter(|_| rule.command_lines.is_empty()) {
            let message = format!("`{name}` has `{word}`, but no command for it to apply to");
            return Err(Problem::error(Code::BadArguments, message)
                .at(word.written())
                .help("add a `COMMAND`")
                .into());
        }
        let id = new_target::declare(
            it,
            name,
            TargetKind::Utility,
            Provenance::Built,
            |it, properties| {
                if !in_all {
                    properties.append(name!("EXCLUDE_FROM_ALL"), it.entry(Value::plain("TRUE")));
                }
                let sources = Value::list(parsed.multi("SOURCES"));
                if !sources.is_empty() {
                    properties.append(name!("SOURCES"), it.entry(sources));
                }
            },
        );
        it.record(Rule::CustomCommand(CustomCommand { target: Some(id), ..rule }));
        Ok(())
    })
}

fn may_share_name(it: &mut Interpreter, name: &Value) -> bool {
    let Some(earlier) = it.resolve_target(name.name()) else { return false };
    earlier.target.directory != it.directory()
        && it.target(earlier.target).kind == TargetKind::Utility
        && it
            .property_value(Owner::Global, name!("ALLOW_DUPLICATE_CUSTOM_TARGETS"))
            .is_some_and(|allowed| allowed.is_on())
}

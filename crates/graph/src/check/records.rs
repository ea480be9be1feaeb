//! Faults in the expressions of custom commands, generated files, tests and install rules.

use model::{
    Code, CustomCommand, DirectoryId, GeneratedFile, Language, Map, Problem, Record, Rule, Set,
    Severity, TargetKind, Value, name,
};
use text::path;

use super::Dependency;
use crate::genex::{Evaluation, Purpose};
use crate::{Context, Graph};

/// Returns what the commands make their targets wait for.
pub(super) fn check(graph: &Graph, directory: DirectoryId) -> Vec<Dependency> {
    let (mut dependencies, mut generated) = (Vec::new(), Map::default());
    for record in graph.records(directory) {
        graph.db.unwind_if_revision_cancelled();
        let context = Context::in_directory(directory).from(record.origin);
        let mut evaluation = Evaluation::new(graph, context);
        evaluation.assumed = record.assumed;
        match &record.rule {
            Rule::CustomCommand(command) => {
                evaluation.purpose = Purpose::CustomCommand;
                dependencies.extend(custom_command(graph, evaluation, context, record, command));
            }
            Rule::Generate(file) => {
                evaluation.policies = Some(record.policies);
                for output in generated_file(graph, evaluation, context, record, file) {
                    let first: &Record = generated.entry(output.name()).or_insert(record);
                    if !std::ptr::eq(first, record) {
                        graph.report(generated_twice(&output, first, record));
                    }
                }
            }
            Rule::Expressions(values) => {
                evaluation.purpose = Purpose::Script;
                values.iter().for_each(|value| _ = evaluation.evaluate(value, context));
            }
            Rule::InstallTarget(install) => {
                let destinations = install.destinations.iter().chain(&install.file_sets);
                destinations.for_each(|(_, value)| _ = evaluation.evaluate(value, context));
            }
            Rule::Export(_) => {}
        }
    }
    dependencies
}

fn custom_command(
    graph: &Graph,
    mut evaluation: Evaluation,
    context: Context,
    record: &Record,
    command: &CustomCommand,
) -> Vec<Dependency> {
    let owner = command.target.and_then(|id| graph.find_target(id));
    // A build event is evaluated for its target, but a custom target's own commands are not.
    let is_event = |it: &&std::sync::Arc<model::Target>| {
        it.kind != TargetKind::Utility || it.origin != record.origin
    };
    let head = owner.filter(is_event).map(|target| target.id);
    let context = Context { head, current: head, ..context };
    for path in command.outputs.iter().chain(&command.byproducts) {
        evaluation.evaluate(path, context);
    }
    let (named, problems) = graph.catching(|| {
        let mut named: Vec<Value> =
            command.depends.iter().map(|it| evaluation.evaluate(it, context)).collect();
        for line in &command.command_lines {
            let words: Vec<Value> =
                line.iter().map(|it| evaluation.evaluate(it, context)).collect();
            let is_program = |word: &Value| {
                let found = model::Name::existing(word)
                    .and_then(|name| graph.resolve(context.directory, name));
                found.is_some_and(|found| graph.target(found.target).kind == TargetKind::Executable)
            };
            named.extend(
                words.into_iter().next().filter(|word| owner.is_some() && is_program(word)),
            );
        }
        command.other_expressions.iter().for_each(|it| _ = evaluation.evaluate(it, context));
        named
    });
    let is_unused =
        !problems.is_empty() && owner.is_none() && !is_used(graph, context.directory, command);
    for problem in problems {
        graph.report(match is_unused {
            true => Problem {
                severity: Severity::Warning,
                ..problem.note("CMake fails as soon as a target uses the output")
            },
            false => problem,
        });
    }
    let Some(owner) = owner else { return Vec::new() };
    let named = named.iter().filter_map(|name| {
        Some(graph.resolve(context.directory, model::Name::existing(name)?)?.target)
    });
    let (origin, place, assumed) = (record.origin, model::Place::NONE, record.assumed);
    let dependency = |to| Dependency { from: owner.id, to, is_link: false, origin, place, assumed };
    named.chain(evaluation.needs).map(dependency).collect()
}

/// CMake evaluates a rule only where a target of its directory needs one of its outputs.
/// Files are told apart by their names alone.
fn is_used(graph: &Graph, directory: DirectoryId, command: &CustomCommand) -> bool {
    fn names<'a>(values: impl IntoIterator<Item = &'a Value>) -> Vec<Vec<u8>> {
        let files = values.into_iter().flat_map(Value::elements);
        files.map(|file| path::file_name(&file).to_vec()).collect()
    }
    let mut needed = Set::default();
    for &id in graph.target_ids().iter().filter(|id| id.directory == directory) {
        let sources = graph.target(id).properties.entries(name!("SOURCES"));
        needed.extend(names(sources.iter().map(|entry| &entry.value)));
    }
    let mut rules: Vec<&CustomCommand> = (graph.records(directory).iter())
        .filter_map(
            |record| if let Rule::CustomCommand(it) = &record.rule { Some(it) } else { None },
        )
        .collect();
    let is_needed = |rule: &CustomCommand, needed: &Set<Vec<u8>>| {
        rule.target.is_some() || names(&rule.outputs).iter().any(|name| needed.contains(name))
    };
    while let Some(at) = rules.iter().position(|rule| is_needed(rule, &needed)) {
        needed.extend(names(&rules.swap_remove(at).depends));
    }
    is_needed(command, &needed)
}

/// Evaluates it once for each language, and returns the files that it writes.
fn generated_file(
    graph: &Graph,
    mut evaluation: Evaluation,
    context: Context,
    record: &Record,
    file: &GeneratedFile,
) -> Vec<Value> {
    let head = file.target.as_ref().and_then(|name| graph.resolve(context.directory, name.name()));
    let head = head.map(|name| name.target);
    let report =
        |problem: Problem| graph.report(problem.from(record.origin).assuming(record.assumed));
    let none = [Language(name!("NONE"))];
    let languages = Some(&graph.settings().languages[..]).filter(|all| !all.is_empty());
    let mut written: Vec<(Value, Value)> = Vec::new();
    for &language in languages.unwrap_or(&none) {
        let context = Context { head, current: head, ..context.language(Some(language)) };
        match file.condition.as_ref().map(|condition| evaluation.evaluate(condition, context)) {
            Some(condition) if condition.is("0") => continue,
            Some(condition) if !condition.is("1") => {
                let message = format!(
                    "the condition of `file(GENERATE)` is `{condition}`, but must be 0 or 1"
                );
                let problem = Problem::error(Code::GenexInvalid, message).at(condition.written());
                report(problem.help("wrap it in `$<BOOL:...>`").assuming(condition.doubt()));
                continue;
            }
            _ => {}
        }
        let output = evaluation.evaluate(&file.output, context);
        let output = output.derive(path::absolute(context.directory.binary_dir(), &output));
        let content = evaluation.evaluate(&file.content, context);
        match written.iter().find(|(earlier, _)| earlier.is(&output)) {
            Some((_, earlier)) if !earlier.is(&content) => {
                let message = format!("`{output}` would get different content for each language");
                let problem = Problem::error(Code::GenexInvalid, message).at(output.written());
                let assumed = output.doubt() | earlier.doubt() | content.doubt();
                report(problem.help("put `$<COMPILE_LANGUAGE>` in its name").assuming(assumed));
            }
            Some(_) => {}
            None => written.push((output, content)),
        }
        if !evaluation.reads_language {
            break;
        }
    }
    written.into_iter().map(|(output, _)| output).collect()
}

fn generated_twice(output: &Value, first: &Record, second: &Record) -> Problem {
    Problem::error(Code::BadArguments, format!("two `file(GENERATE)` commands write `{output}`"))
        .from(second.origin)
        .at(output.written())
        .related("the first is here", first.origin, model::Place::NONE)
        .help("give them different outputs, or conditions that exclude each other")
        .assuming(output.doubt() | first.assumed | second.assumed)
}

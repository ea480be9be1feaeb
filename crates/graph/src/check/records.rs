//! Faults in the expressions that commands leave for the generate step.

use model::{Code, DirectoryId, GeneratedFile, Language, Map, Problem, Record, Rule, Value, name};
use text::path;

use super::{Dependency, rules};
use crate::genex::{Evaluation, Purpose, has_expression};
use crate::{Context, Graph};

/// Returns what the commands make their targets wait for.
pub(super) fn check(graph: &Graph, directory: DirectoryId) -> Vec<Dependency> {
    let (mut commands, mut generated) = (Vec::new(), Map::default());
    for record in graph.records(directory) {
        graph.db.unwind_if_revision_cancelled();
        let context = Context::in_directory(directory).from(record.origin);
        let mut evaluation = Evaluation::new(graph, context);
        evaluation.assumed = record.assumed;
        match &record.rule {
            Rule::CustomCommand(command) => {
                commands.push(rules::Rule::new(graph, directory, record, command));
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
                (evaluation.purpose, evaluation.wants_only_faults) = (Purpose::Script, true);
                values.iter().for_each(|value| _ = evaluation.evaluate(value, context));
            }
            Rule::InstallTarget(install) => {
                let destinations = install.destinations.iter().chain(&install.file_sets);
                destinations.for_each(|(_, value)| _ = evaluation.evaluate(value, context));
            }
            Rule::Export(_) => {}
        }
    }
    rules::check(graph, directory, commands)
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
    if let Some(input) = file.unread.as_ref().filter(|input| !has_expression(input))
        && let Some(assumed) = graph.absence(input)
    {
        let message = format!("`{input}`, the `INPUT` of `file(GENERATE)`, does not exist");
        let problem = Problem::error(Code::BadArguments, message).at(input.written());
        report(problem.help("check the path").assuming(assumed | input.doubt()));
    }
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
        evaluation.wants_only_faults = true;
        let content = evaluation.evaluate(&file.content, context);
        evaluation.wants_only_faults = false;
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

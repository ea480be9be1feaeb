//! Custom commands: the faults in their expressions, and what they make their targets wait for.

use model::{
    CustomCommand, DirectoryId, Map, Name, Place, Problem, Record, Set, Severity, TargetId,
    TargetKind, Value, name,
};
use text::path;

use super::Dependency;
use crate::genex::{Evaluation, Purpose};
use crate::{Context, Graph, view};

/// A custom command after its expressions.
pub(super) struct Rule<'db> {
    record: &'db Record,
    /// For a build event or a custom target's own commands.
    owner: Option<TargetId>,
    outputs: Vec<Value>,
    depends: Vec<Value>,
    /// The targets that must be built before it runs.
    needs: Vec<TargetId>,
    /// Faults that CMake meets only where some target uses the rule.
    problems: Vec<Problem>,
}

impl<'db> Rule<'db> {
    pub fn new(
        graph: &Graph,
        directory: DirectoryId,
        record: &'db Record,
        command: &CustomCommand,
    ) -> Self {
        // A build event is evaluated for its target, but a custom target's own commands are not.
        let head = command.target.filter(|&id| {
            let target = graph.find_target(id);
            target.is_some_and(|it| it.kind != TargetKind::Utility || it.origin != record.origin)
        });
        let context =
            Context { head, current: head, ..Context::in_directory(directory).from(record.origin) };
        let mut evaluation = Evaluation::new(graph, context);
        (evaluation.purpose, evaluation.assumed) = (Purpose::CustomCommand, record.assumed);
        let elements = |evaluation: &mut Evaluation, values: &[Value]| {
            let mut all = Vec::new();
            values.iter().for_each(|it| all.extend(evaluation.evaluate(it, context).elements()));
            all
        };
        let outputs = elements(&mut evaluation, &command.outputs);
        elements(&mut evaluation, &command.byproducts);
        let named = |word: &Value| Some(graph.resolve(directory, Name::existing(word)?)?.target);
        let ((depends, needs), problems) = graph.catching(|| {
            evaluation.wants_only_faults = true;
            elements(&mut evaluation, &command.other_expressions);
            // Only the command lines and `DEPENDS` bring dependencies.
            evaluation.needs.clear();
            let mut needs = Vec::new();
            for line in &command.command_lines {
                let program = elements(&mut evaluation, line).first().and_then(named);
                needs.extend(program.filter(|&id| graph.target(id).kind == TargetKind::Executable));
            }
            evaluation.wants_only_faults = false;
            let depends = elements(&mut evaluation, &command.depends);
            needs.extend(depends.iter().filter_map(named));
            needs.append(&mut evaluation.needs);
            (depends, needs)
        });
        Rule { record, owner: command.target, outputs, depends, needs, problems }
    }
}

pub(super) fn check(graph: &Graph, directory: DirectoryId, rules: Vec<Rule>) -> Vec<Dependency> {
    let mut users: Vec<Vec<TargetId>> = rules.iter().map(|it| Vec::from_iter(it.owner)).collect();
    if rules.iter().any(|it| it.owner.is_none() && !(it.problems.is_empty() && it.needs.is_empty()))
    {
        add_users(graph, directory, &rules, &mut users);
    }
    let mut dependencies = Vec::new();
    for (rule, users) in rules.into_iter().zip(users) {
        for mut problem in rule.problems {
            if users.is_empty() {
                problem = problem.note("CMake fails as soon as a target uses the output");
                problem.severity = Severity::Warning;
            }
            graph.report(problem);
        }
        let (origin, place, assumed) = (rule.record.origin, Place::NONE, rule.record.assumed);
        for from in users {
            let dependency = |&to| Dependency { from, to, is_link: false, origin, place, assumed };
            dependencies.extend(rule.needs.iter().map(dependency));
        }
    }
    dependencies
}

/// A target of the directory uses the rules that make its sources, and those that these need.
fn add_users(graph: &Graph, directory: DirectoryId, rules: &[Rule], users: &mut [Vec<TargetId>]) {
    let full = |file: &Value| path::absolute(directory.binary_dir(), file);
    let (mut makers, mut own) = (Map::<_, Vec<usize>>::default(), Map::<_, Vec<Value>>::default());
    for (number, rule) in rules.iter().enumerate() {
        match rule.owner {
            Some(owner) => own.entry(owner).or_default().extend_from_slice(&rule.depends),
            None => {
                rule.outputs.iter().for_each(|it| makers.entry(full(it)).or_default().push(number))
            }
        }
    }
    for &id in view::targets_in(graph.db, graph.build, directory) {
        let (mut pending, mut used) = (own.remove(&id).unwrap_or_default(), Set::default());
        let sources = graph.target(id).properties.entries(name!("SOURCES"));
        pending.extend(sources.iter().flat_map(|entry| entry.value.elements()));
        while let Some(file) = pending.pop() {
            for &number in makers.get(&full(&file)).into_iter().flatten() {
                if used.insert(number) {
                    users[number].push(id);
                    pending.extend_from_slice(&rules[number].depends);
                }
            }
        }
    }
}

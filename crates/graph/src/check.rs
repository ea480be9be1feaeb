//! The faults that CMake's generate step would find.
//!
//! Each target and each directory is checked in a salsa query of its own. What needs them all,
//! which is the reach of each target and the cycles, is cheap and is done anew each time.

mod agreement;
mod components;
mod cycles;
mod links;
mod parallel;
mod reach;
mod records;
mod requirements;
mod rules;

use std::cmp::Ordering;

use db::Db;
use eval::Build;
use model::{
    Assumed, Config, DirectoryId, Name, OrderedMap, Place, Problem, Severity, Site, Stack, TargetId,
};

pub(crate) use agreement::report_conflict;
pub(crate) use links::interface_items;
pub(crate) use requirements::probe;

use crate::summary::{Concerns, Summary, summary};
use crate::{Graph, generate, view};

/// A message names this many targets of a route or a cycle at most.
const MOST_SHOWN: usize = 12;
/// The fewest queries for which starting a thread pays.
const SUMMARIES_PER_THREAD: usize = 128;
const CHECKS_PER_THREAD: usize = 10;

/// That one target must be built before another, where the summaries do not already say so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Dependency {
    from: TargetId,
    to: TargetId,
    /// Static libraries may form a cycle by links, but not by anything else.
    is_link: bool,
    origin: Stack,
    place: Place,
    assumed: Assumed,
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Findings {
    problems: Vec<Problem>,
    dependencies: Vec<Dependency>,
}

/// The results of every query for one configuration.
struct Survey<'db> {
    /// In the order of the targets.
    summaries: Vec<&'db Summary>,
    reach: Vec<Concerns>,
    findings: Vec<&'db Findings>,
}

/// Each fault of one configuration, once, in a stable order.
pub fn check(db: &dyn Db, build: Build, config: Config) -> Vec<Problem> {
    let graph = Graph::new(db, build, config);
    let targets = reach::Index::new(graph.target_ids());
    let own = survey(&graph, &targets);
    let mut problems: Vec<Problem> =
        own.findings.iter().flat_map(|it| &it.problems).cloned().collect();
    problems.extend_from_slice(check_project(db, build, config));
    problems.extend(own.summaries.iter().flat_map(|it| &it.latent).map(|problem| {
        let problem = problem.clone().note("CMake fails as soon as a target links this one");
        Problem { severity: Severity::Warning, ..problem }
    }));

    // One build order serves all the configurations of a multi-config generator.
    let mut surveys = vec![own];
    if graph.settings().generator.is_multi_config() {
        let others = graph.settings().configurations.iter().filter(|&&other| other != config);
        surveys.extend(others.map(|&other| survey(&Graph::new(db, build, other), &targets)));
    }
    problems.extend(cycles::find(&graph, &targets, &surveys));
    once_each(problems)
}

fn survey<'db>(graph: &Graph<'db>, targets: &reach::Index) -> Survey<'db> {
    let (db, build, config, ids) = (graph.db, graph.build, graph.config, targets.ids);
    let summaries = parallel::map(db, ids.len(), SUMMARIES_PER_THREAD, |db, at| {
        summary(db, build, config, ids[at])
    });
    let reach = reach::of_each(targets, &summaries);
    // A directory with many tests takes longest, so directories start first.
    let directories = view::directory_ids(db, build);
    let count = directories.len() + ids.len();
    let mut findings = parallel::map(db, count, CHECKS_PER_THREAD, |db, at| {
        match at.checked_sub(directories.len()) {
            None => check_directory(db, build, config, directories[at]),
            Some(at) => check_target(db, build, config, ids[at], reach[at]),
        }
    });
    findings.rotate_left(directories.len());
    Survey { summaries, reach, findings }
}

#[salsa::tracked]
fn check_target(
    db: &dyn Db,
    build: Build,
    config: Config,
    id: TargetId,
    reach: Concerns,
) -> Findings {
    let mut graph = Graph::new(db, build, config);
    graph.reach = Some((id, reach));
    // A verifier would only repeat the faults of its target, under a name that no line spells.
    let target = graph.find_target(id).filter(|target| !target.is_verifier());
    let Some(target) = target else { return Findings::default() };
    let dependencies = links::check(&graph, target);
    if target.kind.compiles() && !target.imported {
        requirements::check(&graph, target);
        agreement::check(&graph, target);
    }
    generate::check_target(&graph, id);
    Findings { problems: once_each(graph.take_problems()), dependencies }
}

#[salsa::tracked]
fn check_directory(db: &dyn Db, build: Build, config: Config, id: DirectoryId) -> Findings {
    let graph = Graph::new(db, build, config);
    let dependencies = records::check(&graph, id);
    Findings { problems: once_each(graph.take_problems()), dependencies }
}

#[salsa::tracked]
fn check_project(db: &dyn Db, build: Build, config: Config) -> Vec<Problem> {
    let graph = Graph::new(db, build, config);
    generate::check_project(&graph);
    graph.take_problems()
}

/// Many consumers meet the same fault in the same text. Of their reports, the first of the most
/// serious stands. What only follows from an earlier error is left out.
fn once_each(problems: Vec<Problem>) -> Vec<Problem> {
    let mut kept = OrderedMap::default();
    let weight = |problem: &Problem| (problem.assumed.is_some(), problem.severity);
    for problem in problems.into_iter().filter(|problem| !problem.assumed.follows_error()) {
        let origin = if problem.place.is_some() { Stack::EMPTY } else { problem.origin };
        let known = kept.entry((problem.code, problem.place, origin, problem.message.clone()));
        let known = known.or_insert_with(|| problem.clone());
        if weight(&problem) < weight(known) {
            *known = problem;
        }
    }
    kept.into_values().collect()
}

/// Which of two commands ran first. Equal where their call stacks do not tell.
fn run_order(left: Stack, right: Stack) -> Ordering {
    let [left, right]: [Vec<Site>; 2] = [left, right].map(|stack| stack.frames().collect());
    let mut pairs = left.iter().rev().zip(right.iter().rev());
    match pairs.find(|(left, right)| left != right) {
        Some((left, right)) if left.file == right.file => left.command.cmp(&right.command),
        _ => Ordering::Equal,
    }
}

/// The names with arrows between them. A long chain loses its middle.
fn chain(names: Vec<Name>) -> String {
    let mut shown: Vec<_> = names.into_iter().map(Name::text).collect();
    if shown.len() > MOST_SHOWN {
        let middle = MOST_SHOWN / 2..shown.len() - MOST_SHOWN / 2;
        shown.splice(middle.clone(), [format!("({} more)", middle.len()).into()]);
    }
    shown.join(" → ")
}

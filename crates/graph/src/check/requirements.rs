//! Faults in the values that a target builds with.

use model::{Code, Language, Policy, Problem, Target, TargetKind, name};
use text::path;

use crate::genex::{Purpose, has_expression};
use crate::summary::{Concerns, Summary};
use crate::usage::Gathering;
use crate::{Graph, Item, Requirement, Usage, Via};

/// Whether values of `what` are directories, and so can be at fault without an expression.
fn is_directory(what: Requirement) -> bool {
    matches!(what, Requirement::IncludeDirectories | Requirement::LinkDirectories)
}

/// Whether CMake evaluates `what` to build `target`. Sources and features have checks of their own.
fn is_used(target: &Target, what: Requirement) -> bool {
    use Requirement::*;
    let is_linked = !matches!(target.kind, TargetKind::StaticLibrary | TargetKind::ObjectLibrary);
    match what {
        IncludeDirectories
        | SystemIncludeDirectories
        | CompileDefinitions
        | CompileOptions
        | PrecompileHeaders => true,
        LinkDirectories => target.kind != TargetKind::ObjectLibrary,
        LinkOptions | LinkDepends => is_linked,
        CompileFeatures | Sources | AutomocMacroNames | AutouicOptions | Custom(..) => false,
    }
}

pub(super) fn check(graph: &Graph, target: &Target) {
    let id = target.id;
    let for_its_kind = match target.kind {
        TargetKind::StaticLibrary => Some(name!("STATIC_LIBRARY_OPTIONS")),
        TargetKind::ObjectLibrary => None,
        _ => Some(name!("BUILD_RPATH")),
    };
    for property in
        [name!("EXCLUDE_FROM_ALL"), name!("ADDITIONAL_CLEAN_FILES")].into_iter().chain(for_its_kind)
    {
        if target.properties.get(property).is_some() {
            graph.evaluate_property(id, property);
        }
    }
    for &what in Requirement::BUILT_IN.iter().filter(|&&what| is_used(target, what)) {
        let own = graph.entries(graph.target(id), what.property());
        let is_doubtful =
            |entry: &&model::Entry| is_directory(what) || has_expression(&entry.value);
        let inherits_doubt = graph.may_reach(id, Concerns::doubtful(what));
        if !inherits_doubt && !own.iter().any(|entry| is_doubtful(&entry)) {
            continue;
        }
        let reads_language = |language| {
            let mut gathering = Gathering::new(graph, id, what, language);
            own.iter()
                .filter(is_doubtful)
                .for_each(|it| gathering.add_own(std::slice::from_ref(it)));
            if inherits_doubt {
                for (giver, via) in graph.closure(id, graph.usage_of(target, what)).iter() {
                    let may_fail = |it: &Summary| it.concerns.meets(Concerns::doubtful(what));
                    if graph.summary(*giver).is_none_or(may_fail)
                        || (is_directory(what) && starts_imported(graph, via))
                    {
                        gathering.add_interface(*giver, via);
                    }
                }
            }
            gathering.items.iter().for_each(|item| check_directory(graph, target, what, item));
            gathering.evaluation.reads_language
        };
        if what.usage() == Usage::Link {
            reads_language(None);
        } else {
            graph.languages(id).into_iter().all(|language| reads_language(Some(language)));
        }
    }
}

/// The concerns of the target's usage requirements. Faults that no consumer could avoid go to `latent`.
pub(crate) fn probe(graph: &Graph, target: &Target, latent: &mut Vec<Problem>) -> Concerns {
    let mut concerns = Concerns::NONE;
    for &what in Requirement::BUILT_IN {
        let entries = graph.entries(graph.target(target.id), what.interface_property());
        if entries.is_empty() {
            continue;
        }
        concerns |= Concerns::has(what);
        if !is_directory(what) && !entries.iter().any(|entry| has_expression(&entry.value)) {
            continue;
        }
        let mut is_doubtful = false;
        let reads_language = |&language: &Language| {
            let mut gathering = Gathering::new(graph, target.id, what, Some(language));
            gathering.evaluation.purpose = Purpose::Probe;
            let ((), problems) =
                graph.catching(|| gathering.add_interface(target.id, &Via::default()));
            let is_odd = |item: &Item| {
                !path::is_absolute(&item.value)
                    || (target.imported && is_missing(graph, what, item).is_some())
            };
            is_doubtful |= gathering.evaluation.reads_consumer
                || !problems.is_empty()
                || (is_directory(what) && gathering.items.iter().any(is_odd));
            if !gathering.evaluation.reads_consumer {
                latent.extend(problems);
            }
            gathering.evaluation.reads_language
        };
        graph.settings().languages.iter().all(reads_language);
        if is_doubtful {
            concerns |= Concerns::doubtful(what);
        }
    }
    concerns
}

/// For an include directory that does not exist: the assumptions under which it might.
fn is_missing(graph: &Graph, what: Requirement, item: &Item) -> Option<model::Assumed> {
    if what != Requirement::IncludeDirectories || db::metadata(graph.db, &item.value).is_some() {
        return None;
    }
    let (overlay, full) = (graph.overlay(), path::collapse(&item.value));
    let is_made = db::metadata(graph.db, &full).is_some()
        || overlay.written.keys().any(|written| path::below(&full, written.bytes()).is_some())
        || graph.directory_ids().iter().any(|id| path::below(&full, id.binary_dir()).is_some());
    let covering = overlay.unknown.iter().filter(|(outer, _)| full.starts_with(outer.bytes()));
    (!is_made).then(|| covering.map(|(_, assumed)| *assumed).collect())
}

fn starts_imported(graph: &Graph, via: &Via) -> bool {
    via.first().is_some_and(|hop| graph.target(hop.target).imported)
}

fn check_directory(graph: &Graph, target: &Target, what: Requirement, item: &Item) {
    if !is_directory(what) {
        return;
    }
    let (value, is_include) = (&item.value, what == Requirement::IncludeDirectories);
    let giver = item.via.last().map_or(target.id, |hop| hop.target).name;
    let problem = if !path::is_absolute(value) {
        let policy = Policy(if is_include { 21 } else { 81 });
        let is_reported_as_not_found =
            is_include && item.via.is_empty() && text::truth::is_not_found(value);
        if is_reported_as_not_found
            || (item.via.is_empty() && !graph.follows(&target.policies, policy))
        {
            return;
        }
        let noun = if is_include { "include" } else { "link" };
        Problem::error(
            Code::RelativeInclude,
            format!("the {noun} directory `{value}` of `{giver}` is a relative path"),
        )
        .help("start it with `${CMAKE_CURRENT_SOURCE_DIR}/`")
    } else if starts_imported(graph, &item.via)
        && let Some(assumed) = is_missing(graph, what, item)
    {
        // CMake asks this only of what comes through an imported target that is linked directly.
        Problem::error(
            Code::MissingPackage,
            format!("the include directory `{value}` of the imported `{giver}` does not exist"),
        )
        .help("install the package anew, or make the directory with `file(MAKE_DIRECTORY)`")
        .assuming(assumed)
    } else {
        return;
    };
    let problem =
        problem.from(item.origin).at(value.written()).assuming(item.assumed | target.assumed);
    graph.report(match item.via.first() {
        Some(hop) => problem.related(
            format!("`{}` gets it through this link", target.id.name),
            hop.origin,
            hop.written,
        ),
        None => problem,
    });
}

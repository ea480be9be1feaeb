//! Faults in the items that a target links and in the targets that it is built after.

use bstr::ByteSlice;
use model::{Code, Entry, Policy, Problem, Severity, Target, TargetKind, Value, hidden, name};

use super::Dependency;
use crate::genex::{Marker, has_expression};
use crate::summary::Concerns;
use crate::{Graph, Link, Linked, Usage, Via};

/// Targets that CMake makes only when it generates, by name and by the end of their name.
const LATE_TARGETS: [&str; 9] = [
    "edit_cache",
    "rebuild_cache",
    "install",
    "install/local",
    "install/strip",
    "list_install_components",
    "package",
    "package_source",
    "test",
];
const LATE_ENDINGS: [&str; 5] =
    ["_autogen", "_automoc", "_autogen_timestamp_deps", "_header_sets", "ZERO_CHECK"];

const NOT_FOUND: &str = "-NOTFOUND";

/// Returns what the target is built after, as far as its summary does not tell.
pub(super) fn check(graph: &Graph, target: &Target) -> Vec<Dependency> {
    let (id, mut dependencies) = (target.id, named_dependencies(graph, target));
    if target.imported {
        return dependencies;
    }
    markers(graph, target);
    if !target.kind.compiles() {
        return dependencies;
    }
    not_found(graph, target);
    for link in graph.link_implementation(id, Usage::Link).iter() {
        if link.target() == Some(id)
            && (link.value.is(id.name) || target.policies.is_new(Policy(108)))
        {
            self_link(graph, target, link);
        }
        item(graph, target, link, &Via::default());
    }
    if graph.may_reach(id, Concerns::FAULTY_LINK) {
        let varies = graph.may_reach(id, Concerns::VARYING_LINKS);
        for (to, via) in graph.closure(id, Usage::Link).iter() {
            let concerns = graph.summary(*to).map_or(Concerns::ALL, |summary| summary.concerns);
            if concerns.meets(Concerns::FAULTY_LINK | Concerns::VARYING_LINKS) {
                let links = &graph.link_interface(*to, id, Usage::Link).libraries;
                interface_items(graph, graph.target(*to), links, via);
            }
            dependencies.extend(via.first().filter(|_| varies).map(|hop| Dependency {
                from: id,
                to: *to,
                is_link: true,
                origin: hop.origin,
                place: hop.written,
                assumed: via.assumed(),
            }));
        }
    }
    dependencies
}

/// CMake looks at a link interface only once a consumer has reached it.
pub(crate) fn interface_items(graph: &Graph, holder: &Target, links: &[Link], via: &Via) {
    links.iter().for_each(|link| item(graph, holder, link, via));
}

fn item(graph: &Graph, holder: &Target, link: &Link, via: &Via) {
    if link.item != Linked::Text {
        return;
    }
    let (name, value) = (holder.id.name, &link.value);
    let is_flag_or_path =
        || value.find_byteset(b"-$`") == Some(0) || value.find_byteset(b"/\\").is_some();
    let problem = if value.trim_ascii().len() != value.len()
        && graph.follows(&holder.policies, Policy(4))
    {
        let message =
            format!("`{name}` links `{value}`, which has white space at its start or end");
        Problem::error(Code::NotLinkable, message)
            .help("remove it, as with `string(STRIP)`")
            .at(value.written())
    } else if value.contains_str("::")
        && graph.follows(&graph.directory(holder.id.directory).policies, Policy(28))
    {
        let message = match graph.resolve(holder.id.directory, value.name()) {
            Some(found) if found.is_program => return,
            _ => format!("`{value}` is linked, but no target has this name"),
        };
        graph.unknown_target(message, value).note("a name with `::` in it must be a target")
    } else if holder.properties.is_on(name!("LINK_LIBRARIES_ONLY_TARGETS")) && !is_flag_or_path() {
        let message = format!("`{name}` may link only targets, and `{value}` is none");
        graph.unknown_target(message, value).note("`LINK_LIBRARIES_ONLY_TARGETS` is on")
    } else {
        return;
    };
    graph.report(problem.from(link.origin).assuming(link.assumed | via.assumed() | holder.assumed));
}

fn self_link(graph: &Graph, target: &Target, link: &Link) {
    if graph.follows(&target.policies, Policy(38)) {
        let problem = Problem::error(Code::LinkCycle, format!("`{}` links itself", target.id.name))
            .from(target.origin)
            .at(target.named_at)
            .related("the link is made here", link.origin, link.value.written());
        graph.report(problem.help("remove that link").assuming(link.assumed));
    }
}

/// The elements of those entries that hold the text `with`.
fn elements<'a>(entries: &'a [Entry], with: &'a str) -> impl Iterator<Item = (Value, &'a Entry)> {
    // The texts are so short that setting up a search would take longer than this.
    let has_it = move |text: &[u8]| {
        memchr::memchr_iter(with.as_bytes()[0], text).any(|at| text[at..].starts_with_str(with))
    };
    let entries = entries.iter().filter(move |entry| has_it(&entry.value));
    entries.flat_map(|entry| entry.value.elements().map(move |value| (value, entry)))
}

/// The text that `$<LINK_LIBRARY>` and `$<LINK_GROUP>` stand for may not be written out.
fn markers(graph: &Graph, target: &Target) {
    for property in [
        name!("LINK_LIBRARIES"),
        name!("INTERFACE_LINK_LIBRARIES"),
        name!("INTERFACE_LINK_LIBRARIES_DIRECT"),
    ] {
        let entries = target.properties.entries(property);
        for (value, entry) in
            elements(entries, "LINK_LIBRARY:").chain(elements(entries, "LINK_GROUP:"))
        {
            if Marker::parse(&value).is_some() {
                let message = format!("`{value}` is CMake's own notation, and cannot be linked");
                let problem = Problem::error(Code::NotLinkable, message)
                    .from(entry.origin)
                    .at(value.written());
                graph.report(
                    problem
                        .help("write `$<LINK_LIBRARY:...>` or `$<LINK_GROUP:...>`")
                        .assuming(value.assumed()),
                );
            }
        }
    }
}

/// The result of a search that failed, used as if it had not.
fn not_found(graph: &Graph, target: &Target) {
    let report = |value: &Value, entry: &Entry, used: &str, severity| {
        let Some(variable) = value.strip_suffix(NOT_FOUND.as_bytes()) else { return };
        let message = format!("`{}` is used as {used}, but was not found", variable.as_bstr());
        let problem = Problem::error(Code::MissingPackage, message)
            .from(entry.origin)
            .at(value.written())
            .help("install what it looks for, set the variable, or test it before using it");
        graph.report(Problem { severity, ..problem.assuming(value.assumed() | target.assumed) });
    };
    let entries = |property| target.properties.entries(property);
    for (value, entry) in elements(entries(name!("INCLUDE_DIRECTORIES")), NOT_FOUND) {
        if !has_expression(&entry.value) {
            report(&value, entry, "an include directory", Severity::Error);
        }
    }
    for (value, entry) in elements(entries(name!("LINK_LIBRARIES")), NOT_FOUND) {
        // `debug` and `optimized` wrap an item in text that has no place.
        let written = value.spans().find(|span| span.place.is_some());
        let item = written.map_or(0..value.len(), |it| it.start as usize..it.end as usize);
        let item = if has_expression(&value) { value.slice(item) } else { value.clone() };
        // CMake looks only at what the link commands got, and not at the property.
        let is_seen = entry.visibility.is_some() || !entries(hidden::plain_signature()).is_empty();
        if !has_expression(&item) {
            report(
                &item,
                entry,
                "a library",
                if is_seen { Severity::Error } else { Severity::Warning },
            );
        }
    }
}

/// Those of `add_dependencies`, and the targets whose objects are among the sources.
fn named_dependencies(graph: &Graph, target: &Target) -> Vec<Dependency> {
    let (id, mut found) = (target.id, Vec::new());
    let mut add = |name: &Value, entry: &Entry| {
        let meaning = graph
            .resolve(entry.directory, name.name())
            .or_else(|| graph.resolve(id.directory, name.name()));
        found.extend(meaning.map(|meaning| Dependency {
            from: id,
            to: meaning.target,
            is_link: false,
            origin: entry.origin,
            place: name.written(),
            assumed: name.assumed() | meaning.assumed,
        }));
        meaning.is_some()
    };
    let is_built = !target.imported && target.kind != TargetKind::InterfaceLibrary;
    for entry in target.properties.entries(hidden::dependencies()) {
        let name = &entry.value;
        let is_late = || {
            LATE_TARGETS.iter().any(|it| name.is(it))
                || LATE_ENDINGS.iter().any(|it| name.ends_with_str(it))
        };
        if !add(name, entry)
            && is_built
            && !is_late()
            && graph.follows(&target.policies, Policy(46))
        {
            let message =
                format!("`{}` is to be built after `{name}`, which is no target", id.name);
            graph.report(
                graph.unknown_target(message, name).from(entry.origin).assuming(target.assumed),
            );
        }
    }
    const OBJECTS: &str = "$<TARGET_OBJECTS:";
    for (source, entry) in elements(target.properties.entries(name!("SOURCES")), OBJECTS) {
        if source.starts_with_str(OBJECTS) && source.ends_with(b">") {
            add(&source.slice(OBJECTS.len()..source.len() - 1), entry);
        }
    }
    found
}

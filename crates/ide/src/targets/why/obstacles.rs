//! Where a value that does not arrive is declared, and what stops it.

use bstr::ByteSlice;
use graph::{Context, Requirement, Usage};
use model::{Entry, Name, OrderedMap, Set, Stack, TargetId, name};

use super::{Explanation, Obstacle, Question, Wanted, words};
use crate::document::{Line, Row, enumerated};
use crate::targets::values::{Side, languages};

const MOST_OBSTACLES: usize = 12;

pub(super) struct Stop {
    pub reason: String,
    pub declared: Stack,
    pub stopped: Stack,
}

/// An entry that has the value somewhere in its text.
struct Declaration<'db> {
    holder: TargetId,
    property: Name,
    usage: Usage,
    is_interface: bool,
    entry: &'db Entry,
}

/// A link as it is written, whether or not it carries anything.
#[derive(Clone, Copy)]
struct WrittenLink<'db> {
    from: TargetId,
    to: TargetId,
    entry: &'db Entry,
}

impl<'db> Question<'db, '_> {
    pub(super) fn explain_absence(&self, explanation: &mut Explanation) {
        let view = self.view;
        let mut stops = self.declared_stops();
        stops.extend(self.skipped_mentions(self.wanted));
        stops.extend(self.other_configs_stop());
        let location = |origin: Stack| {
            Some(
                view.workspace
                    .location(view.workspace.range_of(origin.innermost().whole())?.start()),
            )
        };
        let mut rows = Vec::new();
        for Stop { reason, declared, stopped } in stops.into_iter().take(MOST_OBSTACLES) {
            rows.push(Row::of(Line::new().sentence(&reason)));
            let row = |label: &str, origin: Stack| {
                let call = view.outermost_call(origin).filter(|&call| call != origin.innermost());
                let call = call.map(|it| {
                    Line::new().text("called from ").then("", view.place_link(it.whole()))
                });
                let row = Row::new(
                    Line::new().text(label),
                    view.origin_link(origin),
                    call.unwrap_or_default(),
                );
                (!origin.is_empty()).then(|| row.nested())
            };
            rows.extend(row("declared at", declared));
            rows.extend(row("stopped at", stopped).filter(|_| stopped != declared));
            explanation.obstacles.push(Obstacle {
                reason,
                declared: location(declared),
                stopped: location(stopped),
            });
        }
        if rows.is_empty() {
            explanation
                .document
                .paragraph(Line::new().text("No command of the project gives it to any target."));
        }
        explanation.document.section(Line::new().strong("What stops it"), rows);
    }

    fn other_configs_stop(&self) -> Option<Stop> {
        let others = self
            .view
            .every_config()
            .into_iter()
            .skip(1)
            .filter(|it| it.project.targets.contains_key(&self.id));
        let found: Vec<_> = others
            .filter_map(|view| {
                Some((view.config, self.received(&view.graph()).into_iter().next()?.1))
            })
            .collect();
        let names: Vec<String> =
            found.iter().map(|(config, _)| format!("`{}`", config.0)).collect();
        let reason = format!("it arrives in another configuration: {}", enumerated(&names));
        Some(Stop { reason, declared: found.first()?.1.item.origin, stopped: Stack::EMPTY })
    }

    /// One for each declaring command, those of the nearest targets first.
    fn declared_stops(&self) -> Vec<Stop> {
        let links = self.written_links();
        let distance = |it: &Declaration<'_>| {
            if it.holder == self.id {
                0
            } else {
                links.get_index_of(&it.holder).map_or(usize::MAX, |at| at + 1)
            }
        };
        let mut declarations = self.written_declarations();
        // Of the two entries that PUBLIC makes, the one that could have arrived comes first.
        let wants_interface = |holder| holder != self.id || self.side() == Side::HandsOn;
        declarations
            .sort_by_key(|it| (distance(it), it.is_interface != wants_interface(it.holder)));
        let mut seen = Set::default();
        declarations.retain(|it| seen.insert(it.entry.origin));
        let mut stops: Vec<Stop> =
            declarations.iter().take(MOST_OBSTACLES).map(|it| self.stop(it, &links)).collect();
        for directory in self.view.project.directories.values() {
            let entries = directory.properties.entries(name!("COMPILE_DEFINITIONS")).iter();
            for entry in entries
                .filter(|it| self.wanted.is_within(it.value.bytes()) && seen.insert(it.origin))
            {
                let own = self.view.project.directories[&self.id.directory]
                    .properties
                    .entries(name!("COMPILE_DEFINITIONS"));
                let reason = if own.iter().any(|it| it.origin == entry.origin) {
                    self.false_condition(entry, Context::of(self.id))
                } else {
                    self.out_of_directory()
                };
                stops.push(Stop { reason, declared: entry.origin, stopped: Stack::EMPTY });
            }
        }
        stops
    }

    fn out_of_directory(&self) -> String {
        format!(
            "it is given to a directory, and `{}` is declared outside of it or before the command",
            self.id.name
        )
    }

    fn written_declarations(&self) -> Vec<Declaration<'db>> {
        let requirements = Requirement::BUILT_IN
            .iter()
            .map(|it| (it.property(), it.interface_property(), it.usage()));
        let properties: Vec<_> = requirements
            .chain([(name!("LINK_LIBRARIES"), name!("INTERFACE_LINK_LIBRARIES"), Usage::Link)])
            .collect();
        let mut found = Vec::new();
        for target in self.view.project.targets.values() {
            for &(own, interface, usage) in &properties {
                for property in [own, interface] {
                    let entries = target
                        .properties
                        .entries(property)
                        .iter()
                        .filter(|it| self.wanted.is_within(it.value.bytes()));
                    found.extend(entries.map(|entry| Declaration {
                        holder: target.id,
                        property,
                        usage,
                        is_interface: property == interface,
                        entry,
                    }));
                }
            }
        }
        found
    }

    fn stop(
        &self,
        declaration: &Declaration<'_>,
        links: &OrderedMap<TargetId, WrittenLink<'_>>,
    ) -> Stop {
        let &Declaration { holder, property, usage, is_interface, entry } = declaration;
        let stop = |reason, stopped| Stop { reason, declared: entry.origin, stopped };
        let (name, here) = (holder.name, entry.origin);
        let is_own = holder == self.id && self.side() == Side::BuildsWith;
        if is_own && is_interface {
            return stop(
                format!("it is INTERFACE on `{name}`, so only its consumers get it"),
                here,
            );
        }
        if !is_own && !is_interface {
            let command = self.view.workspace.command_name(here.innermost());
            let is_directorys = ["include_directories", "link_directories", "link_libraries"]
                .contains(&command.as_str())
                || command.starts_with("add_compile_")
                || command == "add_link_options";
            return stop(
                if is_directorys {
                    self.out_of_directory()
                } else {
                    format!("it is PRIVATE to `{name}`, so no consumer gets it")
                },
                here,
            );
        }
        let arrives = holder == self.id
            || self.graph.closure(self.id, usage).iter().any(|(id, _)| *id == holder);
        if arrives {
            return stop(self.false_condition(entry, Context::of(holder).property(property)), here);
        }
        let route: Vec<_> =
            std::iter::successors(links.get(&holder), |link| links.get(&link.from)).collect();
        let carries = |link: &WrittenLink<'_>| {
            self.carrying_links(link.from, usage).iter().any(|it| it.target() == Some(link.to))
        };
        match route.into_iter().rev().find(|link| !carries(link)) {
            Some(link) => stop(
                format!("`{name}` hands it on, but {}", self.broken_link(link)),
                link.entry.origin,
            ),
            None => match self.skipped_link(holder, links.keys().copied()) {
                Some(skipped) => stop(
                    format!(
                        "`{name}` hands it on, but the link to it is not made: {}",
                        skipped.reason
                    ),
                    skipped.stopped,
                ),
                None => stop(
                    format!("`{name}` hands it on, but `{}` does not link `{name}`", self.id.name),
                    Stack::EMPTY,
                ),
            },
        }
    }

    fn broken_link(&self, link: &WrittenLink<'_>) -> String {
        let (from, to, text) = (link.from.name, link.to.name, link.entry.value.bytes());
        let is_in = |property| {
            self.view
                .target(link.from)
                .properties
                .entries(property)
                .iter()
                .any(|it| it.origin == link.entry.origin && it.value.bytes() == text)
        };
        let is_first = link.from == self.id && self.side() == Side::BuildsWith;
        if is_first && !is_in(name!("LINK_LIBRARIES")) {
            format!("`{from}` links `{to}` as INTERFACE, for its consumers only")
        } else if !is_first && !is_in(name!("INTERFACE_LINK_LIBRARIES")) {
            format!("`{from}` links `{to}` as PRIVATE")
        } else if let Some(only) =
            ["LINK_ONLY", "COMPILE_ONLY"].iter().find(|it| text.starts_with_str(format!("$<{it}:")))
        {
            format!("`{from}` links `{to}` as `{only}`")
        } else {
            let context = Context::of(link.from).property(name!("LINK_LIBRARIES"));
            let condition = self.condition_against(link.entry, context, Wanted(to.bytes()));
            format!(
                "the link from `{from}` to `{to}` has a false condition{}",
                condition.map_or(String::new(), |it| format!(": {it}"))
            )
        }
    }

    /// For each target that the asking one names, directly or not, the last link of the shortest way.
    fn written_links(&self) -> OrderedMap<TargetId, WrittenLink<'db>> {
        let project = self.view.project;
        let mut links = OrderedMap::<TargetId, WrittenLink<'db>>::default();
        let (mut next, mut done) = (Some(self.id), 0);
        while let Some(from) = next {
            let properties = &self.view.target(from).properties;
            for entry in [name!("LINK_LIBRARIES"), name!("INTERFACE_LINK_LIBRARIES")]
                .into_iter()
                .flat_map(|it| properties.entries(it))
            {
                let named = words(entry.value.bytes())
                    .filter_map(|word| project.resolve(entry.directory, Name::existing(word)?));
                for to in named.map(|it| it.target).filter(|&to| to != self.id) {
                    links.entry(to).or_insert(WrittenLink { from, to, entry });
                }
            }
            next = links.get_index(done).map(|(id, _)| *id);
            done += 1;
        }
        links
    }

    fn false_condition(&self, entry: &Entry, context: Context) -> String {
        match self.condition_against(entry, context, self.wanted) {
            Some(condition) => format!("its condition is false: {condition}"),
            None => {
                "CMake leaves it out, as it does with what the compiler has by default".to_owned()
            }
        }
    }

    /// The innermost expression that drops the value, and what its condition gives.
    fn condition_against(
        &self,
        entry: &Entry,
        context: Context,
        wanted: Wanted<'_>,
    ) -> Option<String> {
        let language = languages(&self.graph, self.id).first().copied();
        let steps = self
            .graph
            .trace(&entry.value, Context { head: Some(self.id), ..context.language(language) })
            .steps;
        let has_it = |value: &model::Value| wanted.is_within(value.bytes());
        let drops = |step: &graph::genex::Step| {
            has_it(&step.expression) && !step.result.as_ref().is_some_and(has_it)
        };
        let at = steps.iter().position(drops).or_else(|| {
            steps.iter().rposition(|it| {
                it.depth == 0 && it.result.as_ref().is_none_or(|it| it.bytes().is_empty())
            })
        })?;
        let inside = steps[..at].iter().rev().take_while(|step| step.depth > steps[at].depth);
        let condition =
            inside.filter(|step| step.depth == steps[at].depth + 1).last().unwrap_or(&steps[at]);
        let result = condition.result.as_ref().map(|it| it.text()).filter(|it| !it.is_empty());
        Some(format!(
            "`{}` gives {}",
            condition.expression.text(),
            result.map_or("nothing".to_owned(), |it| format!("`{it}`"))
        ))
    }
}

//! A target with everything resolved, as data for scripts.

use std::sync::Arc;

use graph::{Graph, Item};
use model::{Assumed, Map, Name, OrderedMap, Place, Stack, TargetId, name};

use super::values::{Section, Side, gather};
use crate::{Analysis, Cancellable, Location, ProjectId, ProjectView, WrongCall};

/// A call stack, innermost first. Each location is the start of a command.
pub type Frames = Arc<[Location]>;

pub type InterfaceReport = OrderedMap<Name, Vec<Entry>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TargetReport {
    pub name: Name,
    /// The `TYPE` property.
    pub kind: &'static str,
    pub imported: bool,
    pub origin: Frames,
    pub assumed: Vec<&'static str>,
    pub artifacts: Vec<String>,
    pub compile_groups: Vec<CompileGroup>,
    pub link: LinkReport,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompileGroup {
    pub language: Name,
    pub sources: Vec<String>,
    pub includes: Vec<Entry>,
    pub definitions: Vec<Entry>,
    pub options: Vec<Entry>,
    pub flags: Vec<Entry>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LinkReport {
    pub libraries: Vec<Entry>,
    pub options: Vec<Entry>,
    pub directories: Vec<Entry>,
    pub flags: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub value: String,
    pub system: bool,
    pub origin: Frames,
    pub written: Option<Location>,
    /// Nearest first.
    pub via: Vec<Step>,
    pub assumed: Vec<&'static str>,
}

/// A link on the way to the target that declares a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub target: Name,
    pub origin: Frames,
}

impl Analysis {
    pub fn target_report(
        &self,
        project: ProjectId,
        target: &str,
    ) -> Cancellable<Result<TargetReport, WrongCall>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            Ok(Reporter::new(view).target(view.target_named(target)?))
        })
    }

    /// What the target hands to consumers, by the name of each property without `INTERFACE_`.
    pub fn interface_report(
        &self,
        project: ProjectId,
        target: &str,
    ) -> Cancellable<Result<InterfaceReport, WrongCall>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let mut reporter = Reporter::new(view);
            let mut report = InterfaceReport::default();
            for (key, gathered) in gather(&view.graph(), view.target_named(target)?, Side::HandsOn)
            {
                let property = match key.section {
                    Section::Requirement(requirement) => requirement.property(),
                    _ => name!("LINK_LIBRARIES"),
                };
                report.entry(property).or_default().push(reporter.entry(&gathered.item));
            }
            Ok(report)
        })
    }

    /// Hands over one report at a time, since those of a large project do not fit in memory together.
    pub fn each_target_report<E>(
        &self,
        project: ProjectId,
        mut take: impl FnMut(TargetReport) -> Result<(), E>,
    ) -> Cancellable<Result<(), E>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let mut reporter = Reporter::new(view);
            view.project.targets.keys().try_for_each(|&id| take(reporter.target(id)))
        })
    }
}

/// Remembers locations, which many values share.
pub(super) struct Reporter<'db> {
    view: ProjectView<'db>,
    graph: Graph<'db>,
    stacks: Map<Stack, Frames>,
    places: Map<Place, Option<Location>>,
}

impl<'db> Reporter<'db> {
    pub fn new(view: ProjectView<'db>) -> Reporter<'db> {
        Reporter { view, graph: view.graph(), stacks: Map::default(), places: Map::default() }
    }

    fn target(&mut self, id: TargetId) -> TargetReport {
        let target = self.view.target(id);
        let texts =
            |values: &[model::Value]| values.iter().map(|it| it.text().into_owned()).collect();
        let (groups, link) = (self.graph.compile_groups(id), self.graph.link_line(id));
        let group = |group: &graph::generate::CompileGroup| CompileGroup {
            language: group.language.0,
            sources: texts(&group.sources),
            includes: self.entries(&group.includes),
            definitions: self.entries(&group.definitions),
            options: self.entries(&group.options),
            flags: self.entries(&group.flags),
        };
        TargetReport {
            name: id.name,
            kind: target.kind.type_name(),
            imported: target.imported,
            compile_groups: groups.iter().map(group).collect(),
            origin: self.frames(target.origin),
            assumed: sentences(target.assumed),
            artifacts: texts(&self.graph.artifacts(id)),
            link: LinkReport {
                libraries: self.entries(&link.libraries),
                options: self.entries(&link.options),
                directories: self.entries(&link.directories),
                flags: self.entries(&link.flags),
            },
        }
    }

    fn entries(&mut self, items: &[Item]) -> Vec<Entry> {
        items.iter().map(|item| self.entry(item)).collect()
    }

    pub fn entry(&mut self, item: &Item) -> Entry {
        let step =
            |hop: graph::Hop| Step { target: hop.target.name, origin: self.frames(hop.origin) };
        Entry {
            via: item.via.hops().into_iter().map(step).collect(),
            value: item.value.text().into_owned(),
            system: item.system,
            origin: self.frames(item.origin),
            written: self.location(item.value.written()),
            assumed: sentences(item.assumed),
        }
    }

    fn frames(&mut self, stack: Stack) -> Frames {
        if let Some(frames) = self.stacks.get(&stack) {
            return frames.clone();
        }
        let frames: Frames =
            stack.frames().filter_map(|site| self.location(site.whole())).collect();
        self.stacks.insert(stack, frames.clone());
        frames
    }

    fn location(&mut self, place: Place) -> Option<Location> {
        let workspace = self.view.workspace;
        *self
            .places
            .entry(place)
            .or_insert_with(|| Some(workspace.location(workspace.range_of(place)?.start())))
    }
}

fn sentences(assumed: Assumed) -> Vec<&'static str> {
    assumed.iter().map(|assumption| assumption.sentence.as_str()).collect()
}

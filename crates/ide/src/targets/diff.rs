//! What differs for each target between two evaluations.

mod revision;

use bstr::ByteSlice;
use db::Database;
use eval::Build;
use graph::Graph;
use model::{Options, OrderedMap, Place, Platform, Target};

use self::revision::Revision;
use super::values::{Section, Side, gather};
use super::variants::config_name;
use crate::document::{Line, Row};
use crate::{
    Analysis, Cancellable, Document, Location, ProjectId, ProjectView, Workspace, WrongCall,
};

/// What a project is compared with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Against {
    Config(String),
    Preset(String),
    Platform(Platform),
    Revision(String),
}

/// The way from what the project was compared with to the project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub from: String,
    pub to: String,
    pub targets: Vec<TargetDifference>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TargetDifference {
    pub name: String,
    pub presence: Presence,
    /// Empty for a target that only one side has.
    pub changes: Vec<Change>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Added,
    Removed,
    Changed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// As in "Definitions", or "Definitions for consumers".
    pub section: String,
    /// With paths from the source directory, or from `<build>`.
    pub value: String,
    /// As in "system" or "CXX only".
    pub remark: String,
    pub added: bool,
    /// For a value removed since a revision, the line is that revision's.
    pub origin: Option<Location>,
    source: Line,
    /// Orders the sections.
    rank: (bool, usize),
}

impl Change {
    fn of(section: &str, value: String) -> Change {
        let (section, remark, source) = (section.to_owned(), String::new(), Line::new());
        Change { section, value, remark, added: true, origin: None, source, rank: (false, 0) }
    }
}

/// A target's values, by what makes one the same: its section, text, remark and repeat.
type TargetFacts = OrderedMap<(String, String, String, usize), Change>;
type Facts = OrderedMap<String, TargetFacts>;

impl Analysis {
    pub fn diff(
        &self,
        project: ProjectId,
        against: &Against,
    ) -> Cancellable<Result<Difference, WrongCall>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let options = view.options();
            let other =
                |change: &dyn Fn(&mut Options)| workspace.checked_view(view.build_with(change));
            let (from, to, before) = match against {
                Against::Config(name) => {
                    let other = other(&|options| options.config = Some(name.clone()))?;
                    (config_name(other.config), config_name(view.config), facts(other, None))
                }
                Against::Preset(name) => {
                    let to = options.preset.clone().unwrap_or_else(|| "no preset".to_owned());
                    (
                        name.clone(),
                        to,
                        facts(other(&|options| options.preset = Some(name.clone()))?, None),
                    )
                }
                Against::Platform(platform) => {
                    let to = options.platform.map_or("this host", Platform::name).to_owned();
                    (
                        platform.name().to_owned(),
                        to,
                        facts(other(&|options| options.platform = Some(*platform))?, None),
                    )
                }
                Against::Revision(name) => {
                    (name.clone(), "the working tree".to_owned(), facts_at(view, name)?)
                }
            };
            Ok(Difference { from, to, targets: compare(&before, &facts(view, None)) })
        })
    }
}

fn facts_at(view: ProjectView<'_>, revision: &str) -> Result<Facts, WrongCall> {
    let build_dir = view.project.build_dir();
    let db = Database::over(Box::new(Revision::open(&view.options().source, revision, build_dir)?));
    let build =
        Build::of(&db, &Options { build_dir: Some(build_dir.into()), ..view.options().clone() });
    let earlier = Workspace { db: &db, ..view.workspace }.checked_view(build);
    Ok(facts(
        earlier.map_err(|wrong| WrongCall(format!("at `{revision}`: {wrong}")))?,
        Some(revision),
    ))
}

fn facts(view: ProjectView<'_>, revision: Option<&str>) -> Facts {
    let graph = view.graph();
    let own = view.project.targets.values().filter(|target| !target.imported);
    own.map(|target| {
        (
            target.id.name.to_string(),
            Collector { view, revision, facts: Default::default() }.of(&graph, target),
        )
    })
    .collect()
}

struct Collector<'a> {
    view: ProjectView<'a>,
    revision: Option<&'a str>,
    facts: TargetFacts,
}

impl Collector<'_> {
    fn of(mut self, graph: &Graph<'_>, target: &Target) -> TargetFacts {
        let view = self.view;
        self.add(
            Change::of("Kind", target.kind.description().to_owned()),
            0,
            target.origin.innermost().whole(),
        );
        for file in graph.artifacts(target.id) {
            self.add(Change::of("Output", self.shown(file.bytes())), 0, Place::NONE);
        }
        let mut includes = Vec::new();
        for (side, ending) in [(Side::BuildsWith, ""), (Side::HandsOn, " for consumers")] {
            for (key, gathered) in
                gather(graph, target.id, side).iter().filter(|(_, it)| !it.in_flags)
            {
                let system =
                    if gathered.item.system { Line::new().text("system") } else { Line::new() };
                let change = Change {
                    remark: system.then(", ", view.reach_remark(gathered)).to_plain(),
                    rank: (side == Side::HandsOn, 1 + key.section.rank()),
                    ..Change::of(&format!("{}{ending}", key.section.label()), self.shown(&key.text))
                };
                includes.extend(
                    (side == Side::BuildsWith && key.section == Section::INCLUDES)
                        .then(|| change.value.clone()),
                );
                self.add(change, key.repeat, view.declaration(&gathered.item));
            }
        }
        self.add(Change::of(ORDER, includes.join(" ")), 0, Place::NONE);
        self.facts
    }

    /// Two presets have two build directories, which is no difference worth a line for each value.
    fn shown(&self, value: &[u8]) -> String {
        let project = self.view.project;
        let below = text::path::below(project.build_dir(), value)
            .filter(|_| project.build_dir() != project.source_dir.bytes());
        below.map_or_else(
            || self.view.shown_path(value),
            |rest| format!("<build>/{}", rest.as_bstr()),
        )
    }

    fn add(&mut self, change: Change, repeat: usize, place: Place) {
        let (view, workspace) = (self.view, self.view.workspace);
        let source = match self
            .revision
            .filter(|_| view.owns(place.site.file.path()))
            .zip(view.label(place))
        {
            Some((revision, label)) => Line::new().text(format!("{label} at {revision}")),
            None => view.place_link(place),
        };
        let origin = workspace.range_of(place).map(|range| workspace.location(range.start()));
        let key = (change.section.clone(), change.value.clone(), change.remark.clone(), repeat);
        self.facts.insert(key, Change { origin, source, ..change });
    }
}

const ORDER: &str = "Order of include directories";

fn compare(before: &Facts, after: &Facts) -> Vec<TargetDifference> {
    let names = after.keys().chain(before.keys().filter(|name| !after.contains_key(*name)));
    let difference = |name: &String| {
        let (presence, changes) = match (before.get(name), after.get(name)) {
            (Some(before), Some(after)) => {
                let removed = before.iter().filter(|(key, _)| !after.contains_key(*key));
                let added = after.iter().filter(|(key, _)| !before.contains_key(*key));
                let removed = removed.map(|(_, change)| Change { added: false, ..change.clone() });
                let mut changes: Vec<Change> =
                    removed.chain(added.map(|(_, change)| change.clone())).collect();
                changes.sort_by_key(|change| change.rank);
                if changes.iter().any(|it| it.section == Section::INCLUDES.label()) {
                    changes.retain(|it| it.section != ORDER);
                }
                (Presence::Changed, Some(changes).filter(|it| !it.is_empty())?)
            }
            (None, _) => (Presence::Added, Vec::new()),
            (_, None) => (Presence::Removed, Vec::new()),
        };
        Some(TargetDifference { name: name.clone(), presence, changes })
    };
    names.filter_map(difference).collect()
}

impl Difference {
    pub fn document(&self) -> Document {
        let Difference { from, to, targets } = self;
        let mut document = Document::default();
        if targets.is_empty() {
            document
                .paragraph(Line::new().text(format!("No target differs between {from} and {to}.")));
            return document;
        }
        document.paragraph(Line::new().text(format!("From {from} (-) to {to} (+)")));
        for (presence, heading, sign) in
            [(Presence::Added, "Added targets", "+ "), (Presence::Removed, "Removed targets", "- ")]
        {
            let rows = targets
                .iter()
                .filter(|it| it.presence == presence)
                .map(|it| Row::of(Line::new().text(sign).code(&it.name)));
            document.section(Line::new().strong(heading), rows.collect());
        }
        for target in targets {
            let mut sections = OrderedMap::<&str, Vec<Row>>::default();
            for change in &target.changes {
                let rows = sections
                    .entry(&change.section)
                    .or_insert_with(|| vec![Row::of(Line::new().text(&change.section))]);
                let subject =
                    Line::new().text(if change.added { "+ " } else { "- " }).code(&change.value);
                rows.push(
                    Row::new(subject, change.source.clone(), Line::new().sentence(&change.remark))
                        .nested(),
                );
            }
            document.section(
                Line::new().strong(&target.name),
                sections.into_values().flatten().collect(),
            );
        }
        document
    }
}

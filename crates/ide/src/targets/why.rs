//! How a value reaches a target, or what stops it.

mod obstacles;
mod routes;
mod skipped;

use bstr::ByteSlice;
use graph::{Context, Graph, Item, Requirement, Usage, Via};
use model::{OrderedMap, Place, Stack, TargetId};

use super::phrases::assumed_remark;
use super::report::Reporter;
use super::values::{Gathered, Reach, Section, Side, gather, languages};
use super::variants::config_name;
use crate::document::{Line, Row};
use crate::{
    Analysis, Cancellable, Document, Entry, Location, ProjectId, ProjectView, Step, WrongCall,
};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Explanation {
    pub target: String,
    pub config: String,
    pub arrivals: Vec<Arrival>,
    /// Only where nothing arrives.
    pub obstacles: Vec<Obstacle>,
    document: Document,
}

/// One declaration of a value that the target gets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrival {
    /// As in "Definitions".
    pub section: String,
    pub entry: Entry,
    /// Each nearest first. The target's own value has one, with no steps.
    pub routes: Vec<Vec<Step>>,
    /// There are more routes than anyone would read.
    pub has_more_routes: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    pub reason: String,
    pub declared: Option<Location>,
    /// The link, scope or condition that stops the value.
    pub stopped: Option<Location>,
}

impl Explanation {
    pub fn document(&self) -> Document {
        self.document.clone()
    }
}

/// What the user asks about.
#[derive(Clone, Copy)]
struct Wanted<'a>(&'a [u8]);

impl Wanted<'_> {
    /// A name matches without its `=value`, a path by its end, and either with or without its flag.
    fn matches(self, value: &[u8]) -> bool {
        fn forms(text: &[u8]) -> impl Iterator<Item = &[u8]> {
            let text = text.strip_suffix(b"/").filter(|it| !it.is_empty()).unwrap_or(text);
            let bare =
                ["-D", "-I", "-L", "-l"].iter().find_map(|flag| text.strip_prefix(flag.as_bytes()));
            std::iter::once(text).chain(bare).filter(|it| !it.is_empty())
        }
        let is_match = |wanted: &[u8], value: &[u8]| {
            let library = text::path::file_name(value)
                .strip_prefix(b"lib")
                .filter(|_| text::path::is_absolute(value));
            value.strip_prefix(wanted).is_some_and(|rest| matches!(rest, [] | [b'=', ..]))
                || value
                    .strip_suffix(wanted)
                    .is_some_and(|rest| rest.ends_with(b"/") || wanted.starts_with(b"/"))
                || library.and_then(|it| it.strip_prefix(wanted)).is_some_and(|rest| {
                    rest.starts_with(b".so") || rest == b".a" || rest == b".dylib"
                })
        };
        forms(self.0).any(|wanted| forms(value).any(|value| is_match(wanted, value)))
    }

    /// Whether text that may hold lists and generator expressions has the value somewhere.
    fn is_within(self, text: &[u8]) -> bool {
        self.matches(text) || words(text).any(|word| self.matches(word))
    }
}

/// The list elements and expression parameters in `text`.
fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| b";,<> ".contains(byte)).flat_map(|part| {
        let is_single = |at: usize| {
            part.get(at + 1) != Some(&b':') && part.get(at.wrapping_sub(1)) != Some(&b':')
        };
        let colon = part.find_iter(":").find(|&at| is_single(at));
        [part, colon.map_or(&[], |at| &part[at + 1..])]
    })
}

impl Analysis {
    pub fn why(
        &self,
        project: ProjectId,
        target: &str,
        value: &str,
    ) -> Cancellable<Result<Explanation, WrongCall>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let id = view.target_named(target)?;
            if value.is_empty() {
                return Err(WrongCall("the value to explain is empty".to_owned()));
            }
            let question =
                Question { view, graph: view.graph(), id, wanted: Wanted(value.as_bytes()) };
            Ok(question.answer())
        })
    }
}

struct Question<'db, 'a> {
    view: ProjectView<'db>,
    graph: Graph<'db>,
    id: TargetId,
    wanted: Wanted<'a>,
}

impl Question<'_, '_> {
    /// A target that compiles nothing is asked about what it hands on.
    fn side(&self) -> Side {
        let target = self.view.target(self.id);
        if target.imported || !target.kind.compiles() { Side::HandsOn } else { Side::BuildsWith }
    }

    /// The matching values, each with the first declaration that gives it.
    fn received(&self, graph: &Graph<'_>) -> Vec<(Section, Gathered)> {
        let named = self.view.target_named(&self.wanted.0.to_str_lossy()).ok();
        let matches = |it: &Gathered| {
            let files = it.target.map(|id| graph.artifacts(id)).unwrap_or_default();
            (named.is_some() && it.target == named)
                || files.iter().chain([&it.item.value]).any(|it| self.wanted.matches(it.bytes()))
        };
        let values = gather(graph, self.id, self.side()).into_iter();
        values
            .filter(|(_, it)| !it.in_flags && matches(it))
            .map(|(key, it)| (key.section, it))
            .collect()
    }

    /// CMake keeps a value once, though several dependencies may declare it.
    fn declarations(&self) -> Vec<(Section, Gathered)> {
        let mut all =
            OrderedMap::<(Section, Option<TargetId>, Stack, Vec<u8>), Gathered>::default();
        for (section, first) in self.received(&self.graph) {
            let others = self.redeclarations(section, &first).into_iter().map(|item| Gathered {
                item,
                reach: Reach::All,
                ..first.clone()
            });
            for it in std::iter::once(first.clone()).chain(others) {
                all.entry((
                    section,
                    it.item.via.last().map(|hop| hop.target),
                    it.item.origin,
                    it.item.value.bytes().to_vec(),
                ))
                .or_insert(it);
            }
        }
        all.into_iter().map(|((section, ..), gathered)| (section, gathered)).collect()
    }

    fn redeclarations(&self, section: Section, first: &Gathered) -> Vec<Item> {
        let (graph, mut items) = (&self.graph, Vec::new());
        let language = languages(graph, self.id).first().copied();
        for (holder, via) in graph.closure(self.id, usage(section)).iter() {
            let mut add = |value: model::Value, origin| {
                let assumed = value.assumed() | via.assumed();
                items.push(Item {
                    value,
                    origin,
                    via: via.clone(),
                    system: first.item.system,
                    assumed,
                });
            };
            if let Section::Requirement(requirement) = section {
                let property = requirement.interface_property();
                let context = Context {
                    head: Some(self.id),
                    ..Context::of(*holder).property(property).language(language)
                };
                for entry in graph.target(*holder).properties.entries(property) {
                    let value = graph.evaluate(&entry.value, context);
                    value
                        .elements()
                        .filter(|it| it.bytes() == first.item.value.bytes())
                        .for_each(|it| add(it, entry.origin));
                }
            } else if section == Section::Libraries {
                let is_same = |link: &&graph::Link| {
                    link.target() == first.target
                        && (first.target.is_some()
                            || link.value.bytes() == first.item.value.bytes())
                };
                let interface = graph.link_interface(*holder, self.id, Usage::Link);
                interface
                    .libraries
                    .iter()
                    .filter(is_same)
                    .for_each(|link| add(link.value.clone(), link.origin));
            }
        }
        items
    }

    fn answer(&self) -> Explanation {
        let (view, name) = (self.view, self.id.name);
        let declarations = self.declarations();
        let verb = match (self.side(), declarations.is_empty()) {
            (Side::BuildsWith, false) => " gets ",
            (Side::BuildsWith, true) => " does not get ",
            (Side::HandsOn, false) => " hands on ",
            (Side::HandsOn, true) => " does not hand on ",
        };
        let mut explanation = Explanation {
            target: name.to_string(),
            config: view.config.0.to_string(),
            ..Explanation::default()
        };
        let title = Line::new().strong(name.text()).text(verb).code(self.wanted.0.to_str_lossy());
        explanation.document.paragraph(title.text(format!(" · {}", config_name(view.config))));
        let mut reporter = Reporter::new(view);
        for (section, gathered) in &declarations {
            let item = &gathered.item;
            let (routes, has_more_routes) =
                item.via.last().map_or((vec![Via::default()], false), |hop| {
                    self.routes(hop.target, usage(*section))
                });
            let routes = if routes.is_empty() { vec![item.via.clone()] } else { routes };
            let heading = Line::new()
                .code(view.shown_path(item.value.bytes()))
                .text(format!(" · {}", section.label()));
            explanation
                .document
                .section(heading, self.arrival_rows(gathered, &routes, has_more_routes));
            let routes = routes
                .into_iter()
                .map(|via| reporter.entry(&Item { via, ..Item::default() }).via)
                .collect();
            explanation.arrivals.push(Arrival {
                section: section.label().into_owned(),
                entry: reporter.entry(item),
                routes,
                has_more_routes,
            });
        }
        if declarations.is_empty() {
            self.explain_absence(&mut explanation);
        }
        let assumptions: model::OrderedSet<_> =
            declarations.iter().flat_map(|(_, it)| it.item.assumed.iter()).collect();
        let rows = assumptions.into_iter().map(|it| view.assumption_row("", it));
        explanation.document.section(Line::new().strong("Assumptions"), rows.collect());
        explanation
    }

    fn arrival_rows(&self, gathered: &Gathered, routes: &[Via], has_more: bool) -> Vec<Row> {
        let (view, item) = (self.view, &gathered.item);
        let row = |text: String, place: Place| {
            Row::new(Line::new().text(text), view.place_link(place), Line::new())
        };
        let holder = item.via.last().map_or(self.id, |hop| hop.target).name;
        let declared = if item.origin.is_empty() {
            format!("added by CMake for {holder}")
        } else {
            format!("declared for {holder}")
        };
        let remarks = view.reach_remark(gathered).then(", ", assumed_remark(item.assumed));
        let mut rows =
            vec![Row::new(Line::new().text(declared), view.origin_link(item.origin), remarks)];
        rows.extend(
            item.origin
                .caller()
                .frames()
                .map(|frame| row("called from".to_owned(), frame.whole()).nested()),
        );
        let written = item.value.written();
        if written.is_some() && written.site != item.origin.innermost() {
            rows.push(row("written at".to_owned(), written).nested());
        }
        for hops in routes.iter().filter(|via| !via.is_empty()).map(Via::hops) {
            let names: Vec<String> = [self.id]
                .into_iter()
                .chain(hops.iter().map(|hop| hop.target))
                .map(|id| id.name.to_string())
                .collect();
            rows.push(Row::of(Line::new().text(names.join(" → "))));
            for (hop, pair) in hops.iter().zip(names.windows(2)) {
                let is_spelt = hop.origin.frames().any(|frame| frame == hop.written.site);
                let place = if is_spelt { hop.written } else { hop.origin.innermost().whole() };
                rows.push(row(format!("{} links {}", pair[0], pair[1]), place).nested());
            }
        }
        rows.extend(has_more.then(|| Row::of(Line::new().faint("and more routes"))));
        rows
    }
}

fn usage(section: Section) -> Usage {
    match section {
        Section::Requirement(requirement) => Requirement::usage(requirement),
        Section::Flags => Usage::Compile,
        Section::Libraries | Section::LinkFlags => Usage::Link,
    }
}

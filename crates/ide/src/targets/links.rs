//! The direct links between targets: call hierarchy, code lenses and the link graph.

use graph::{Graph, Link, Usage};
use model::{FileId, Map, OrderedMap, OrderedSet, Place, TargetId, Visibility};
use syntax::Span;

use crate::document::counted;
use crate::{Analysis, Cancellable, FilePosition, FileRange, ProjectId, ProjectView, WrongCall};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TargetItem {
    pub name: String,
    /// As in "static library".
    pub kind: &'static str,
    /// As in `STATIC_LIBRARY`.
    pub type_name: &'static str,
    pub imported: bool,
    /// The call that spells its name, and that name.
    pub command: FileRange,
    pub named_at: FileRange,
}

/// A target at the other end of a link.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Neighbour {
    pub target: TargetItem,
    /// Where the consumer names the dependency.
    pub links: Vec<FileRange>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeLens {
    pub span: Span,
    pub target: String,
    /// As in "static library · 2 links · 5 consumers".
    pub title: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkGraph {
    pub targets: Vec<TargetItem>,
    pub links: Vec<GraphLink>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GraphLink {
    /// Indices into [`LinkGraph::targets`].
    pub consumer: usize,
    pub dependency: usize,
    /// `PUBLIC`, `PRIVATE` or `INTERFACE`.
    pub scope: &'static str,
    pub origin: Option<FileRange>,
}

struct Edge {
    consumer: TargetId,
    dependency: TargetId,
    scope: Visibility,
    link: Link,
}

/// One edge for each dependency, with the scope that all the links to it come to.
fn edges_from(graph: &Graph<'_>, consumer: TargetId) -> impl Iterator<Item = Edge> + use<> {
    let mut edges = OrderedMap::<TargetId, Edge>::default();
    let mut add = |links: &[Link], scope: Visibility, widens: bool| {
        for (dependency, link) in links.iter().filter_map(|link| Some((link.target()?, link))) {
            let edge = edges.entry(dependency).or_insert_with(|| Edge {
                consumer,
                dependency,
                scope,
                link: link.clone(),
            });
            if widens && edge.scope == Visibility::Private {
                edge.scope = Visibility::Public;
            }
        }
    };
    for usage in [Usage::Link, Usage::Compile] {
        add(&graph.link_implementation(consumer, usage), Visibility::Private, false);
    }
    for usage in [Usage::Compile, Usage::Link] {
        add(
            &graph.link_interface(consumer, consumer, usage).libraries,
            Visibility::Interface,
            usage == Usage::Compile,
        );
    }
    edges.into_values()
}

impl ProjectView<'_> {
    fn edges(self) -> Vec<Edge> {
        let graph = self.graph();
        self.project.targets.keys().flat_map(|&id| edges_from(&graph, id)).collect()
    }

    fn item(self, id: TargetId) -> TargetItem {
        let target = self.target(id);
        let place = self.spelling_of(target);
        let range = |place: Place| {
            self.workspace
                .range_of(place)
                .unwrap_or(FileRange { file: self.top_file(), span: Span::default() })
        };
        TargetItem {
            name: id.name.to_string(),
            kind: target.kind.description(),
            type_name: target.kind.type_name(),
            imported: target.imported,
            command: range(place.site.whole()),
            named_at: range(place),
        }
    }

    /// The name where one of the calls that made the link spells it, and else the command.
    fn link_range(self, link: &Link) -> Option<FileRange> {
        let written = link.value.written();
        let is_spelt = link.origin.frames().any(|frame| frame == written.site);
        self.workspace.range_of(if is_spelt { written } else { link.origin.innermost().whole() })
    }

    fn neighbour(self, id: TargetId, edge: &Edge) -> Neighbour {
        Neighbour {
            target: self.item(id),
            links: self.link_range(&edge.link).into_iter().collect(),
        }
    }

    /// `targets`, and then those that link one of them, directly or not, nearest first.
    pub(super) fn with_consumers(
        self,
        targets: impl Iterator<Item = TargetId>,
    ) -> OrderedSet<TargetId> {
        reached(&self.edges(), targets, |edge| (edge.dependency, edge.consumer))
    }
}

/// `starts`, and then all that they lead to along `edges`, each taken in `direction`.
fn reached(
    edges: &[Edge],
    starts: impl IntoIterator<Item = TargetId>,
    direction: fn(&Edge) -> (TargetId, TargetId),
) -> OrderedSet<TargetId> {
    let mut next = Map::<TargetId, Vec<TargetId>>::default();
    edges.iter().map(direction).for_each(|(from, to)| next.entry(from).or_default().push(to));
    let mut reached = OrderedSet::from_iter(starts);
    let mut done = 0;
    while let Some(&from) = reached.get_index(done) {
        reached.extend(next.get(&from).into_iter().flatten());
        done += 1;
    }
    reached
}

impl Analysis {
    pub fn targets_at(&self, position: FilePosition) -> Cancellable<Vec<TargetItem>> {
        self.with(|workspace| {
            let Some(view) = workspace.project_of(position.file) else { return Vec::new() };
            let meanings = view.mention_at(position).map(|it| it.meanings).unwrap_or_default();
            meanings.iter().map(|(_, meaning)| view.item(meaning.target)).collect()
        })
    }

    /// In the order of their declaration. No link is followed.
    pub fn targets(&self, project: ProjectId) -> Cancellable<Vec<TargetItem>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            view.project.targets.keys().map(|&id| view.item(id)).collect()
        })
    }

    pub fn links(&self, project: ProjectId, target: &str) -> Cancellable<Vec<Neighbour>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let edges =
                view.target_named(target).into_iter().flat_map(|id| edges_from(&view.graph(), id));
            edges.map(|edge| view.neighbour(edge.dependency, &edge)).collect()
        })
    }

    pub fn consumers(&self, project: ProjectId, target: &str) -> Cancellable<Vec<Neighbour>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let id = view.target_named(target).ok();
            let edges = view.edges().into_iter().filter(|edge| Some(edge.dependency) == id);
            edges.map(|edge| view.neighbour(edge.consumer, &edge)).collect()
        })
    }

    pub fn code_lenses(&self, file: FileId) -> Cancellable<Vec<CodeLens>> {
        self.with(|workspace| {
            let Some(view) = workspace.project_of(file) else { return Vec::new() };
            let mut counts = Map::<TargetId, (usize, usize)>::default();
            for edge in view.edges() {
                counts.entry(edge.consumer).or_default().0 += 1;
                counts.entry(edge.dependency).or_default().1 += 1;
            }
            let near = view.project.targets.values().filter(|it| {
                it.origin.frames().any(|frame| frame.file == file) && !it.is_verifier()
            });
            let lens = |id: TargetId| {
                let item = Some(view.item(id)).filter(|item| item.named_at.file == file)?;
                let (links, consumers) = counts.get(&id).copied().unwrap_or_default();
                let title = format!(
                    "{} · {} · {}",
                    item.kind,
                    counted(links, "link"),
                    counted(consumers, "consumer")
                );
                Some(CodeLens { span: item.named_at.span, target: item.name, title })
            };
            near.filter_map(|target| lens(target.id)).collect()
        })
    }

    /// The links of the whole project, or those that lead to and from one target.
    pub fn link_graph(
        &self,
        project: ProjectId,
        around: Option<&str>,
    ) -> Cancellable<Result<LinkGraph, WrongCall>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let edges = view.edges();
            let centre = around.map(|name| view.target_named(name)).transpose()?;
            let own = view
                .project
                .targets
                .values()
                .filter(|it| centre.is_none() && !it.imported && !it.is_verifier())
                .map(|it| it.id);
            let above = reached(&edges, centre, |edge| (edge.dependency, edge.consumer));
            let below = reached(&edges, own.chain(centre), |edge| (edge.consumer, edge.dependency));
            let drawn = view
                .project
                .targets
                .keys()
                .copied()
                .filter(|id| above.contains(id) || below.contains(id));
            let drawn: OrderedSet<TargetId> = drawn.collect();
            let on_the_way = edges
                .iter()
                .filter(|it| below.contains(&it.consumer) || above.contains(&it.dependency));
            let link = |edge: &Edge| {
                let (consumer, dependency) =
                    (drawn.get_index_of(&edge.consumer)?, drawn.get_index_of(&edge.dependency)?);
                Some(GraphLink {
                    consumer,
                    dependency,
                    scope: edge.scope.keyword(),
                    origin: view.link_range(&edge.link),
                })
            };
            Ok(LinkGraph {
                links: on_the_way.filter_map(link).collect(),
                targets: drawn.iter().map(|&id| view.item(id)).collect(),
            })
        })
    }
}

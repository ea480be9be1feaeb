//! Targets that must each be built before the other.
//!
//! A target depends on all that its links reach. To keep that linear, each target is two nodes:
//! its build, and its link interface, which leads to its build and to further interfaces.

use std::collections::VecDeque;

use model::{Assumed, Code, Map, OrderedMap, Place, Problem, Stack, TargetKind, name};

use super::components::components;
use super::reach::Index;
use super::{Dependency, MOST_SHOWN, Survey, chain, run_order};
use crate::summary::Concerns;
use crate::{Graph, Link, Usage};

fn build(target: usize) -> usize {
    2 * target
}

fn interface(target: usize) -> usize {
    2 * target + 1
}

#[derive(Clone, Copy)]
enum Cause<'db> {
    /// From a target's interface to its build.
    Itself,
    Link(&'db Link),
    Other(&'db Dependency),
}

#[derive(Clone, Copy)]
struct Edge<'db> {
    from: usize,
    to: usize,
    cause: Cause<'db>,
}

impl Edge<'_> {
    fn command(&self) -> Option<(Stack, Place, Assumed)> {
        match self.cause {
            Cause::Itself => None,
            Cause::Link(link) => Some((link.origin, link.value.written(), link.assumed)),
            Cause::Other(it) => Some((it.origin, it.place, it.assumed)),
        }
    }
}

struct Order<'db> {
    /// Sorted by their start.
    edges: Vec<Edge<'db>>,
    /// For each node, and one more, where its edges begin.
    starts: Vec<usize>,
}

impl<'db> Order<'db> {
    fn new(targets: usize, mut edges: Vec<Edge<'db>>) -> Order<'db> {
        edges.sort_by_key(|edge| edge.from);
        let mut starts = vec![0; build(targets) + 1];
        edges.iter().for_each(|edge| starts[edge.from + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        Order { edges, starts }
    }

    fn from(&self, node: usize) -> &[Edge<'db>] {
        &self.edges[self.starts[node]..self.starts[node + 1]]
    }

    /// The groups of two or more targets whose builds reach each other.
    fn groups(&self) -> Vec<Vec<usize>> {
        let component =
            components(self.starts.len() - 1, |node, n| Some(self.from(node).get(n)?.to));
        let mut sizes = vec![0u32; component.len()];
        component.iter().step_by(2).for_each(|&number| sizes[number] += 1);
        let mut groups = OrderedMap::<usize, Vec<usize>>::default();
        for (target, &number) in component.iter().step_by(2).enumerate() {
            if sizes[number] > 1 {
                groups.entry(number).or_default().push(target);
            }
        }
        groups.into_values().collect()
    }

    /// A shortest way from `start` to a node that is `wanted`.
    fn way(&self, start: usize, wanted: impl Fn(usize) -> bool) -> Vec<Edge<'db>> {
        let (mut came_by, mut pending) = (Map::default(), VecDeque::from([start]));
        while let Some(node) = pending.pop_front() {
            if wanted(node) {
                let back = |edge: &Edge| came_by.get(&edge.from).copied();
                let mut way: Vec<Edge> =
                    std::iter::successors(came_by.get(&node).copied(), back).collect();
                way.reverse();
                return way;
            }
            for edge in self.from(node).iter().filter(|edge| edge.to != start) {
                came_by.entry(edge.to).or_insert_with(|| {
                    pending.push_back(edge.to);
                    *edge
                });
            }
        }
        Vec::new()
    }

    /// A short cycle through `first` and another of `group`, which is sorted.
    fn cycle(&self, first: usize, group: &[usize]) -> Vec<Edge<'db>> {
        let is_other = |node: usize| {
            node.is_multiple_of(2)
                && node != build(first)
                && group.binary_search(&(node / 2)).is_ok()
        };
        let mut cycle = self.way(build(first), is_other);
        let turn = cycle.last().map_or(build(first), |edge| edge.to);
        cycle.extend(self.way(turn, |node| node == build(first)));
        cycle
    }
}

fn edges<'db>(targets: &Index, survey: &Survey<'db>, edges: &mut Vec<Edge<'db>>) {
    for (number, summary) in survey.summaries.iter().enumerate() {
        let mut add = |from, links: &'db [Link]| {
            edges.extend(links.iter().filter_map(|link| {
                Some(Edge { from, to: interface(targets.of_link(link)?), cause: Cause::Link(link) })
            }));
        };
        // Where links vary, the target's check has listed all that it reaches.
        if let Some(links) = &summary.links
            && !survey.reach[number].meets(Concerns::VARYING_LINKS)
        {
            add(build(number), &links[Usage::Link as usize]);
        }
        if let Some(handed_on) = &summary.interface {
            add(interface(number), &handed_on[Usage::Link as usize].libraries);
        }
        edges.push(Edge { from: interface(number), to: build(number), cause: Cause::Itself });
    }
    for dependency in survey.findings.iter().flat_map(|it| &it.dependencies) {
        if let (Some(from), Some(to)) = (targets.of(dependency.from), targets.of(dependency.to)) {
            edges.push(Edge { from: build(from), to: build(to), cause: Cause::Other(dependency) });
        }
    }
}

pub(super) fn find(graph: &Graph, targets: &Index, surveys: &[Survey]) -> Vec<Problem> {
    let mut all = Vec::new();
    surveys.iter().for_each(|survey| edges(targets, survey, &mut all));
    let order = Order::new(targets.ids.len(), all);
    let target = |number: usize| graph.target(targets.ids[number]);
    let built = |mut group: Vec<usize>| {
        group.retain(|&it| !target(it).imported && target(it).kind != TargetKind::InterfaceLibrary);
        (group.len() > 1).then_some(group)
    };
    let allows_none =
        graph.global_property(name!("GLOBAL_DEPENDS_NO_CYCLES")).is_some_and(|it| it.is_on());
    let (mut problems, mut is_static_only) = (Vec::new(), vec![false; targets.ids.len()]);
    for group in order.groups().into_iter().filter_map(built) {
        let other = group.iter().copied().find(|&it| target(it).kind != TargetKind::StaticLibrary);
        let Some(first) = other.or(allows_none.then_some(group[0])) else {
            group.iter().for_each(|&member| is_static_only[member] = true);
            continue;
        };
        let (name, kind) = (target(first).id.name, target(first).kind.description());
        let reason = match other {
            Some(_) => format!("only static libraries may form a cycle, not the {kind} `{name}`"),
            None => {
                "`GLOBAL_DEPENDS_NO_CYCLES` forbids even a cycle of static libraries".to_owned()
            }
        };
        problems.extend(describe(targets, &order.cycle(first, &group), reason));
    }
    if is_static_only.contains(&true) {
        let is_strict = |edge: &&Edge| {
            matches!(edge.cause, Cause::Other(it) if !it.is_link) && is_static_only[edge.from / 2]
        };
        let strict =
            Order::new(targets.ids.len(), order.edges.iter().filter(is_strict).copied().collect());
        for group in strict.groups() {
            let reason = "static libraries may form a cycle only by their links".to_owned();
            problems.extend(describe(targets, &strict.cycle(group[0], &group), reason));
        }
    }
    problems
}

/// The fault stands at the command that closed the cycle.
fn describe(targets: &Index, cycle: &[Edge], reason: String) -> Option<Problem> {
    let name = |node: usize| targets.ids[node / 2].name;
    let steps: Vec<_> = cycle.iter().filter_map(|edge| Some((edge, edge.command()?))).collect();
    let last = (0..steps.len()).max_by(|&a, &b| {
        let ((left, (left_origin, ..)), (right, (right_origin, ..))) = (steps[a], steps[b]);
        run_order(left_origin, right_origin).then(left.from.cmp(&right.from))
    })?;
    let (closing, (origin, place, _)) = steps[last];
    let message =
        format!("`{}` and `{}` depend on each other", name(closing.from), name(closing.to));
    let names = steps.iter().chain(&steps[..1]).map(|(edge, _)| name(edge.from)).collect();
    let mut problem = Problem::error(Code::LinkCycle, message)
        .from(origin)
        .at(place)
        .note(format!("the cycle is {}", chain(names)))
        .note(reason)
        .help("remove one of the dependencies, or move what both need into a library of its own")
        .assuming(steps.iter().map(|(_, (.., assumed))| *assumed).collect());
    for (_, (edge, (origin, place, _))) in
        steps.iter().enumerate().filter(|(at, _)| *at != last).take(MOST_SHOWN)
    {
        let message = format!("`{}` depends on `{}` here", name(edge.from), name(edge.to));
        problem = problem.related(message, *origin, *place);
    }
    Some(problem)
}

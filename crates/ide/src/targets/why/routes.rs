//! Every chain of links from the asking target to another.

use graph::{Link, Usage, Via};
use model::{Map, OrderedSet, TargetId};

use super::Question;
use crate::targets::values::Side;

/// A ladder of diamonds has more routes than there is time to list.
const MOST_ROUTES: usize = 16;
/// Cycles of links make dead ends, so the search has a budget too.
const MOST_STEPS: usize = 100_000;

impl Question<'_, '_> {
    /// The links of `from` that carry something to the asking target.
    pub(super) fn carrying_links(&self, from: TargetId, usage: Usage) -> Vec<Link> {
        if from == self.id && self.side() == Side::BuildsWith {
            self.graph.link_implementation(from, usage).to_vec()
        } else {
            self.graph.link_interface(from, self.id, usage).libraries.clone()
        }
    }

    /// Shortest first, and whether any were left out.
    pub(super) fn routes(&self, goal: TargetId, usage: Usage) -> (Vec<Via>, bool) {
        let links = self.links_towards(goal, usage);
        let mut routes = Vec::new();
        let mut pending = vec![(self.id, Via::default())];
        for _ in 0..MOST_STEPS {
            let Some((from, via)) = pending.pop() else { break };
            if from == goal && !via.is_empty() {
                routes.push(via);
                if routes.len() == MOST_ROUTES {
                    break;
                }
                continue;
            }
            let passed = via.hops();
            let is_new = |to: TargetId| to != self.id && passed.iter().all(|hop| hop.target != to);
            let onward = links.get(&from).into_iter().flatten().rev().filter(|(to, _)| is_new(*to));
            pending.extend(onward.map(|(to, link)| (*to, via.then(*to, link))));
        }
        routes.sort_by_cached_key(|via| via.hops().len());
        (routes, !pending.is_empty())
    }

    /// For each target, its links from which `goal` can be reached, the nearest to it first.
    fn links_towards(&self, goal: TargetId, usage: Usage) -> Map<TargetId, Vec<(TargetId, Link)>> {
        let mut consumers = Map::<TargetId, Vec<(TargetId, Link)>>::default();
        let mut reached = OrderedSet::from_iter([self.id]);
        let mut done = 0;
        while let Some(&from) = reached.get_index(done) {
            for (to, link) in self
                .carrying_links(from, usage)
                .into_iter()
                .filter_map(|it| Some((it.target()?, it)))
            {
                reached.insert(to);
                let known = consumers.entry(to).or_default();
                if known.last().is_none_or(|(consumer, _)| *consumer != from) {
                    known.push((from, link));
                }
            }
            done += 1;
        }
        let mut links = Map::<TargetId, Vec<(TargetId, Link)>>::default();
        let mut leading = std::collections::VecDeque::from([goal]);
        while let Some(to) = leading.pop_front() {
            for (from, link) in consumers.remove(&to).unwrap_or_default() {
                links.entry(from).or_default().push((to, link));
                leading.push_back(from);
            }
        }
        links
    }
}

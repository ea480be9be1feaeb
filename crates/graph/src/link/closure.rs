//! Follows links as far as they go. The walk is a loop, and takes each target once.

use std::sync::Arc;

use model::{Set, TargetId};

use super::{Closure, Link, LinkInterface, Usage, Via};
use crate::Graph;

impl Graph<'_> {
    /// Every target that `id` reaches by links, each once, depth first.
    pub fn closure(&self, id: TargetId, usage: Usage) -> Closure {
        let walk = || self.reached(&self.link_implementation(id, usage), id, usage).into();
        self.linked.closures.get_or((id, usage), walk).unwrap_or_default()
    }

    /// All that `head` gets to through `links`.
    pub(crate) fn reached(
        &self,
        links: &[Link],
        head: TargetId,
        usage: Usage,
    ) -> Vec<(TargetId, Via)> {
        let mut found = Vec::new();
        self.walk(links, head, usage, |id, via| {
            found.push((id, via.clone()));
            true
        });
        if found.iter().any(|(_, via)| via.assumed().is_some()) {
            let certain = self.reached_for_certain(links, head, usage);
            for (_, via) in found.iter_mut().filter(|(id, _)| certain.contains(id)) {
                *via = via.certain();
            }
        }
        found
    }

    fn reached_for_certain(&self, links: &[Link], head: TargetId, usage: Usage) -> Set<TargetId> {
        let certain = |link: &Link| link.target().filter(|_| link.assumed.is_none());
        let (mut reached, mut pending) =
            (Set::default(), Vec::from_iter(links.iter().filter_map(certain)));
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(
                    self.link_interface(id, head, usage).libraries.iter().filter_map(certain),
                );
            }
        }
        reached
    }

    /// Visits each target before its own links, which are followed where `visit` says so.
    pub(crate) fn walk(
        &self,
        links: &[Link],
        head: TargetId,
        usage: Usage,
        mut visit: impl FnMut(TargetId, &Via) -> bool,
    ) {
        self.db.unwind_if_revision_cancelled();
        let mut seen = Set::default();
        let mut enter = |link: &Link, before: &Via| {
            let id = link.target().filter(|&id| seen.insert(id))?;
            let via = before.then(id, link);
            visit(id, &via).then(|| (self.link_interface(id, head, usage), 0, via))
        };
        let mut path: Vec<(Arc<LinkInterface>, usize, Via)> = Vec::new();
        for link in links {
            path.extend(enter(link, &Via::default()));
            while let Some((interface, next, via)) = path.last_mut() {
                let Some(link) = interface.libraries.get(*next) else {
                    path.pop();
                    continue;
                };
                *next += 1;
                let deeper = enter(link, via);
                path.extend(deeper);
            }
        }
    }
}

//! The links that dependencies add to a consumer's own, and those that they take away.

use std::sync::Arc;

use model::{Assumed, Name, Set, Target, TargetId, name};

use super::{Link, Usage};
use crate::memo::with_stack;
use crate::summary::Concerns;
use crate::{Graph, view};

pub(crate) fn has_direct_links(target: &Target) -> bool {
    let names = [
        name!("INTERFACE_LINK_LIBRARIES_DIRECT"),
        name!("INTERFACE_LINK_LIBRARIES_DIRECT_EXCLUDE"),
    ];
    names.into_iter().any(|name| target.properties.get(name).is_some())
}

impl Graph<'_> {
    pub(super) fn may_have_direct_links(&self, id: TargetId) -> bool {
        self.may_reach(id, Concerns::VARYING_LINKS)
            && view::declared(self.db, self.build).direct_links
    }
}

/// A target is the same item under any of its names.
fn identity(link: &Link) -> Result<TargetId, Name> {
    link.target().ok_or_else(|| link.value.name())
}

struct Injection<'g, 'db> {
    graph: &'g Graph<'db>,
    head: TargetId,
    usage: Usage,
    links: Vec<Link>,
    followed: Set<TargetId>,
    present: Set<Result<TargetId, Name>>,
    excluded: Set<Result<TargetId, Name>>,
}

/// An added link stands before the one that brought it, unless `own` already places it.
pub(super) fn apply(graph: &Graph, head: TargetId, usage: Usage, own: &[Link]) -> Arc<[Link]> {
    let (present, followed, excluded) =
        (own.iter().map(identity).collect(), Set::default(), Set::default());
    let mut injection =
        Injection { graph, head, usage, links: Vec::new(), followed, present, excluded };
    for link in own {
        injection.follow(link, Assumed::NONE);
        injection.links.push(link.clone());
    }
    let Injection { links, excluded, .. } = injection;
    links.into_iter().filter(|link| !excluded.contains(&identity(link))).collect()
}

impl Injection<'_, '_> {
    fn follow(&mut self, link: &Link, route: Assumed) {
        let Some(id) = link.target().filter(|&id| self.followed.insert(id)) else { return };
        let (interface, route) =
            (self.graph.link_interface(id, self.head, self.usage), route | link.assumed);
        with_stack(|| {
            for added in &interface.direct {
                self.follow(added, route);
                if self.present.insert(identity(added)) {
                    self.links.push(Link { assumed: added.assumed | route, ..added.clone() });
                }
            }
            interface.libraries.iter().for_each(|link| self.follow(link, route));
        });
        self.excluded.extend(interface.direct_exclude.iter().map(identity));
    }
}

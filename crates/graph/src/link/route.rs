//! The links by which a value reaches a target.

use std::fmt;
use std::sync::Arc;

use model::{Assumed, Place, Stack, TargetId};

use super::Link;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hop {
    pub target: TargetId,
    /// The command that made the link.
    pub origin: Stack,
    /// Where the link's name was spelled out.
    pub written: Place,
}

struct Node {
    hop: Hop,
    first: Hop,
    assumed: Assumed,
    before: Via,
}

/// A chain of links. Routes with a common start share it, so cloning and extending are cheap.
#[derive(Clone, Default)]
pub struct Via(Option<Arc<Node>>);

impl Via {
    /// The route that goes on through `link`, which leads to `target`.
    #[must_use]
    pub fn then(&self, target: TargetId, link: &Link) -> Via {
        let hop = Hop { target, origin: link.origin, written: link.value.written() };
        let assumed = self.assumed() | link.assumed;
        Via(Some(Arc::new(Node {
            hop,
            first: self.first().unwrap_or(hop),
            assumed,
            before: self.clone(),
        })))
    }

    /// The same route, for a target that some other route reaches for certain.
    pub(super) fn certain(&self) -> Via {
        let copy = |it: &Node| Node { assumed: Assumed::NONE, before: it.before.clone(), ..*it };
        Via(self.0.as_deref().map(copy).map(Arc::new))
    }

    /// The link that the consumer itself has.
    pub fn first(&self) -> Option<Hop> {
        self.0.as_ref().map(|node| node.first)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// What the links, and the targets that they lead to, rest on.
    pub fn assumed(&self) -> Assumed {
        self.0.as_ref().map_or(Assumed::NONE, |node| node.assumed)
    }

    /// The link to the declaring target.
    pub fn last(&self) -> Option<Hop> {
        self.0.as_ref().map(|node| node.hop)
    }

    /// Nearest to the consumer first.
    pub fn hops(&self) -> Vec<Hop> {
        let mut hops: Vec<Hop> = self.backwards().collect();
        hops.reverse();
        hops
    }

    fn backwards(&self) -> impl Iterator<Item = Hop> {
        let nodes = std::iter::successors(self.0.as_deref(), |node| node.before.0.as_deref());
        nodes.map(|node| node.hop)
    }
}

impl Drop for Node {
    /// A loop, since a chain can be longer than the stack is deep.
    fn drop(&mut self) {
        let mut next = self.before.0.take();
        while let Some(mut node) = next.and_then(Arc::into_inner) {
            next = node.before.0.take();
        }
    }
}

impl PartialEq for Via {
    fn eq(&self, other: &Via) -> bool {
        self.assumed() == other.assumed() && self.backwards().eq(other.backwards())
    }
}

impl Eq for Via {}

impl fmt::Debug for Via {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.hops().iter().map(|hop| hop.target.name)).finish()
    }
}

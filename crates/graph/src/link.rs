//! Link implementations and link interfaces: what each target links, one step at a time.

mod closure;
mod direct;
mod imported;
mod items;
mod route;

use std::sync::Arc;

use model::{Assumed, Language, Name, Stack, TargetId, Value, Visibility, name};

pub(crate) use direct::has_direct_links;
pub use imported::ImportedConfig;
pub(crate) use items::{Evaluated, has_exports};
pub use route::{Hop, Via};

use crate::Graph;
use crate::memo::Memo;

/// What links are followed for. `$<LINK_ONLY>` and `$<COMPILE_ONLY>` each count for just one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    Compile,
    Link,
}

impl Usage {
    /// The property that lists the custom properties which travel along these links.
    pub(crate) fn custom_list(self) -> Name {
        match self {
            Usage::Compile => name!("TRANSITIVE_COMPILE_PROPERTIES"),
            Usage::Link => name!("TRANSITIVE_LINK_PROPERTIES"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Linked {
    /// Never an alias.
    Target(TargetId),
    /// A path, a library's name or a flag.
    Text,
    /// The start of a `$<LINK_GROUP>`, with its feature.
    GroupStart(Name),
    GroupEnd(Name),
}

/// One element of a list of link libraries, after its generator expressions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub item: Linked,
    /// As it was spelled, which may be an alias.
    pub value: Value,
    pub origin: Stack,
    pub visibility: Option<Visibility>,
    /// That of an enclosing `$<LINK_LIBRARY>`.
    pub feature: Option<Name>,
    /// What the link and the name of its target rest on.
    pub assumed: Assumed,
}

impl Link {
    /// A link that no command made, to start a walk from.
    pub(crate) fn to(id: TargetId) -> Link {
        let (item, value, origin) = (Linked::Target(id), Value::EMPTY, Stack::EMPTY);
        Link { item, value, origin, visibility: None, feature: None, assumed: Assumed::NONE }
    }

    pub fn target(&self) -> Option<TargetId> {
        if let Linked::Target(id) = self.item { Some(id) } else { None }
    }
}

/// What a target makes one consumer link.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LinkInterface {
    pub libraries: Vec<Link>,
    /// `INTERFACE_LINK_LIBRARIES_DIRECT`.
    pub direct: Vec<Link>,
    pub direct_exclude: Vec<Link>,
}

#[derive(Default)]
pub(crate) struct Memos {
    implementations: Memo<(TargetId, Usage), Arc<[Link]>>,
    interfaces: Memo<(TargetId, TargetId, Usage), Arc<LinkInterface>>,
    closures: Memo<(TargetId, Usage), Closure>,
    languages: Memo<TargetId, Option<Language>>,
}

/// Targets, each with the first route to it.
pub type Closure = Arc<[(TargetId, Via)]>;

impl Graph<'_> {
    /// What the target itself links, with the direct links that its dependencies add and remove.
    pub fn link_implementation(&self, id: TargetId, usage: Usage) -> Arc<[Link]> {
        let shared = self.summary(id).and_then(|summary| summary.links.as_ref());
        let shared = shared.map(|links| &links[usage as usize]);
        let has_direct = self.may_have_direct_links(id);
        if let (Some(links), false) = (shared, has_direct) {
            return links.clone();
        }
        let links = self.linked.implementations.get_or((id, usage), || {
            let own = shared.cloned().unwrap_or_else(|| self.own_links(id, usage).value);
            if has_direct { direct::apply(self, id, usage, &own) } else { own }
        });
        links.unwrap_or_default()
    }

    /// What `id` makes `head` link. It holds for every form, imported and old ones too.
    pub fn link_interface(&self, id: TargetId, head: TargetId, usage: Usage) -> Arc<LinkInterface> {
        if let Some(shared) = self.summary(id).and_then(|summary| summary.interface.as_ref()) {
            return shared[usage as usize].clone();
        }
        let evaluate = || self.interface_links(id, head, usage).value;
        self.linked.interfaces.get_or((id, head, usage), evaluate).unwrap_or_default()
    }

    /// The language that `$<LINK_LANGUAGE>` sees: that which the target has where every such
    /// test fails. `None` during that first pass.
    pub(crate) fn link_language(&self, id: TargetId) -> Option<Language> {
        let first_pass = || self.first_pass()?.linker_language(id);
        self.linked.languages.get_or(id, first_pass).flatten()
    }
}

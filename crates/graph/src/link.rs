//! Link implementations and link interfaces: what each target links, one step at a time.

mod route;

use std::sync::Arc;

use model::{Assumed, Name, Stack, TargetId, Value, Visibility};

pub use route::{Hop, Via};

use crate::Graph;

/// What links are followed for. `$<LINK_ONLY>` and `$<COMPILE_ONLY>` each count for just one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    Compile,
    Link,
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

/// The configuration of an imported target that stands for the one being built.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ImportedConfig {
    /// What its properties end in, such as `_RELEASE`. It may be empty.
    pub suffix: Name,
    /// `IMPORTED_LOCATION`; `IMPORTED_OBJECTS` or `IMPORTED_LIBNAME` for the kinds that have those.
    pub location: Option<Value>,
    pub import_library: Option<Value>,
}

impl Graph<'_> {
    /// What the target itself links, with the direct links that its dependencies add and remove.
    pub fn link_implementation(&self, _id: TargetId, _usage: Usage) -> Arc<[Link]> {
        Arc::default()
    }

    /// What `id` makes `head` link. It holds for every form, imported and old ones too.
    pub fn link_interface(
        &self,
        _id: TargetId,
        _head: TargetId,
        _usage: Usage,
    ) -> Arc<LinkInterface> {
        Arc::default()
    }

    /// Every target that `id` reaches by links, each once, depth first.
    pub fn closure(&self, _id: TargetId, _usage: Usage) -> Arc<[(TargetId, Via)]> {
        Arc::default()
    }

    /// `None` where the target is not imported, or has no configuration to offer.
    pub fn imported_config(&self, _id: TargetId) -> Option<ImportedConfig> {
        None
    }
}

//! From the entries of a link property to the items that they name.

use std::sync::Arc;

use model::{Entry, Name, Policy, Target, TargetId, TargetKind, Value, name};

use super::{Link, LinkInterface, Linked, Usage};
use crate::genex::{Evaluation, Marker, Purpose};
use crate::{Context, Graph};

/// Links, with what they turned out to depend on.
#[derive(Default)]
pub(crate) struct Evaluated<T> {
    pub value: T,
    pub reads_consumer: bool,
    pub reads_usage: bool,
}

pub(crate) fn has_exports(target: &Target) -> bool {
    target.kind == TargetKind::Executable && target.properties.is_on(name!("ENABLE_EXPORTS"))
}

/// Evaluates the link properties of one target for one consumer.
struct Expansion<'g, 'db> {
    graph: &'g Graph<'db>,
    context: Context,
    purpose: Purpose,
    reads: Evaluated<()>,
}

impl Graph<'_> {
    /// `LINK_LIBRARIES`, before any dependency has had its say.
    pub(crate) fn own_links(&self, id: TargetId, usage: Usage) -> Evaluated<Arc<[Link]>> {
        let target = self.target(id);
        if target.imported || !target.kind.compiles() {
            return Evaluated::default();
        }
        let link_only = usage == Usage::Link || !target.policies.is_new(Policy(131));
        let mut expansion = Expansion::new(self, id, id, link_only, usage);
        let links = expansion.links(target, name!("LINK_LIBRARIES"));
        expansion.finish(links.into())
    }

    pub(crate) fn interface_links(
        &self,
        id: TargetId,
        head: TargetId,
        usage: Usage,
    ) -> Evaluated<Arc<LinkInterface>> {
        let target = self.target(id);
        let Some(property) = self.interface_property(target) else { return Evaluated::default() };
        let mut expansion = Expansion::new(self, id, head, usage == Usage::Link, usage);
        let interface = LinkInterface {
            libraries: expansion.links(target, property),
            direct: expansion.links(target, name!("INTERFACE_LINK_LIBRARIES_DIRECT")),
            direct_exclude: expansion
                .links(target, name!("INTERFACE_LINK_LIBRARIES_DIRECT_EXCLUDE")),
        };
        expansion.finish(Arc::new(interface))
    }

    /// The property that holds the target's link interface. `None` where it has none.
    fn interface_property(&self, target: &Target) -> Option<Name> {
        let modern = name!("INTERFACE_LINK_LIBRARIES");
        let is_set = |name: &Name| target.properties.get(*name).is_some();
        if target.kind == TargetKind::InterfaceLibrary {
            return Some(modern);
        }
        if target.imported {
            // CMake ignores the links of an imported target that has no file.
            let suffix = self.imported_config(target.id)?.suffix;
            if is_set(&modern) {
                return Some(modern);
            }
            let old = name!("IMPORTED_LINK_INTERFACE_LIBRARIES");
            return Some(
                Some(Name::of(&[old.bytes(), suffix.bytes()])).filter(is_set).unwrap_or(old),
            );
        }
        if target.kind == TargetKind::Executable && !has_exports(target) {
            return None;
        }
        if self.follows(&target.policies, Policy(22)) {
            return Some(modern);
        }
        let old = name!("LINK_INTERFACE_LIBRARIES");
        let for_config = Name::of(&[old.bytes(), b"_", &self.config.upper()]);
        let may_choose = target.kind == TargetKind::SharedLibrary || has_exports(target);
        let chosen = [for_config, old].into_iter().find(is_set).filter(|_| may_choose);
        let is_linked = !matches!(target.kind, TargetKind::Executable | TargetKind::ModuleLibrary);
        chosen.or(is_linked.then_some(name!("LINK_LIBRARIES")))
    }
}

impl<'g, 'db> Expansion<'g, 'db> {
    fn new(
        graph: &'g Graph<'db>,
        id: TargetId,
        head: TargetId,
        link_only: bool,
        usage: Usage,
    ) -> Self {
        let context = Context { head: Some(head), ..Context::of(id) };
        let purpose = Purpose::Links { link_only, compile_only: usage == Usage::Compile };
        Expansion { graph, context, purpose, reads: Evaluated::default() }
    }

    fn finish<T>(self, value: T) -> Evaluated<T> {
        let Evaluated { reads_consumer, reads_usage, .. } = self.reads;
        Evaluated { value, reads_consumer, reads_usage }
    }

    fn links(&mut self, target: &Target, property: Name) -> Vec<Link> {
        let entries = target.properties.entries(property);
        let mut links = Vec::with_capacity(entries.len());
        let context = self.context.property(property);
        let mut evaluation = Evaluation::new(self.graph, context);
        (evaluation.purpose, evaluation.assumed) = (self.purpose, target.assumed);
        for entry in entries {
            let mut feature = None;
            for value in evaluation.evaluate(&entry.value, context.from(entry.origin)).elements() {
                match Marker::parse(&value) {
                    Some(Marker { group: false, opens, feature: name }) => {
                        feature = opens.then(|| Name::new(name));
                    }
                    _ => links.push(self.link(value, entry, feature)),
                }
            }
        }
        self.reads.reads_consumer |= evaluation.reads_consumer;
        self.reads.reads_usage |= evaluation.reads_usage;
        self.graph.unset_reads.borrow_mut().append(&mut evaluation.unset_reads);
        links
    }

    fn link(&self, value: Value, entry: &Entry, feature: Option<Name>) -> Link {
        let mut assumed = value.assumed();
        let item = match Marker::parse(&value) {
            Some(Marker { opens: true, feature, .. }) => Linked::GroupStart(Name::new(feature)),
            Some(Marker { opens: false, feature, .. }) => Linked::GroupEnd(Name::new(feature)),
            None if value.starts_with(b"-") || value.starts_with(b"/") => Linked::Text,
            None => {
                match self.graph.resolve(entry.directory, value.name()) {
                    // CMake takes the name of a plain executable for that of an outside library.
                    Some(name) if !name.is_program => {
                        assumed |= name.assumed;
                        Linked::Target(name.target)
                    }
                    _ => Linked::Text,
                }
            }
        };
        Link { item, value, origin: entry.origin, visibility: entry.visibility, feature, assumed }
    }
}

//! What holds for a target whoever consumes it. It is worked out once, and shared through salsa.

use std::ops::{BitOr, BitOrAssign};
use std::sync::Arc;

use db::Db;
use eval::Build;
use model::{Config, Problem, Target, TargetId, name};

use crate::genex::has_expression;
use crate::link::{Evaluated, has_direct_links};
use crate::{Compatibility, Graph, Link, LinkInterface, Linked, Requirement, Usage, check};

/// Things in a target's interface that its consumers must look at. Where no dependency has any,
/// a consumer is checked without following a link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Concerns(u64);

impl Concerns {
    pub const NONE: Concerns = Concerns(0);
    pub const ALL: Concerns = Concerns(u64::MAX);
    pub const PIC_ON: Concerns = Concerns(1 << 58);
    pub const PIC_OFF: Concerns = Concerns(1 << 59);
    pub const COMPATIBLE: Concerns = Concerns(1 << 60);
    pub const LINK_FEATURES: Concerns = Concerns(1 << 61);
    /// A link that is a fault once it is used.
    pub const FAULTY_LINK: Concerns = Concerns(1 << 62);
    /// Links that differ from one consumer to the next, or that change the consumer's own.
    pub const VARYING_LINKS: Concerns = Concerns(1 << 63);

    /// It has values for `what`. Custom properties are not kept track of, and meet anything.
    pub fn has(what: Requirement) -> Concerns {
        what.index().map_or(Concerns::ALL, |index| Concerns(1 << index))
    }

    /// Its values for `what` may be a fault for some consumer.
    pub fn doubtful(what: Requirement) -> Concerns {
        Concerns(Concerns::has(what).0 << Requirement::BUILT_IN.len())
    }

    pub fn meets(self, other: Concerns) -> bool {
        self.0 & other.0 != 0 || other == Concerns::ALL
    }

    #[must_use]
    fn when(self, holds: bool) -> Concerns {
        if holds { self } else { Concerns::NONE }
    }
}

impl BitOr for Concerns {
    type Output = Concerns;

    fn bitor(self, other: Concerns) -> Concerns {
        Concerns(self.0 | other.0)
    }
}

impl BitOrAssign for Concerns {
    fn bitor_assign(&mut self, other: Concerns) {
        self.0 |= other.0;
    }
}

/// The arrays are indexed by [`Usage`].
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Summary {
    /// `LINK_LIBRARIES`. `None` where evaluating them has something to report.
    pub links: Option<[Arc<[Link]>; 2]>,
    /// `None` where it depends on the consumer, or has something to report.
    pub interface: Option<[Arc<LinkInterface>; 2]>,
    pub concerns: Concerns,
    /// Faults that any consumer would meet, as warnings for as long as there is none.
    pub latent: Vec<Problem>,
}

#[salsa::tracked]
pub(crate) fn summary(db: &dyn Db, build: Build, config: Config, id: TargetId) -> Summary {
    let mut graph = Graph::new(db, build, config);
    graph.uses_summaries = false;
    let mut summary =
        Summary { links: None, interface: None, concerns: Concerns::NONE, latent: Vec::new() };
    let Some(target) = graph.find_target(id) else { return summary };

    let (links, problems) = graph.catching(|| for_each_usage(|usage| graph.own_links(id, usage)));
    let is_plain = problems.is_empty() && graph.unset_reads.take().is_empty();
    // A first pass has its own answer to `$<LINK_LANGUAGE>`, which is a read of the consumer.
    summary.links = (is_plain && !links.reads_consumer).then_some(links.value);

    let (interface, problems) =
        graph.catching(|| for_each_usage(|usage| graph.interface_links(id, id, usage)));
    if problems.is_empty() && !interface.reads_consumer {
        let links = &interface.value[Usage::Link as usize].libraries;
        let ((), faults) =
            graph.catching(|| check::interface_items(&graph, target, links, &Default::default()));
        summary.concerns |= Concerns::FAULTY_LINK.when(!faults.is_empty());
        summary.concerns |= Concerns::LINK_FEATURES.when(has_link_features(links));
        // What an imported target hands on must exist, even where the project declares it.
        let mut handed_on = interface.value[Usage::Compile as usize].libraries.iter();
        let is_own = |link: &Link| link.target().is_some_and(|id| !graph.target(id).imported);
        summary.concerns |= Concerns::doubtful(Requirement::IncludeDirectories)
            .when(target.imported && handed_on.any(is_own));
        summary.interface = Some(interface.value);
    } else if !interface.reads_consumer {
        summary.latent = problems;
    }
    summary.concerns |=
        Concerns::VARYING_LINKS.when(summary.interface.is_none() || has_direct_links(target));
    summary.concerns |=
        compatible_concerns(target) | check::probe(&graph, target, &mut summary.latent);
    summary.latent.retain(|_| !target.imported);
    summary
}

fn for_each_usage<T: Clone>(evaluate: impl Fn(Usage) -> Evaluated<T>) -> Evaluated<[T; 2]> {
    let link = evaluate(Usage::Link);
    let compile = link.reads_usage.then(|| evaluate(Usage::Compile));
    let reads_consumer =
        link.reads_consumer || compile.as_ref().is_some_and(|it| it.reads_consumer);
    let value = [compile.map_or_else(|| link.value.clone(), |it| it.value), link.value];
    Evaluated { value, reads_consumer, reads_usage: link.reads_usage }
}

fn has_link_features(links: &[Link]) -> bool {
    links.iter().any(|link| link.feature.is_some() || matches!(link.item, Linked::GroupStart(_)))
}

fn compatible_concerns(target: &Target) -> Concerns {
    let declares =
        Compatibility::ALL.iter().any(|kind| target.properties.get(kind.list()).is_some());
    Concerns::COMPATIBLE.when(declares)
        | match target.properties.value(name!("INTERFACE_POSITION_INDEPENDENT_CODE")) {
            None => Concerns::NONE,
            Some(value) if has_expression(&value) => Concerns::PIC_ON | Concerns::PIC_OFF,
            Some(value) if value.is_on() => Concerns::PIC_ON,
            Some(_) => Concerns::PIC_OFF,
        }
}

impl Graph<'_> {
    /// False only where it is known that no dependency of `id` has any of `concerns`.
    pub(crate) fn may_reach(&self, id: TargetId, concerns: Concerns) -> bool {
        self.reach.is_none_or(|(checked, reach)| checked != id || reach.meets(concerns))
    }

    /// Whether `$<LINK_LIBRARY>` or `$<LINK_GROUP>` may have a say in how the target is linked.
    pub fn may_have_link_features(&self, id: TargetId) -> bool {
        self.may_reach(id, Concerns::LINK_FEATURES)
            || has_link_features(&self.link_implementation(id, Usage::Link))
    }
}

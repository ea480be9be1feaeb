//! For each target, the concerns of everything that it links, found in one pass over all links.

use model::{Map, TargetId};

use crate::Link;
use crate::summary::{Concerns, Summary};

/// Numbers the targets in the order of their declaration.
pub(super) struct Index<'db> {
    pub ids: &'db [TargetId],
    numbers: Map<TargetId, usize>,
}

impl<'db> Index<'db> {
    pub fn new(ids: &'db [TargetId]) -> Index<'db> {
        Index { ids, numbers: ids.iter().enumerate().map(|(number, id)| (*id, number)).collect() }
    }

    pub fn of(&self, id: TargetId) -> Option<usize> {
        self.numbers.get(&id).copied()
    }

    pub fn of_link(&self, link: &Link) -> Option<usize> {
        self.of(link.target()?)
    }
}

pub(super) fn of_each(targets: &Index, summaries: &[&Summary]) -> Vec<Concerns> {
    // Pairs of a target and one that hands it on, sorted.
    let mut handed_on = Vec::new();
    for (number, summary) in summaries.iter().enumerate() {
        let links = summary.interface.iter().flatten().flat_map(|it| &it.libraries);
        handed_on.extend(links.filter_map(|link| Some((targets.of_link(link)?, number))));
    }
    handed_on.sort_unstable();

    // A target comes up again only when it has gained a concern, of which there are few.
    let mut offered: Vec<Concerns> = summaries.iter().map(|summary| summary.concerns).collect();
    let mut pending: Vec<usize> = (0..summaries.len()).rev().collect();
    while let Some(giver) = pending.pop() {
        let from = handed_on.partition_point(|&(number, _)| number < giver);
        for &(_, taker) in handed_on[from..].iter().take_while(|&&(number, _)| number == giver) {
            let both = offered[taker] | offered[giver];
            if std::mem::replace(&mut offered[taker], both) != both {
                pending.push(taker);
            }
        }
    }

    let reach = |summary: &&Summary| {
        let Some(links) = &summary.links else { return Concerns::ALL };
        let numbers = links.iter().flat_map(|it| it.iter()).filter_map(|it| targets.of_link(it));
        let reach = numbers.fold(Concerns::NONE, |reach, number| reach | offered[number]);
        if reach.meets(Concerns::VARYING_LINKS) { Concerns::ALL } else { reach }
    };
    summaries.iter().map(reach).collect()
}

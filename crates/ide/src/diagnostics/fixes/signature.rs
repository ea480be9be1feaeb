//! Mends a mix of link signatures, by giving each call that has no keyword the one that means the same.

use model::{OrderedSet, Problem, Site, hidden, name};

use super::{Proposal, at, sides};
use crate::{Diagnostic, ProjectView};

const KEYWORDS: [&str; 6] =
    ["PUBLIC", "PRIVATE", "INTERFACE", "LINK_PUBLIC", "LINK_PRIVATE", "LINK_INTERFACE_LIBRARIES"];

pub(super) fn proposals(view: ProjectView<'_>, problem: &Problem, _: &Diagnostic) -> Vec<Proposal> {
    let workspace = view.workspace;
    let mut calls: OrderedSet<Site> = sides(problem).map(|(site, _)| site).collect();
    let is_first =
        |entry: &model::Entry| problem.related.iter().any(|it| it.origin == entry.origin);
    for target in view
        .project
        .targets
        .values()
        .filter(|it| it.properties.entries(hidden::plain_signature()).iter().any(is_first))
    {
        calls.extend(
            target
                .properties
                .entries(name!("LINK_LIBRARIES"))
                .iter()
                .map(|it| it.origin.innermost()),
        );
    }
    let is_plain = |&site: &Site| {
        let is_keyword = |word: &[u8]| KEYWORDS.iter().any(|it| it.as_bytes() == word);
        workspace.command_name(site) == "target_link_libraries"
            && workspace.arguments(site).get(1).is_some_and(|it| !is_keyword(it))
    };
    let targets =
        calls.into_iter().filter(is_plain).filter_map(|site| workspace.range_of(site.argument(0)));
    let edits: Vec<_> =
        targets.map(|range| (at(range.file, range.span.end), " PUBLIC".to_owned())).collect();
    (!edits.is_empty())
        .then(|| ("Add `PUBLIC` where a call has no keyword".to_owned(), edits))
        .into_iter()
        .collect()
}

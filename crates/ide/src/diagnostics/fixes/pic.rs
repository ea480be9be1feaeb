//! Mends a conflict over position-independent code, by turning either side's value around.

use model::{OrderedSet, Place, Problem, Site};
use text::truth;

use super::{Proposal, content, sides};
use crate::{Diagnostic, ProjectView};

pub(super) fn proposals(view: ProjectView<'_>, problem: &Problem, _: &Diagnostic) -> Vec<Proposal> {
    let values: OrderedSet<Place> =
        sides(problem).filter_map(|(site, place)| value_of(view, site, place)).collect();
    let turn = |place: Place| {
        let range = content(view, place)?;
        let opposite = if truth::is_on(view.workspace.slice(range)) { "OFF" } else { "ON" };
        Some((
            format!("Set it to {opposite} at {}", view.label(place)?),
            vec![(range, opposite.to_owned())],
        ))
    };
    let mut proposals: Vec<Proposal> = values.into_iter().filter_map(turn).collect();
    // Such code does no harm where it is not needed, so turning it on is the safer way.
    proposals.sort_by_key(|(_, edits)| edits[0].1 != "ON");
    proposals
}

/// The literal that gives the property its value: in the command, or where its text was written.
fn value_of(view: ProjectView<'_>, site: Site, written: Place) -> Option<Place> {
    let name = view
        .workspace
        .arguments(site)
        .iter()
        .position(|it| it.ends_with(b"POSITION_INDEPENDENT_CODE"));
    let is_literal = |place: &Place| {
        let text = content(view, *place).map(|range| view.workspace.slice(range));
        text.is_some_and(|text| truth::is_on(text) || truth::is_off(text))
    };
    name.map(|at| site.argument(at as u32 + 1)).into_iter().chain([written]).find(is_literal)
}

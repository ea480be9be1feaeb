//! The wording that descriptions share: values, places, routes and assumptions.

use bstr::ByteSlice;
use graph::{Item, Via};
use model::{Assumed, Place, Stack, TargetId};

use super::values::{Gathered, Reach, Section};
use crate::ProjectView;
use crate::document::{Line, Row, counted, enumerated};

/// Of a longer route only the ends are named at a glance.
const MOST_HOPS: usize = 3;

impl ProjectView<'_> {
    /// Empty where the place is in no file.
    pub(super) fn place_link(self, place: Place) -> Line {
        match self.label(place).zip(self.workspace.line_of(place)) {
            Some((label, line)) => Line::new().link(label, place.site.file, line),
            None => Line::new(),
        }
    }

    pub(super) fn origin_link(self, origin: Stack) -> Line {
        let links = origin.frames().map(|frame| self.place_link(frame.whole()));
        links.into_iter().find(|link| !link.is_empty()).unwrap_or_default()
    }

    /// The target's name as a link to the call that spells it.
    pub(super) fn target_link(self, id: TargetId, name: impl Into<String>) -> Line {
        let place = self.project.targets.get(&id).map_or(Place::NONE, |target| self.spelling_of(target));
        match self.workspace.line_of(place) {
            Some(line) => Line::new().link(name, place.site.file, line),
            None => Line::new().code(name),
        }
    }

    /// A path is given from the source directory, or from a build directory that lies elsewhere.
    pub(super) fn shown_path(self, path: &[u8]) -> String {
        match text::path::below(self.project.build_dir(), path) {
            Some(rest) if !self.owns(path) => format!("<build>/{}", rest.as_bstr()).trim_end_matches('/').to_owned(),
            _ => self.short_path(path).into_owned(),
        }
    }

    pub(super) fn shown_value(self, section: Section, value: &[u8]) -> String {
        if section.holds_paths() { self.shown_path(value) } else { value.to_str_lossy().into_owned() }
    }

    /// Where a value's text stands, if that is in the project and outside the declaring command.
    pub(super) fn written_elsewhere(self, item: &Item) -> Line {
        let written = item.value.written();
        if written.site == item.origin.innermost() || !self.owns(written.site.file.path()) {
            return Line::new();
        }
        // The elements of one list make one row, though each may have a line of its own.
        let link = self.place_link(written.site.whole());
        if link.is_empty() { link } else { Line::new().text("from ").then("", link) }
    }

    /// As in "CXX only"; empty for a value that every source gets.
    pub(super) fn reach_remark(self, gathered: &Gathered) -> Line {
        let names = match &gathered.reach {
            Reach::All => return Line::new(),
            Reach::Languages(languages) => languages.iter().map(|it| it.0.to_string()).collect(),
            Reach::Sources(sources) if sources.len() > 2 => vec![counted(sources.len(), "source")],
            Reach::Sources(sources) => sources.iter().map(|it| self.shown_path(it.bytes())).collect(),
        };
        Line::new().text(format!("{} only", enumerated(&names)))
    }

    /// Each assumption with its line and the way to settle it.
    pub(super) fn assumption_rows(self, marks: impl IntoIterator<Item = Assumed>) -> Vec<Row> {
        let distinct: model::OrderedSet<_> = marks.into_iter().flat_map(Assumed::iter).collect();
        let row = |assumption: &model::Assumption| {
            let place = self.shown_frame(assumption.origin).map_or(Place::NONE, model::Site::whole);
            Row::new(Line::new().sentence(&assumption.sentence), self.place_link(place), Line::new().text(assumption.kind.remedy()))
        };
        distinct.into_iter().map(row).collect()
    }
}

/// As in "via player → codec"; empty for a target's own value.
pub(super) fn route(via: &Via, in_full: bool) -> Line {
    let mut names: Vec<String> = via.hops().iter().map(|hop| hop.target.name.to_string()).collect();
    if !in_full && names.len() > MOST_HOPS {
        names.splice(1..names.len() - 1, ["…".to_owned()]);
    }
    if names.is_empty() { Line::new() } else { Line::new().text(format!("via {}", names.join(" → "))) }
}

pub(super) fn assumed_remark(assumed: Assumed) -> Line {
    assumed.iter().next().map_or(Line::new(), |first| Line::new().strong("assumed:").text(" ").sentence(&first.sentence))
}

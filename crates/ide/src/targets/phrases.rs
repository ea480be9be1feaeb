//! The wording that descriptions share: values, places, routes and assumptions.

use bstr::ByteSlice;
use graph::{Item, Usage, Via};
use model::{Assumed, Assumption, Place, Site, Stack};

use super::values::{Gathered, Reach};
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

    /// A path is given from the source directory, or from a build directory that lies elsewhere.
    pub(super) fn shown_path(self, path: &[u8]) -> String {
        match text::path::below(self.project.build_dir(), path) {
            Some(rest) if !self.owns(path) => {
                format!("<build>/{}", rest.as_bstr()).trim_end_matches('/').to_owned()
            }
            _ if path == self.project.source_dir.bytes() => "./".to_owned(),
            _ => self.short_path(path).into_owned(),
        }
    }

    /// Where a value's text stands, if that is in the project and outside the declaring command.
    pub(super) fn written_elsewhere(self, item: &Item) -> Line {
        let written = item.value.written();
        if written.site == self.declaration(item).site || !self.owns(written.site.file.path()) {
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
            Reach::Usage(Usage::Link) => vec!["for linking".to_owned()],
            Reach::Usage(Usage::Compile) => vec!["for compiling".to_owned()],
            Reach::Languages(languages) => languages.iter().map(|it| it.0.to_string()).collect(),
            Reach::Sources(sources) if sources.len() > 2 => vec![counted(sources.len(), "source")],
            Reach::Sources(sources) => {
                sources.iter().map(|it| self.shown_path(it.bytes())).collect()
            }
        };
        Line::new().text(format!("{} only", enumerated(&names)))
    }

    /// The assumption with its line and the way to settle it.
    pub(super) fn assumption_row(self, prefix: &str, assumption: &Assumption) -> Row {
        let place = self.shown_frame(assumption.origin).map_or(Place::NONE, Site::whole);
        let sentence = Line::new().sentence(&format!("{prefix}{}", assumption.sentence));
        Row::new(sentence, self.place_link(place), Line::new().text(assumption.kind.remedy()))
    }

    /// The command that declared a value, or for a flag that none did the place of its text.
    pub(super) fn declaration(self, item: &Item) -> Place {
        let mut places = item.origin.frames().map(Site::whole).chain([item.value.written()]);
        places.find(|place| self.workspace.command(place.site).is_some()).unwrap_or(Place::NONE)
    }
}

/// As in "via player → codec"; empty for a target's own value.
pub(super) fn route(via: &Via, in_full: bool) -> Line {
    let mut names: Vec<String> = via.hops().iter().map(|hop| hop.target.name.to_string()).collect();
    if !in_full && names.len() > MOST_HOPS {
        names.splice(1..names.len() - 1, ["…".to_owned()]);
    }
    if names.is_empty() {
        Line::new()
    } else {
        Line::new().text(format!("via {}", names.join(" → ")))
    }
}

pub(super) fn assumed_remark(assumed: Assumed) -> Line {
    assumed.iter().next().map_or(Line::new(), |first| {
        Line::new().strong("assumed:").text(" ").sentence(&first.sentence)
    })
}

//! Turns a problem into a diagnostic: where it is shown, and how severe it is.

use model::{FileId, Place, Problem, Seen, Severity, Site, Stack};
use syntax::Span;

use super::{Diagnostic, RelatedInformation};
use crate::{FileRange, ProjectView};

/// Of a longer call stack, as a recursion leaves, only both ends tell anything.
const MOST_FRAMES: usize = 10;

impl ProjectView<'_> {
    /// `None` for a problem that only follows from an earlier one.
    pub(super) fn locate(self, problem: &Problem) -> Option<Diagnostic> {
        if problem.assumed.follows_error() {
            return None;
        }
        let workspace = self.workspace;
        let site = self.shown_frame(problem.origin).unwrap_or(problem.place.site);
        let command = workspace.range_of(site.whole()).unwrap_or_else(|| self.start_of(site.file));
        let argument = self.argument_for(site, problem.place);
        let mut related = Vec::new();
        let mut relate = |message: &str, place: Place| {
            let range = workspace.range_of(place);
            related.extend(
                range.map(|range| RelatedInformation { message: message.to_owned(), range }),
            );
        };
        for other in &problem.related {
            let site = self.shown_frame(other.origin).unwrap_or(other.place.site);
            relate(&other.message, self.argument_for(site, other.place).unwrap_or(site.whole()));
        }
        if problem.place.site != site && problem.place.site != problem.origin.innermost() {
            relate("written here", problem.place);
        }
        let frames: Vec<Site> = problem.origin.frames().collect();
        let shown = frames.iter().position(|&frame| frame == site).unwrap_or(0);
        for (depth, frame) in frames.iter().enumerate() {
            let near_an_end = depth < MOST_FRAMES / 2 || frames.len() - depth <= MOST_FRAMES / 2;
            if near_an_end && *frame != site && !frames[..depth].contains(frame) {
                let inner = if depth == 0 { "raised here" } else { "by way of this call" };
                relate(if depth < shown { inner } else { "called from here" }, frame.whole());
            }
        }
        let mut notes = problem.notes.clone();
        for assumption in problem.assumed.iter() {
            notes.push(format!("assumed: {}; {}", assumption.sentence, assumption.kind.remedy()));
            let site = self.shown_frame(assumption.origin).unwrap_or(Site::NONE);
            relate("rests on what was assumed here", site.whole());
        }
        let least = if problem.assumed.is_some() { Severity::Information } else { Severity::Error };
        Some(Diagnostic {
            code: problem.code,
            severity: problem.severity.max(least),
            message: problem.message.clone(),
            help: problem.help.clone(),
            notes,
            command,
            range: argument.and_then(|place| workspace.range_of(place)).unwrap_or(command),
            related,
        })
    }

    /// The innermost call in the source tree, or failing that the innermost that is not CMake's own.
    pub fn shown_frame(self, origin: Stack) -> Option<Site> {
        let readable = origin.frames().filter(|&site| self.workspace.command(site).is_some());
        let foreign = |site: &Site| !self.is_cmakes(site.file.path());
        let own = origin
            .frames()
            .filter(|site| {
                self.owns(site.file.path()) && !self.project.written.contains_key(&site.file.0)
            })
            .find(|&site| self.workspace.command(site).is_some());
        own.or_else(|| readable.clone().find(foreign)).or_else(|| readable.clone().next())
    }

    /// The argument of `site` that holds the text written at `written`, itself or through a variable.
    fn argument_for(self, site: Site, written: Place) -> Option<Place> {
        if !written.is_some() || written.site == site {
            return Some(written).filter(|it| it.is_some());
        }
        let holds = |seen: &Seen| match seen {
            Seen::Expanded(_, value) => value.spans().any(|it| it.place == written),
            _ => false,
        };
        let count = self.workspace.command(site)?.arguments.len() as u32;
        // A narrower underline is not worth another evaluation of a large project.
        let seen = |place| {
            if self.is_large() { self.project.observations.at(place) } else { self.seen(place) }
        };
        (0..count).map(|index| site.argument(index)).find(|&it| seen(it).iter().any(holds))
    }

    /// For a problem that no command caused.
    fn start_of(self, file: FileId) -> FileRange {
        let file = if db::is_file(self.workspace.db, file.path()) { file } else { self.top_file() };
        FileRange { file, span: Span::default() }
    }
}

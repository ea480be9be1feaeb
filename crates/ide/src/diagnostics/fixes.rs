//! Quick fixes: edits that mend a diagnostic.

mod build_type;
mod paths;
mod pic;
mod respell;
mod signature;

use model::{Code, Place, Problem, Severity, Site};
use syntax::Span;

use super::silence::COMMENT;
use super::{Configurations, Diagnostic, Finding};
use crate::{Analysis, Cancellable, FileEdit, FileRange, ProjectView, TextEdit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// What it mends.
    pub diagnostic: Diagnostic,
    pub edits: Vec<FileEdit>,
}

/// A title, and the text to put in each range.
type Proposal = (String, Vec<(FileRange, String)>);

type Mender = fn(ProjectView<'_>, &Problem, &Diagnostic) -> Vec<Proposal>;

const MENDERS: [(Code, Mender); 5] = [
    (Code::PicConflict, pic::proposals),
    (Code::NotRelocatable, paths::build_interface),
    (Code::RelativeInclude, paths::absolute),
    (Code::SignatureMix, signature::proposals),
    (Code::BuildTypeCheck, build_type::proposals),
];

impl Analysis {
    /// For the diagnostics whose commands touch `range`.
    pub fn fixes(&self, range: FileRange) -> Cancellable<Vec<Fix>> {
        self.with(|workspace| {
            let Some(view) = workspace.project_of(range.file) else { return Vec::new() };
            // Editors ask at every move of the cursor.
            let checked =
                if view.is_slow_to_vary() { Configurations::Chosen } else { Configurations::All };
            let findings = view
                .findings(checked)
                .into_iter()
                .filter(|it| it.diagnostic.command.touches(range));
            findings.flat_map(|finding| fixes_for(view, &finding)).collect()
        })
    }
}

fn fixes_for(view: ProjectView<'_>, Finding { diagnostic, problem }: &Finding) -> Vec<Fix> {
    let Some(problem) = problem else { return Vec::new() };
    let menders = MENDERS.iter().filter(|(code, _)| *code == problem.code);
    let mending = menders.flat_map(|(_, mender)| mender(view, problem, diagnostic));
    let proposals = respell::proposal(view, problem, diagnostic)
        .into_iter()
        .chain(mending)
        .chain(silence(view, diagnostic));
    let is_editable =
        |(_, edits): &Proposal| edits.iter().all(|(range, _)| view.owns(range.file.path()));
    let fix = |(title, replacements): Proposal| {
        let mut edits = model::OrderedMap::<_, Vec<TextEdit>>::default();
        for (range, text) in replacements {
            edits.entry(range.file).or_default().push(TextEdit { span: range.span, text });
        }
        let edits = edits.into_iter().map(|(file, edits)| FileEdit { file, edits }).collect();
        Fix { title, diagnostic: diagnostic.clone(), edits }
    };
    proposals.filter(is_editable).map(fix).collect()
}

/// Not offered for an error, which would still stop CMake.
fn silence(view: ProjectView<'_>, diagnostic: &Diagnostic) -> Option<Proposal> {
    let FileRange { file, span } = diagnostic.command;
    let index = view.workspace.line_index(file);
    let before =
        &index.text()[index.line_start(index.line_of(span.start)) as usize..span.start as usize];
    let indent = std::str::from_utf8(before).ok().filter(|it| it.trim().is_empty())?;
    let ending = if memchr::memmem::find(index.text(), b"\r\n").is_some() { "\r\n" } else { "\n" };
    let code = diagnostic.code.name();
    let edit = (at(file, span.start), format!("# {COMMENT}[{code}]{ending}{indent}"));
    (diagnostic.severity != Severity::Error)
        .then(|| (format!("Silence `{code}` on this line"), vec![edit]))
}

fn at(file: model::FileId, offset: u32) -> FileRange {
    FileRange { file, span: Span { start: offset, end: offset } }
}

/// The argument without its quotes.
fn content(view: ProjectView<'_>, place: Place) -> Option<FileRange> {
    let (workspace, file) = (view.workspace, place.site.file);
    let argument = workspace
        .outline(file)
        .arguments_of(workspace.command(place.site)?)
        .get(place.argument as usize)?;
    Some(FileRange { file, span: argument.content })
}

/// The command at fault, and those of its other sides.
fn sides(problem: &Problem) -> impl Iterator<Item = (Site, Place)> {
    let related = problem.related.iter().map(|it| (it.origin.innermost(), it.place));
    std::iter::once((problem.origin.innermost(), problem.place)).chain(related)
}

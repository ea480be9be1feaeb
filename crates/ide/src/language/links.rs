//! The files that arguments name.

use model::{FileId, Name, OrderedSet, Seen, name};
use syntax::Span;
use text::path;

use super::meaning::{Access, Call, Mention, Slot};
use super::values;
use crate::{Analysis, Cancellable, ProjectView, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DocumentLink {
    pub span: Span,
    pub file: FileId,
}

impl Analysis {
    pub fn document_links(&self, file: FileId) -> Cancellable<Vec<DocumentLink>> {
        self.with(|workspace| {
            let view = workspace.project_of(file);
            let mut links = Vec::new();
            for call in Call::all(workspace, file) {
                for mention in call.mentions() {
                    let [file] = destinations(workspace, view, call, mention)[..] else { continue };
                    // A link over a reference would hide the way to the variable's definition.
                    let tail = call.slice(mention.span).rsplit('}').next().unwrap_or_default();
                    let span = Span { start: mention.span.end - tail.len() as u32, ..mention.span };
                    links.extend((!tail.is_empty()).then_some(DocumentLink { span, file }));
                }
            }
            links
        })
    }
}

pub(super) fn destinations<'db>(
    workspace: Workspace<'db>,
    view: Option<ProjectView<'db>>,
    call: Call<'db>,
    mention: Mention<'db>,
) -> Vec<FileId> {
    let runs_file = matches!(mention.slot, Slot::Module | Slot::Package | Slot::Subdirectory);
    // Any word may be a source that a function of the project takes.
    let may_be_file = matches!(mention.slot, Slot::Text | Slot::Target(Access::Read))
        && call.slice(mention.span).contains('.');
    if !runs_file && !may_be_file && mention.slot != Slot::File {
        return Vec::new();
    }
    let seen = view.filter(|_| runs_file).map_or(&[][..], |it| it.seen(call.site.whole()));
    let opened = seen.iter().filter_map(|seen| match seen {
        Seen::Opened(file) => Some(FileId(*file)),
        _ => None,
    });
    let mut files: Vec<FileId> = opened.collect();
    if mention.slot == Slot::Package {
        // Version files are read on the way to the package's own.
        files.retain(|it| !it.path().to_ascii_lowercase().ends_with(b"version.cmake"));
        files.truncate(1);
    }
    if !files.is_empty() {
        return files;
    }
    let base = values::source_directory(view, call.site);
    let resolve = |word: &[u8]| {
        let module = |prefix: &[u8]| {
            let file = [prefix, word, b".cmake"].concat();
            let folders = view.map(|view| module_folders(view, call)).unwrap_or_default();
            folders.iter().map(|folder| path::absolute(folder, &file)).collect::<Vec<_>>()
        };
        let candidates = match mention.slot {
            Slot::Subdirectory => vec![path::join(&path::absolute(base, word), b"CMakeLists.txt")],
            Slot::Package => module(b"Find"),
            Slot::Module => [module(b""), vec![path::absolute(base, word)]].concat(),
            _ => vec![path::absolute(base, word)],
        };
        candidates.iter().find(|it| db::is_file(workspace.db, it)).map(|it| FileId::new(it))
    };
    if !mention.name.is_empty() {
        return resolve(mention.name.as_bytes()).into_iter().collect();
    }
    let expanded = view.map(|view| values::expansions(view, mention.place)).unwrap_or_default();
    if expanded.is_empty() {
        let spelled = call.slice(mention.span);
        let here = ["${CMAKE_CURRENT_SOURCE_DIR}/", "${CMAKE_CURRENT_LIST_DIR}/"];
        let relative = here.iter().find_map(|prefix| spelled.strip_prefix(prefix));
        return relative.and_then(|it| resolve(it.as_bytes())).into_iter().collect();
    }
    expanded.into_iter().filter_map(|value| resolve(value)).collect()
}

/// Where `include` and `find_package` look for modules.
pub(super) fn module_folders(view: ProjectView<'_>, call: Call<'_>) -> Vec<Vec<u8>> {
    let directory = values::directories(view, call.site)[0];
    let own = view
        .project
        .variable(directory, name!("CMAKE_MODULE_PATH"))
        .into_iter()
        .flat_map(|it| it.elements());
    let own = own.map(|it| path::absolute(view.project.source_dir.bytes(), &it));
    own.chain(view.project.cmake_root.map(|root| path::join(root.bytes(), b"Modules"))).collect()
}

/// Whether the file is one that the project's authors write.
pub(super) fn is_own(view: ProjectView<'_>, file: FileId) -> bool {
    let (project, path) = (view.project, file.path());
    let below =
        |folder: &[u8]| folder != project.source_dir.bytes() && path::below(folder, path).is_some();
    let in_build = below(project.build_dir()) && view.owns(project.build_dir());
    view.owns(path)
        && !in_build
        && !project.cmake_root.map(Name::bytes).is_some_and(below)
        && !project.written.contains_key(&file.0)
}

/// The project's own files that ran, `also`, and those that branches not taken would lead to.
pub(super) fn own_files(view: ProjectView<'_>, also: Option<FileId>) -> Vec<FileId> {
    let ran = view.project.files.iter().copied().filter(|&file| is_own(view, file));
    let mut files: OrderedSet<FileId> = ran.chain(also).collect();
    let mut next = 0;
    while let Some(&file) = files.get_index(next) {
        let leads_on =
            |it: &Call| it.is("include") || it.is("add_subdirectory") || it.is("find_package");
        let skipped = |it: &Call| !view.ran(it.site);
        for call in Call::all(view.workspace, file).filter(leads_on).filter(skipped) {
            if let Some(&mention) = call.mentions().get(1) {
                let reached = destinations(view.workspace, Some(view), call, mention);
                files.extend(reached.into_iter().filter(|&file| is_own(view, file)));
            }
        }
        next += 1;
    }
    files.into_iter().collect()
}

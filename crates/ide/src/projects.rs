//! Which project a file belongs to, and the view of one evaluated project that features share.

use std::borrow::Cow;

use bstr::{BString, ByteSlice};
use eval::Build;
use model::{FileId, Options, Place, Project};
use text::path;

use crate::{Analysis, Cancellable, Workspace, markdown};

/// A project under the settings that held when it was looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProjectId(pub(crate) Build);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProjectInfo {
    pub source_dir: BString,
    pub build_dir: BString,
    pub generator: String,
    /// The one that the project ended with. It may be empty.
    pub config: String,
    pub configurations: Vec<String>,
    pub preset: Option<String>,
    pub presets: Vec<String>,
}

impl Analysis {
    /// The project that holds `file`, or the script that it is. This may evaluate projects.
    pub fn project_of(&self, file: FileId) -> Cancellable<Option<ProjectId>> {
        self.with(|workspace| Some(ProjectId(workspace.project_of(file)?.build)))
    }

    /// The projects at the tops of the open folders. Nothing is evaluated.
    pub fn root_projects(&self) -> Cancellable<Vec<ProjectId>> {
        self.with(|workspace| {
            let has_list =
                |root: &&BString| db::is_file(workspace.db, &path::join(root, b"CMakeLists.txt"));
            let roots = workspace.settings.workspace.iter().filter(has_list);
            roots.map(|root| ProjectId(workspace.build_at(root))).collect()
        })
    }

    pub fn project_info(&self, project: ProjectId) -> Cancellable<ProjectInfo> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let project = view.project;
            ProjectInfo {
                source_dir: project.source_dir.bytes().into(),
                build_dir: project.build_dir().into(),
                generator: project.generator.name.clone(),
                config: project.config.0.to_string(),
                configurations: project.configurations.iter().map(|it| it.0.to_string()).collect(),
                preset: view.build.options(workspace.db).preset.clone(),
                presets: Vec::new(),
            }
        })
    }
}

/// An evaluated project.
#[derive(Clone, Copy)]
pub(crate) struct ProjectView<'db> {
    pub workspace: Workspace<'db>,
    pub build: Build,
    pub project: &'db Project,
}

impl<'db> Workspace<'db> {
    pub fn view(self, build: Build) -> ProjectView<'db> {
        ProjectView { workspace: self, build, project: eval::evaluate(self.db, build) }
    }

    fn build_at(self, source: &[u8]) -> Build {
        Build::of(self.db, &Options { source: source.into(), ..self.settings.clone() })
    }

    /// The project that holds `file`, or the script that it is.
    pub fn project_of(self, file: FileId) -> Option<ProjectView<'db>> {
        let above = |&directory: &&'static [u8]| {
            Some(path::parent(directory)).filter(|it| it.len() < directory.len())
        };
        let directories = std::iter::successors(Some(path::parent(file.path())), above);
        let top = directories
            .filter(|it| db::is_file(self.db, &path::join(it, b"CMakeLists.txt")))
            .last()?;
        Some(self.view(self.build_at(top)))
    }
}

impl ProjectView<'_> {
    /// The same project with [`model::Observations`] for all of its files, and not only open ones.
    pub fn observing_all(self) -> Self {
        let options =
            Options { observe_all: true, ..self.build.options(self.workspace.db).clone() };
        self.workspace.view(Build::of(self.workspace.db, &options))
    }

    /// Whether `path` lies in the source tree.
    pub fn owns(self, path: &[u8]) -> bool {
        path::below(self.project.source_dir.bytes(), path).is_some()
    }

    /// `path` from the source directory where it lies below it, and else in full.
    pub fn short_path(self, path: &[u8]) -> Cow<'_, str> {
        match path::below(self.project.source_dir.bytes(), path) {
            Some(b"") => ".".into(),
            Some(rest) => rest.to_str_lossy(),
            None => path.to_str_lossy(),
        }
    }

    /// As in `lib/CMakeLists.txt:3`. A file outside the source tree goes by its name alone.
    pub fn label(self, place: Place) -> Option<String> {
        let file = place.site.file.path();
        let shown = if self.owns(file) { file } else { path::file_name(file) };
        Some(format!("{}:{}", self.short_path(shown), self.workspace.line_of(place)?))
    }

    /// The [`Self::label`] as a Markdown link.
    pub fn link(self, place: Place) -> Option<String> {
        let label = markdown::escape(&self.label(place)?);
        Some(markdown::link(&label, place.site.file.path(), self.workspace.line_of(place)?))
    }
}

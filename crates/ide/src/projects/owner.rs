//! Which project a file belongs to.

use bstr::ByteSlice;
use eval::Build;
use model::{FileId, Site};
use text::path;

use super::LIST_FILE;
use crate::{Analysis, Cancellable, ProjectId, ProjectView, Workspace};

impl Analysis {
    /// The project that holds `file`, or the script that it is. This may evaluate projects.
    pub fn project_of(&self, file: FileId) -> Cancellable<Option<ProjectId>> {
        self.with(|workspace| workspace.owner(file).map(ProjectId))
    }

    /// The projects that the open folders are, or are a part of.
    pub fn root_projects(&self) -> Cancellable<Vec<ProjectId>> {
        self.with(|workspace| workspace.root_builds().into_iter().map(ProjectId).collect())
    }
}

fn list_file(directory: &[u8]) -> FileId {
    FileId::new(&path::join(directory, LIST_FILE))
}

impl<'db> Workspace<'db> {
    /// The project that holds `file`, or the script that it is.
    pub fn project_of(self, file: FileId) -> Option<ProjectView<'db>> {
        Some(self.view(self.owner(file)?))
    }

    fn root_builds(self) -> Vec<Build> {
        let lists = self.settings.workspace.iter().map(|root| list_file(root));
        let builds = lists
            .filter(|list| db::is_file(self.db, list.path()))
            .filter_map(|list| self.enclosing(list));
        builds.collect::<model::OrderedSet<_>>().into_iter().collect()
    }

    fn owner(self, file: FileId) -> Option<Build> {
        let enclosing = self.enclosing(file);
        let is_list = path::file_name(file.path()) == LIST_FILE;
        let is_open_folders =
            || self.settings.workspace.iter().any(|root| path::below(root, file.path()).is_some());
        if enclosing.is_some_and(|build| (is_list && is_open_folders()) || self.runs(build, file)) {
            return enclosing;
        }
        // A package's file, one of CMake's modules or a subdirectory that lies outside its project.
        let user = self.root_builds().into_iter().find(|&build| self.runs(build, file));
        let is_script = !is_list && (enclosing.is_none() || self.declares_itself(file));
        user.or_else(|| if is_script { Some(self.build_at(file.path(), true)) } else { enclosing })
    }

    fn runs(self, build: Build, file: FileId) -> bool {
        eval::evaluate(self.db, build).files.contains(&file)
    }

    /// The outermost project around `file` that runs it, or failing that the innermost.
    fn enclosing(self, file: FileId) -> Option<Build> {
        let directories = self.listed_directories(file);
        let (&outermost, inner) = directories.split_last()?;
        let mut build = self.build_at(outermost, false);
        let mut top = outermost;
        for (index, &directory) in inner.iter().enumerate().rev() {
            let list = list_file(directory);
            let is_part = || self.runs(build, list) || self.adds(directories[index + 1], directory);
            let may_stand_alone = self.declares_itself(list)
                || (self.calls(list, "project") && !self.calls(list_file(top), "project"));
            if may_stand_alone && !self.runs(build, file) && !is_part() {
                (build, top) = (self.build_at(directory, false), directory);
            }
        }
        Some(build)
    }

    /// The directories above `file` that have a `CMakeLists.txt`, nearest first. The search ends at
    /// the top of a repository, unless that lies within an open folder.
    fn listed_directories(self, file: FileId) -> Vec<&'static [u8]> {
        let is_within_folder = |directory: &[u8]| {
            self.settings
                .workspace
                .iter()
                .any(|root| path::below(root, directory).is_some_and(|rest| !rest.is_empty()))
        };
        let mut found = Vec::new();
        let mut directory = path::parent(file.path());
        loop {
            if db::is_file(self.db, &path::join(directory, LIST_FILE)) {
                found.push(directory);
            }
            let ends_repository =
                || db::metadata(self.db, &path::join(directory, b".git")).is_some();
            let parent = path::parent(directory);
            if parent.len() >= directory.len()
                || parent.is_empty()
                || (!is_within_folder(directory) && ends_repository())
            {
                return found;
            }
            directory = parent;
        }
    }

    fn sites(self, file: FileId, name: &str) -> impl Iterator<Item = Site> {
        let text = self.text(file);
        let commands = self.outline(file).commands.iter().enumerate();
        let named = commands
            .filter(move |(_, it)| text[it.name.range()].eq_ignore_ascii_case(name.as_bytes()));
        named.map(move |(index, _)| Site { file, command: index as u32 })
    }

    fn calls(self, file: FileId, name: &str) -> bool {
        self.sites(file, name).next().is_some()
    }

    /// Whether the file starts as a project or a script of its own does.
    pub fn declares_itself(self, file: FileId) -> bool {
        self.text(file).starts_with(b"#!") || self.calls(file, "cmake_minimum_required")
    }

    /// Whether `parent` names `child` as a subdirectory, if only in a branch that is not taken.
    fn adds(self, parent: &[u8], child: &[u8]) -> bool {
        let names_child = |site| {
            let first = self.arguments(site).first().copied().unwrap_or_default();
            path::absolute(parent, &first.replace("${CMAKE_CURRENT_SOURCE_DIR}", parent)) == child
        };
        self.sites(list_file(parent), "add_subdirectory").any(names_child)
    }
}

//! Opening a project, and the view of one evaluated project that features share.

mod owner;

use std::borrow::Cow;

use bstr::{BString, ByteSlice};
use eval::Build;
use graph::Graph;
use model::{Config, FileId, Name, Observations, Options, Place, Platform, Project, Seen, Site};
use text::path;

use crate::settings_file::SettingsFile;
use crate::{Analysis, Cancellable, Workspace, WrongCall, markdown};

const LIST_FILE: &[u8] = b"CMakeLists.txt";

/// Beyond this many steps, a further evaluation would keep a hover waiting.
const LARGE: u64 = 400_000;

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
    pub platform: Option<Platform>,
}

impl Analysis {
    /// Evaluates the project that the settings' `source` names, unless a setting is wrong.
    pub fn open(&self) -> Cancellable<Result<ProjectId, WrongCall>> {
        self.with(|workspace| {
            let source = &workspace.settings.source;
            let file = FileId::new(&SettingsFile::path(source));
            let describe = |(span, message): &(syntax::Span, String)| {
                format!(
                    "{}:{}: {message}",
                    file.0,
                    workspace.line_index(file).line_of(span.start) + 1
                )
            };
            let faults: Vec<String> =
                SettingsFile::of(workspace.db, source).faults.iter().map(describe).collect();
            if !faults.is_empty() {
                return Err(WrongCall(faults.join("\n")));
            }
            let build = workspace.build_at(source, workspace.settings.script);
            Ok(ProjectId(workspace.checked_view(build)?.build))
        })
    }

    pub fn project_info(&self, project: ProjectId) -> Cancellable<ProjectInfo> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let (project, options) = (view.project, view.options());
            let presets = setup::presets::presets(workspace.db, &options.source);
            ProjectInfo {
                source_dir: project.source_dir.bytes().into(),
                build_dir: project.build_dir().into(),
                generator: project.generator.name.clone(),
                config: project.config.0.to_string(),
                configurations: project.configurations.iter().map(|it| it.0.to_string()).collect(),
                preset: options.preset.clone(),
                presets: presets.usable().map(|preset| preset.name.to_string()).collect(),
                platform: options.platform,
            }
        })
    }
}

/// An evaluated project, in one configuration.
#[derive(Clone, Copy)]
pub(crate) struct ProjectView<'db> {
    pub workspace: Workspace<'db>,
    pub build: Build,
    pub project: &'db Project,
    pub config: Config,
    /// Its observations are those of all the project's files, and not only of open ones.
    pub observes_all: bool,
}

impl<'db> Workspace<'db> {
    pub fn view(self, build: Build) -> ProjectView<'db> {
        let project = eval::evaluate(self.db, build);
        ProjectView { workspace: self, build, project, config: project.config, observes_all: false }
    }

    /// Refuses settings that cannot be what the user meant.
    pub fn checked_view(self, build: Build) -> Result<ProjectView<'db>, WrongCall> {
        setup::settings(self.db, build).as_ref().map_err(|wrong| WrongCall(wrong.to_string()))?;
        let view = self.view(build);
        view.options().config.as_deref().map_or(Ok(()), |config| view.check_config(config))?;
        Ok(view)
    }

    /// The user's settings for the project or script at `source`, with the project's own defaults.
    fn build_at(self, source: &[u8], script: bool) -> Build {
        let mut options = Options { source: source.into(), script, ..self.settings.clone() };
        if script {
            options.preset = None;
        } else {
            options = SettingsFile::of(self.db, source).complete(options);
        }
        options.build_dir = options.build_dir.map(|it| path::absolute(source, &it).into());
        Build::of(self.db, &options)
    }
}

impl<'db> ProjectView<'db> {
    pub fn options(self) -> &'db Options {
        self.build.options(self.workspace.db)
    }

    pub fn graph(self) -> Graph<'db> {
        Graph::new(self.workspace.db, self.build, self.config)
    }

    pub fn build_with(self, change: impl FnOnce(&mut Options)) -> Build {
        let mut options = self.options().clone();
        change(&mut options);
        Build::of(self.workspace.db, &options)
    }

    pub fn observing_all(self) -> Self {
        ProjectView { observes_all: true, ..self }
    }

    /// What the command or its argument saw. Inside a function, the first call evaluates once more.
    pub fn seen(self, place: Place) -> &'db [Seen] {
        self.observations_at(place.site).at(place)
    }

    pub fn ran(self, site: Site) -> bool {
        self.observations_at(site).ran(site)
    }

    fn observations_at(self, site: Site) -> &'db Observations {
        let db = self.workspace.db;
        if self.observes_all {
            eval::all_observations(db, self.build)
        } else {
            eval::observations_at(db, self.build, site)
        }
    }

    pub fn other_configs(self) -> impl Iterator<Item = Config> + 'db {
        let chosen = self.config;
        self.project.configurations.iter().copied().filter(move |it| !it.matches(chosen.0.bytes()))
    }

    /// Whether each configuration needs an evaluation of its own.
    pub fn branches_on_config(self) -> bool {
        self.project.reads_build_type && !self.project.generator.is_multi_config()
    }

    pub fn is_large(self) -> bool {
        self.project.steps > LARGE
    }

    /// Whether the other configurations take too long to evaluate while the user waits.
    pub fn is_slow_to_vary(self) -> bool {
        self.branches_on_config() && self.is_large()
    }

    pub fn build_in(self, config: Config) -> Build {
        self.build_with(|options| options.config = Some(config.0.to_string()))
    }

    pub fn in_config(self, config: Config) -> Self {
        if self.branches_on_config() {
            self.workspace.view(self.build_in(config))
        } else {
            ProjectView { config, ..self }
        }
    }

    /// A single-config generator takes any name, so there only a near miss that the project never
    /// mentions is refused.
    pub fn check_config(self, config: &str) -> Result<(), WrongCall> {
        let project = self.project;
        if config.is_empty()
            || project.configurations.iter().any(|it| it.matches(config.as_bytes()))
        {
            return Ok(());
        }
        let names: Vec<Cow<'_, str>> =
            project.configurations.iter().map(|it| it.0.text()).collect();
        let names = || names.iter().map(Cow::as_ref);
        let mentions = |file: &FileId| {
            let mut words = self.workspace.text(*file).split(|byte| !byte.is_ascii_alphanumeric());
            self.owns(file.path()) && words.any(|word| word.eq_ignore_ascii_case(config.as_bytes()))
        };
        let is_near_miss = || {
            text::suggest::nearest(config, names()).is_some() && !project.files.iter().any(mentions)
        };
        if project.generator.is_multi_config() || is_near_miss() {
            return Err(WrongCall::unknown("configuration", config, names()));
        }
        Ok(())
    }

    /// The top `CMakeLists.txt`, or the script.
    pub fn top_file(self) -> FileId {
        let options = self.options();
        FileId(if options.script {
            Name::new(&options.source)
        } else {
            Name::new(path::join(&options.source, LIST_FILE))
        })
    }

    /// Whether `path` lies in the source tree.
    pub fn owns(self, path: &[u8]) -> bool {
        path::below(self.project.source_dir.bytes(), path).is_some() && !self.is_cmakes(path)
    }

    /// Whether `path` is one of the installed CMake's own files.
    pub fn is_cmakes(self, path: &[u8]) -> bool {
        self.project.cmake_root.is_some_and(|root| path::below(root.bytes(), path).is_some())
    }

    /// `path` from the source directory where it lies below it, and else in full.
    pub fn short_path<'a>(self, path: &'a [u8]) -> Cow<'a, str> {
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

//! Entering and leaving the directories of the build.

use model::{
    Assumed, Code, Config, DirectoryId, Entry, FileId, Name, Policies, Problem, Property, Seen,
    Site, Stack, Value, Variables, name,
};
use text::path;

use super::scripts::Loaded;
use super::{Definition, Frame, Interpreter, Outcome, Stop};
use crate::state::{DirectoryFacts, Effect, Key, Overlaid, Owner};

/// A directory whose code has not ended yet.
pub(super) struct OpenDirectory {
    pub id: DirectoryId,
    source_dir: Name,
    /// When it was entered.
    since: u32,
    /// Its variables as of its last `add_subdirectory`.
    snapshot: Variables,
}

fn by_source() -> Owner {
    Owner::Private(name!("directories by source"), Name::EMPTY)
}

impl Interpreter<'_> {
    #[inline]
    pub(crate) fn directory(&self) -> DirectoryId {
        self.directory
    }

    pub(crate) fn top_directory(&self) -> DirectoryId {
        self.store.project.top
    }

    pub(crate) fn top_source_dir(&self) -> &'static [u8] {
        self.store.project.source_dir.bytes()
    }

    /// The current directory's, whatever the project has done to `CMAKE_CURRENT_SOURCE_DIR`.
    #[inline]
    pub(crate) fn source_dir(&self) -> &'static [u8] {
        self.directories
            .last()
            .map_or(self.store.project.source_dir, |open| open.source_dir)
            .bytes()
    }

    #[inline]
    pub(crate) fn binary_dir(&self) -> &'static [u8] {
        self.directory.binary_dir()
    }

    /// `path` made absolute against the current source directory.
    pub(crate) fn source_path(&self, path: &[u8]) -> Vec<u8> {
        path::absolute(self.source_dir(), path)
    }

    pub(crate) fn binary_path(&self, path: &[u8]) -> Vec<u8> {
        path::absolute(self.binary_dir(), path)
    }

    /// `None` where no directory has that binary directory so far.
    pub(crate) fn directory_facts(&mut self, id: DirectoryId) -> Option<DirectoryFacts> {
        self.recorder.read_cell(Key::Directory(id), &self.store);
        self.store.directory(id)
    }

    /// The directory that has the absolute `path` as its source or binary directory.
    pub(crate) fn find_directory(&mut self, path: &[u8]) -> Option<DirectoryId> {
        let name = Name::new(path);
        let by_source = self
            .property(by_source(), name)
            .and_then(|added| added.entries().first().map(|it| it.directory));
        by_source.or_else(|| self.directory_facts(DirectoryId(name)).map(|facts| facts.id))
    }

    /// Whether the directory's code has not ended yet.
    pub(crate) fn is_open(&self, directory: DirectoryId) -> bool {
        self.directories.iter().any(|open| open.id == directory)
    }

    /// What `${name}` gives in another directory, at its end or as it stands now.
    pub(crate) fn variable_in(&mut self, directory: DirectoryId, name: Name) -> Option<Value> {
        if directory == self.directory {
            return self.variable(name);
        }
        self.recorder.read_all(Key::variables_of(directory));
        let level = self.directories.iter().position(|open| open.id == directory);
        let snapshot = level.and_then(|level| self.directories[level].snapshot.get(name));
        let value = match snapshot {
            Some(binding) => {
                binding.value.clone().or_else(|| self.cache_entry(name).map(|it| it.value.clone()))
            }
            None => self.store.project.variable(directory, name).cloned(),
        };
        value.inspect(|value| self.add_doubt(value.doubt()))
    }

    pub(super) fn run_top_directory(&mut self) {
        let (id, source_dir) = (self.store.project.top, self.store.project.source_dir);
        let facts = DirectoryFacts {
            id,
            source_dir,
            parent: None,
            origin: Stack::EMPTY,
            assumed: Assumed::NONE,
        };
        self.open_directory(facts, Variables::default());
        // The cache is read through a query of its own, which the trace must know of.
        if self.recorder.is_recording() {
            let _ = self.read_file(&path::join(id.binary_dir(), b"CMakeCache.txt"));
        }
        crate::startup::prepare(self);
        self.current = super::Current::default();
        let _ended_early = self.run_directory_file();
        let policies = *self.policies();
        if !self.options.script {
            crate::commands::project::check_reserved_names(self);
        }
        self.close_directory(policies);
    }

    /// Runs the `CMakeLists.txt` in `source_dir` as a new directory, whose binary directory must be
    /// unused. `inherit` gives it its first properties: it runs in the new directory, and gets the parent.
    pub(crate) fn run_directory(
        &mut self,
        source_dir: &[u8],
        binary_dir: &[u8],
        inherit: impl FnOnce(&mut Self, DirectoryId),
    ) -> Outcome {
        self.observe(|| Seen::Opened(Name::new(path::join(source_dir, b"CMakeLists.txt"))));
        let (id, source_dir, parent) =
            (DirectoryId(Name::new(binary_dir)), Name::new(source_dir), self.directory);
        let facts = DirectoryFacts {
            id,
            source_dir,
            parent: Some(parent),
            origin: self.origin(),
            assumed: self.control(),
        };
        let recurses = self.directories.iter().any(|open| open.source_dir == source_dir);
        // A call that adds a directory hands it all its variables, and no keys say that.
        self.recorder.spoil_calls();
        let Some(open) = self.directories.last_mut() else { return Ok(()) };
        self.scopes.update_snapshot(&mut open.snapshot, open.since, |slot| {
            self.recorder.read_variable(slot)
        });
        let inherited = open.snapshot.clone();
        let control = self.control;
        self.control = control.for_callee();
        let outcome = self.deeper(recurses, |it| {
            it.open_directory(facts, inherited);
            inherit(it, parent);
            let entered = (it.policies.enter(true), it.actions.enter(true));
            let (outcome, policies) = it.replay_directory();
            let _balanced = (it.policies.leave(entered.0), it.actions.leave(entered.1));
            it.close_directory(policies);
            outcome
        });
        self.control = control;
        outcome
    }

    fn open_directory(&mut self, facts: DirectoryFacts, inherited: Variables) {
        let DirectoryFacts { id, source_dir, .. } = facts;
        self.apply(Effect::OpenDirectory(facts, inherited));
        self.append_entry(by_source(), source_dir, Entry { directory: id, ..Entry::default() });
        self.make_current(facts);
        self.scopes.push();
        let file = &self.directory_file();
        if facts.parent.is_none() {
            self.set_builtin(name!("CMAKE_SOURCE_DIR"), source_dir);
            self.set_builtin(name!("CMAKE_BINARY_DIR"), id.binary_dir());
        }
        self.set_builtin(name!("CMAKE_CURRENT_SOURCE_DIR"), source_dir);
        self.set_builtin(name!("CMAKE_CURRENT_BINARY_DIR"), id.binary_dir());
        let is_own_parent = !self.is_new(198) && !self.options.script;
        self.bind_unseen(
            name!("CMAKE_PARENT_LIST_FILE"),
            is_own_parent.then(|| Value::plain(file)),
        );
        self.enter_list_file(file);
        if !self.options.script {
            self.make_directory(&path::join(id.binary_dir(), b"CMakeFiles"));
        }
    }

    pub(super) fn make_current(&mut self, DirectoryFacts { id, source_dir, .. }: DirectoryFacts) {
        let (since, snapshot) = (self.recorder.tick(), Variables::default());
        self.directories.push(OpenDirectory { id, source_dir, since, snapshot });
        self.directory = id;
    }

    fn directory_file(&self) -> Vec<u8> {
        if self.options.script {
            self.options.source.to_vec()
        } else {
            path::join(self.source_dir(), b"CMakeLists.txt")
        }
    }

    pub(super) fn close_directory(&mut self, policies: Policies) {
        let Some(open) = self.directories.pop() else { return };
        let mut variables = Variables::default();
        variables.push(self.scopes.written_here(open.since).collect());
        self.apply(Effect::CloseDirectory(open.id, Box::new(policies), variables));
        self.scopes.pop();
        self.directory = self.directories.last().map_or(open.id, |parent| parent.id);
    }

    pub(super) fn run_directory_file(&mut self) -> Outcome {
        let outer = (std::mem::take(&mut self.current), std::mem::take(&mut self.frame));
        let file = self.directory_file();
        let outcome = match self.load(&file) {
            Ok(loaded) => self.run_directory_code(&loaded),
            Err(cause) => {
                let problem = Problem::error(
                    Code::Syntax,
                    format!("cannot read `{}`: {cause}", bstr::BStr::new(&file)),
                );
                self.report(
                    problem.from(Stack::EMPTY.push(Site { file: FileId::new(&file), command: 0 })),
                );
                Ok(())
            }
        };
        (self.current, self.frame) = outer;
        outcome
    }

    fn run_directory_code(&mut self, loaded: &Loaded) -> Outcome {
        let frame = Frame { watched: loaded.watched, ..Frame::default() };
        let entered = (self.policies.enter(false), self.actions.enter(false));
        if self.directories.len() == 1 && !self.options.script {
            crate::commands::host::before_top_file(self, &loaded.program);
        }
        let outcome = match self.run_program(&loaded.program, frame) {
            Err(Stop::Return(names)) => {
                self.propagate(&names);
                Ok(())
            }
            other => other,
        };
        let outcome = outcome.and_then(|()| self.run_deferred());
        let balanced = (self.policies.leave(entered.0), self.actions.leave(entered.1));
        let last = loaded.program.site(loaded.program.commands.len().saturating_sub(1));
        self.current = super::Current { site: last, ..Default::default() };
        self.check_balance(balanced, &outcome);

        outcome
    }

    /// Fills in what the project says only at its end.
    pub(super) fn describe_project(&mut self) {
        self.store.project.steps = self.budget.steps;
        let unknown = |what| {
            let entries = self
                .store
                .property(super::doubt::unknown(), what)
                .map_or(&[][..], Property::entries);
            entries.iter().map(|entry| (entry.value.name(), entry.value.assumed())).collect()
        };
        let (files, targets) = (unknown(name!("files")), unknown(name!("targets")));
        let project = &mut self.store.project;
        (project.unknown_files, project.unknown_targets) = (files, targets);
        for (&path, entry) in &self.store.overlay {
            if entry.content == Overlaid::Removed {
                project.removed.insert(path);
            } else {
                project.written.insert(path, entry.origin);
            }
        }
        let own = self.store.commands.iter().filter_map(|(&name, definition)| match definition {
            Definition::Own(command)
                if command.callable.name.bytes().eq_ignore_ascii_case(name.bytes()) =>
            {
                Some((name, command.callable.clone()))
            }
            _ => None,
        });
        project.callables = own.collect();

        let listed = project
            .variable(project.top, name!("CMAKE_CONFIGURATION_TYPES"))
            .cloned()
            .unwrap_or_default();
        project.configurations = listed.elements().map(Config::new).collect();
        if project.configurations.is_empty() {
            project.configurations = Config::STANDARD.map(Config::new).into();
        }
        project.config = if project.generator.is_multi_config() {
            let asked = self.options.config.as_ref().map(Config::new);
            let known = asked.and_then(|asked| {
                project.configurations.iter().find(|it| it.matches(asked.0.bytes()))
            });
            known.copied().or(asked).unwrap_or(project.configurations[0])
        } else {
            project
                .variable(project.top, name!("CMAKE_BUILD_TYPE"))
                .map(Config::new)
                .unwrap_or_default()
        };
    }
}

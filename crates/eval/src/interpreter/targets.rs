//! Targets and the names that stand for them.

use std::sync::Arc;

use model::{DirectoryId, Name, Target, TargetId, TargetName};

use super::Interpreter;
use crate::state::{Effect, Key, TargetFacts};

/// Stands for the work that every target causes later, so that an endless loop of them ends soon.
const STEPS_PER_TARGET: u64 = 100;

impl Interpreter<'_> {
    /// What `name` means in the current directory.
    #[inline]
    pub(crate) fn resolve_target(&mut self, name: Name) -> Option<TargetName> {
        let local = (0..self.directories.len())
            .rev()
            .find_map(|level| self.target_name(Some(self.directories[level].id), name));
        local.or_else(|| self.target_name(None, name))
    }

    /// What `name` means in one directory alone or, for `None`, globally.
    #[inline]
    pub(crate) fn target_name(
        &mut self,
        scope: Option<DirectoryId>,
        name: Name,
    ) -> Option<TargetName> {
        self.recorder.read_cell(Key::TargetName(scope, name), &self.store);
        self.store.target_name(scope, name)
    }

    /// The target behind an id that [`Interpreter::resolve_target`] gave.
    #[inline]
    pub(crate) fn target(&mut self, id: TargetId) -> TargetFacts {
        self.recorder.read_cell(Key::Target(id), &self.store);
        self.store.target(id).expect("a name stands only for a declared target")
    }

    /// Adds a target with its first properties. It has no name until [`Interpreter::name_target`].
    pub(crate) fn declare_target(&mut self, target: Target) {
        self.budget.steps += STEPS_PER_TARGET;
        self.apply(Effect::DeclareTarget(Arc::new(target)));
    }

    /// Gives `name` a meaning in one directory and its later subdirectories or, for `None`, everywhere.
    pub(crate) fn name_target(
        &mut self,
        scope: Option<DirectoryId>,
        name: Name,
        meaning: Option<TargetName>,
    ) {
        self.apply(Effect::NameTarget(scope, name, meaning.map(Box::new)));
    }

    /// Every name that means a target here, sorted. For suggestions: it rules out replay.
    pub(crate) fn visible_target_names(&mut self) -> Vec<Name> {
        self.recorder.read_all(Key::TargetName(None, Name::EMPTY));
        let project = &self.store.project;
        let open = self.directories.iter().filter_map(|open| project.directories.get(&open.id));
        let local = open.flat_map(|directory| directory.local_names.keys());
        let mut names: Vec<Name> = local.chain(project.global_names.keys()).copied().collect();
        names.sort_unstable();
        names
    }
}

//! The state that the questions about one configuration share.

use std::cell::RefCell;
use std::sync::Arc;

use db::Db;
use eval::Build;
use model::{
    Assumed, Config, DirectoryId, Name, Problem, Record, Target, TargetId, TargetName, Value,
};

use crate::view::{self, DirectoryView, Overlay, Settings};

/// Answers questions about one configuration of a project, and remembers the answers.
///
/// It is cheap to make. Make one inside each salsa query, and never carry it into another: a
/// remembered answer records no dependency.
pub struct Graph<'db> {
    pub db: &'db dyn Db,
    pub build: Build,
    pub config: Config,
    pub(crate) generated: crate::generate::Memos,
    problems: RefCell<Vec<Problem>>,
}

impl<'db> Graph<'db> {
    pub fn new(db: &'db dyn Db, build: Build, config: Config) -> Graph<'db> {
        Graph { db, build, config, generated: Default::default(), problems: RefCell::default() }
    }

    pub fn settings(&self) -> &'db Settings {
        view::settings(self.db, self.build)
    }

    /// In the order of their declaration.
    pub fn target_ids(&self) -> &'db [TargetId] {
        view::target_ids(self.db, self.build)
    }

    /// Parents come before their children.
    pub fn directory_ids(&self) -> &'db [DirectoryId] {
        view::directory_ids(self.db, self.build)
    }

    pub fn find_target(&self, id: TargetId) -> Option<&'db Arc<Target>> {
        view::target(self.db, self.build, id).as_ref()
    }

    /// `id` must come from this evaluation.
    pub fn target(&self, id: TargetId) -> &'db Target {
        self.find_target(id).expect("a name resolves only to a target of the project")
    }

    pub fn directory(&self, id: DirectoryId) -> &'db DirectoryView {
        view::directory(self.db, self.build, id)
    }

    pub fn records(&self, id: DirectoryId) -> &'db [Record] {
        view::records(self.db, self.build, id)
    }

    /// What `name` means in `directory`.
    pub fn resolve(&self, directory: DirectoryId, name: Name) -> Option<TargetName> {
        view::resolve(self.db, self.build, directory, name)
    }

    /// What `${name}` gives at the end of `directory`.
    pub fn variable(&self, directory: DirectoryId, name: Name) -> Option<&'db Value> {
        view::variable(self.db, self.build, directory, name)
    }

    pub fn global_property(&self, name: Name) -> Option<&'db Value> {
        view::global_property(self.db, self.build, name).as_ref()
    }

    pub fn overlay(&self) -> &'db Overlay {
        view::overlay(self.db, self.build)
    }

    /// Why a target of this name may exist although the evaluation saw none.
    pub fn may_be_target(&self, name: &[u8]) -> Assumed {
        let unknown = view::unknown_targets(self.db, self.build).iter();
        unknown.filter(|(prefix, _)| name.starts_with(prefix.bytes())).map(|(_, it)| *it).collect()
    }

    pub(crate) fn report(&self, problem: Problem) {
        self.problems.borrow_mut().push(problem);
    }

    /// The faults that the questions so far have met.
    pub fn take_problems(&self) -> Vec<Problem> {
        self.problems.take()
    }
}

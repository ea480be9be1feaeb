//! The state that the questions about one configuration share.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use db::Db;
use eval::Build;
use model::{
    Assumed, Code, Config, DirectoryId, Name, Policies, Policy, Problem, Record, Target, TargetId,
    Value,
};

use crate::genex::UnsetRead;
use crate::summary::{Concerns, Summary, summary};
use crate::view::{self, DirectoryView, Meaning, Overlay, Settings};

/// Answers questions about one configuration of a project, and remembers the answers.
///
/// It is cheap to make. Make one inside each salsa query, and never carry it into another: a
/// remembered answer records no dependency.
pub struct Graph<'db> {
    pub db: &'db dyn Db,
    pub build: Build,
    pub config: Config,
    pub(crate) generated: crate::generate::Memos,
    pub(crate) linked: crate::link::Memos,
    /// The links so far that read a property which their consumer does not set.
    pub(crate) unset_reads: RefCell<Vec<UnsetRead>>,
    /// For the target being checked: all that its dependencies may have.
    pub(crate) reach: Option<(TargetId, Concerns)>,
    /// Off while a summary is made, since summaries that used each other could form a cycle.
    pub(crate) uses_summaries: bool,
    is_first_pass: bool,
    settings: OnceCell<&'db Settings>,
    /// Most questions come in runs about one target.
    last_target: Cell<Option<&'db Arc<Target>>>,
    last_summary: Cell<Option<(TargetId, &'db Summary)>>,
    problems: RefCell<Vec<Problem>>,
}

impl<'db> Graph<'db> {
    pub fn new(db: &'db dyn Db, build: Build, config: Config) -> Graph<'db> {
        Graph {
            db,
            build,
            config,
            generated: Default::default(),
            linked: Default::default(),
            unset_reads: RefCell::default(),
            reach: None,
            uses_summaries: true,
            is_first_pass: false,
            settings: OnceCell::new(),
            last_target: Cell::new(None),
            last_summary: Cell::new(None),
            problems: RefCell::default(),
        }
    }

    /// A session in which no target has a link language yet. `None` where this is one.
    pub(crate) fn first_pass(&self) -> Option<Graph<'db>> {
        let (uses_summaries, fresh) =
            (self.uses_summaries, Graph::new(self.db, self.build, self.config));
        (!self.is_first_pass).then_some(Graph { uses_summaries, is_first_pass: true, ..fresh })
    }

    pub fn settings(&self) -> &'db Settings {
        self.settings.get_or_init(|| view::settings(self.db, self.build))
    }

    /// Whether `policy` has its new behaviour, as those that CMake 4 removed always do.
    pub fn follows(&self, policies: &Policies, policy: Policy) -> bool {
        policies.is_new(policy)
            || (policy <= Policy::LAST_REMOVED && self.settings().cmake_version.major >= 4)
    }

    pub(crate) fn summary(&self, id: TargetId) -> Option<&'db Summary> {
        if self.uses_summaries && self.last_summary.get().is_none_or(|(last, _)| last != id) {
            self.last_summary.set(Some((id, summary(self.db, self.build, self.config, id))));
        }
        self.last_summary.get().map(|(_, summary)| summary)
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
        if self.last_target.get().is_none_or(|last| last.id != id) {
            self.last_target.set(view::target(self.db, self.build, id).as_ref());
        }
        self.last_target.get()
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
    pub fn resolve(&self, directory: DirectoryId, name: Name) -> Option<Meaning> {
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

    /// The fault of using `name`, which no target has, with the name probably meant.
    pub(crate) fn unknown_target(&self, message: String, name: &Value) -> Problem {
        let help = "declare the target, or find the package that has it, where this can see it";
        let problem = Problem::error(Code::UnknownTarget, message).help(help).at(name.written());
        let assumed = self.may_be_target(name) | name.doubt();
        let nearest = view::nearest_target(self.db, self.build, name.name());
        problem.suggest(&name.text(), nearest.as_deref()).assuming(assumed)
    }

    /// Runs `work`, and returns the faults that it meets instead of reporting them.
    pub(crate) fn catching<T>(&self, work: impl FnOnce() -> T) -> (T, Vec<Problem>) {
        let before = self.problems.borrow().len();
        let result = work();
        (result, self.problems.borrow_mut().split_off(before))
    }

    /// The faults that the questions so far have met.
    pub fn take_problems(&self) -> Vec<Problem> {
        self.problems.take()
    }
}

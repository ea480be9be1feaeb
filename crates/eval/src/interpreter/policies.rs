//! The policies and the diagnostic actions that are in force.

use model::{Policies, Policy, PolicyStatus, Problem, Severity};

use super::{Interpreter, Outcome};

/// The categories of `cmake_diagnostic`, each with its parent and its first action.
pub(crate) const CATEGORIES: [(&str, Option<&str>, Action); 7] = [
    ("CMD_AUTHOR", None, Action::Warn),
    ("CMD_DEPRECATED", Some("CMD_AUTHOR"), Action::Warn),
    ("CMD_EXPERIMENTAL", Some("CMD_AUTHOR"), Action::Warn),
    ("CMD_INSTALL_ABSOLUTE_DESTINATION", Some("CMD_AUTHOR"), Action::Ignore),
    ("CMD_POLICY", Some("CMD_AUTHOR"), Action::Warn),
    ("CMD_UNINITIALIZED", None, Action::Ignore),
    ("CMD_UNUSED_CLI", None, Action::Warn),
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    Ignore,
    Warn,
    SendError,
    FatalError,
}

/// By the row of [`CATEGORIES`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Actions(pub [Action; CATEGORIES.len()]);

impl Default for Actions {
    fn default() -> Actions {
        Actions(CATEGORIES.map(|(.., action)| action))
    }
}

impl Interpreter<'_> {
    #[inline]
    pub(crate) fn policies(&self) -> &Policies {
        self.policies.current()
    }

    /// Those of the level below, which for a function are its caller's.
    pub(crate) fn callers_policies(&self) -> &Policies {
        self.policies.below()
    }

    /// Whether `CMP<number>` is NEW. One that is not set acts as OLD.
    #[inline]
    pub(crate) fn is_new(&self, number: u16) -> bool {
        self.policies().is_new(Policy(number))
    }

    pub(crate) fn change_policies(&mut self, change: impl Fn(&mut Policies)) {
        self.recorder.spoil_calls();
        self.policies.change(change);
    }

    pub(crate) fn push_policies(&mut self) {
        self.policies.push();
    }

    pub(crate) fn has_pushed_policies(&self) -> bool {
        self.policies.can_pop()
    }

    /// False where nothing was pushed.
    pub(crate) fn pop_policies(&mut self) -> bool {
        self.policies.pop()
    }

    pub(super) fn require_removed_policies(&mut self) {
        if self.cmake_version().major >= 4 {
            self.change_policies(|policies| {
                (0..=Policy::LAST_REMOVED.0)
                    .for_each(|number| policies.set(Policy(number), PolicyStatus::New));
            });
        }
    }

    pub(crate) fn actions(&self) -> Actions {
        *self.actions.current()
    }

    pub(crate) fn change_actions(&mut self, change: impl Fn(&mut Actions)) {
        self.recorder.spoil_calls();
        self.actions.change(change);
    }

    pub(crate) fn push_actions(&mut self) {
        self.actions.push();
    }

    pub(crate) fn pop_actions(&mut self) -> bool {
        self.actions.pop()
    }

    /// Reports `problem` as the project has asked for diagnostics of this category.
    pub(crate) fn diagnose(&mut self, category: &str, problem: Problem) {
        let row = CATEGORIES.iter().position(|(name, ..)| *name == category);
        match row.map_or(Action::Warn, |row| self.actions().0[row]) {
            Action::Ignore => {}
            Action::Warn => self.report(Problem { severity: Severity::Warning, ..problem }),
            _ => self.report(Problem { severity: Severity::Error, ..problem }),
        }
    }

    /// Runs `body` with policies and diagnostic actions of its own, as far as each is asked for.
    pub(super) fn with_settings_scope(
        &mut self,
        policies: bool,
        actions: bool,
        body: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let entered = (self.policies.enter(policies), self.actions.enter(actions));
        let outcome = body(self);
        let balanced = (self.policies.leave(entered.0), self.actions.leave(entered.1));
        self.check_balance(balanced, &outcome);
        outcome
    }

    #[inline]
    pub(super) fn check_balance(&mut self, (policies, actions): (bool, bool), outcome: &Outcome) {
        let was_cut_short = matches!(outcome, Err(super::Stop::Limit | super::Stop::Exit));
        if !(was_cut_short || policies && actions) {
            let command = if policies { "cmake_diagnostic" } else { "cmake_policy" };
            let message = format!("a `{command}(PUSH)` in this code has no `{command}(POP)`");
            self.report(
                Problem::error(model::Code::BadArguments, message).help("pop it on every way out"),
            );
        }
    }
}

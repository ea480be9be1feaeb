//! Replays a directory or a function call from the last evaluation, or runs and records it.

use std::sync::Arc;

use model::{Policies, Stack, Value};

use super::definitions::OwnCommand;
use super::{Interpreter, Outcome, Watched, with_stack};
use crate::replay::{Step, Unit, UnitKey, UnitOutcome};

/// A call with more frames than this below its directory's file is never a unit of its own.
const DEEPEST_CALL: usize = 3;

impl Interpreter<'_> {
    /// Also gives the policies that the directory ends with.
    pub(super) fn replay_directory(&mut self) -> (Outcome, Policies) {
        if !self.can_replay() {
            return (self.run_directory_file(), *self.policies());
        }
        self.recorder.end_stretch();
        self.replay_or_run(self.unit_key(Stack::EMPTY, &[], 0), Self::run_directory_file)
    }

    /// To be called in the function's new scope.
    #[inline]
    pub(super) fn replay_call(
        &mut self,
        command: &OwnCommand,
        call: Stack,
        arguments: &[Value],
        run: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        if !self.can_replay()
            || call.is_empty()
            || self.current.shape.is_some()
            || call.frames().nth(DEEPEST_CALL).is_some()
        {
            return run(self);
        }
        self.replay_or_run(self.unit_key(call, arguments, command.fingerprint()), run).0
    }

    #[inline]
    fn can_replay(&self) -> bool {
        self.recorder.has_use_for_units() && !self.setting_up
    }

    fn unit_key(&self, call: Stack, arguments: &[Value], fingerprint: u64) -> UnitKey {
        UnitKey {
            directory: self.directory,
            source_dir: model::Name::new(self.source_dir()),
            call,
            arguments: arguments.to_vec(),
            control: self.control(),
            policies: *self.policies(),
            actions: self.actions(),
            depth: self.budget.depth,
            fingerprint,
        }
    }

    fn replay_or_run(
        &mut self,
        key: UnitKey,
        run: impl FnOnce(&mut Self) -> Outcome,
    ) -> (Outcome, Policies) {
        if let Some(unit) =
            self.recorder.candidates(&key).into_iter().find(|unit| self.still_holds(unit))
        {
            return (Ok(()), self.replay(unit));
        }
        if !self.recorder.is_enabled() {
            return (run(self), *self.policies());
        }
        let is_directory = key.call.is_empty();
        let entry_variables =
            if is_directory { self.scopes.written_here(0).collect() } else { Box::default() };
        let (start, steps) = (self.recorder.begin(key), self.budget.steps);
        self.has_watches();
        let outcome = run(self);
        if outcome.is_err() {
            self.recorder.spoil();
        }
        let (policies, cost) = (*self.policies(), self.budget.steps.saturating_sub(steps));
        let scopes = &self.scopes;
        self.recorder.end(cost, || UnitOutcome {
            entry_variables,
            own_variables: if is_directory {
                scopes.written_here(start).collect()
            } else {
                Box::default()
            },
            parent_variables: scopes.written_to_parent(start).collect(),
            policies,
            cost,
        });
        (outcome, policies)
    }

    /// Each comparison is a read, so the unit around this one comes to depend on the same state.
    fn still_holds(&mut self, unit: &Unit) -> bool {
        self.budget.allows(unit.outcome.cost)
            && !(self.watched == Watched::OpenFiles && unit.runs_open_file())
            && unit.inputs_hold(self.db)
            && unit.variables.all(|name, then| self.normal_binding(name) == then)
            && unit.cells.all(|key, then| {
                self.recorder.compare_cell(key, &self.store);
                self.store.cell(key) == *then
            })
    }

    fn replay(&mut self, unit: Arc<Unit>) -> Policies {
        self.db.unwind_if_revision_cancelled();
        self.repeat_effects(&unit);
        let (outcome, now) = (&unit.outcome, self.recorder.now());
        for (name, binding) in &outcome.parent_variables {
            self.scopes.set_in_parent(*name, binding.clone(), now);
        }
        for (name, binding) in &outcome.own_variables {
            self.scopes.set(*name, binding.clone(), now);
        }
        self.budget.steps += outcome.cost;
        let policies = outcome.policies;
        self.recorder.adopt(unit);
        policies
    }

    pub(super) fn repeat(&mut self, step: &Step) {
        match step {
            Step::Effect(effect) => {
                self.recorder.stamp(effect);
                self.store.apply(effect.clone());
            }
            Step::Unit(unit) => with_stack(|| self.repeat_effects(unit)),
            Step::Reads(_) => {}
        }
    }

    fn repeat_effects(&mut self, unit: &Arc<Unit>) {
        self.recorder.keep(unit);
        unit.steps.iter().for_each(|step| self.repeat(step));
    }
}

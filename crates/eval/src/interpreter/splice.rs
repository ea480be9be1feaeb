//! The short way after an edit within one directory: that directory alone runs again, between the
//! recorded effects of all that came before and after it.
//!
//! This is sound where no later code has read anything that the directory now does differently.
//! Otherwise the whole evaluation runs, and replays what it can.

use std::sync::Arc;

use db::Db;
use model::{DirectoryId, FileId, Map, Observations, Set};

use super::Interpreter;
use super::doubt::Control;
use crate::replay::{Input, Step, Unit};
use crate::state::{Effect, Key, Owner};

pub(super) enum Splice {
    Done,
    NotTried,
    /// The interpreter is spent.
    Failed,
}

/// A trace, cut open at the innermost directory that holds every changed input.
#[derive(Default)]
struct Cut<'a> {
    before: Vec<&'a Step>,
    after: Vec<&'a Step>,
    /// Those of the code around the directory, which all still hold.
    inputs: Vec<&'a Input>,
}

fn cut<'a>(db: &dyn Db, whole: &'a Unit) -> Option<(Cut<'a>, &'a Arc<Unit>)> {
    let (mut cut, mut chosen) = (Cut::default(), None);
    let mut unit = whole;
    while unit.inputs.iter().all(|input| input.holds(db)) {
        let mut changed = unit.steps.iter().enumerate().filter_map(|(at, step)| match step {
            Step::Unit(inner) if !inner.inputs_hold(db) => Some((at, inner)),
            _ => None,
        });
        let (Some((at, inner)), None) = (changed.next(), changed.next()) else { break };
        if !inner.is_directory() {
            break;
        }
        cut.before.extend(&unit.steps[..at]);
        cut.after.splice(..0, &unit.steps[at + 1..]);
        cut.inputs.extend(&unit.inputs);
        (unit, chosen) = (inner, Some(inner));
    }
    Some((cut, chosen?))
}

/// The files whose code, or whose being watched, has changed.
fn changed_files(db: &dyn Db, unit: &Unit, files: &mut Set<FileId>) {
    for input in &unit.inputs {
        if let Input::Program { file, .. } | Input::Watched(file, _) = input
            && !input.holds(db)
        {
            files.insert(FileId::new(file.path(db)));
        }
    }
    for step in &unit.steps {
        if let Step::Unit(inner) = step {
            super::with_stack(|| changed_files(db, inner, files));
        }
    }
}

/// The keys that may hold something else after `new` than after `old`.
fn differing_keys(old: &Unit, new: &Unit) -> Set<Key> {
    let mut differing = Set::from_iter([Key::variables_of(new.key.directory)]);
    let mut by_key: Map<Key, [Vec<&Effect>; 2]> = Map::default();
    for (side, unit) in [old, new].into_iter().enumerate() {
        unit.for_each_effect(&mut |effect| {
            if let Effect::CloseDirectory(id, ..) = effect {
                differing.insert(Key::variables_of(*id));
            }
            if let Some(key) = effect.key() {
                by_key.entry(key).or_default()[side].push(effect);
            }
        });
    }
    let unequal = by_key.into_iter().filter(|(_, [old, new])| old != new);
    differing.extend(unequal.flat_map(|(key, _)| [Some(key), key.whole_kind()]).flatten());
    differing
}

fn is_read(steps: &[&Step], keys: &Set<Key>) -> bool {
    let is_one = |key: &Key| match key {
        Key::Property(Owner::Target(id), _) => {
            keys.contains(key) || keys.contains(&Key::Target(*id))
        }
        _ => keys.contains(key),
    };
    steps.iter().any(|step| match step {
        Step::Effect(_) => false,
        Step::Unit(unit) => !unit.cells.all(|key, _| !is_one(&key)),
        Step::Reads(reads) => reads.iter().any(is_one),
    })
}

fn of_files(observations: &Observations, keep: impl Fn(FileId) -> bool) -> Observations {
    let mut kept = observations.clone();
    kept.retain_files(keep);
    kept
}

impl Interpreter<'_> {
    pub(super) fn splice(&mut self) -> Splice {
        let trace = self.recorder.earlier();
        let whole = trace.whole.as_ref().filter(|_| self.recorder.is_enabled());
        let Some(whole) = whole else { return Splice::NotTried };
        let Some((cut, old)) = cut(self.db, whole) else { return Splice::NotTried };
        self.budget.steps = whole.outcome.cost.saturating_sub(old.outcome.cost);
        self.splice_in(whole, &cut, old).map_or(Splice::Failed, |()| Splice::Done)
    }

    fn splice_in(&mut self, whole: &Unit, cut: &Cut, old: &Unit) -> Option<()> {
        let id = old.key.directory;
        cut.inputs.iter().for_each(|&input| self.recorder.read_input(|| input.clone()));
        cut.before.iter().for_each(|step| self.take_over(step));
        self.enter_again(old)?;
        let (outcome, policies) = self.replay_directory();
        let new = self.recorder.last_unit().filter(|new| outcome.is_ok() && new.key == old.key)?;

        let mut changed = Set::default();
        changed_files(self.db, old, &mut changed);
        let elsewhere = |unit: &Unit| of_files(&unit.observations, |file| !changed.contains(&file));
        let is_contained = old.outcome.parent_variables == new.outcome.parent_variables
            && elsewhere(old) == elsewhere(&new)
            && !is_read(&cut.after, &differing_keys(old, &new));
        is_contained.then_some(())?;

        self.close_directory(policies);
        let is_old_end = |step: &Step| matches!(step, Step::Effect(Effect::CloseDirectory(closed, ..)) if *closed == id);
        cut.after.iter().filter(|step| !is_old_end(step)).for_each(|step| self.take_over(step));
        let mut observations = elsewhere(whole);
        observations.extend(&of_files(&new.observations, |file| changed.contains(&file)));
        *self.recorder.observations() = observations;
        Some(())
    }

    fn take_over(&mut self, step: &Step) {
        self.repeat(step);
        self.recorder.add_step(step.clone());
    }

    /// Puts the interpreter as it stood when the directory's code began.
    fn enter_again(&mut self, unit: &Unit) -> Option<()> {
        // A watch is also a flag on its variable, which no effect restores.
        (!self.has_watches()).then_some(())?;
        let parent = |id: &DirectoryId| self.store.directory(*id)?.parent;
        let lineage: Vec<DirectoryId> =
            std::iter::successors(Some(unit.key.directory), parent).collect();
        self.scopes.push();
        for id in lineage.into_iter().rev() {
            for (name, binding) in self.store.project.directories.get(&id)?.inherited.changes() {
                self.scopes.set(name, binding.clone(), self.recorder.now());
            }
            self.make_current(self.store.directory(id)?);
        }
        self.scopes.push();
        for (name, binding) in &unit.outcome.entry_variables {
            self.scopes.set(*name, binding.clone(), self.recorder.now());
        }
        self.policies.change(|policies| *policies = unit.key.policies);
        self.actions.change(|actions| *actions = unit.key.actions);
        self.control =
            Control { branch: unit.key.control, entry: unit.key.control, ..Control::default() };
        self.budget.depth = unit.key.depth;
        Some(())
    }
}

//! Follows an evaluation, and turns what it reads and does into units.

use std::sync::Arc;

use db::Db;
use model::{Binding, Map, Name, Observations, Property};
use setup::{Build, Settings};
use smallvec::SmallVec;

use super::{
    Found, Input, Memory, Step, Trace, Unit, UnitKey, UnitOutcome, Units, is_replay_enabled,
    last_trace,
};
use crate::state::{Cell, Effect, Key, Owner, Slot, Stamp, Store};

/// A call that took fewer steps is cheaper to run than to check.
const LEAST_STEPS: u64 = 150;

/// A unit that is being recorded.
struct Recording {
    key: UnitKey,
    start: u32,
    variables: Vec<(Name, Binding, Stamp)>,
    cells: Vec<(Key, Cell, Stamp)>,
    inputs: Vec<Input>,
    steps: Vec<Step>,
    observations: Observations,
    /// For the next [`Step::Reads`].
    reads: Vec<Key>,
    spoiled: bool,
}

impl Recording {
    fn close_reads(&mut self) {
        if !self.reads.is_empty() {
            self.steps.push(Step::Reads(self.reads.drain(..).collect()));
        }
    }

    fn into_unit(self, outcome: UnitOutcome) -> Unit {
        Unit {
            key: self.key,
            variables: Found::new(self.variables),
            cells: Found::new(self.cells),
            inputs: self.inputs.into(),
            steps: self.steps.into(),
            outcome,
            observations: self.observations,
        }
    }
}

#[derive(Default)]
struct CellStamp {
    stamp: Stamp,
    /// When each entry was appended since the last full write.
    appended: Vec<u32>,
    /// The stretch in which it was last listed as read.
    listed: u32,
}

#[derive(Default)]
pub(crate) struct Recorder {
    enabled: bool,
    /// Ticks as each unit begins, so that "within the unit" is "at or after its start".
    clock: u32,
    /// The start of the innermost recording, or zero.
    start: u32,
    /// Counts the stretches of code between the starts and ends of directories.
    stretch: u32,
    /// The whole evaluation first.
    open: Vec<Recording>,
    stamps: Map<Key, CellStamp>,
    earlier: Arc<Trace>,
    units: Units,
    /// Those made while nothing is recorded.
    observations: Observations,
}

impl Recorder {
    pub(crate) fn new(db: &dyn Db, build: Build, settings: &Settings) -> Recorder {
        let (enabled, earlier) = (is_replay_enabled(db), last_trace(db, build, settings));
        let mut recorder = Recorder { enabled, earlier, ..Recorder::default() };
        if recorder.enabled {
            recorder.begin(UnitKey::default());
            recorder.spoil();
            recorder.end_stretch();
        }
        recorder
    }

    /// Offers the units of `build`'s last evaluation, and records none.
    pub(crate) fn replaying(db: &dyn Db, build: Build) -> Recorder {
        let earlier = setup::settings(db, build).as_ref().map(|it| last_trace(db, build, it));
        Recorder { earlier: earlier.unwrap_or_default(), ..Recorder::default() }
    }

    pub(crate) fn earlier(&self) -> Arc<Trace> {
        self.earlier.clone()
    }

    /// Keeps the trace for the next evaluation.
    pub(crate) fn finish(
        mut self,
        db: &dyn Db,
        build: Build,
        settings: &Settings,
        cost: u64,
    ) -> Observations {
        let Some(mut whole) = self.open.pop() else { return self.observations };
        whole.close_reads();
        let observations = whole.observations.clone();
        // After a limit, the last good trace is the best start for the edit that mends it.
        if self.enabled {
            let whole = Some(whole.into_unit(UnitOutcome { cost, ..UnitOutcome::default() }));
            let trace = Arc::new(Trace { units: self.units, whole });
            let memory = db.side_table::<Memory>();
            let mut builds = memory.builds.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
            builds.insert(build, (settings.clone(), trace));
        }
        observations
    }

    pub(crate) fn is_enabled(&self) -> bool {
        self.enabled
    }

    #[inline]
    pub(crate) fn has_use_for_units(&self) -> bool {
        self.enabled || !self.earlier.units.is_empty()
    }

    #[inline]
    pub(crate) fn is_recording(&self) -> bool {
        self.start != 0
    }

    #[inline]
    pub(crate) fn now(&self) -> u32 {
        self.clock
    }

    pub(crate) fn observations(&mut self) -> &mut Observations {
        self.open.last_mut().map_or(&mut self.observations, |unit| &mut unit.observations)
    }

    /// Where this is false, nothing that is read or written now can matter to a replay.
    fn may_keep_a_unit(&self) -> bool {
        self.open.iter().rev().any(|unit| !unit.spoiled)
    }

    /// For a read that has no key, such as of all variables: no unit around it can be replayed.
    pub(crate) fn spoil(&mut self) {
        self.open.iter_mut().for_each(|unit| unit.spoiled = true);
    }

    /// Spoils the calls that a change reaches by leaving the innermost directory's code.
    pub(crate) fn spoil_calls(&mut self) {
        let calls = self.open.iter_mut().rev().take_while(|unit| !unit.key.call.is_empty());
        calls.for_each(|unit| unit.spoiled = true);
    }

    /// From here on every unit runs, and none is kept.
    pub(crate) fn give_up(&mut self) {
        self.spoil();
        (self.enabled, self.earlier) = (false, Arc::default());
        self.open.iter_mut().for_each(|unit| unit.steps = Vec::new());
    }

    #[inline]
    pub(crate) fn read_variable(&mut self, slot: &mut Slot) {
        let stamp = *slot.stamp();
        if stamp.written < self.start && stamp.read < self.start {
            slot.stamp().read = self.clock;
            self.add_variable(slot.name, slot.binding(), stamp);
        }
    }

    pub(crate) fn read_parent_variable(&mut self, name: Name, binding: &Binding, stamp: Stamp) {
        if stamp.written < self.start && stamp.read < self.start {
            self.add_variable(name, binding, stamp);
        }
    }

    fn add_variable(&mut self, name: Name, binding: &Binding, stamp: Stamp) {
        if self.may_keep_a_unit()
            && let Some(unit) = self.open.last_mut()
        {
            unit.variables.push((name, binding.clone(), stamp));
        }
    }

    #[inline]
    pub(crate) fn read_cell(&mut self, key: Key, store: &Store) {
        if self.is_recording() {
            self.add_cell(key, store, true);
        }
    }

    /// For the check of a unit's reads, which the unit itself lists.
    pub(crate) fn compare_cell(&mut self, key: Key, store: &Store) {
        if self.may_keep_a_unit() {
            self.add_cell(key, store, false);
        }
    }

    /// For a read of all keys of a kind, such as the names in the cache. See [`Key::whole_kind`].
    pub(crate) fn read_all(&mut self, kind: Key) {
        self.spoil();
        if let Some(unit) = self.open.last_mut() {
            unit.reads.push(kind);
        }
    }

    fn add_cell(&mut self, key: Key, store: &Store, list: bool) {
        let is_needed = self.may_keep_a_unit();
        let Some(unit) = self.open.last_mut() else { return };
        let known = self.stamps.entry(key).or_default();
        if list && std::mem::replace(&mut known.listed, self.stretch) != self.stretch {
            unit.reads.push(key);
        }
        let mut stamp = known.stamp;
        if !is_needed || stamp.written >= self.start || stamp.read >= self.start {
            return;
        }
        known.stamp.read = self.clock;
        // A target is declared with properties, which counts as writing each of them.
        if let Key::Property(Owner::Target(id), _) = key {
            let declared = self.stamps.get(&Key::Target(id)).map_or(0, |it| it.stamp.written);
            stamp.written = stamp.written.max(declared);
        }
        if stamp.written < self.start {
            let cell = self.as_of(self.start, self.clock + 1, key, store.cell(key));
            if let Some(unit) = self.open.last_mut() {
                unit.cells.push((key, cell, stamp));
            }
        }
    }

    /// A cell without the entries that were appended from `start` until before `end`.
    fn as_of(&self, start: u32, end: u32, key: Key, cell: Cell) -> Cell {
        let Cell::Property(property) = &cell else { return cell };
        let appended = self.stamps.get(&key).map_or(&[][..], |it| &it.appended);
        let before = |time: u32| appended.partition_point(|&at| at < time);
        match property.entries().len() - (before(end) - before(start)) {
            kept if kept == property.entries().len() => cell,
            0 => Cell::Absent,
            kept => {
                Cell::Property(property.entries()[..kept].iter().cloned().collect::<Property>())
            }
        }
    }

    pub(crate) fn read_input(&mut self, input: impl FnOnce() -> Input) {
        if let Some(unit) = self.open.last_mut() {
            unit.inputs.push(input());
        }
    }

    #[inline]
    pub(crate) fn record(&mut self, effect: &Effect) {
        if self.is_recording() && self.enabled {
            self.stamp(effect);
            if let Some(unit) = self.open.last_mut() {
                unit.steps.push(Step::Effect(effect.clone()));
            }
        }
    }

    /// Notes when a cell changed. Within no unit that can be kept, that is of no interest.
    pub(crate) fn stamp(&mut self, effect: &Effect) {
        let Some(key) = effect.key().filter(|_| self.may_keep_a_unit()) else { return };
        let known = self.stamps.entry(key).or_default();
        if matches!(effect, Effect::Append(..)) {
            known.appended.push(self.clock);
        } else {
            known.stamp.written = self.clock;
        }
    }

    pub(crate) fn candidates(&self, key: &UnitKey) -> SmallVec<[Arc<Unit>; 1]> {
        self.earlier.units.get(key).cloned().unwrap_or_default()
    }

    /// Keeps a unit for the next evaluation. One call made many times alike keeps its first few.
    pub(crate) fn keep(&mut self, unit: &Arc<Unit>) {
        if !self.enabled {
            return;
        }
        let alike = self.units.entry(unit.key.clone()).or_default();
        if alike.len() < 4 && !alike.iter().any(|other| Arc::ptr_eq(other, unit)) {
            alike.push(unit.clone());
        }
    }

    /// Makes a finished or replayed unit a step of the one around it.
    pub(crate) fn adopt(&mut self, unit: Arc<Unit>) {
        self.observations().extend(&unit.observations);
        self.add_step(Step::Unit(unit));
    }

    pub(crate) fn add_step(&mut self, step: Step) {
        if let Some(outer) = self.open.last_mut() {
            outer.steps.push(step);
        }
    }

    /// The unit that has just ended, if it was kept.
    pub(crate) fn last_unit(&self) -> Option<Arc<Unit>> {
        if let Step::Unit(unit) = self.open.last()?.steps.last()? {
            Some(unit.clone())
        } else {
            None
        }
    }

    /// To be called before a directory's code: what was read so far was read before it.
    pub(crate) fn end_stretch(&mut self) {
        self.stretch += 1;
        if let Some(outer) = self.open.last_mut() {
            outer.steps.push(Step::Reads(outer.reads.drain(..).collect()));
        }
    }

    pub(crate) fn tick(&mut self) -> u32 {
        self.clock += 1;
        self.clock
    }

    /// Returns the time at which the unit starts.
    pub(crate) fn begin(&mut self, key: UnitKey) -> u32 {
        self.start = self.tick();

        self.open.push(Recording {
            key,
            start: self.start,
            variables: Vec::new(),
            cells: Vec::new(),
            inputs: Vec::new(),
            steps: Vec::new(),
            observations: Observations::default(),
            reads: Vec::new(),
            spoiled: false,
        });
        self.start
    }

    pub(crate) fn end(&mut self, cost: u64, outcome: impl FnOnce() -> UnitOutcome) {
        let Some(mut ended) = self.open.pop() else { return };
        self.stretch += u32::from(ended.key.call.is_empty());
        self.start = self.open.last().map_or(0, |outer| outer.start);
        self.pass_on_reads(&ended);
        if ended.spoiled || (cost < LEAST_STEPS && !ended.key.call.is_empty()) {
            self.observations().extend(&ended.observations);
            if let Some(outer) = self.open.last_mut() {
                outer.inputs.extend(ended.inputs);
                outer.steps.extend(ended.steps);
                outer.reads.extend(ended.reads);
            }
            return;
        }
        // Only code that stands around a directory needs its reads in order.
        if ended.steps.iter().any(|step| matches!(step, Step::Reads(_))) {
            ended.close_reads();
        }
        let unit = Arc::new(ended.into_unit(outcome()));
        self.keep(&unit);
        self.adopt(unit);
    }

    /// What an inner unit read, the outer one read too, unless the outer one had written it.
    fn pass_on_reads(&mut self, inner: &Recording) {
        let is_needed = self.may_keep_a_unit();
        let Some(mut outer) = self.open.pop() else { return };
        let start = outer.start;
        let is_new = |stamp: &Stamp| stamp.written < start && stamp.read < start;
        if is_needed {
            outer.variables.extend(inner.variables.iter().filter(|read| is_new(&read.2)).cloned());
            for (key, cell, stamp) in inner.cells.iter().filter(|read| is_new(&read.2)) {
                outer.cells.push((
                    *key,
                    self.as_of(start, inner.start, *key, cell.clone()),
                    *stamp,
                ));
            }
        }
        self.open.push(outer);
    }
}

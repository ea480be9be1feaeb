//! Records what a subdirectory or a function call read and did, so that the next evaluation can
//! repeat its effects without running it while all that it read is unchanged.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use db::{Answer, Db, Fact, File, ReadError};
use model::{
    Assumed, Binding, DirectoryId, Map, Name, Observations, Policies, Property, Stack, Value,
};
use setup::{Build, Settings};
use smallvec::SmallVec;

use crate::interpreter::Actions;
use crate::lower::{command_lines, lowered};
use crate::state::{Cell, Effect, Key, Owner, Slot, Stamp, Store};

/// A call that took fewer steps is cheaper to run than to check.
const LEAST_STEPS: u64 = 150;

/// What tells one unit from the others of an evaluation, and the state that it is handed directly.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct UnitKey {
    pub directory: DirectoryId,
    pub source_dir: Name,
    /// Empty for a directory's own code.
    pub call: Stack,
    pub arguments: Vec<Value>,
    pub control: Assumed,
    pub policies: Policies,
    pub actions: Actions,
    pub depth: u32,
    /// Of the code that it runs.
    pub fingerprint: u64,
}

/// Something outside of the interpreter, as it was found.
#[derive(Clone)]
pub(crate) enum Input {
    Program { file: File, fingerprint: Option<u64> },
    Watched(File, bool),
    Lines(File, Arc<[u32]>),
    Contents(File, Result<Arc<[u8]>, ReadError>),
    Fact(Fact, Answer),
}

impl Input {
    /// Asking also makes salsa see the dependency, as the replayed code would have.
    fn holds(&self, db: &dyn Db) -> bool {
        match self {
            Input::Program { file, fingerprint } => {
                lowered(db, *file).as_ref().map(|program| program.fingerprint) == *fingerprint
            }
            Input::Watched(file, open) => file.open(db) == *open,
            Input::Lines(file, lines) => command_lines(db, *file) == lines,
            Input::Contents(file, contents) => match (file.contents(db), contents) {
                (Ok(now), Ok(then)) => Arc::ptr_eq(now, then) || now == then,
                (now, then) => now == then,
            },
            Input::Fact(fact, answer) => fact.answer(db) == answer,
        }
    }
}

pub(crate) enum Step {
    Effect(Effect),
    Unit(Arc<Unit>),
}

pub(crate) struct Unit {
    key: UnitKey,
    /// What it read of the state that was there before it began, units within it included.
    pub variables: Box<[(Name, Binding)]>,
    pub cells: Box<[(Key, Cell)]>,
    /// Its own; those of the units within it are in `steps`.
    inputs: Box<[Input]>,
    pub steps: Box<[Step]>,
    pub outcome: UnitOutcome,
    pub observations: Observations,
}

/// What a unit leaves besides its effects on the store.
#[derive(Default)]
pub(crate) struct UnitOutcome {
    pub own_variables: Box<[(Name, Binding)]>,
    pub parent_variables: Box<[(Name, Binding)]>,
    pub policies: Policies,
    pub cost: u64,
}

impl Unit {
    pub(crate) fn inputs_hold(&self, db: &dyn Db) -> bool {
        let inner_holds = |step: &Step| match step {
            Step::Unit(unit) => crate::interpreter::with_stack(|| unit.inputs_hold(db)),
            Step::Effect(_) => true,
        };
        self.inputs.iter().all(|input| input.holds(db)) && self.steps.iter().all(inner_holds)
    }
}

type Units = Map<UnitKey, SmallVec<[Arc<Unit>; 1]>>;

/// The units of each build's last finished evaluation.
#[derive(Default)]
struct Memory {
    enabled: AtomicBool,
    builds: Mutex<Map<Build, (Settings, Arc<Units>)>>,
}

/// Makes later evaluations record their work. That pays only where the project will be edited.
pub fn enable_replay(db: &dyn Db) {
    db.side_table::<Memory>().enabled.store(true, Ordering::Relaxed);
}

pub(crate) fn is_enabled(db: &dyn Db) -> bool {
    db.side_table::<Memory>().enabled.load(Ordering::Relaxed)
}

/// A unit that is being recorded.
struct Recording {
    key: UnitKey,
    start: u32,
    variables: Vec<(Name, Binding, Stamp)>,
    cells: Vec<(Key, Cell, Stamp)>,
    inputs: Vec<Input>,
    steps: Vec<Step>,
    observations: Observations,
    spoiled: bool,
}

#[derive(Default)]
struct CellStamp {
    stamp: Stamp,
    /// When each entry was appended since the last full write.
    appended: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Recorder {
    enabled: bool,
    /// Ticks as each unit begins, so that "within the unit" is "at or after its start".
    clock: u32,
    /// The start of the innermost recording, or zero.
    start: u32,
    open: Vec<Recording>,
    stamps: Map<Key, CellStamp>,
    earlier: Arc<Units>,
    units: Units,
    /// Those made outside of every unit.
    observations: Observations,
}

impl Recorder {
    pub(crate) fn new(db: &dyn Db, build: Build, settings: &Settings) -> Recorder {
        let memory = db.side_table::<Memory>();
        let builds = memory.builds.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        // Commands read the settings directly, so no unit outlives a change to them.
        let earlier = builds.get(&build).filter(|(then, _)| then == settings);
        let earlier = earlier.map(|(_, units)| units.clone()).unwrap_or_default();
        Recorder { enabled: is_enabled(db), earlier, ..Recorder::default() }
    }

    /// Keeps the units for the next evaluation.
    pub(crate) fn finish(self, db: &dyn Db, build: Build, settings: &Settings) -> Observations {
        if self.enabled {
            let memory = db.side_table::<Memory>();
            let mut builds = memory.builds.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
            builds.insert(build, (settings.clone(), Arc::new(self.units)));
        }
        self.observations
    }

    pub(crate) fn is_enabled(&self) -> bool {
        self.enabled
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
        self.enabled = false;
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
        if let Some(unit) = self.open.last_mut() {
            unit.variables.push((name, binding.clone(), stamp));
        }
    }

    #[inline]
    pub(crate) fn read_cell(&mut self, key: Key, store: &Store) {
        if self.is_recording() {
            self.add_cell(key, store);
        }
    }

    fn add_cell(&mut self, key: Key, store: &Store) {
        let known = self.stamps.entry(key).or_default();
        let mut stamp = known.stamp;
        if stamp.written >= self.start || stamp.read >= self.start {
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

    /// Notes when a cell changed. Outside of every unit that is of no interest: it is before them all.
    pub(crate) fn stamp(&mut self, effect: &Effect) {
        let Some(key) = effect.key().filter(|_| self.is_recording()) else { return };
        let known = self.stamps.entry(key).or_default();
        if matches!(effect, Effect::Append(..)) {
            known.appended.push(self.clock);
        } else {
            known.stamp.written = self.clock;
        }
    }

    pub(crate) fn candidates(&self, key: &UnitKey) -> SmallVec<[Arc<Unit>; 1]> {
        self.earlier.get(key).cloned().unwrap_or_default()
    }

    /// Keeps a unit for the next evaluation. One call made many times alike keeps its first few.
    pub(crate) fn keep(&mut self, unit: &Arc<Unit>) {
        let alike = self.units.entry(unit.key.clone()).or_default();
        if alike.len() < 4 && !alike.iter().any(|other| Arc::ptr_eq(other, unit)) {
            alike.push(unit.clone());
        }
    }

    /// Makes a finished or replayed unit a step of the one around it.
    pub(crate) fn adopt(&mut self, unit: Arc<Unit>) {
        self.observations().extend(&unit.observations);
        if let Some(outer) = self.open.last_mut() {
            outer.steps.push(Step::Unit(unit));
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
            spoiled: false,
        });
        self.start
    }

    pub(crate) fn end(&mut self, cost: u64, outcome: impl FnOnce() -> UnitOutcome) {
        let Some(ended) = self.open.pop() else { return };
        self.start = self.open.last().map_or(0, |outer| outer.start);
        self.pass_on_reads(&ended);
        if ended.spoiled || (cost < LEAST_STEPS && !ended.key.call.is_empty()) {
            self.observations().extend(&ended.observations);
            if let Some(outer) = self.open.last_mut() {
                outer.inputs.extend(ended.inputs);
                outer.steps.extend(ended.steps);
            }
            return;
        }
        let unit = Arc::new(Unit {
            key: ended.key,
            variables: ended
                .variables
                .into_iter()
                .map(|(name, binding, _)| (name, binding))
                .collect(),
            cells: ended.cells.into_iter().map(|(key, cell, _)| (key, cell)).collect(),
            inputs: ended.inputs.into(),
            steps: ended.steps.into(),
            outcome: outcome(),
            observations: ended.observations,
        });
        self.keep(&unit);
        self.adopt(unit);
    }

    /// What an inner unit read, the outer one read too, unless the outer one had written it.
    fn pass_on_reads(&mut self, inner: &Recording) {
        let Some(mut outer) = self.open.pop() else { return };
        let start = outer.start;
        let is_new = |stamp: &Stamp| stamp.written < start && stamp.read < start;
        if !outer.spoiled {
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

//! Records what a subdirectory or a function call read and did, so that the next evaluation can
//! repeat its effects without running it while all that it read is unchanged.

mod recorder;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use db::{Answer, Db, Fact, File, ReadError};
use model::{Assumed, Binding, DirectoryId, Map, Name, Observations, Policies, Stack, Value};
use setup::{Build, Settings};
use smallvec::SmallVec;

pub(crate) use self::recorder::Recorder;
use crate::interpreter::Actions;
use crate::lower::{command_lines, lowered};
use crate::state::{Cell, Effect, Key, Stamp};

/// What tells one unit from the others of an evaluation, and the state that it is handed directly.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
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
    /// Of a function's code.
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
    pub(crate) fn holds(&self, db: &dyn Db) -> bool {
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

#[derive(Clone)]
pub(crate) enum Step {
    Effect(Effect),
    Unit(Arc<Unit>),
    /// What the code around subdirectories has read since the last of them, whoever wrote it.
    Reads(Arc<[Key]>),
}

/// What was read, by key. Most reads find nothing, and those keep the key alone.
pub(crate) struct Found<K, V> {
    blank: Box<[K]>,
    held: Box<[(K, V)]>,
}

impl<K: Copy, V: Default + PartialEq> Found<K, V> {
    fn new(reads: Vec<(K, V, Stamp)>) -> Self {
        let nothing = V::default();
        let count = reads.iter().filter(|read| read.1 == nothing).count();
        let (mut blank, mut held) =
            (Vec::with_capacity(count), Vec::with_capacity(reads.len() - count));
        for (key, value, _) in reads {
            if value == nothing { blank.push(key) } else { held.push((key, value)) }
        }
        Found { blank: blank.into(), held: held.into() }
    }

    pub(crate) fn all(&self, mut test: impl FnMut(K, &V) -> bool) -> bool {
        let nothing = V::default();
        self.held.iter().all(|(key, value)| test(*key, value))
            && self.blank.iter().all(|key| test(*key, &nothing))
    }
}

pub(crate) struct Unit {
    pub key: UnitKey,
    /// What it read of the state that was there before it began, units within it included.
    pub variables: Found<Name, Binding>,
    pub cells: Found<Key, Cell>,
    /// Its own; those of the units within it are in `steps`.
    pub inputs: Box<[Input]>,
    pub steps: Box<[Step]>,
    pub outcome: UnitOutcome,
    pub observations: Observations,
}

/// What a unit leaves besides its effects on the store.
#[derive(Default)]
pub(crate) struct UnitOutcome {
    /// What a directory's scope held before its code began.
    pub entry_variables: Box<[(Name, Binding)]>,
    pub own_variables: Box<[(Name, Binding)]>,
    pub parent_variables: Box<[(Name, Binding)]>,
    pub policies: Policies,
    pub cost: u64,
}

impl Unit {
    pub(crate) fn is_directory(&self) -> bool {
        self.key.call.is_empty()
    }

    /// Shows `visit` its effects and those of the units within it, in order.
    pub(crate) fn for_each_effect<'a>(&'a self, visit: &mut impl FnMut(&'a Effect)) {
        for step in &self.steps {
            match step {
                Step::Effect(effect) => visit(effect),
                Step::Unit(inner) => {
                    crate::interpreter::with_stack(|| inner.for_each_effect(visit))
                }
                Step::Reads(_) => {}
            }
        }
    }

    pub(crate) fn inputs_hold(&self, db: &dyn Db) -> bool {
        self.all_inputs(&|input| input.holds(db))
    }

    pub(crate) fn runs_open_file(&self) -> bool {
        !self.all_inputs(&|input| !matches!(input, Input::Watched(_, true)))
    }

    fn all_inputs(&self, test: &impl Fn(&Input) -> bool) -> bool {
        let inner_passes = |step: &Step| match step {
            Step::Unit(unit) => crate::interpreter::with_stack(|| unit.all_inputs(test)),
            Step::Effect(_) | Step::Reads(_) => true,
        };
        self.inputs.iter().all(test) && self.steps.iter().all(inner_passes)
    }
}

type Units = Map<UnitKey, SmallVec<[Arc<Unit>; 1]>>;

/// One finished evaluation.
#[derive(Default)]
pub(crate) struct Trace {
    units: Units,
    /// All of it, in order.
    pub whole: Option<Unit>,
}

/// The last trace of each build.
#[derive(Default)]
struct Memory {
    enabled: AtomicBool,
    builds: Mutex<Map<Build, (Settings, Arc<Trace>)>>,
}

fn last_trace(db: &dyn Db, build: Build, settings: &Settings) -> Arc<Trace> {
    let memory = db.side_table::<Memory>();
    let builds = memory.builds.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    // Commands read the settings directly, so no unit outlives a change to them.
    let last = builds.get(&build).filter(|(then, _)| then == settings);
    last.map(|(_, trace)| trace.clone()).unwrap_or_default()
}

/// Makes later evaluations record their work. That pays only where the project will be edited.
pub fn enable_replay(db: &dyn Db) {
    db.side_table::<Memory>().enabled.store(true, Ordering::Relaxed);
}

pub fn is_replay_enabled(db: &dyn Db) -> bool {
    db.side_table::<Memory>().enabled.load(Ordering::Relaxed)
}

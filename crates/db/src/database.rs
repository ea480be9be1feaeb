//! The database itself, and how changes from the editor and the disk enter it.

use std::any::{Any, TypeId};
use std::sync::Arc;

use bstr::{BString, ByteSlice};
use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use salsa::Setter;

use crate::facts::{Answer, Fact, File, Question, process_environment};
use crate::file_system::{Disk, FileKind, FileSystem, Metadata};

use crate::read_ahead::ReadLog;

type Table<K, V> = DashMap<K, V, FxBuildHasher>;

#[salsa::db]
pub trait Db: salsa::Database {
    fn outside(&self) -> &Outside;
    /// A handle for another thread.
    fn snapshot(&self) -> Database;
}

impl dyn Db + '_ {
    /// A cache that lives as long as the database, one for each type.
    ///
    /// salsa does not see it, so what it holds must never change a query's result.
    pub fn side_table<T: Any + Default + Send + Sync>(&self) -> Arc<T> {
        let tables = &self.outside().side_tables;
        let table = tables.entry(TypeId::of::<T>()).or_insert_with(|| Arc::new(T::default()));
        table.clone().downcast().expect("a table is stored under its own type")
    }

    /// An empty database over the same disk and environment, for work whose results need not stay.
    pub fn apart(&self) -> Database {
        let outside = self.outside();
        Database::build(outside.file_system.clone(), outside.environment.clone(), None)
    }

    /// Makes the running query depend on all that was asked of the outside through `apart`.
    pub fn depend_on_reads_of(&self, apart: &Database) {
        for path in keys(&apart.outside.files, |_| true) {
            File::at(self, &path).contents(self);
        }
        for question in Question::ALL {
            for path in keys(&apart.outside.facts[question as usize], |_| true) {
                Fact::about(self, question, &path).answer(self);
            }
        }
    }
}

/// The inputs made so far, shared by every snapshot.
pub struct Outside {
    file_system: Arc<dyn FileSystem>,
    files: Table<BString, File>,
    facts: [Table<BString, Fact>; Question::ALL.len()],
    /// Open files exist even before they are first saved.
    open: Table<BString, ()>,
    pub(crate) environment: FxHashMap<BString, BString>,
    pub(crate) log: ReadLog,
    side_tables: Table<TypeId, Arc<dyn Any + Send + Sync>>,
}

impl Outside {
    pub(crate) fn file(&self, db: &dyn Db, path: &[u8]) -> File {
        if let Some(file) = self.files.get(path.as_bstr()) {
            return *file;
        }
        let contents = self.file_system.read(path);
        *self
            .files
            .entry(path.into())
            .or_insert_with(|| File::new(db, path.into(), contents, false))
    }

    pub(crate) fn fact(&self, db: &dyn Db, question: Question, path: &[u8]) -> Fact {
        let facts = &self.facts[question as usize];
        if let Some(fact) = facts.get(path.as_bstr()) {
            return *fact;
        }
        let answer = self.ask(question, path);
        *facts.entry(path.into()).or_insert_with(|| Fact::new(db, answer))
    }

    fn ask(&self, question: Question, path: &[u8]) -> Answer {
        let files = &self.file_system;
        let unsaved = || {
            let metadata = Metadata { kind: FileKind::File, symlink: false, executable: false };
            self.open.contains_key(path.as_bstr()).then_some(metadata)
        };
        let answer = match question {
            Question::Metadata => files.metadata(path).or_else(unsaved).map(Answer::Metadata),
            Question::Listing => {
                let mut entries = files.list(path);
                entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
                Some(Answer::Listing(entries.into()))
            }
            Question::LinkTarget => files.read_link(path).map(Answer::Path),
            Question::RealPath => files.real_path(path).map(Answer::Path),
            Question::Modified => files.modified(path).map(Answer::Time),
        };
        answer.unwrap_or(Answer::Nothing)
    }
}

/// A clone is a snapshot. A change cancels the work of every snapshot and waits for it to be dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Database>,
    outside: Arc<Outside>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn outside(&self) -> &Outside {
        &self.outside
    }

    fn snapshot(&self) -> Database {
        self.clone()
    }
}

impl Default for Database {
    fn default() -> Database {
        Database::over(Box::new(Disk))
    }
}

impl Database {
    pub fn over(file_system: Box<dyn FileSystem>) -> Database {
        Database::build(file_system.into(), process_environment().collect(), None)
    }

    /// A database with an environment of its own that reports each event, as tests need.
    pub fn observed(
        environment: impl IntoIterator<Item = (BString, BString)>,
        on_event: impl Fn(salsa::Event) + Send + Sync + 'static,
    ) -> Database {
        Database::build(Arc::new(Disk), environment.into_iter().collect(), Some(Box::new(on_event)))
    }

    fn build(
        file_system: Arc<dyn FileSystem>,
        environment: FxHashMap<BString, BString>,
        on_event: Option<Box<dyn Fn(salsa::Event) + Send + Sync>>,
    ) -> Database {
        let outside = Outside {
            file_system,
            files: Table::default(),
            facts: Default::default(),
            open: Table::default(),
            environment,
            log: ReadLog::default(),
            side_tables: Table::default(),
        };
        Database { storage: salsa::Storage::new(on_event), outside: Arc::new(outside) }
    }

    /// Gives `path` the editor's text, until it is closed.
    pub fn set_open_text(&mut self, path: &[u8], text: Arc<[u8]>) {
        let file = File::at(self, path);
        if file.contents(self).as_ref().ok() != Some(&text) {
            _ = file.set_contents(self).to(Ok(text));
        }
        if !file.open(self) {
            file.set_open(self).to(true);
            self.outside.open.insert(path.into(), ());
            self.ask_again(Question::Metadata, path);
        }
    }

    pub fn close(&mut self, path: &[u8]) {
        let file = File::at(self, path);
        if self.outside.open.remove(path.as_bstr()).is_some() {
            file.set_open(self).to(false);
        }
        self.refresh(path);
    }

    /// Looks again at `path`, at all that is known below it and at the directories above it.
    /// Tells whether anything that was ever asked has changed.
    pub fn refresh(&mut self, path: &[u8]) -> bool {
        let holds = |outer: &[u8], inner: &[u8]| {
            let rest = inner.strip_prefix(outer);
            rest.is_some_and(|rest| matches!(rest, [] | [b'/', ..]) || outer.ends_with(b"/"))
        };
        self.refresh_where(|known| holds(path, known) || holds(known, path))
    }

    /// Looks again at each known path that `chosen` picks.
    pub fn refresh_where(&mut self, chosen: impl Fn(&[u8]) -> bool) -> bool {
        let outside = self.outside.clone();
        let mut changed = false;
        for path in keys(&outside.files, &chosen) {
            let file = File::at(self, &path);
            if !file.open(self) {
                let contents = outside.file_system.read(&path);
                if *file.contents(self) != contents {
                    _ = file.set_contents(self).to(contents);
                    changed = true;
                }
            }
        }
        for question in Question::ALL {
            for path in keys(&outside.facts[question as usize], &chosen) {
                changed |= self.ask_again(question, &path);
            }
        }
        changed
    }

    fn ask_again(&mut self, question: Question, path: &[u8]) -> bool {
        let known = self.outside.facts[question as usize].get(path.as_bstr()).map(|fact| *fact);
        let Some(fact) = known else { return false };
        let answer = self.outside.ask(question, path);
        let changed = *fact.answer(self) != answer;
        if changed {
            fact.set_answer(self).to(answer);
        }
        changed
    }

    /// Every path that an answer rests on, for a watcher to follow. Some do not exist.
    pub fn known_paths(&self) -> Vec<BString> {
        let mut paths = keys(&self.outside.files, |_| true);
        paths.extend(self.outside.facts.iter().flat_map(|facts| keys(facts, |_| true)));
        paths.sort_unstable();
        paths.dedup();
        paths
    }
}

/// Copied out, since no guard of a table may be held while a change waits for snapshots.
fn keys<V>(table: &Table<BString, V>, chosen: impl Fn(&[u8]) -> bool) -> Vec<BString> {
    table.iter().filter(|row| chosen(row.key())).map(|row| row.key().clone()).collect()
}
